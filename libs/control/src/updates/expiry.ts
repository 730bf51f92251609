// Which of a device's old updates retention may delete: those that no decision, fit or report can depend on again.
import { isSameState } from '../device/restore.js';
import type { DeviceState } from '../state.js';
import { isOpen, type Update } from './update.js';

type ExpiryState = Pick<
  DeviceState,
  'prunedBeforeMs' | 'lastVersion' | 'forgivenVersion' | 'restoreVersion' | 'rolloutId' | 'lapse'
>;

/**
 * Of the updates that are too old for a refit to load, those that a restoration may choose. It takes the newest good
 * update that is verified, or differs from some state, or is not of some rollout. Whichever state or rollout that is,
 * the newest good update meets the condition, or else the newest that differs from it does.
 */
function fallbacksAmong(updates: readonly Update[]): (Update | undefined)[] {
  const good = updates.filter(({ state, verdict }) => state === 'applied' && verdict !== 'ineffective');
  const newest = good.at(-1);
  if (!newest) return [];
  return [
    newest,
    good.findLast(({ verdict }) => verdict === 'verified'),
    good.findLast(({ config }) => !isSameState(config, newest.config)),
    good.findLast(({ rolloutId }) => rolloutId !== newest.rolloutId),
  ];
}

function isInUse(update: Update, state: ExpiryState): boolean {
  const { version, verdict, kind, rolloutId } = update;
  return (
    isOpen(update) ||
    update.inDoubt ||
    [state.lastVersion, state.restoreVersion, state.lapse?.version].includes(version) ||
    // The hold rests on it until an admin releases the device.
    (verdict === 'ineffective' && version > state.forgivenVersion) ||
    // Staging counts the device as served for it, even if nobody pulled it.
    (kind === 'restore' && rolloutId === state.rolloutId && update.pulledAtMs === null)
  );
}

/**
 * `updates` may be any of the device's, oldest first: leaving some out never makes another expire.
 *
 * No refit starts before the oldest sample that is kept, and a refit loads the update that was in force at its start,
 * `earlierVersions` applied ones before that, and all later ones. These stay, so a refit is given what it always was.
 * They include the update in force, and the failures since then, which count towards a hold.
 */
export function expiredUpdates<Own extends Update>(
  updates: readonly Own[],
  state: ExpiryState,
  beforeMs: number,
  earlierVersions: number,
): Own[] {
  const startMs = Math.min(beforeMs, state.prunedBeforeMs ?? -Infinity);
  const applied = updates.filter((update) => update.state === 'applied');
  const oldestLoaded = applied.filter(({ latestAtMs }) => latestAtMs! < startMs).at(-1 - earlierVersions);
  const unloaded = updates.filter(({ version }) => version < (oldestLoaded?.version ?? 0));
  const kept = new Set<Update | undefined>([
    ...fallbacksAmong(unloaded),
    // Staging watches the device from this one on.
    applied.find(({ rolloutId }) => rolloutId === state.rolloutId),
  ]);
  return updates.filter((update, i) => {
    if (kept.has(update) || isInUse(update, state)) return false;
    const wasNeverSeen = update.pulledAtMs === null && update.earliestAtMs === null;
    return (
      wasNeverSeen || (i < unloaded.length && (update.latestAtMs ?? update.failedAtMs ?? -Infinity) < startMs)
    );
  });
}
