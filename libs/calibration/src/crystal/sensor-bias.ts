import { diagonal, multiply, transform } from './matrix.js';
import { SCALE_C, TERMS, type Gaussian } from './model.js';

/** The same curve and covariance, as a function of a sensor that reads `errorC` high. */
export function withSensorBias({ mean, covariance }: Gaussian, errorC: number): Gaussian {
  // Each power of (u + s), multiplied out. The ageing terms stay as they are.
  const s = -errorC / SCALE_C;
  const powers = [
    [1, s, s * s, s * s * s],
    [0, 1, 2 * s, 3 * s * s],
    [0, 0, 1, 3 * s],
  ];
  const change = diagonal(mean.map(() => 1));
  powers.forEach((row, index) => change.splice(index * TERMS, row.length, ...row));
  const transposed = change.map((_, i) => change[(i % TERMS) * TERMS + Math.floor(i / TERMS)]!);
  return { mean: transform(change, mean), covariance: multiply(multiply(change, covariance), transposed) };
}
