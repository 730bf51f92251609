import type { Schemas } from '#client';
import { api, client } from '../../data/api.js';
import { count, sentence, time, words } from '../../format.js';
import { Action } from '../../ui/action.js';
import type { Column } from '../../ui/data-table.js';
import { NameLink } from '../../ui/links.js';
import { Status } from '../../ui/status.js';
import { leavesTrim, TRIM_LEFT } from './trim.js';

type Update = Schemas['UpdateRecord'];

const OUTCOMES: Record<Update['state'], string> = {
  'awaiting-approval': 'No gateway gets it until an admin approves it.',
  due: 'It waits for a gateway to deliver it.',
  replaced: 'A newer version took its place.',
  withdrawn: 'It was no longer wanted.',
  'timed-out': 'A gateway took it and never answered.',
  failed: 'Every attempt to deliver it failed.',
  applied: 'It took effect. The readings do not show yet whether it works.',
  mismatched: 'The registers read back wrong.',
  rejected: 'The device refused it.',
};

export const UPDATE_STATES = Object.fromEntries(
  Object.keys(OUTCOMES).map((state) => [state, words(state)]),
) as typeof OUTCOMES;

/** A halted rollout offers gateways only the updates that take a device back. */
export const isWithheld = ({ state, kind }: Update, isHalted: boolean) =>
  isHalted && state === 'due' && kind === 'plan';

export const WITHHELD = 'Gateways are not offered it while the rollout is not running.';

export function useIsHalted(profile: string): boolean {
  const rollout = api.useQuery('get', '/v1/rollouts/{profile}', { params: { path: { profile } } }).data;
  return rollout !== undefined && rollout.state !== 'running';
}

function outcomeOf(update: Update, isHalted: boolean): string {
  const { state, verdictReason, failure, failedAttempts, inDoubt } = update;
  return [
    isWithheld(update, isHalted) ? WITHHELD : (verdictReason ?? OUTCOMES[state]),
    failedAttempts > 0 && `${count(failedAttempts, 'attempt')} failed.`,
    failure && `Reported: ${failure}`,
    inDoubt && 'A gateway holds it, so it may take effect at any time.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function ApproveUpdate({ update: { id, state }, compact }: { update: Update; compact?: boolean }) {
  if (state !== 'awaiting-approval') return null;
  const approve = () => client.POST('/v1/updates/{id}/approve', { params: { path: { id } } });
  return <Action label="Approve" tone="primary" compact={compact} run={approve} />;
}

export const updateColumns = (isHalted: boolean) =>
  ({
    device: { title: 'Device', cell: ({ device }) => <NameLink page="devices" name={device} /> },
    version: { title: 'Version', kind: 'number', cell: ({ version }) => version },
    state: {
      title: 'State',
      cell: (update) => (
        <div className="row">
          <Status state={isWithheld(update, isHalted) ? 'withheld' : (update.verdict ?? update.state)} />
          <ApproveUpdate update={update} compact />
        </div>
      ),
    },
    applied: { title: 'Took effect', cell: ({ appliedAt }) => time(appliedAt) },
    reason: {
      title: 'Why it was made',
      kind: 'prose',
      cell: ({ reason, rtc }) => (leavesTrim(rtc) && rtc.part !== 'none' ? `${reason} ${TRIM_LEFT}` : reason),
    },
    outcome: {
      title: 'Whether it worked',
      kind: 'prose',
      cell: (update) => sentence(outcomeOf(update, isHalted)),
    },
  }) satisfies Record<string, Column<Update>>;
