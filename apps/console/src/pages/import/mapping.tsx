import type { Schemas } from '#client';
import { Button, NativeSelect, TextInput } from '@mantine/core';
import { NONE } from '../../format.js';
import { readNumber } from '../../forms/numbers.js';
import { DataTable } from '../../ui/data-table.js';
import { Notice } from '../../ui/status.js';
import { withColumn, withOption, type Options } from './options.js';

type Preview = Schemas['FilePreview'];

export interface OptionsProps {
  options: Options;
  onChange: (options: Options) => void;
}

/** The file reader's open questions, each with buttons for its possible answers. */
export function Questions({
  questions,
  options,
  onChange,
}: OptionsProps & { questions: Preview['questions'] }) {
  return questions.map(({ option, message, choices }) => (
    <Notice
      key={message}
      tone="warn"
      action={choices.map((choice) => (
        <Button key={choice} onClick={() => onChange(withOption(options, option, choice))}>
          {choice}
        </Button>
      ))}
    >
      {message}
    </Notice>
  ));
}

export function ColumnMapping({
  preview: { columns, fields },
  options,
  onChange,
}: OptionsProps & { preview: Preview }) {
  type FileColumn = Preview['columns'][number];
  const fieldSelect = (column: FileColumn) => (
    <NativeSelect
      aria-label={`Read column ${column.number} as`}
      w={125}
      data={[{ value: '', label: 'Not read' }, ...fields.map(({ name }) => name)]}
      value={column.field ?? ''}
      onChange={({ target }) => onChange(withColumn(options, column, target.value))}
    />
  );
  const unitSelect = ({ number, field, unit }: FileColumn) => {
    const units = fields.find(({ name }) => name === field)?.units ?? [];
    if (units.length === 0) return unit ?? NONE;
    return (
      <NativeSelect
        aria-label={`Unit of column ${number}`}
        w={125}
        data={[
          ...(unit === null ? [{ value: '', label: 'As found' }] : []),
          ...new Set([...units, ...(unit === null ? [] : [unit])]),
        ]}
        value={unit ?? ''}
        onChange={({ target }) => onChange(withOption(options, 'unit', `${field}:${target.value}`))}
      />
    );
  };
  return (
    <DataTable
      label="Columns of the file"
      rows={columns}
      columns={[
        { title: 'Column', cell: ({ number, heading }) => `${number}. ${heading}` },
        { title: 'Read as', cell: fieldSelect },
        { title: 'Unit', cell: unitSelect },
        {
          title: 'In the file',
          kind: 'prose',
          cell: ({ examples }) => <code>{examples.join('  ·  ')}</code>,
        },
      ]}
    />
  );
}

interface OptionInputProps extends OptionsProps {
  option: string;
  label: string;
  description?: string;
}

export function OptionSelect({
  option,
  choices,
  unset = 'As found',
  options,
  onChange,
  ...input
}: OptionInputProps & { choices: string[]; unset?: string }) {
  return (
    <NativeSelect
      {...input}
      data={[{ value: '', label: unset }, ...choices]}
      value={options[option] ?? ''}
      onChange={({ target }) => onChange(withOption(options, option, target.value))}
    />
  );
}

/** Takes effect on Enter or on blur, since each change uploads the file again. */
export function OptionText({
  option,
  options,
  onChange,
  isNumber,
  ...input
}: OptionInputProps & { placeholder?: string; list?: string; error?: string | false; isNumber?: boolean }) {
  const value = String(options[option] ?? '');
  const apply = ({ currentTarget: { value: typed } }: { currentTarget: HTMLInputElement }) => {
    const text = String((isNumber ? readNumber(typed) : undefined) ?? typed.trim());
    if (text !== value) onChange(withOption(options, option, text));
  };
  return (
    <TextInput
      {...input}
      defaultValue={value}
      onBlur={apply}
      onKeyDown={(event) => event.key === 'Enter' && apply(event)}
    />
  );
}
