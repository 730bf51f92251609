import { ESTIMATOR } from '../tuning.js';
import { isUnexplained } from './association.js';
import type { Association } from './hypothesis.js';

const { listedSteps: LISTED } = ESTIMATOR.crystal;

/** A move of the clock that nobody announced, somewhere between two readings. */
export interface ClockStep {
  fromMs: number;
  toMs: number;
  stepMs: number;
  /** It built up over several readings. */
  gradual?: true;
}

/** A summary of the offset readings' associations. */
export interface OffsetRecord {
  /** The latest steps, oldest first. */
  steps: ClockStep[];
  stepsEver: number;
  /** See `Hypothesis`. */
  lastMissed: boolean;
  /** Readings that agree since the last step or reset, and the time of the last of them. */
  run: number;
  lastInlierMs: number;
  /** The first offset that a second reading confirmed; NaN before that. */
  firstOffsetMs: number;
  /** The part of the offset that the clock started with or was stepped to, as opposed to drift and our shifts. */
  jumpedMs: number;
  /** When a reading last followed a reset, an announced step or a setting; NaN if none has. */
  lastSetMs: number;
  /** How many readings in a row have followed a setting. */
  settingsInARow: number;
  /** When a reading last followed an exact step; NaN if none has. */
  lastExactStepMs: number;
  readings: number;
  outliers: number;
}

export const NO_OFFSETS: OffsetRecord = {
  steps: [],
  stepsEver: 0,
  lastMissed: false,
  run: 0,
  lastInlierMs: NaN,
  firstOffsetMs: NaN,
  jumpedMs: 0,
  lastSetMs: NaN,
  settingsInARow: 0,
  lastExactStepMs: NaN,
  readings: 0,
  outliers: 0,
};

export function extendRecord(before: OffsetRecord, associations: readonly Association[]): OffsetRecord {
  const record = { ...before, steps: [...before.steps] };
  let runStartMs = NaN;
  for (const { step, mode, residual, lastMissed } of associations) {
    const reading = step.reading!;
    if (reading.kind !== 'offset') continue;
    const wasSet = step.setting !== undefined && !lastMissed;
    const stepMs = reading.measuredMs + (mode === 'clock-step' ? residual : 0);
    if (wasSet || reading.announcedMs !== 0 || (reading.first && record.readings > 0))
      record.lastSetMs = step.atMs;
    if (reading.hasExactStep) record.lastExactStepMs = step.atMs;
    const movedMs = reading.announcedMs + stepMs;
    // A step that lands near zero is a correction, and takes the drift away with it.
    const restarts = reading.first || Math.abs(reading.value) < Math.abs(movedMs) / 2;
    record.jumpedMs = wasSet ? 0 : restarts ? reading.value : record.jumpedMs + movedMs;
    record.settingsInARow = wasSet ? record.settingsInARow + 1 : 0;
    record.readings++;
    record.lastMissed = lastMissed;
    // A step away from a lone reading only shows that the lone reading was an outlier.
    const confirmed = record.run >= 2 || reading.measuredMs !== 0;
    if (isUnexplained(reading) && confirmed && Math.abs(stepMs) >= LISTED.leastMs && record.run > 0)
      record.steps.push({ fromMs: record.lastInlierMs, toMs: step.atMs, stepMs });
    if (mode === 'outlier') {
      record.outliers++;
      continue;
    }
    if (mode === 'clock-step') {
      if (isUnexplained(reading)) record.stepsEver++;
      [record.run, runStartMs] = [0, reading.value];
    }
    record.lastInlierMs = step.atMs;
    if (++record.run === 2 && Number.isNaN(record.firstOffsetMs)) record.firstOffsetMs = runStartMs;
  }
  record.steps = record.steps.slice(-LISTED.kept);
  return record;
}
