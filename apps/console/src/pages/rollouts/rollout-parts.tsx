import type { Schemas } from '#client';
import { Progress } from '@mantine/core';
import { client } from '../../data/api.js';
import { count, number } from '../../format.js';
import { Action } from '../../ui/action.js';
import type { Column } from '../../ui/data-table.js';
import { Consequences } from '../../ui/facts.js';

type Rollout = Schemas['Rollout'];
type Tally = Pick<Rollout, 'verified' | 'ineffective' | 'undelivered'>;

export const TALLY_COLUMNS: Column<Tally>[] = [
  { title: 'Verified', kind: 'number', cell: ({ verified }) => number(verified) },
  { title: 'Ineffective', kind: 'number', cell: ({ ineffective }) => number(ineffective) },
  { title: 'Undelivered', kind: 'number', cell: ({ undelivered }) => number(undelivered) },
];

export function stageOf({ state, staging, wave, wavePct }: Rollout): string {
  if (state === 'rolled-back') return 'Open to no device';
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

function resumingOf({ state, devices, ineffective, undelivered }: Rollout): string | undefined {
  if (state === 'rolled-back')
    return `A new rollout begins for the profile's ${count(devices, 'device')}, from its first wave. Devices that have not been taken back yet stay as they are.`;
  if (state !== 'stopped') return undefined;
  return `Updates go out again, and the ${count(ineffective + undelivered, 'failure')} so far will no longer count. Mend their cause first.`;
}

async function rollBackOf({ profile }: Rollout) {
  const params = { path: { profile } };
  const { devices, verified, toFactory, held } = (
    await client.GET('/v1/rollouts/{profile}/progress', { params })
  ).data!.rollBack;
  const { rtc, sensor } = (await client.GET('/v1/profiles/{name}', { params: { path: { name: profile } } }))
    .data!;
  const goesBack = devices > 0 && (rtc.part !== 'none' || sensor !== undefined);
  const sentences = [
    'The rollout halts, and no new update goes out until you resume it.',
    goesBack
      ? `${count(devices, 'device')} will be sent back to the state from before this rollout.`
      : 'No device has a trim from this rollout to take back.',
    goesBack &&
      toFactory > 0 &&
      `For ${number(toFactory)} of them that is the factory state, so they will drift as they did before Trimtab.`,
    goesBack &&
      verified > 0 &&
      `The update that is undone was verified to work on ${count(verified, 'device')}.`,
    held > 0 && `${count(held, 'held device')} will not be changed.`,
    !!rtc.maxShiftMs && 'Shifts of the clocks are not taken back.',
  ];
  return <Consequences sentences={sentences} />;
}

export function RolloutControls({ rollout }: { rollout: Rollout }) {
  const { profile, state, staging, wave, awaitingApproval, devices, nextWavePct, reached, verified } =
    rollout;
  const run = (action: 'approve' | 'pause' | 'resume' | 'rollback' | 'widen') => () =>
    client.POST(`/v1/rollouts/{profile}/${action}`, { params: { path: { profile } } });
  const resuming = resumingOf(rollout);
  return (
    <>
      {awaitingApproval > 0 && (
        <Action
          label={`Approve ${count(awaitingApproval, 'update')}`}
          tone="primary"
          confirm={{
            question: `Approve ${count(awaitingApproval, 'update')} of ${profile}?`,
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
            consequence: `Up to ${count(Math.ceil((devices * nextWavePct) / 100), 'device')} can then get updates, against ${number(reached)} so far. The trim has been verified on ${count(verified, 'device')}, which is too few to show that it works.`,
          }}
          run={run('widen')}
        />
      )}
      {state === 'running' ? (
        <Action key="pause" forOperators label="Pause" run={run('pause')} />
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
            consequence: () => rollBackOf(rollout),
          }}
          run={run('rollback')}
        />
      )}
    </>
  );
}
