import { ESTIMATOR } from '../tuning.js';
import {
  add,
  addOuter,
  dot,
  independent,
  invert,
  median,
  multiply,
  plus,
  transform,
  vectorOf,
  zeros,
  type Information,
  type Matrix,
} from './matrix.js';
import { sheetBelief, sheetPrior, TERMS, type CrystalSheet, type Gaussian } from './model.js';

const { fleet: FLEET } = ESTIMATOR.crystal;

const times = (matrix: Matrix, scale: number) => vectorOf(matrix.map((value) => value * scale));

/** Each member's posterior distance from the mean, its covariance, and a weight that discounts outliers. */
function placeMembers(members: readonly Information[], mean: number[], precision: Matrix) {
  const placed = members.map(({ matrix, vector }) => {
    const covariance = invert(plus(precision, matrix));
    const distance = transform(covariance, plus(vector, transform(matrix, mean), -1));
    return { covariance, distance, squaredSigmas: dot(distance, transform(precision, distance)), weight: 1 };
  });
  const typical = median(placed.map(({ squaredSigmas }) => squaredSigmas));
  const limit = Math.max(FLEET.outlier.squaredSigmas, FLEET.outlier.medianRatio * typical);
  for (const member of placed)
    if (member.squaredSigmas > limit) member.weight = (limit / member.squaredSigmas) ** FLEET.outlier.power;
  return placed;
}

/** The logarithm of a likelihood's integral over a prior, but for a term that depends only on the prior's covariance. */
function logEvidence({ matrix, vector }: Information, mean: number[], precision: Matrix): number {
  const pull = transform(matrix, mean);
  const rest = plus(vector, pull, -1);
  return (
    dot(vector, mean) - dot(mean, pull) / 2 + dot(rest, transform(invert(plus(precision, matrix)), rest)) / 2
  );
}

export interface FleetFit {
  prior: Gaussian;
  /** The log-likelihood ratio of a design that is flat over temperature against one with the data sheet's shape. */
  flatLogRatio: number;
}

/**
 * The prior for one more crystal of the members' design. It is a random-effects fit, with a Newton step for the mean
 * and an expectation-maximisation step for the spread in each round.
 */
export function learnFleetPrior(members: readonly Information[], sheet: CrystalSheet): FleetFit {
  if (members.length === 0) return { prior: sheetPrior(sheet), flatLogRatio: 0 };
  const belief = sheetBelief(sheet);
  const sheetPrecision = invert(plus(belief.design, independent(FLEET.designSigmasPpm)));
  let { mean, unit: spread, design: meanCovariance } = belief;
  let design: Information | undefined;

  for (let round = 0; round < FLEET.rounds; round++) {
    const precision = invert(spread);
    const [distances, covariances, scatter] = [zeros(TERMS), zeros(TERMS * TERMS), zeros(TERMS * TERMS)];
    let count = 0;
    for (const { covariance, distance, weight } of placeMembers(members, mean, precision)) {
      count += weight;
      add(distances, distance, weight);
      add(covariances, covariance, weight);
      addOuter(scatter, distance, weight);
    }
    const missing = multiply(precision, multiply(covariances, precision));
    const information = plus(times(precision, count), missing, -1);
    meanCovariance = invert(plus(sheetPrecision, information));
    design = {
      matrix: information,
      vector: plus(transform(precision, distances), transform(information, mean)),
    };
    const towardsSheet = transform(sheetPrecision, plus(belief.mean, mean, -1));
    const gradient = plus(transform(precision, distances), towardsSheet);
    mean = plus(mean, transform(meanCovariance, gradient));
    // The first round only finds the mean: distances from the data sheet's would pass for spread.
    if (round === 0) continue;
    const shrinkage = count / (count + FLEET.correlationDevices);
    spread = plus(plus(scatter, covariances), belief.unit, FLEET.sheetDevices);
    for (let i = 0; i < spread.length; i++)
      spread[i] = (spread[i]! / (count + FLEET.sheetDevices)) * (i % (TERMS + 1) === 0 ? 1 : shrinkage);
  }
  const flatLogRatio =
    logEvidence(design!, zeros(TERMS), sheetPrecision) - logEvidence(design!, belief.mean, sheetPrecision);
  return { prior: { mean, covariance: plus(spread, meanCovariance) }, flatLogRatio };
}
