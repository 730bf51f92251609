import { ESTIMATOR } from '../tuning.js';
import { isUnexplained } from './association.js';
import type { Association } from './hypothesis.js';

const { listedSteps: LISTED } = ESTIMATOR.crystal;

/** A move of the clock that nobody announced, somewhere between two readings. */
export interface ClockStep {
  fromMs: number;
  toMs: number;
  stepMs: number;
}

/** A summary of the offset readings' associations. */
export interface OffsetRecord {
  /** The latest steps, oldest first. */
  steps: ClockStep[];
  stepsEver: number;
  /** See `Hypothesis`. */
  resyncs: number;
  /** Readings that agree since the last step or reset, and the time of the last of them. */
  run: number;
  lastInlierMs: number;
  /** The first offset that a second reading confirmed; NaN before that. */
  firstOffsetMs: number;
  readings: number;
  outliers: number;
}

export const NO_OFFSETS: OffsetRecord = {
  steps: [],
  stepsEver: 0,
  resyncs: 0,
  run: 0,
  lastInlierMs: NaN,
  firstOffsetMs: NaN,
  readings: 0,
  outliers: 0,
};

export function extendRecord(before: OffsetRecord, associations: readonly Association[]): OffsetRecord {
  const record = { ...before, steps: [...before.steps] };
  let runStartMs = NaN;
  for (const { step, mode, residual, resyncs } of associations) {
    const reading = step.reading!;
    if (reading.kind !== 'offset') continue;
    record.readings++;
    // The first of a run of resyncs is a step like any other.
    const stepped = mode === 'clock-step' || (mode === 'resync' && record.resyncs === 0);
    record.resyncs = resyncs;
    if (mode === 'outlier') {
      record.outliers++;
      continue;
    }
    if (mode === 'clock-step' && isUnexplained(reading)) record.stepsEver++;
    if (stepped) {
      // A step away from a lone reading only shows that the lone reading was an outlier.
      if (isUnexplained(reading) && record.run >= 2 && Math.abs(residual) >= LISTED.leastMs)
        record.steps.push({ fromMs: record.lastInlierMs, toMs: step.atMs, stepMs: residual });
      [record.run, runStartMs] = [0, reading.value];
    }
    record.lastInlierMs = step.atMs;
    if (++record.run === 2 && Number.isNaN(record.firstOffsetMs)) record.firstOffsetMs = runStartMs;
  }
  record.steps = record.steps.slice(-LISTED.kept);
  return record;
}
