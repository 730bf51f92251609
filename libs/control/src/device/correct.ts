// What becomes of a device when some of its samples are taken back. What it has been sent cannot be.
import { DAY_MS } from '#calibration';
import { chargerMemoryBefore, clockResumeMs, clockWindowMs, sensorResumeMs } from '#devices';
import { openUpdate, type DeviceRecord } from '../record.js';
import { installedAtMs, oldestUsableMs, UNFITTED, type DeviceState } from '../state.js';
import { CONTROLLER } from '../tuning.js';
import type { Update } from '../updates/update.js';
import { draftOf, note, outcomeOf, START_OVER, withdraw, type DeviceOutcome, type Draft } from './draft.js';
import { endRestoration } from './restore.js';

const VERDICT_MS = CONTROLLER.correction.verdictDays * DAY_MS;

/** Samples that were deleted or overwritten, the first at `fromMs` and the last at `toMs`. */
export interface Correction {
  fromMs: number;
  toMs: number;
  /** The time of the newest sample before `fromMs`. */
  lastBeforeMs: number | null;
  /** No sample is left from `fromMs` on. */
  isEmptied: boolean;
}

/** What rests on samples that retention has deleted cannot be fitted again, so it is kept if it can be wound back. */
function rewound(state: DeviceState, { fromMs, lastBeforeMs }: Correction): Partial<DeviceState> {
  const { clockMemory, sensorMemory, chargerMemory, crystalEvidence, management, clockReadAtMs } = state;
  const oldestMs = oldestUsableMs(state);
  if (oldestMs !== state.prunedBeforeMs || lastBeforeMs === null || fromMs <= oldestMs) return {};
  return {
    ...(clockMemory &&
      clockResumeMs(clockMemory, fromMs, oldestMs) < fromMs && {
        clockMemory,
        crystalEvidence,
        management,
        newestAtMs: lastBeforeMs,
        clockReadAtMs: clockReadAtMs && Math.min(clockReadAtMs, lastBeforeMs),
      }),
    ...(sensorMemory && sensorResumeMs(sensorMemory, fromMs) >= oldestMs && { sensorMemory }),
    chargerMemory: chargerMemory && chargerMemoryBefore(chargerMemory, fromMs),
  };
}

/** An update that only a `configVersion` spoke for is in doubt again, until the samples that are left speak for it. */
function doubtAgain(update: Update, updates: readonly Update[], { fromMs, toMs }: Correction): void {
  const { pulledAtMs, earliestAtMs, latestAtMs, version } = update;
  if (earliestAtMs === latestAtMs || pulledAtMs! > toMs || latestAtMs! + 1 < fromMs) return;
  const acked = updates.find(
    (later) =>
      later.version > version && later.earliestAtMs === later.latestAtMs && later.latestAtMs !== null,
  );
  update.inDoubt = !acked;
  update.latestAtMs = acked?.latestAtMs ?? Infinity;
  update.earliestAtMs = Math.min(pulledAtMs!, earliestAtMs!);
  if (update.state === 'applied') update.state = 'withdrawn';
}

/** An update that was pulled while the device's time had leapt may have been in force since before the leap. */
function dateBack(update: Update, { fromMs, lastBeforeMs, isEmptied }: Correction): void {
  if (!isEmptied || lastBeforeMs === null) return;
  if (fromMs - lastBeforeMs <= Math.min(...CONTROLLER.leap.leastDays) * DAY_MS) return;
  const isLeapt = (atMs: number | null) => atMs !== null && atMs >= fromMs;
  if (isLeapt(update.pulledAtMs)) update.pulledAtMs = update.waitingSinceMs = lastBeforeMs;
  if (update.inDoubt && isLeapt(update.earliestAtMs)) update.earliestAtMs = lastBeforeMs;
}

/**
 * A verdict that rests on the samples is given again. Only an update in the fit's window can be judged, and faulty
 * firmware must not be let off for that, so an older verdict stands unless the samples from its time on are all gone.
 */
function dropVerdict(
  update: Update,
  { clockMemory }: DeviceState,
  { fromMs, toMs, isEmptied }: Correction,
): void {
  const { verdict, earliestAtMs, latestAtMs, judgedAtMs } = update;
  if (!verdict || toMs < earliestAtMs! - VERDICT_MS || fromMs > (judgedAtMs ?? latestAtMs! + VERDICT_MS))
    return;
  const isInWindow = clockMemory !== null && latestAtMs! >= clockWindowMs(clockMemory);
  if (isInWindow || (isEmptied && fromMs <= latestAtMs! + DAY_MS))
    update.verdict = update.verdictReason = update.judgedAtMs = null;
}

/** Drops all that the samples led to, and gives the time from which the device must be fitted again. */
export function forgetFrom(draft: Draft, correction: Correction): number {
  const { state, updates } = draft;
  const { fromMs, toMs } = correction;
  const wasConvicted = () =>
    updates.some(({ verdict, version }) => verdict === 'ineffective' && version > state.forgivenVersion);
  const convicted = wasConvicted();
  for (const update of updates) {
    dropVerdict(update, state, correction);
    doubtAgain(update, updates, correction);
    dateBack(update, correction);
  }
  const isAcquitted = state.hold === 'ineffective' && convicted && !wasConvicted();
  const isLapseVoid = state.lapse !== null && state.lapse.toMs >= fromMs && state.lapse.fromMs <= toMs;
  if (isAcquitted) {
    state.hold = null;
    note(draft, 'device.released', 'Released from its hold, since the samples behind it were taken back');
  }
  if (isLapseVoid) state.lapse = null;
  const goesBack = state.hold !== null || (!isAcquitted && !isLapseVoid);
  if (!goesBack) endRestoration(state);
  const open = openUpdate(draft);
  if (open && (open.kind === 'plan' || !goesBack)) withdraw(draft, 'rested on samples that were taken back');

  const kept = rewound(state, correction);
  const moves = state.moves?.filter((move) => move.toMs < fromMs) ?? [];
  Object.assign(state, UNFITTED, kept, { moves: moves.length > 0 ? moves : null });
  if ((state.reportedAtMs ?? -Infinity) >= fromMs) state.reportedVersion = state.reportedAtMs = null;
  if (!updates.some(({ verdict }) => verdict === 'verified')) state.outcome = null;
  return (kept.clockMemory ?? kept.sensorMemory) ? fromMs : START_OVER;
}

/** `record` must have the device's whole history of updates. */
export function correctDevice(record: DeviceRecord, correction: Correction): DeviceOutcome {
  const draft = draftOf(record);
  // The samples of hardware that has been replaced are only history.
  const isHistory = correction.toMs < installedAtMs(record.state);
  const { leap } = record.state;
  const isUnfitted = leap?.held && correction.fromMs >= leap.fromMs;
  if (!isHistory) draft.againFromMs = isUnfitted ? correction.fromMs : forgetFrom(draft, correction);
  return outcomeOf(record, draft);
}
