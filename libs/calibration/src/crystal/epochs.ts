import { ESTIMATOR } from '../tuning.js';
import { resolutionOf } from './quantisation.js';
import type { Increment } from './integrate.js';
import type { Origin } from './filter-steps.js';
import { median } from './matrix.js';
import { sheetErrorPpm, type CrystalSetup } from './model.js';
import { emptySpan, extendSpan, hasReading, RESET, type Epoch } from './span.js';
import { triggers, type SyncRule } from './sync.js';
import { glitchesSettledMs } from './temperatures.js';

const { group: GROUP, checkpoint: CHECKPOINT } = ESTIMATOR.crystal;

const isReading = ({ sample }: Increment) => sample.offsetMs !== undefined || sample.errorPpm !== undefined;

/** A frequency reading uses its own sample's temperature even after a leap, since a test chamber does leap. */
const readC = ({ sample, thermometer }: Increment) =>
  (sample.errorPpm === undefined ? undefined : sample.tempC) ?? thermometer.tempC;

/** The readings that go with the one at `first`, and the time at which no more can join them. */
function groupFrom(increments: readonly Increment[], first: number, bornMs: number, rule: SyncRule) {
  const start = increments[first]!;
  const startMs = start.sample.atMs;
  // A young device's readings are not merged, because it takes several epochs to identify a faulty one.
  let closesMs = startMs + Math.max(1, Math.min(GROUP.durationMs, (startMs - bornMs) * GROUP.shareOfAge));
  const readings = [start];
  // Readings are never merged across a setting, and one that triggers a setting is kept as it was read.
  if (triggers(rule, start.sample.offsetMs)) return { readings, closesMs: startMs + 1 };
  for (let i = first + 1; i < increments.length && increments[i]!.sample.atMs < closesMs; i++) {
    const increment = increments[i]!;
    const apart = Math.abs(readC(increment) - readC(start)) > GROUP.rangeC || i - first >= GROUP.samples;
    const set =
      increment.span.flags & RESET || increment.span.tail || triggers(rule, increment.sample.offsetMs);
    if (apart || set) closesMs = increment.sample.atMs;
    else if (isReading(increment)) readings.push(increment);
  }
  return { readings, closesMs };
}

/** The offset at `centre`, from a median-based line through the readings that outliers do not move. */
function offsetAt(centre: Increment, readings: readonly Increment[], resolutionMs: number): number {
  if (readings.length < GROUP.lineReadings) return centre.sample.offsetMs!;
  const times = readings.map(({ sample }) => sample.atMs - centre.sample.atMs);
  const offsets = readings.map(
    (increment) => increment.sample.offsetMs! - (increment.expectedMs - centre.expectedMs),
  );
  const lag = readings.length >> 1;
  const slope = median(
    offsets.slice(lag).map((later, i) => (later - offsets[i]!) / (times[i + lag]! - times[i]!)),
  );
  const lineMs = median(offsets.map((offsetMs, i) => offsetMs - slope * times[i]!));
  // The filter treats a coarse reading as an interval, so the reading itself is kept if it agrees with the line.
  const coarseMs = resolutionOf(
    readings.map(({ sample }) => sample),
    resolutionMs,
  );
  return Math.abs(centre.sample.offsetMs! - lineMs) < coarseMs ? centre.sample.offsetMs! : lineMs;
}

function checkpointAt({ sample, thermometer, tracker }: Increment): Epoch {
  return {
    atMs: sample.atMs,
    span: emptySpan(),
    offsetMs: NaN,
    offsetVarianceMs2: 0,
    errorPpm: NaN,
    errorTempC: NaN,
    thermometer,
    tracker,
    closesMs: sample.atMs,
    settledMs: Infinity,
  };
}

function epochOf(
  readings: readonly Increment[],
  closesMs: number,
  { sheet, resolutionMs }: CrystalSetup,
): Epoch {
  const offsets = readings.filter(({ sample }) => sample.offsetMs !== undefined);
  const errors = readings.filter(({ sample }) => sample.errorPpm !== undefined);
  const central = offsets.length > 0 ? offsets : errors;
  const centre = central[central.length >> 1]!;
  const epoch = checkpointAt(centre);
  epoch.closesMs = closesMs;
  if (offsets.length > 0) {
    epoch.offsetMs = offsetAt(centre, offsets, resolutionMs);
    epoch.offsetVarianceMs2 = (centre.sample.roundTripMs ?? 0) ** 2 / 12;
  }
  if (errors.length > 0) {
    const aboveSheet = errors.map(
      (increment) => increment.sample.errorPpm! - sheetErrorPpm(sheet, readC(increment)),
    );
    epoch.errorTempC = median(errors.map(readC));
    epoch.errorPpm = median(aboveSheet) + sheetErrorPpm(sheet, epoch.errorTempC);
  }
  return epoch;
}

/** Folds checkpoints that have served their purpose into the epochs after them. */
function compact(epochs: readonly Epoch[], startMs: number): Epoch[] {
  const kept: Epoch[] = [];
  epochs.forEach((epoch, index) => {
    const brief = epoch.atMs - (kept.at(-1)?.atMs ?? startMs) < CHECKPOINT.mergedUpToMs;
    if (hasReading(epoch) || !brief || index >= epochs.length - CHECKPOINT.kept) kept.push(epoch);
    else {
      extendSpan(epoch.span, epochs[index + 1]!.span);
      epochs[index + 1]!.span = epoch.span;
    }
  });
  return kept;
}

/** Adds the increments to the epochs before them. The last epoch is always at the last sample. */
export function appendEpochs(
  earlier: readonly Epoch[],
  increments: readonly Increment[],
  { bornMs, atMs: startMs }: Origin,
  setup: CrystalSetup,
): Epoch[] {
  const epochs = [...earlier];

  let closesMs = epochs.at(-1)?.closesMs ?? -Infinity;
  let span = emptySpan();
  let samples = 0;
  let next: Epoch | undefined;

  for (let index = 0; index < increments.length; index++) {
    const increment = increments[index]!;
    const { atMs } = increment.sample;
    extendSpan(span, increment.span);
    samples++;
    if (atMs >= closesMs && isReading(increment)) {
      const group = groupFrom(increments, index, bornMs, setup.sync.rule);
      closesMs = group.closesMs;
      next = epochOf(group.readings, closesMs, setup);
    }
    const overdue =
      atMs - (epochs.at(-1)?.atMs ?? startMs) >= CHECKPOINT.afterMs || samples >= CHECKPOINT.samples;
    if (!next && ((overdue && atMs >= closesMs) || index === increments.length - 1)) {
      next = checkpointAt(increment);
      next.closesMs = Math.max(atMs, closesMs);
    }
    if (next?.atMs !== atMs) continue;
    next.span = span;
    // An epoch that only marks the end of the data stays unsettled, and is replaced when more data comes.
    if (overdue || hasReading(next)) next.settledMs = glitchesSettledMs(increments, index, next.closesMs);
    epochs.push(next);
    span = emptySpan();
    samples = 0;
    next = undefined;
  }
  return compact(epochs, startMs);
}
