/**
 * A clock that shows whole seconds reports an interval. Well trimmed, it shows the same offset for weeks and then
 * ticks over. If that were taken as independent noise, the filter would grow too sure and then see a false step.
 */
import { ESTIMATOR } from '../tuning.js';

const density = (z: number) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** The normal distribution's upper tail, by its series near the middle and Laplace's continued fraction beyond. */
function tail(z: number): number {
  if (z < 0) return 1 - tail(-z);
  if (z > 2.5) {
    let fraction = z;
    for (let k = 24; k > 0; k--) fraction = z + k / fraction;
    return density(z) / fraction;
  }
  let sum = z;
  for (let k = 3, term = z; term > 1e-10; k += 2) sum += term *= (z * z) / k;
  return 0.5 - density(z) * sum;
}

/** A reading's residual against the prediction, the variance of that residual, and the reading's cost. */
export interface Innovation {
  residual: number;
  variance: number;
  /** Minus the logarithm of the reading's probability density. */
  cost: number;
}

/** Further from the interval than this, a prediction cannot have produced the reading. */
const MOST_SIGMAS = 8;

/**
 * The normal innovation that has the same effect on mean and variance as learning that a prediction of the given
 * variance fell within `resolution / 2` of the reading.
 */
export function innovationOf(residual: number, variance: number, resolution: number): Innovation {
  if (variance > resolution * resolution) {
    const total = variance + (resolution * resolution) / 12;
    return { residual, variance: total, cost: (Math.log(2 * Math.PI * total) + residual ** 2 / total) / 2 };
  }
  const sigma = Math.sqrt(variance);
  const near = (Math.abs(residual) - resolution / 2) / sigma;
  const far = near + resolution / sigma;
  if (near > MOST_SIGMAS) return { residual, variance, cost: Infinity };
  const chance = tail(near) - tail(far);
  const shift = (density(near) - density(far)) / chance;
  const shrink = Math.max(1e-6, shift * shift + (far * density(far) - near * density(near)) / chance);
  return {
    residual: (Math.sign(residual) * shift * sigma) / shrink,
    variance: variance / shrink,
    cost: Math.log(resolution / chance),
  };
}

export const showsWholeSeconds = (atMs: number, offsetMs: number): boolean =>
  offsetMs % 1000 === 0 || (atMs + offsetMs) % 1000 === 0;

/** The profile's resolution, or a second if the readings reveal an undeclared whole-second clock that is not `onTick`. */
export function resolutionOf(
  readings: readonly { atMs: number; offsetMs?: number }[],
  declaredMs: number,
  onTick = false,
): number {
  if (onTick) return declaredMs;
  let count = 0;
  let whole = 0;
  for (const { atMs, offsetMs = NaN } of readings) {
    if (Number.isNaN(offsetMs)) continue;
    count++;
    if (showsWholeSeconds(atMs, offsetMs)) whole++;
  }
  const { leastReadings, share } = ESTIMATOR.crystal.wholeSeconds;
  return whole >= leastReadings && whole > share * count ? Math.max(declaredMs, 1000) : declaredMs;
}
