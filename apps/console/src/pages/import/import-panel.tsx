import type { Schemas } from '#client';
import { Button, Progress } from '@mantine/core';
import { Link } from 'react-router';
import { count, number } from '../../format.js';
import { Download } from '../../ui/action.js';
import { Failure } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import type { Options } from './options.js';
import { rejectedCsv, RejectedRows } from './rejected.js';
import type { useImport } from './run.js';

type Totals = Omit<Schemas['ImportOutcome'], 'rejected'>;

function totalsText(
  { accepted, duplicates, overwritten, created, updated, rejectedRows }: Totals,
  { kind }: Options,
): string {
  const parts =
    kind === 'devices'
      ? [count(created, 'new device'), `${number(updated)} updated`]
      : [
          count(accepted - overwritten, 'new sample'),
          overwritten > 0 && `${number(overwritten)} overwritten`,
          count(duplicates, 'duplicate'),
          created > 0 && count(created, 'new device'),
        ];
  return [...parts, count(rejectedRows, 'rejected row')].filter(Boolean).join(', ');
}

interface ImportPanelProps {
  fileName: string;
  headings: string[];
  options: Options;
  /** What a dry run gave; absent while the file cannot be read as it is set. */
  trial?: Schemas['ImportOutcome'] & { complete: boolean };
  run: ReturnType<typeof useImport>;
}

export function ImportPanel({
  fileName,
  headings,
  options,
  trial,
  run: { task, progress, stop },
}: ImportPanelProps) {
  const { rejected = [], rejectedRows = 0 } = (task.isIdle ? trial : progress) ?? {};
  return (
    <Panel title={task.isIdle ? 'Dry run' : 'Import'}>
      {task.isIdle && (
        <p>
          {trial
            ? `${trial.complete ? 'The file' : `The first ${number(trial.rows)} rows`} would give ${totalsText(trial, options)}. Nothing is stored yet.`
            : 'Answer the questions above, and the file can be imported.'}
        </p>
      )}
      {task.isPending && <Progress aria-label="Import progress" value={100 * (progress?.fraction ?? 0)} />}
      {!task.isIdle && progress && (
        <Notice tone={task.isSuccess ? 'good' : 'busy'}>
          {task.isSuccess ? 'Imported' : 'So far'}: {totalsText(progress, options)}.{' '}
          {task.isSuccess && <Link to="/devices">See the devices</Link>}
        </Notice>
      )}
      <Failure error={task.error} />
      <div className="row">
        {task.isPending && <Button onClick={stop}>Stop</Button>}
        {(task.isIdle || task.isError) && (
          <Button variant="filled" disabled={!trial} onClick={() => task.mutate()}>
            Import
          </Button>
        )}
        {!task.isIdle && !task.isPending && rejected.length > 0 && (
          <Download
            label={
              rejected.length < rejectedRows
                ? `Download the first ${number(rejected.length)} rejected rows`
                : 'Download rejected rows'
            }
            fileName={`${fileName} rejected.csv`}
            fetchFile={async () => ({ data: await rejectedCsv(headings, rejected) })}
          />
        )}
      </div>
      <RejectedRows rows={rejected} />
    </Panel>
  );
}
