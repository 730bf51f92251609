import { evaluatePolynomial } from '../thermistor/polynomial.js';
import { ESTIMATOR } from '../tuning.js';
import { dot, transform, zeros } from './matrix.js';
import { ROOM_C, scaled, TERMS, terms, type Gaussian } from './model.js';

const { sigmaRatio: SIGMA_RATIO } = ESTIMATOR.crystal;

/** A crystal's error against temperature at one moment. */
export interface CrystalCurve {
  /** The weights of 1, u, u^2 and u^3, in ppm. */
  polynomial: Gaussian;
  errorPpm: (tempC: number) => number;
  sigmaPpm: (tempC: number) => number;
}

const POWERS = 4;

/**
 * The curve at an age, from a Gaussian whose last entries are the six weights. `level` weighs the entries before the
 * weights, and `extraPpm2` adds to the variance of the curve's level.
 */
export function curveOf(
  belief: Gaussian,
  ageDays: number,
  level: readonly number[] = [],
  extraPpm2 = 0,
): CrystalCurve {
  const levelRow = zeros(level.length + TERMS);
  const atRoom = terms(ROOM_C, ageDays);
  for (let i = 0; i < level.length; i++) levelRow[i] = level[i]!;
  for (let i = 0; i < TERMS; i++) levelRow[level.length + i] = atRoom[i]!;
  const withLevel = transform(belief.covariance, levelRow);
  const mean = belief.mean.slice(level.length, level.length + POWERS);
  mean[0] = dot(levelRow, belief.mean);
  const covariance = zeros(POWERS * POWERS);
  covariance[0] = dot(levelRow, withLevel) + extraPpm2;
  for (let i = 1; i < POWERS; i++) {
    const term = level.length + i;
    covariance[i] = covariance[i * POWERS] = withLevel[term]!;
    for (let j = 1; j < POWERS; j++)
      covariance[i * POWERS + j] = belief.covariance[term * levelRow.length + level.length + j]!;
  }

  // The variance is a polynomial in u as well.
  const variance = zeros(2 * POWERS - 1);
  for (let i = 0; i < POWERS; i++)
    for (let j = 0; j < POWERS; j++) variance[i + j]! += covariance[i * POWERS + j]!;
  return {
    polynomial: { mean, covariance },
    errorPpm: (tempC) => evaluatePolynomial(mean, scaled(tempC)),
    sigmaPpm: (tempC) => SIGMA_RATIO * Math.sqrt(Math.max(0, evaluatePolynomial(variance, scaled(tempC)))),
  };
}

/** Equally likely points with the spread of a normal distribution; enough for a table's rounding to average out. */
export const QUANTILES = [-1.738, -1.017, -0.602, -0.286, 0, 0.286, 0.602, 1.017, 1.738];

/** A rate's mean over temperatures of a given mean and spread. */
export function averagePpm(
  ppmAt: (tempC: number) => number,
  { meanC, spreadC }: { meanC: number; spreadC: number },
): number {
  let sum = 0;
  for (let i = 0; i < QUANTILES.length; i++) sum += ppmAt(meanC + QUANTILES[i]! * spreadC);
  return sum / QUANTILES.length;
}
