import { ESTIMATOR } from '../tuning.js';
import { YEAR_DAYS } from '../units.js';
import type { CrystalCurve } from './curve.js';
import type { CrystalEstimate } from './estimate.js';
import { dot, plus, varianceOf } from './matrix.js';
import { ageingTerms, ROOM_C, SCALE_C } from './model.js';

const { turnover: TURNOVER } = ESTIMATOR.crystal;

interface Measured {
  value: number;
  sigma: number;
}

/** The estimate and its present curve in a data sheet's terms. A curve too flat to have a vertex has no turnover and no peak. */
export function crystalParameters(
  estimate: CrystalEstimate,
  curve: CrystalCurve,
): {
  turnoverC?: Measured;
  peakPpm?: Measured;
  curvaturePpmPerC2: Measured;
  ageingPpmPerYear: Measured;
} {
  const { polynomial } = curve;
  const [, slope, bend, cubic] = polynomial.mean as [number, number, number, number];
  const measure = (row: number[], belief = polynomial) => ({
    value: dot(row, belief.mean),
    sigma: Math.sqrt(varianceOf(belief.covariance, row)),
  });
  const nextYear = plus(ageingTerms(estimate.ageDays + YEAR_DAYS), ageingTerms(estimate.ageDays), -1);
  const always = {
    curvaturePpmPerC2: measure([0, 0, 1 / SCALE_C ** 2, 0]),
    ageingPpmPerYear: measure([0, 0, 0, 0, ...nextYear], estimate.terms),
  };
  // The root of the derivative that tends to the parabola's vertex as the cubic term vanishes.
  const root = Math.sign(bend) * Math.sqrt(bend * bend - 3 * slope * cubic);
  const u = -slope / (bend + root);
  const { value, sigma } = always.curvaturePpmPerC2;
  if (!(Math.abs(u) < TURNOVER.mostU && Math.abs(value) > TURNOVER.curvatureSigmas * sigma)) return always;
  const turnoverC = ROOM_C + SCALE_C * u;
  return {
    turnoverC: {
      value: turnoverC,
      sigma: (SCALE_C * measure([0, 1, 2 * u, 3 * u * u]).sigma) / Math.abs(2 * root),
    },
    peakPpm: { value: curve.errorPpm(turnoverC), sigma: curve.sigmaPpm(turnoverC) },
    ...always,
  };
}
