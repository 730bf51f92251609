import {
  addOuter,
  dot,
  independent,
  invert,
  plus,
  transform,
  zeros,
  type Information,
} from '../crystal/matrix.js';
import { ESTIMATOR } from '../tuning.js';

const { batchSigmasC: BATCH_SIGMAS_C } = ESTIMATOR.sensor;

/**
 * A sensor's error, reading minus true temperature, is a cubic in (T - 25) / 60. So each term is in degrees: the
 * offset at 25 C, and what slope, curvature and twist add 60 C from there.
 */
export const ERROR_TERMS = 4;

export interface ErrorCurve {
  termsC: number[];
  covariance: number[];
}

/** One measured error. */
export interface ErrorPoint {
  tempC: number;
  errorC: number;
  varianceC2: number;
}

/** The belief about a batch of which nothing has been measured. */
export const SHEET_ERROR: ErrorCurve = {
  termsC: BATCH_SIGMAS_C.map(() => 0),
  covariance: independent(BATCH_SIGMAS_C),
};

function basis(tempC: number): number[] {
  const u = (tempC - 25) / 60;
  return [1, u, u * u, u * u * u];
}

export const sensorErrorC = (curve: ErrorCurve, tempC: number): number => dot(curve.termsC, basis(tempC));

export function sensorSigmaC(curve: ErrorCurve, tempC: number): number {
  const row = basis(tempC);
  return Math.sqrt(Math.max(0, dot(row, transform(curve.covariance, row))));
}

export const termVariance = (curve: ErrorCurve, term: number): number =>
  curve.covariance[term * (ERROR_TERMS + 1)]!;

/** The same curve, with each term less certain by an independent amount. */
export function loosen({ termsC, covariance }: ErrorCurve, sigmasC: readonly number[]): ErrorCurve {
  return { termsC, covariance: plus(covariance, independent(sigmasC)) };
}

export function informationOf(points: readonly ErrorPoint[]): Information {
  const matrix = zeros(ERROR_TERMS ** 2);
  let vector = zeros(ERROR_TERMS);
  for (const { tempC, errorC, varianceC2 } of points) {
    const row = basis(tempC);
    addOuter(matrix, row, 1 / varianceC2);
    vector = plus(vector, row, errorC / varianceC2);
  }
  return { matrix, vector };
}

/** The belief after taking in the information. */
export function inform(prior: ErrorCurve, { matrix, vector }: Information): ErrorCurve {
  const precision = invert(prior.covariance);
  const covariance = invert(plus(precision, matrix));
  return { termsC: transform(covariance, plus(transform(precision, prior.termsC), vector)), covariance };
}
