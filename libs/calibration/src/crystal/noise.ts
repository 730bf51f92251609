import { ESTIMATOR } from '../tuning.js';
import { countReadings, type FilterStep } from './filter-steps.js';
import { oldestFirst, type Hypothesis, type Noise, type NoiseLevels, type NoiseModel } from './hypothesis.js';
import { costOfRun } from './mixture.js';

const { least: LEAST, leastReadings: LEAST_READINGS, doubling: DOUBLING } = ESTIMATOR.crystal.noiseFit;
const { alternation: ALTERNATION } = ESTIMATOR.crystal.noiseFit;
const { onTick: ON_TICK, setting: SETTING } = ESTIMATOR.crystal;

/** Where a function of one variable is least: unit steps downhill from 0, then a parabola through the last three. */
function descend(costAt: (x: number) => number, here: number, lowest: number): number {
  let [x, left, right] = [0, costAt(-1), costAt(1)];
  while (Math.abs(x) < DOUBLING.most && Math.min(left, right) < here) {
    if (right < left) [left, here, right] = [here, right, costAt(++x + 1)];
    else if (x - 1 <= lowest) return lowest;
    else [left, here, right] = [costAt(--x - 1), left, here];
  }
  const bend = left - 2 * here + right;
  return Math.max(lowest, bend > 0 && here <= Math.min(left, right) ? x + (left - right) / (2 * bend) : x);
}

/**
 * The maximum-likelihood noise, searched from the figures so far. The process noise is fitted only if `hasPast` says
 * that those rest on marginalised readings: fewer readings cannot tell it from measurement noise.
 */
export function fitNoise(
  starts: readonly Hypothesis[],
  steps: readonly FilterStep[],
  from: NoiseModel,
  hasPast: boolean,
): Noise {
  const { resolutionMs } = from;
  const noise = { ...from.noise };
  const costOf = (trial: Noise) => costOfRun(starts, steps, { noise: trial, resolutionMs });
  const fit = (name: keyof NoiseLevels, stiffness: number, least: number = LEAST[name]) => {
    const costAt = (doublings: number) =>
      stiffness * doublings ** 2 + costOf({ ...noise, [name]: noise[name] * 2 ** doublings });
    noise[name] *= 2 ** descend(costAt, costOf(noise), Math.log2(least / noise[name]));
  };
  const stiffness = hasPast ? DOUBLING.laterCost : DOUBLING.firstCost;
  const blindSteps = steps.filter(({ blindDays }) => blindDays > 0);
  const isBlind = countReadings(blindSteps, 'offset') >= LEAST_READINGS;
  // Noise that is taken too low passes for weather, so the weather is fitted again while the noise rises.
  // A coarse clock's scatter is known from its resolution, so a rise there is more likely a fault.
  const alternates = isBlind && resolutionMs < SETTING.coarseMs;
  for (let round = 0; round < ALTERNATION.mostRounds; round++) {
    const beforeMs = noise.offsetMs;
    if (isBlind) fit('weatherPpm', stiffness);
    if (countReadings(steps, 'offset') >= LEAST_READINGS)
      fit('offsetMs', stiffness, Math.max(LEAST.offsetMs, resolutionMs / LEAST.perResolution));
    if (!alternates || noise.offsetMs < ALTERNATION.riseRatio * beforeMs) break;
  }
  if (countReadings(steps, 'frequency') >= LEAST_READINGS) fit('frequencyPpm', stiffness);
  if (hasPast) fit('processScale', DOUBLING.processCost);
  return noise;
}

/** Whether the offsets' fractions lie all round the second. A true whole-second clock that is polled punctually has one fraction. */
export function fractionsSpread(offsetsMs: readonly number[]): boolean {
  const mean = (of: (angle: number) => number) =>
    offsetsMs.reduce((sum, offsetMs) => sum + of((2 * Math.PI * offsetMs) / 1000), 0) / offsetsMs.length;
  return Math.hypot(mean(Math.cos), mean(Math.sin)) < ON_TICK.mostResultant;
}

/** Whether a fit needs steps of about a second, as that of a whole-second clock does when it is polled at a creeping phase. */
export function slipsSeconds({ last }: Hypothesis): boolean {
  const [leastMs, mostMs] = ON_TICK.secondMs;
  return oldestFirst(last).some(
    ({ mode, residual }) =>
      mode === 'clock-step' && Math.abs(residual) > leastMs && Math.abs(residual) < mostMs,
  );
}
