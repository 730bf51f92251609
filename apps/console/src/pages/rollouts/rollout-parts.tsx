import type { Schemas } from '#client';
import { Progress } from '@mantine/core';
import { client } from '../../data/api.js';
import { count, number } from '../../format.js';
import { Action } from '../../ui/action.js';
import type { Column } from '../../ui/data-table.js';

type Rollout = Schemas['Rollout'];
type Tally = Pick<Rollout, 'verified' | 'ineffective' | 'undelivered'>;

export const TALLY_COLUMNS: Column<Tally>[] = [
  { title: 'Verified', kind: 'number', cell: ({ verified }) => number(verified) },
  { title: 'Ineffective', kind: 'number', cell: ({ ineffective }) => number(ineffective) },
  { title: 'Undelivered', kind: 'number', cell: ({ undelivered }) => number(undelivered) },
];

export function stageOf({ staging, wave, wavePct }: Rollout): string {
  return staging ? `Wave ${wave}, up to ${wavePct}% of devices` : 'Open to every device';
}

/** A picture of the tally that stands beside it. */
export function VerdictBar({ tally, devices }: { tally: Tally; devices: number }) {
  const pct = (amount: number) => (100 * amount) / Math.max(1, devices);
  return (
    <Progress.Root w={120} aria-hidden>
      <Progress.Section withAria={false} value={pct(tally.verified)} color="var(--good)" />
      <Progress.Section
        withAria={false}
        value={pct(tally.ineffective + tally.undelivered)}
        color="var(--bad)"
      />
    </Progress.Root>
  );
}

const RESUMING = {
  stopped: 'The failures so far will no longer count, and updates go out again. Mend their cause first.',
  'rolled-back': 'A new rollout begins, from its canaries.',
};

export function RolloutControls({ rollout }: { rollout: Rollout }) {
  const { profile, state, staging, wave, awaitingApproval } = rollout;
  const run = (action: 'approve' | 'pause' | 'resume' | 'rollback' | 'widen') => () =>
    client.POST(`/v1/rollouts/{profile}/${action}`, { params: { path: { profile } } });
  const resuming = state === 'stopped' || state === 'rolled-back' ? RESUMING[state] : undefined;
  return (
    <>
      {awaitingApproval > 0 && (
        <Action
          label={`Approve ${count(awaitingApproval, 'update')}`}
          tone="primary"
          confirm={{
            question: `Approve every waiting update of ${profile}?`,
            consequence: 'Gateways can pull them at once, as long as the rollout is running.',
          }}
          run={run('approve')}
        />
      )}
      {state === 'running' && staging && (
        <Action
          label="Widen"
          confirm={{
            question: `Open wave ${wave + 1} of ${profile}?`,
            consequence:
              'More devices get updates, although too few have been verified to show that the trim works.',
          }}
          run={run('widen')}
        />
      )}
      {state === 'running' ? (
        <Action key="pause" label="Pause" run={run('pause')} />
      ) : (
        <Action
          key="resume"
          label="Resume"
          confirm={resuming ? { question: `Resume ${profile}?`, consequence: resuming } : undefined}
          run={run('resume')}
        />
      )}
      {state !== 'rolled-back' && (
        <Action
          label="Roll back"
          tone="danger"
          confirm={{
            question: `Roll back ${profile}?`,
            consequence:
              'The rollout halts, and every device that is not held goes back to its state from before it.',
          }}
          run={run('rollback')}
        />
      )}
    </>
  );
}
