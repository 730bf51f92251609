// Compares each offset with the one just before it. Epochs merge hours of readings, so what shows only between two
// neighbours must be found first: a reading that was replayed, a clock that has stopped, and steps among dense readings.
import { ESTIMATOR } from '../tuning.js';
import { PER_PPM } from './model.js';
import { showsWholeSeconds } from './quantisation.js';

const { repeat: REPEAT, dense: DENSE, group: GROUP } = ESTIMATOR.crystal;

/** What is known of a clock's latest readings at one of its samples. */
export interface Tracker {
  /** The last reading that was passed on. */
  atMs: number;
  offsetMs: number;
  /** What trims, known steps and the data sheet's curve have added since; NaN if the clock was set. */
  expectedMs: number;
  /** How many readings since have shown the same time again, and how long after it the last of them came. */
  repeats: number;
  repeatedMs: number;
  /** Absent unless readings come close together. */
  dense?: Dense;
}

export interface Dense {
  /** The rate beyond the expected one, the time that it rests on, and how far a reading usually misses. */
  ratePpm: number;
  seenMs: number;
  scatterMs: number;
  /** How many readings in a row have missed and been withheld, with the last one's miss and its time after `atMs`. */
  withheld: number;
  missMs: number;
  afterMs: number;
}

/** A step that the readings on either side of it have measured. */
interface MeasuredStep {
  stepMs: number;
  varianceMs2: number;
}

export interface Tracked {
  tracker: Tracker;
  /** Whether the reading goes on to the filter. */
  passes: boolean;
  step?: MeasuredStep;
}

export function trackerAt(atMs: number, offsetMs: number, dense?: Dense): Tracker {
  return { atMs, offsetMs, expectedMs: 0, repeats: 0, repeatedMs: 0, dense };
}

/** The tracker one sample on. Its fields are spelt out because this runs for every sample. */
export function carried(
  { atMs, offsetMs, expectedMs, repeats, repeatedMs, dense }: Tracker,
  gainMs: number,
): Tracker {
  return { atMs, offsetMs, expectedMs: expectedMs + gainMs, repeats, repeatedMs, dense };
}

export const hasStopped = ({ repeats, repeatedMs }: Tracker): boolean =>
  repeats >= REPEAT.stoppedReadings && repeatedMs >= REPEAT.stoppedMs;

const FIRST_DENSE: Dense = {
  ratePpm: 0,
  seenMs: 0,
  scatterMs: DENSE.firstScatterMs,
  withheld: 0,
  missMs: 0,
  afterMs: 0,
};

/** A reading that misses is withheld. The next shows whether it was an outlier, a step or the start of another rate. */
function trackDense(before: Tracker, atMs: number, offsetMs: number, resolutionMs: number): Tracked {
  const dense = { ...(before.dense ?? FIRST_DENSE) };
  const elapsedMs = atMs - before.atMs;
  const msPerPpm = elapsedMs * PER_PPM;
  const missMs = offsetMs - before.offsetMs - before.expectedMs - dense.ratePpm * msPerPpm;
  const grainMs = showsWholeSeconds(atMs, offsetMs) ? Math.max(resolutionMs, 1000) : resolutionMs;
  const noiseMs = DENSE.grains * grainMs + Math.max(DENSE.leastMs, DENSE.scatters * dense.scatterMs);
  const limitMs = noiseMs + (dense.seenMs > 0 ? DENSE.ppm : DENSE.firstPpm) * msPerPpm;
  const pass = (step?: MeasuredStep): Tracked => ({
    tracker: trackerAt(atMs, offsetMs, { ...dense, withheld: 0, missMs: 0, afterMs: 0 }),
    passes: true,
    step,
  });

  const size = Math.abs(missMs);
  if (dense.withheld === 0 && grainMs < DENSE.leastMs)
    dense.scatterMs += (Math.min(size, noiseMs) - dense.scatterMs) / DENSE.scatterReadings;
  else if (dense.withheld === 0) dense.scatterMs -= dense.scatterMs / DENSE.scatterReadings;
  if (size <= limitMs) {
    dense.seenMs = Math.min(dense.seenMs + elapsedMs, DENSE.rateMemoryMs);
    dense.ratePpm += missMs / (dense.seenMs * PER_PPM);
    return pass();
  }
  if (dense.withheld > 0) {
    const fromStepMs = Math.abs(missMs - dense.missMs);
    const fromRateMs = Math.abs(missMs - (dense.missMs * elapsedMs) / dense.afterMs);
    if (fromStepMs <= Math.min(limitMs, fromRateMs)) {
      const readingMs2 = Math.max(dense.scatterMs ** 2, grainMs ** 2 / 12);
      const youngMs = (noiseMs / 2) * (elapsedMs / Math.max(elapsedMs, dense.seenMs));
      const rateMs2 = (DENSE.ratePpm * msPerPpm) ** 2 + youngMs ** 2;
      return pass({ stepMs: missMs, varianceMs2: 2 * readingMs2 + rateMs2 });
    }
    if (fromRateMs <= limitMs) {
      // Two steps in a row can pass for a rate, so the next interval measures it afresh.
      dense.ratePpm += missMs / msPerPpm;
      dense.seenMs = 0;
      return pass();
    }
    if (dense.withheld >= DENSE.mostWithheld) return pass();
  }
  const withheld = { ...dense, withheld: dense.withheld + 1, missMs, afterMs: elapsedMs };
  return { tracker: { ...before, dense: withheld }, passes: false };
}

/** Takes in the next offset. With `alone` it is passed on whatever it misses by, as one that triggers a setting must be. */
export function track(
  before: Tracker | undefined,
  { atMs, offsetMs }: { atMs: number; offsetMs: number },
  resolutionMs: number,
  alone: boolean,
): Tracked {
  if (!before) return { tracker: trackerAt(atMs, offsetMs), passes: true };
  const elapsedMs = atMs - before.atMs;
  // A clock that shows what it showed before says nothing of its rate, whether it has stopped or its reading was replayed.
  if (Math.abs(elapsedMs + offsetMs - before.offsetMs) < Math.min(REPEAT.share * elapsedMs, REPEAT.mostMs))
    return { tracker: { ...before, repeats: before.repeats + 1, repeatedMs: elapsedMs }, passes: false };
  if (elapsedMs >= GROUP.durationMs) return { tracker: trackerAt(atMs, offsetMs), passes: true };
  if (alone || Number.isNaN(before.expectedMs))
    return {
      tracker: trackerAt(atMs, offsetMs, before.dense && { ...before.dense, withheld: 0 }),
      passes: true,
    };
  return trackDense(before, atMs, offsetMs, resolutionMs);
}
