import type { Schemas } from '#client';
import { NativeSelect } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { client, ONCE, useProfiles } from '../../data/api.js';
import { fileBody, useChosenFile } from '../../data/upload.js';
import { textOf } from '../../format.js';
import { DataTable } from '../../ui/data-table.js';
import { DropZone } from '../../ui/drop-zone.js';
import { Notes } from '../../ui/facts.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { ZoneList } from '../../ui/zone-list.js';
import { ImportPanel } from './import-panel.js';
import { ColumnMapping, OptionSelect, OptionText, Questions, type OptionsProps } from './mapping.js';
import { withOption, type Options } from './options.js';
import { PastImports } from './past-imports.js';
import { useImport } from './run.js';

type Preview = Schemas['FilePreview'];

function Settings({ preview, ...props }: OptionsProps & { preview?: Preview }) {
  const profiles = (useProfiles().data ?? []).map(({ name }) => name);
  const isSamples = props.options.kind !== 'devices';
  const needed = (option: string) =>
    preview?.questions.some((question) => question.option === option) && 'This file needs it';
  // Samples and devices have different fields, so a change of kind resets the mapping.
  const changeKind = (options: Options) =>
    props.onChange({ ...options, map: undefined, unit: undefined, device: undefined });
  return (
    <div className="fields">
      <OptionSelect
        options={props.options}
        onChange={changeKind}
        option="kind"
        label="The file holds"
        unset="samples"
        choices={['devices']}
      />
      <OptionSelect
        {...props}
        option="profile"
        label="Profile for new devices"
        unset={isSamples ? 'None: reject their rows' : 'As in the file'}
        choices={profiles}
      />
      {isSamples && (
        <>
          <OptionText
            {...props}
            option="zone"
            label="Zone of local times"
            placeholder="Such as Europe/Paris"
            list="zones"
            error={needed('zone')}
          />
          <OptionText
            {...props}
            option="device"
            label="Device, if no column has it"
            error={needed('device')}
          />
          <NativeSelect
            label="A reading that differs from the stored one"
            data={[
              { value: '', label: 'Reject its row' },
              { value: 'true', label: 'Overwrite the stored one' },
            ]}
            value={props.options.replace ?? ''}
            onChange={({ target }) => props.onChange(withOption(props.options, 'replace', target.value))}
          />
          {preview?.elapsed && (
            <OptionText
              {...props}
              option="start"
              label="Start of elapsed times"
              placeholder="2026-03-01T04:00:00Z"
              error={needed('start')}
            />
          )}
        </>
      )}
      {preview?.sheets && <OptionSelect {...props} option="sheet" label="Sheet" choices={preview.sheets} />}
      <details className="group whole-row">
        <summary>Dates, numbers and layout</summary>
        <div className="fields">
          <OptionSelect
            {...props}
            option="dateOrder"
            label="Order of a date"
            choices={['dmy', 'mdy', 'ymd']}
          />
          <OptionSelect
            {...props}
            option="repeatedHour"
            label="An hour that occurs twice"
            unset="Ask"
            choices={['earlier', 'later', 'in-order']}
          />
          <OptionSelect {...props} option="decimal" label="Decimal mark" choices={['point', 'comma']} />
          <OptionSelect
            {...props}
            option="delimiter"
            label="Delimiter"
            choices={['comma', 'semicolon', 'tab', 'pipe', 'spaces']}
          />
          <OptionText {...props} option="headerLine" label="Line of the headings" placeholder="0 for none" />
          <OptionText {...props} option="encoding" label="Encoding" placeholder="As found" />
        </div>
      </details>
      <ZoneList />
    </div>
  );
}

function layoutOf({ format, encoding, delimiter, sheet, headerLine }: Preview): string {
  const headings = headerLine === null ? 'no line of headings' : `headings on line ${headerLine}`;
  return [
    format.toUpperCase(),
    encoding,
    delimiter && `split at ${delimiter}`,
    sheet && `sheet ${sheet}`,
    headings,
  ]
    .filter(Boolean)
    .join(', ');
}

function FirstRows({ rows }: { rows: Preview['rows'] }) {
  const fields = [...new Set(rows.flatMap(({ values }) => Object.keys(values)))];
  if (rows.length === 0) return null;
  return (
    <Panel title="The first rows, as read">
      <DataTable
        label="The first rows, as read"
        rows={rows}
        columns={[
          { title: 'Line', cell: ({ line }) => line },
          ...fields.map((field) => ({
            title: field,
            cell: ({ values }: Preview['rows'][number]) => textOf(values[field]),
          })),
        ]}
      />
    </Panel>
  );
}

function FileImport({ file, id, profile }: { file: File; id: number; profile?: string }) {
  const [options, setOptions] = useState<Options>({ profile });
  const run = useImport(file, options);
  const dryRun = useQuery({
    queryKey: ['import', id, options],
    queryFn: async ({ signal }) =>
      (
        await client.POST('/v1/imports/preview', {
          params: { query: options },
          ...(await fileBody(file)),
          signal,
        })
      ).data!,
    placeholderData: keepPreviousData,
    enabled: run.task.isIdle,
    gcTime: 0,
    ...ONCE,
  });
  const props = {
    options,
    onChange(changed: Options) {
      setOptions(changed);
      run.task.reset();
    },
  };
  const { preview, outcome, complete = false } = dryRun.data ?? {};

  return (
    <>
      <Panel title="How it will be read" note={preview && layoutOf(preview)}>
        <fieldset className="stack plain" disabled={run.task.isPending}>
          <Settings preview={preview} {...props} />
          <Loaded query={dryRun}>
            {(data) => (
              <>
                <Questions questions={data.preview.questions} {...props} />
                <ColumnMapping preview={data.preview} {...props} />
                <Notes notes={data.preview.notes} />
              </>
            )}
          </Loaded>
        </fieldset>
      </Panel>
      {preview && (
        <>
          <ImportPanel
            fileName={file.name}
            headings={preview.columns.map(({ heading }) => heading)}
            options={options}
            trial={outcome && !dryRun.isPlaceholderData ? { ...outcome, complete } : undefined}
            run={run}
          />
          <FirstRows rows={preview.rows} />
        </>
      )}
    </>
  );
}

export function ImportPage() {
  const [chosen, choose] = useChosenFile();
  const profiles = useProfiles();
  return (
    <Page
      title="Import"
      note="A bad row is rejected, and the other rows are imported. Importing a file twice changes nothing."
    >
      <DropZone file={chosen?.file} onFile={choose}>
        Drop a file of samples or devices here: CSV, TSV, JSON Lines or xlsx, gzipped or not.
      </DropZone>
      {chosen && (
        <Loaded query={profiles}>
          {([first, second]) => (
            <FileImport key={chosen.id} {...chosen} profile={second ? undefined : first?.name} />
          )}
        </Loaded>
      )}
      <PastImports />
    </Page>
  );
}
