import {
  addOuter,
  diagonal,
  invert,
  median,
  multiply,
  packInformation,
  plus,
  transform,
  unpackInformation,
  zeros,
  type Information,
} from '../crystal/matrix.js';
import { ESTIMATOR } from '../tuning.js';
import {
  ERROR_TERMS,
  inform,
  informationOf,
  loosen,
  SHEET_ERROR,
  termVariance,
  type ErrorCurve,
  type ErrorPoint,
} from './error-curve.js';

const { batchSigmasC: BATCH_SIGMAS_C, unitSigmasC: UNIT_SIGMAS_C } = ESTIMATOR.sensor;
const { spread: SPREAD, outlierSigmas: OUTLIER_SIGMAS, heaviestUnits: HEAVIEST_UNITS } = ESTIMATOR.sensor;

const { abs, max, sqrt } = Math;

/** What the units of one design have in common. Plain JSON. */
export interface SensorBatch {
  units: number;
  average: ErrorCurve;
  /** The standard deviation of each term between units. */
  spreadsC: number[];
  /** The average as it would be without each of the units that weigh most in it, by their keys. */
  without: Record<string, ErrorCurve>;
}

export const UNKNOWN_BATCH: SensorBatch = {
  units: 0,
  average: SHEET_ERROR,
  spreadsC: [...UNIT_SIGMAS_C],
  without: {},
};

const SIGMAS_PER_MEDIAN_DEVIATION = 1.4826;

/** One unit's measurements as a short list, for its batch to learn from. */
export function packErrorEvidence(points: readonly ErrorPoint[]): number[] {
  // JSON has no minus zero, and the stored list must compare equal.
  return packInformation(informationOf(points)).map((value) => value + 0);
}

/** One term's spread between the units that measured it, and those that are far from the rest. */
function surveyTerm(
  curves: readonly ErrorCurve[],
  term: number,
): { spreadC: number; outliers: ErrorCurve[] } {
  const usualC = UNIT_SIGMAS_C[term]!;
  const measured = curves.filter(
    (curve) => termVariance(curve, term) < BATCH_SIGMAS_C[term]! ** 2 / SPREAD.varianceRatio,
  );
  if (measured.length < SPREAD.leastUnits) return { spreadC: usualC, outliers: [] };

  const centreC = median(measured.map((curve) => curve.termsC[term]!));
  const distanceC = (curve: ErrorCurve) => abs(curve.termsC[term]! - centreC);
  const scatterC = SIGMAS_PER_MEDIAN_DEVIATION * median(measured.map(distanceC));
  const seenC2 = max(0, scatterC ** 2 - median(measured.map((curve) => termVariance(curve, term))));
  const share = SPREAD.priorUnits / (SPREAD.priorUnits + measured.length - 1);
  const spreadC = sqrt(share * usualC ** 2 + (1 - share) * seenC2);
  const limitC = (curve: ErrorCurve) => OUTLIER_SIGMAS.unit * sqrt(spreadC ** 2 + termVariance(curve, term));
  return { spreadC, outliers: measured.filter((curve) => distanceC(curve) > limitC(curve)) };
}

/** A unit's information on the batch's average. However well the unit is measured, it is one draw from the spread. */
function aboutAverage({ matrix, vector }: Information, spreadsC: readonly number[]): Information {
  const own = multiply(matrix, invert(plus(matrix, diagonal(spreadsC.map((spreadC) => spreadC ** -2)))));
  return {
    matrix: plus(matrix, multiply(own, matrix), -1),
    vector: plus(vector, transform(own, vector), -1),
  };
}

function add(one: Information, other: Information, weight = 1): Information {
  return { matrix: plus(one.matrix, other.matrix, weight), vector: plus(one.vector, other.vector, weight) };
}

/** The part of the information that amounts to one error at one temperature. The rest does not depend on the offset. */
function levelOf({ matrix, vector }: Information): Information {
  const row = matrix.slice(0, ERROR_TERMS);
  const share = row[0]! > 0 ? 1 / row[0]! : 0;
  const level = { matrix: zeros(matrix.length), vector: row.map((value) => value * share * vector[0]!) };
  addOuter(level.matrix, row, share);
  return level;
}

/**
 * The shape comes only from differences within each unit. The units' levels are pooled into one point, or chance
 * differences in offset between units measured at different temperatures would pass for a slope.
 */
function averageOf(shares: readonly Information[]): ErrorCurve {
  const sum = (parts: readonly Information[]) => parts.reduce((a, b) => add(a, b), informationOf([]));
  const all = sum(shares);
  const shape = add(all, sum(shares.map(levelOf)), -1);
  return inform(SHEET_ERROR, add(shape, levelOf(all)));
}

/** A random-effects fit of the average curve, without the units that are unlike the rest. */
export function learnSensorBatch(evidenceByKey: ReadonlyMap<number, readonly number[]>): SensorBatch {
  const units = [...evidenceByKey]
    .sort(([a], [b]) => a - b)
    .map(([key, evidence]) => ({ key, information: unpackInformation(evidence, ERROR_TERMS) }));
  const curves = units.map(({ information }) => inform(SHEET_ERROR, information));
  const surveys = UNIT_SIGMAS_C.map((_, term) => surveyTerm(curves, term));
  const spreadsC = surveys.map(({ spreadC }) => spreadC);
  const outliers = new Set(surveys.flatMap((survey) => survey.outliers));

  const members = units
    .filter((_, index) => !outliers.has(curves[index]!))
    .map(({ key, information }) => ({ key, share: aboutAverage(information, spreadsC) }));
  const shares = members.map(({ share }) => share);
  const onSlope = ({ share }: (typeof members)[number]) => share.matrix[ERROR_TERMS + 1]!;
  const heaviest = members.toSorted((a, b) => onSlope(b) - onSlope(a)).slice(0, HEAVIEST_UNITS);
  return {
    units: members.length,
    average: averageOf(shares),
    spreadsC,
    without: Object.fromEntries(
      heaviest.map(({ key, share }) => [key, averageOf(shares.filter((other) => other !== share))]),
    ),
  };
}

/**
 * One unit's curve. Without points it is the batch's average (Method 2). With any, the offset is all its own
 * (Method 3), and so is as much of the shape as they show (Method 1).
 */
export function fitSensorUnit(batch: SensorBatch, key: number, points: readonly ErrorPoint[]): ErrorCurve {
  const typical = loosen(batch.without[key] ?? batch.average, batch.spreadsC);
  if (points.length === 0) return typical;

  const information = informationOf(points);
  const free = inform(loosen(typical, BATCH_SIGMAS_C), information);
  const isOutlier = (term: number) =>
    abs(free.termsC[term]! - typical.termsC[term]!) >
    OUTLIER_SIGMAS.term * sqrt(termVariance(typical, term) + termVariance(free, term));
  const freedomsC = BATCH_SIGMAS_C.map((sigmaC, term) => (term === 0 || isOutlier(term) ? sigmaC : 0));
  return inform(loosen(typical, freedomsC), information);
}
