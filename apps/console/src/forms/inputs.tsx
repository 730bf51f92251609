import { Checkbox, Group, NativeSelect, Textarea, TextInput } from '@mantine/core';
import { useState } from 'react';
import { textOf } from '../format.js';
import { AMBIGUOUS, isAmbiguous, readNumber } from './numbers.js';
import { choicesOf, type JsonSchema } from './schema.js';

export interface FieldProps {
  schema: JsonSchema;
  label: string;
  /** The field's name in the API's errors, such as `rtc.crystal.turnoverC`. */
  path: string;
  required?: boolean;
  value: unknown;
  onChange: (value: unknown) => void;
}

type InputProps = FieldProps & { invalid: boolean };

function common({ schema, label, required, invalid }: InputProps) {
  return {
    label,
    description: schema.description?.replaceAll('`', ''),
    withAsterisk: required,
    error: invalid,
  };
}

export function ChoiceInput(props: InputProps) {
  const { schema, required, value, onChange } = props;
  const choices = choicesOf(schema)!;
  const shown = value ?? schema.default;
  const canBeUnset = shown === undefined || (!required && schema.default === undefined);
  return (
    <NativeSelect
      {...common(props)}
      data={[
        ...(canBeUnset ? [{ value: '', label: required ? 'Choose' : 'Not set' }] : []),
        ...choices.map(textOf),
      ]}
      value={textOf(shown)}
      onChange={({ target }) => onChange(choices.find((choice) => textOf(choice) === target.value))}
    />
  );
}

export function ChoicesInput(props: InputProps) {
  const choices = choicesOf(props.schema.items!)!;
  return (
    <Checkbox.Group
      {...common(props)}
      className="whole-row"
      size="xs"
      value={((props.value ?? props.schema.default ?? []) as unknown[]).map(textOf)}
      onChange={(checked) =>
        props.onChange(
          checked.length ? choices.filter((choice) => checked.includes(textOf(choice))) : undefined,
        )
      }
    >
      <Group gap="lg" mb={8}>
        {choices.map(textOf).map((choice) => (
          <Checkbox key={choice} value={choice} label={choice} />
        ))}
      </Group>
    </Checkbox.Group>
  );
}

export function FlagInput({ schema, label, value, onChange }: InputProps) {
  return (
    <Checkbox
      mt="lg"
      label={label}
      description={schema.description}
      checked={(value ?? schema.default) === true}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}

/** A certificate or a key, whose line breaks an ordinary input would drop. */
export function PemInput(props: InputProps) {
  return (
    <Textarea
      {...common(props)}
      className="whole-row"
      size="xs"
      spellCheck={false}
      value={textOf(props.value)}
      onChange={({ target }) => props.onChange(target.value || undefined)}
    />
  );
}

/** Input that cannot be parsed is sent as text, so that the API's error names the field. */
function parse(text: string, { type }: JsonSchema): unknown {
  if (text.trim() === '') return undefined;
  if (type === 'string') return text;
  const number = readNumber(text);
  if (number !== undefined) return number;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Text, a number, or anything else as JSON. */
export function TypedInput(props: InputProps) {
  const { schema, value, onChange } = props;
  const [typed, setTyped] = useState<string>();
  const isJson = schema.type === 'array' || schema.type === 'object';
  return (
    <TextInput
      {...common(props)}
      {...(schema.type !== 'string' && isAmbiguous(typed ?? textOf(value)) && { error: AMBIGUOUS })}
      className={isJson ? 'whole-row' : undefined}
      {...(schema.writeOnly && { type: 'password', autoComplete: 'new-password' })}
      placeholder={textOf(schema.default) || (isJson ? `A JSON ${schema.type}` : '')}
      value={typed ?? textOf(value)}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(parse(target.value, schema));
      }}
      onBlur={() => setTyped(undefined)}
    />
  );
}
