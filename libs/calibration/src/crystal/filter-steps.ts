import { ESTIMATOR } from '../tuning.js';
import { DAY_MS } from '../units.js';
import { OFFSET_ROW, rateRow, type Transition } from './filter.js';
import type { Vector } from './matrix.js';
import { ageingTerms, PER_PPM, terms } from './model.js';
import { BLIND, DOUBT_ENDS, RESET, SHIFT_IN_DOUBT, TRIM_UNKNOWN, type Epoch } from './span.js';

const { processNoise: PROCESS_NOISE, trimError: TRIM_ERROR, blind: BLINDNESS } = ESTIMATOR.crystal;

/** Where a run of epochs starts. */
export interface Origin {
  /** The first sample's time, from which ageing counts. */
  bornMs: number;
  atMs: number;
  /** Whether an offset was read since the last reset. */
  anchored: boolean;
  blind: boolean;
  /** For how many filter steps an update has been in doubt. */
  pendingSteps: number;
}

export type ReadingKind = 'offset' | 'frequency';

export interface Reading {
  kind: ReadingKind;
  row: Vector;
  value: number;
  /** Added to the device's measurement noise. */
  variance: number;
  /** The first offset, or the first after a reset: there is nothing to compare it with. */
  first: boolean;
  /** The device's age, and the time since the offset before. */
  ageDays: number;
  sinceDays: number;
  shiftInDoubt: boolean;
  /** Whether a clock step was announced since the offset before. */
  announced: boolean;
}

/** One cycle of the filter: a transition, then at most one measurement. An epoch with both readings makes two. */
export interface FilterStep extends Transition {
  atMs: number;
  /** See `Span`. */
  pendingMs: number;
  doubtEnds: boolean;
  /** As in `Origin`, before this step. */
  pendingSteps: number;
  reading: Reading | undefined;
}

const FLICKER_MS_PER_PPM = PROCESS_NOISE.flickerDays * DAY_MS * PER_PPM;

/** The flicker is a first-order Gauss-Markov process. These are the moments of the process and of its integral. */
function flickerOver(days: number): Transition['flicker'] {
  const lives = days / PROCESS_NOISE.flickerDays;
  const lost = -Math.expm1(-lives);
  const ppm2 = PROCESS_NOISE.flickerPpm ** 2;
  return {
    kept: 1 - lost,
    ms2: ppm2 * FLICKER_MS_PER_PPM ** 2 * Math.max(0, 2 * (lives - lost) - lost * lost),
    msPpm: ppm2 * FLICKER_MS_PER_PPM * lost * lost,
    ppm2: ppm2 * lost * (2 - lost),
  };
}

/** The filter steps of the epochs, and the origin of the epochs that will follow. */
export function filterStepsOf(
  origin: Origin,
  epochs: readonly Epoch[],
): { steps: FilterStep[]; end: Origin } {
  const steps: FilterStep[] = [];
  const ageDays = (atMs: number) => (atMs - origin.bornMs) / DAY_MS;
  let { atMs, anchored, blind, pendingSteps } = origin;
  let readMs = atMs;
  let shiftInDoubt = false;
  let announced = false;

  for (const epoch of epochs) {
    const { span } = epoch;
    const days = (epoch.atMs - atMs) / DAY_MS;
    const msPerPpm = (epoch.atMs - atMs) * PER_PPM;
    const [settling, linear] = ageingTerms(ageDays((atMs + epoch.atMs) / 2));
    const nowBlind = (span.flags & BLIND) !== 0 && span.lowC > span.highC;
    const flicker = flickerOver(days);
    const flickerMsPerPpm = FLICKER_MS_PER_PPM * (1 - flicker.kept);
    const { u1, u2, u3 } = span;
    const step: FilterStep = {
      atMs: epoch.atMs,
      msPerPpm,
      row: [0, msPerPpm, flickerMsPerPpm, msPerPpm, u1, u2, u3, settling * msPerPpm, linear * msPerPpm],
      knownMs: span.ownMs + span.announcedMs,
      varianceMs2:
        span.varianceMs2 + (span.flags & TRIM_UNKNOWN ? (TRIM_ERROR.unknownSigmaPpm * msPerPpm) ** 2 : 0),
      walkPpm2: days * PROCESS_NOISE.walkPpm2PerDay,
      sensorPpm2: nowBlind !== blind ? BLINDNESS.changePpm ** 2 : 0,
      blindDays: nowBlind ? days : 0,
      flicker,
      pendingMs: span.pendingMs,
      doubtEnds: (span.flags & DOUBT_ENDS) !== 0,
      pendingSteps,
      reading: undefined,
    };
    steps.push(step);
    pendingSteps = step.doubtEnds ? 0 : pendingSteps + Number(span.pendingMs !== 0);
    if (span.flags & RESET) anchored = false;
    if (span.flags & SHIFT_IN_DOUBT) shiftInDoubt = true;
    if (span.announcedMs !== 0) announced = true;

    if (!Number.isNaN(epoch.offsetMs)) {
      step.reading = {
        kind: 'offset',
        row: OFFSET_ROW,
        value: epoch.offsetMs,
        variance: epoch.offsetVarianceMs2,
        first: !anchored,
        ageDays: ageDays(epoch.atMs),
        sinceDays: (epoch.atMs - readMs) / DAY_MS,
        shiftInDoubt,
        announced,
      };
      [anchored, shiftInDoubt, announced, readMs] = [true, false, false, epoch.atMs];
    }
    if (!Number.isNaN(epoch.errorPpm)) {
      const reading: Reading = {
        kind: 'frequency',
        row: rateRow(terms(epoch.errorTempC, ageDays(epoch.atMs))),
        value: epoch.errorPpm,
        variance: 0,
        first: false,
        ageDays: ageDays(epoch.atMs),
        sinceDays: 0,
        shiftInDoubt: false,
        announced: false,
      };
      steps.push({ ...step, msPerPpm: 0, pendingMs: 0, reading });
    }
    [atMs, blind] = [epoch.atMs, nowBlind];
  }
  return { steps, end: { bornMs: origin.bornMs, atMs, anchored, blind, pendingSteps } };
}

export function countReadings(steps: readonly FilterStep[], kind: ReadingKind): number {
  return steps.filter((step) => step.reading?.kind === kind).length;
}
