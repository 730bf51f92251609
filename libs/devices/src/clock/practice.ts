// What a profile's devices have in common beyond their crystals, from their evidence.
import {
  chooseSync,
  ESTIMATOR,
  groupBy,
  median,
  NO_SYNC,
  syncKey,
  type Gain,
  type SyncChoice,
} from '#calibration';
import type { RtcSettings } from '../rtc/index.js';
import { hasShown, type ClockEvidence } from './evidence.js';
import { declaredSync } from './management.js';
import { sheetOf } from './sheet.js';
import type { ClockDevice } from './types.js';

const { syncChoice: SYNC_CHOICE, firstWrite: FIRST_WRITE, compensation: COMPENSATION } = ESTIMATOR.crystal;

/** A finding that is absent has not been settled either way. Plain JSON. */
export interface Practice {
  sync: SyncChoice;
  /** The number of devices that `sync` rests on. */
  scored: number;
  /** The groups whose rule differs from the profile's. */
  groups: (SyncChoice & { group: string })[];
  /** Present only where the trim's step is not the data sheet's. */
  gain?: Gain;
  /** Whether our first writes have replaced trims that nobody had told us of. */
  trimsFound?: boolean;
  /** Whether the clocks follow the temperature as a bare crystal does. */
  shape?: 'bare' | 'flat';
}

export const NO_PRACTICE: Practice = { sync: { sync: NO_SYNC, rivals: {} }, scored: 0, groups: [] };

export function syncChoiceOf({ sync, groups }: Practice, name: string | undefined): SyncChoice {
  return groups.find(({ group }) => group === name) ?? sync;
}

function learnSync(members: readonly ClockEvidence[], rtc: RtcSettings, before: Practice) {
  const choose = (some: readonly ClockEvidence[], { sync }: SyncChoice) =>
    chooseSync(
      some.map((member) => member.sync!),
      declaredSync(rtc),
      sync,
      SYNC_CHOICE.margin.fleet,
    );
  const scored = members.filter((member) => member.sync);
  if (scored.length === 0) return NO_PRACTICE;
  const sync = choose(scored, before.sync);
  const groups = [...groupBy(scored, ({ group }) => group)].flatMap(([group, some]) => {
    if (group === undefined || some.length < SYNC_CHOICE.groupDevices || some.length === scored.length)
      return [];
    // A group that had no rule of its own is judged against the profile's, old or new, only if its data asks for that.
    const choice = choose(some, syncChoiceOf(before, group));
    const isOwn =
      syncKey(choose(some, sync).sync) !== syncKey(sync.sync) ||
      before.groups.some((old) => old.group === group);
    return isOwn && syncKey(choice.sync) !== syncKey(sync.sync) ? { ...choice, group } : [];
  });
  return { sync, scored: scored.length, groups };
}

/** Another explanation costs little likelihood where the first write was small, so less is asked to speak against one. */
const speaksAgainst = (logRatio: number | undefined) => (logRatio ?? 0) < -FIRST_WRITE.againstLogRatio;

function learnGain(members: readonly ClockEvidence[], before: Gain | undefined): Gain | undefined {
  const { leastShare, movesShare, leastDevices } = FIRST_WRITE.gain;
  const gains = members.flatMap((member) =>
    member.gain && hasShown(member, 'gainLogRatio') ? member.gain : [],
  );
  const against = members.filter(({ write }) => speaksAgainst(write?.gainLogRatio)).length;
  if (gains.length < Math.min(leastDevices, members.length) || gains.length <= against) return undefined;
  const mean = median(gains.map((gain) => gain.mean));
  if (Math.abs(mean - 1) < leastShare) return undefined;
  const spread = median(gains.map((gain) => Math.hypot(gain.mean - mean, gain.sigma)));
  const sigma = Math.max(movesShare * mean, spread);
  const stands = before && Math.abs(mean - before.mean) < before.sigma && sigma > before.sigma / 2;
  return stands ? before : { mean, sigma };
}

function learnTrimsFound(members: readonly ClockEvidence[]): boolean | undefined {
  const found = members.filter((member) => hasShown(member, 'replacedLogRatio')).length;
  const none = members.filter(({ write }) => speaksAgainst(write?.replacedLogRatio)).length;
  // A factory's trim is zero for a crystal that needed none, so some devices without one are expected.
  return found + none === 0 ? undefined : found > none / 2;
}

function learnShape(flatLogRatio: number, rtc: RtcSettings, before: Practice['shape']): Practice['shape'] {
  if (rtc.builtIn || Math.abs(sheetOf(rtc).curvaturePpmPerC2) < COMPENSATION.leastCurvaturePpmPerC2)
    return 'bare';
  if (flatLogRatio > (before === 'flat' ? 0 : COMPENSATION.logRatio)) return 'flat';
  return flatLogRatio < (before === 'bare' ? 0 : -COMPENSATION.logRatio) ? 'bare' : undefined;
}

/** `before` is what the profile knew until now. It stands unless the evidence is clearly against it. */
export function learnPractice(
  members: readonly ClockEvidence[],
  flatLogRatio: number,
  rtc: RtcSettings,
  before: Practice,
): Practice {
  return {
    ...learnSync(members, rtc, before),
    gain: learnGain(members, before.gain),
    trimsFound: learnTrimsFound(members),
    shape: learnShape(flatLogRatio, rtc, before.shape),
  };
}

/** Whether firmware compensates temperature until our first write, or seems to in some way that nobody has declared. */
export function compensates(
  { rtc, management }: Pick<ClockDevice, 'rtc' | 'management'>,
  { shape }: Practice,
): boolean {
  return rtc.builtIn === undefined
    ? shape === 'flat' || management?.found === 'varying'
    : rtc.builtIn === 'replaced';
}
