import { NativeSelect, Textarea } from '@mantine/core';
import { client } from '../../data/api.js';
import { actOnAll, type Outcome } from '../../data/bulk.js';
import { count, DAY_MS } from '../../format.js';
import { Action } from '../../ui/action.js';
import { Consequences } from '../../ui/facts.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import type { AlertRow } from './rows.js';

const DONE = { acknowledge: 'Acknowledged', snooze: 'Snoozed', note: 'Added the note to', clear: 'Cleared' };

const SNOOZES = [
  { value: '1', label: 'For a day' },
  { value: '7', label: 'For a week' },
  { value: '30', label: 'For 30 days' },
];

interface Props {
  rows: AlertRow[];
  finish: (acting: Promise<Outcome>) => Promise<void>;
}

export const alertsIn = (rows: AlertRow[]) => rows.reduce((sum, { alerts }) => sum + alerts, 0);
const ofType = (rows: AlertRow[], type: string) => alertsIn(rows.filter(({ alert }) => alert.type === type));

async function handle(
  rows: AlertRow[],
  action: keyof typeof DONE,
  fields: { note?: string; until?: string } = {},
  done = DONE[action],
) {
  const all: string[][] = [];
  for (const row of rows) all.push(await row.ids());
  return actOnAll(all.flat(), [done, 'alert'], (ids) =>
    client.POST(`/v1/alerts/${action}`, { body: { ids, ...fields } }),
  );
}

function NoteInput({ required }: { required?: boolean }) {
  return (
    <Textarea
      name="note"
      label="Note"
      size="xs"
      rows={3}
      maxLength={2000}
      required={required}
      data-autofocus
    />
  );
}

function Clear({ rows, finish, compact }: Props & { compact?: boolean }) {
  const [alerts, steps, held] = [
    alertsIn(rows),
    ofType(rows, 'reference-step'),
    ofType(rows, 'trim-ineffective'),
  ];
  if (held === alerts) return null;
  const sentences = [
    steps > 0 &&
      `Clearing “Reference step” says that the clock did move, and that the gateway's time is right. ${count(steps, 'clock')} may then be shifted.`,
    held > 0 &&
      `“Trim ineffective” ends only when its device is released, so ${count(held, 'alert')} will stay.`,
    'An alert opens again if its cause persists.',
  ];
  const confirm = {
    question: `Clear ${count(alerts - held, 'alert')}?`,
    consequence: <Consequences sentences={sentences} />,
  };
  return (
    <Action
      forOperators
      compact={compact}
      label="Clear"
      confirm={alerts > 1 || steps > 0 ? confirm : undefined}
      run={() => finish(handle(rows, 'clear'))}
    />
  );
}

/** The two actions that take one click. */
export function RowActions({ row, finish }: { row: AlertRow } & Pick<Props, 'finish'>) {
  if (row.alerts === 1 && row.alert.status === 'cleared') return null;
  return (
    <div className="stacked">
      {row.open > 0 && (
        <Action forOperators compact label="Acknowledge" run={() => finish(handle([row], 'acknowledge'))} />
      )}
      <Clear compact rows={[row]} finish={finish} />
    </div>
  );
}

export function SelectionActions({ rows, finish }: Props) {
  const amount = count(alertsIn(rows), 'alert');
  const withNote = (action: 'acknowledge' | 'note') => (field: FieldReader) =>
    finish(handle(rows, action, { note: field('note') }));
  function snooze(field: FieldReader) {
    const until = new Date(Date.now() + Number(field('days')) * DAY_MS).toISOString();
    return finish(handle(rows, 'snooze', { until, note: field('note') }));
  }
  return (
    <>
      <FormDialog
        primary
        label="Acknowledge"
        title={`Acknowledge ${amount}`}
        submitLabel="Acknowledge"
        submit={withNote('acknowledge')}
      >
        <NoteInput />
      </FormDialog>
      <FormDialog label="Snooze" title={`Snooze ${amount}`} submitLabel="Snooze" submit={snooze}>
        <NativeSelect
          name="days"
          label="How long"
          description="Afterwards an alert is open again, unless it has cleared."
          data={SNOOZES}
        />
        <NoteInput />
      </FormDialog>
      {rows.every(({ alert }) => alert.snoozedUntil) && (
        <Action
          forOperators
          label="End the snooze"
          run={() => finish(handle(rows, 'snooze', {}, 'Reopened'))}
        />
      )}
      <FormDialog
        label="Add a note"
        title={`Add a note to ${amount}`}
        submitLabel="Add the note"
        submit={withNote('note')}
      >
        <NoteInput required />
      </FormDialog>
      <Clear rows={rows} finish={finish} />
    </>
  );
}
