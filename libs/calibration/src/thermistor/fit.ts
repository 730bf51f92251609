import { z } from 'zod';
import { InputError } from '../input-error.js';
import { betaBetween, betaCurve, type BetaModel } from './beta.js';
import { perKelvin, RATED_C, ZERO_C_IN_K, type ThermistorCurve, type ThermistorPoint } from './curve.js';
import { leastSquares, summariseResiduals } from './least-squares.js';
import { coldestFirst, tableCurve } from './rt-table.js';
import { steinhartHartCurve, steinhartHartSchema, type SteinhartHart } from './steinhart-hart.js';

const BETA_UPPER_C = 85;

/** Why a rising resistance cannot be fitted here, and where it can. */
export const PTC_ADVICE =
  "rises with temperature, as a PTC's does (TMP6, KTY, platinum), and beta and Steinhart-Hart describe only an NTC. " +
  'Give the rows to the polynomial-fit tool, with ohms as x and temperature as y, or to the sensor part tmp6 as its table';

export const thermistorFitSchema = z
  .object({
    points: z.int(),
    r25: z.number().describe('Ohms at 25 C'),
    beta: z.number().describe('Beta 25/85, in kelvins'),
    steinhartHart: steinhartHartSchema,
    maxErrorC: z.number().describe('Of the Steinhart-Hart curve at the points'),
    rmsErrorC: z.number(),
    minC: z.number().describe('Of the points'),
    maxC: z.number(),
    extrapolated: z.boolean().describe('The points do not reach 25 C or 85 C, which `r25` and `beta` need'),
  })
  .meta({ id: 'ThermistorFit' });

export type ThermistorFit = z.infer<typeof thermistorFitSchema>;

export const curveErrorsSchema = z.object({
  maxErrorC: z.number(),
  rmsErrorC: z.number(),
  residualsC: z
    .array(z.number())
    .describe("The curve's temperature minus the given one, in the points' order"),
});

type CurveErrors = z.infer<typeof curveErrorsSchema>;

function notAnNtc(): InputError {
  return new InputError('points', 'must have a resistance that falls steadily as the temperature rises');
}

/** Fits 1/T to the given powers of ln R. */
function fitPowers(points: readonly ThermistorPoint[], powers: number[]): number[] {
  for (const [index, { tempC, ohms }] of points.entries()) {
    if (!(ohms > 0 && ohms < Infinity)) throw new InputError(`points[${index}].ohms`, 'must be above 0');
    if (!(perKelvin(tempC) > 0))
      throw new InputError(`points[${index}].tempC`, `must be above -${ZERO_C_IN_K}`);
  }
  for (const [field, words] of [
    ['tempC', 'temperatures'],
    ['ohms', 'resistances'],
  ] as const) {
    if (new Set(points.map((point) => point[field])).size < powers.length)
      throw new InputError('points', `must have at least ${powers.length} different ${words}`);
  }
  const weights = leastSquares(
    points.map(({ ohms }) => powers.map((power) => Math.log(ohms) ** power)),
    points.map(({ tempC }) => perKelvin(tempC)),
  );
  if (!weights) throw new InputError('points', 'lie too close together to settle a curve');
  return weights;
}

/** Exact through two points, by least squares through more. */
export function fitBeta(points: readonly ThermistorPoint[]): BetaModel {
  const [a, b] = fitPowers(points, [0, 1]) as [number, number];
  const model = { r25: Math.exp((perKelvin(RATED_C) - a) / b), beta: 1 / b };
  if (!(b > 0 && Number.isFinite(betaCurve(model).tempCAt(model.r25)))) throw notAnNtc();
  return model;
}

/** Exact through three points, by least squares through more. */
export function fitSteinhartHart(points: readonly ThermistorPoint[]): SteinhartHart {
  const [a, b, c] = fitPowers(points, [0, 1, 3]) as [number, number, number];
  if (!points.every(({ ohms }) => b + 3 * c * Math.log(ohms) ** 2 > 0)) throw notAnNtc();
  return { a, b, c };
}

export function curveErrors(curve: ThermistorCurve, points: readonly ThermistorPoint[]): CurveErrors {
  const residualsC = points.map(({ tempC, ohms }) => curve.tempCAt(ohms) - tempC);
  if (!residualsC.every(Number.isFinite)) throw notAnNtc();
  const { largest, rms } = summariseResiduals(residualsC);
  return { residualsC, maxErrorC: largest, rmsErrorC: rms };
}

function rises(points: readonly ThermistorPoint[]): boolean {
  const rows = coldestFirst(points).filter(({ ohms }) => ohms > 0);
  const half = rows.length >> 1;
  return (
    rows.length > 2 &&
    rows
      .slice(0, half)
      .every((row, i) => rows.at(i - half)!.ohms > row.ohms && rows.at(i - half)!.tempC > row.tempC)
  );
}

/** Sums up a vendor's R-T table or a measured log. */
export function fitThermistor(points: readonly ThermistorPoint[]): ThermistorFit {
  if (rises(points)) throw new InputError('points', `have a resistance that ${PTC_ADVICE}`);
  const steinhartHart = fitSteinhartHart(points);
  const fitted = steinhartHartCurve(steinhartHart);
  const { maxErrorC, rmsErrorC } = curveErrors(fitted, points);

  // A table's own rows define R25 and beta. A log's single readings are noisy, so there the fitted curve gives them.
  const rows = coldestFirst(points);
  const isTable = rows.slice(1).every((row, i) => row.tempC > rows[i]!.tempC && row.ohms <= rows[i]!.ohms);
  const [minC, maxC] = [rows[0]!.tempC, rows.at(-1)!.tempC];
  const pointAt = (tempC: number): ThermistorPoint => {
    if (!isTable || tempC < minC || tempC > maxC) return { tempC, ohms: fitted.ohmsAt(tempC) };
    // Between rows, the fit gives the curve's bend, which a straight line across a wide gap would miss.
    const misses = rows.map((row) => ({ tempC: row.tempC, ohms: row.ohms / fitted.ohmsAt(row.tempC) }));
    const ohms = fitted.ohmsAt(tempC) * tableCurve(misses).ohmsAt(tempC);
    return rows.find((row) => row.tempC === tempC) ?? { tempC, ohms };
  };
  const rated = pointAt(RATED_C);
  const beta = betaBetween(rated, pointAt(BETA_UPPER_C));
  if (!(beta > 0 && beta < Infinity))
    throw new InputError('points', 'cover too little to tell the resistance at 25 and 85 C');

  const extrapolated = minC > RATED_C || maxC < BETA_UPPER_C;
  const r25 = rated.ohms;
  return { points: points.length, r25, beta, steinhartHart, maxErrorC, rmsErrorC, minC, maxC, extrapolated };
}
