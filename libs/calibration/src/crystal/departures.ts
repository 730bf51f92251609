// Where a clock has left the course that its own curve sets. If its neighbours left theirs alike, the crystal is not the cause.
import { ESTIMATOR } from '../tuning.js';
import { DAY_MS } from '../units.js';
import type { FilterStep } from './filter-steps.js';
import { FLICKER, WALK } from './filter.js';
import { oldestFirst, type Association, type Hypothesis, type NoiseModel } from './hypothesis.js';
import { dot, median, withEntry } from './matrix.js';
import type { ClockStep } from './offset-record.js';

const { departure: DEPARTURE } = ESTIMATOR.crystal;

/** From one believed reading to the next, with the sigma that unseen temperatures give it. */
interface Miss extends ClockStep {
  msPerPpm: number;
  sigmaMs: number;
}

function missesOf(
  best: Hypothesis,
  steps: readonly FilterStep[],
  fromMs: number,
  resolutionMs: number,
): Miss[] {
  const associations = oldestFirst(best.last).filter(
    ({ step }) => step.atMs > fromMs && step.reading!.kind === 'offset',
  );
  // A miss needs a reading to start from.
  if (associations.length < 2) return [];
  // The filter follows a change of rate with its walk. The usual walk is therefore the course that was left.
  const mean = withEntry(best.state.mean, FLICKER, 0);
  mean[WALK] = median(associations.map(({ walkPpm }) => walkPpm));
  const missed = new Set(oldestFirst(best.missed).map(({ step }) => step.atMs));

  const misses: Miss[] = [];
  let next = 0;
  let course = { fromMs: NaN, offsetMs: NaN, msPerPpm: 0, varianceMs2: 0 };
  for (const step of steps) {
    const { reading, setting, atMs } = step;
    if (reading?.kind === 'frequency') continue;
    const isMissed = setting !== undefined && missed.has(atMs);
    const { row, knownMs, msPerPpm, varianceMs2 } = isMissed ? setting.ifMissed! : step;
    // After each setting a coarse reading may be rounded the same way again, so its rounding does not cancel in a run.
    if (setting?.restarts && !isMissed)
      course = { ...course, offsetMs: 0, msPerPpm: 0, varianceMs2: resolutionMs ** 2 / 12 };
    course.offsetMs +=
      step.trimUnknown || step.blindDays > 0 || step.pendingMs !== 0 ? NaN : dot(row, mean) + knownMs;
    course.msPerPpm += msPerPpm;
    course.varianceMs2 += varianceMs2;
    if (associations[next]?.step !== step || associations[next++]!.mode === 'outlier' || !reading) continue;
    const stepMs = reading.value - course.offsetMs;
    if (!reading.first && !reading.shiftInDoubt && !Number.isNaN(stepMs + course.fromMs))
      misses.push({
        fromMs: course.fromMs,
        toMs: atMs,
        stepMs,
        msPerPpm: course.msPerPpm,
        sigmaMs: Math.sqrt(course.varianceMs2),
      });
    course = { fromMs: atMs, offsetMs: reading.value, msPerPpm: 0, varianceMs2: 0 };
  }
  return misses;
}

/** The runs of readings after `fromMs` that missed the same way, each with what the clock gained in all; oldest first. */
export function departuresOf(
  best: Hypothesis,
  steps: readonly FilterStep[],
  { noise, resolutionMs }: NoiseModel,
  fromMs: number,
): ClockStep[] {
  const runs: ClockStep[] = [];
  for (const miss of missesOf(best, steps, fromMs, resolutionMs)) {
    if (Math.abs(miss.stepMs) < DEPARTURE.ppm * miss.msPerPpm + DEPARTURE.sigmas * miss.sigmaMs) continue;
    const run = runs.at(-1);
    if (run?.toMs === miss.fromMs && run.stepMs * miss.stepMs > 0)
      Object.assign(run, { toMs: miss.toMs, stepMs: run.stepMs + miss.stepMs, gradual: true });
    else runs.push({ fromMs: miss.fromMs, toMs: miss.toMs, stepMs: miss.stepMs });
  }
  // Wander passes for noise, so only so much of the fitted noise is allowed for.
  const noiseMs = DEPARTURE.noiseSigmas * Math.min(noise.offsetMs, DEPARTURE.mostNoiseMs);
  const leastMs = Math.max(DEPARTURE.leastMs, noiseMs + DEPARTURE.resolutions * resolutionMs);
  return runs.filter(({ stepMs }) => Math.abs(stepMs) >= leastMs);
}

/** An interval in which the clock was reset or stepped, or its rate jumped, or after which no reading has fitted. */
export interface Upset {
  fromMs: number;
  toMs: number;
  jumped: boolean;
}

export function upsetsOf(associations: readonly Association[]): Upset[] {
  const firstUnfitted = associations.findLastIndex(({ mode }) => mode !== 'outlier') + 1;
  const upsets: Upset[] = [];
  associations.forEach(({ mode, step: { atMs, reading, setting } }, index) => {
    const stepped = mode === 'clock-step' || reading!.announcedMs + reading!.measuredMs !== 0;
    const isUpset = (stepped && !setting) || mode === 'jump' || index === firstUnfitted;
    if (isUpset)
      upsets.push({ fromMs: atMs - reading!.sinceDays * DAY_MS, toMs: atMs, jumped: mode === 'jump' });
  });
  return upsets;
}
