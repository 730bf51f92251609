import { z } from 'zod';
import { InputError } from '../input-error.js';
import { leastSquares, summariseResiduals } from './least-squares.js';

export const polynomialFitSchema = z
  .object({
    coefficients: z.array(z.number()).describe('Lowest power first: A0, A1, ...'),
    residuals: z.array(z.number()).describe("Fitted minus given, in the points' order"),
    maxError: z.number(),
    rmsError: z.number(),
    rSquared: z.number(),
  })
  .meta({ id: 'PolynomialFit' });

export type PolynomialFit = z.infer<typeof polynomialFitSchema>;

/** `coefficients` has the lowest power first. */
export function evaluatePolynomial(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) sum = sum * x + coefficients[i]!;
  return sum;
}

/**
 * Fits y as a polynomial in x. With `significantDigits` the coefficients are rounded as firmware would hold
 * them, and the residuals are those of the rounded ones.
 */
export function fitPolynomial(
  points: readonly { x: number; y: number }[],
  degree: number,
  significantDigits?: number,
): PolynomialFit {
  if (new Set(points.map(({ x }) => x)).size <= degree)
    throw new InputError('points', `must have ${degree + 1} different values of x for degree ${degree}`);
  const ys = points.map(({ y }) => y);
  const powers = points.map(({ x }) => Array.from({ length: degree + 1 }, (_, power) => x ** power));
  const exact = leastSquares(powers, ys);
  if (!exact?.every(Number.isFinite))
    throw new InputError('points', `lie too close together in x to settle degree ${degree}`);

  const coefficients = exact.map((value) => Number(value.toPrecision(significantDigits)));
  const residuals = points.map(({ x, y }) => evaluatePolynomial(coefficients, x) - y);
  const { largest, rms } = summariseResiduals(residuals);
  const meanY = ys.reduce((sum, y) => sum + y, 0) / ys.length;
  const spread = summariseResiduals(ys.map((y) => y - meanY)).rms;
  const rSquared = spread > 0 ? 1 - (rms / spread) ** 2 : 1;
  return { coefficients, residuals, maxError: largest, rmsError: rms, rSquared };
}
