import { ESTIMATOR } from '../tuning.js';
import {
  inform,
  informationOf,
  sensorErrorC,
  sensorSigmaC,
  SHEET_ERROR,
  type ErrorPoint,
} from './error-curve.js';

const { cluster: CLUSTER, dissent: DISSENT, noise: NOISE, outlier: OUTLIER } = ESTIMATOR.sensor;

const { abs, floor, fround, max, min, sqrt } = Math;

/** Reference readings of one band of temperature that agree on the sensor's error. */
export interface PairCluster {
  refC: number;
  errorC: number;
  count: number;
}

const sameBand = (aC: number, bC: number) => floor(aC / CLUSTER.bandC) === floor(bC / CLUSTER.bandC);

function agrees(cluster: PairCluster, refC: number, errorC: number): boolean {
  const toleranceC = CLUSTER.agreesWithinC + ESTIMATOR.sensor.slopeShare * abs(refC - cluster.refC);
  return sameBand(cluster.refC, refC) && abs(errorC - cluster.errorC) <= toleranceC;
}

/** Adds a pair. A band keeps two clusters, so that a wrong reference never mixes with the right ones. */
export function addPair(clusters: readonly PairCluster[], refC: number, errorC: number): PairCluster[] {
  const band = clusters.filter((cluster) => sameBand(cluster.refC, refC)).sort((a, b) => b.count - a.count);
  const home = band.find((cluster) => agrees(cluster, refC, errorC)) ?? { refC, errorC, count: 0 };
  const other = band.find((cluster) => cluster !== home);
  const count = min(home.count + 1, CLUSTER.mostPairs);

  // Rounded as they are stored, so that it makes no difference where one upload ends.
  const result = clusters.filter((cluster) => !band.includes(cluster));
  result.push({
    refC: fround(home.refC + (refC - home.refC) / count),
    errorC: fround(home.errorC + (errorC - home.errorC) / count),
    count: fround(count),
  });
  const otherCount = fround((other?.count ?? 0) * DISSENT.keptShare);
  if (other && otherCount > DISSENT.leastPairs) result.push({ ...other, count: otherCount });
  return result;
}

/** Removes the cluster that holds a pair which has since been found false. */
export function dropPair(clusters: readonly PairCluster[], refC: number, errorC: number): PairCluster[] {
  return clusters.filter((cluster) => !agrees(cluster, refC, errorC));
}

/** The error that most pairs near this temperature have shown. */
export function usualErrorC(clusters: readonly PairCluster[], refC: number): number | undefined {
  const near = clusters.filter((cluster) => abs(cluster.refC - refC) <= CLUSTER.bandC);
  return near.sort((a, b) => b.count - a.count)[0]?.errorC;
}

/** Leave-one-out residuals: how far each point is from the curve through all the others. */
function residualsOf(points: readonly ErrorPoint[]): { missC: number; sigmas: number }[] {
  const curve = inform(SHEET_ERROR, informationOf(points));
  return points.map(({ tempC, errorC, varianceC2 }) => {
    const freedom = max(1e-9, 1 - sensorSigmaC(curve, tempC) ** 2 / varianceC2);
    const missC = abs(errorC - sensorErrorC(curve, tempC)) / freedom;
    return { missC, sigmas: missC * sqrt(freedom / varianceC2) };
  });
}

/** The clusters that fit one smooth curve, with variances that match their scatter. `resolutionC` is one ADC count. */
export function trustedPoints(clusters: readonly PairCluster[], resolutionC: number): ErrorPoint[] {
  const outvoted = (cluster: PairCluster) =>
    clusters.some(
      (other) => sameBand(other.refC, cluster.refC) && other.count > DISSENT.outvotedRatio * cluster.count,
    );
  const points = clusters
    .filter((cluster) => !outvoted(cluster))
    .map(({ refC, errorC, count }) => ({
      tempC: refC,
      errorC,
      varianceC2: (NOISE.pairC ** 2 + resolutionC ** 2 / 12) / count + NOISE.bandC ** 2,
    }));

  while (points.length > 0) {
    const misses = residualsOf(points);
    const scores = misses.map(({ missC, sigmas }) => (missC > OUTLIER.leastC ? sigmas : 0));
    const worst = max(...scores);
    if (worst <= OUTLIER.sigmas) {
      const scatter = max(1, misses.reduce((sum, { sigmas }) => sum + sigmas ** 2, 0) / points.length);
      return points.length < NOISE.scatterPoints
        ? points
        : points.map((point) => ({ ...point, varianceC2: point.varianceC2 * scatter }));
    }
    points.splice(scores.indexOf(worst), 1);
  }
  return points;
}
