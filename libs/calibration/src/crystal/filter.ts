/**
 * The crystal estimator is a multiple-hypothesis (Gaussian-sum) Kalman filter. This file is the linear filter that
 * each hypothesis runs. Its tuning is `ESTIMATOR.crystal`.
 *
 * State      x = [offset (ms), walk (ppm), flicker (ppm), gain error, c0, c1, c2, c3, a1, a2 (ppm)]
 * Rate       e = walk + flicker + c0 + c1 u + c2 u^2 + c3 u^3 + a1 L(age) + a2 age / 1 year       (model.ts)
 * Transition from one epoch to the next, dt apart (transition.ts):
 *   offset'  = offset + integral of e dt + (1 + gain error) trims + our shifts + known steps
 *   flicker' = flicker exp(-dt / tau); the rest stays as it is
 *   where somebody else sets the clock, the offset starts again from zero (settings.ts)
 * Process noise: the walk is a random walk and the flicker a first-order Gauss-Markov process, each with its integral
 *   in the offset. Gaps between temperatures and uncertain trims add to the offset alone; unseen weather to the walk.
 * Measurement: z = offset + v or z = e + v. A coarse clock's reading is an interval (quantisation.ts).
 *
 * Hypotheses start from a mixture prior (priors.ts). Each branches at a reading, into inlier, outlier, clock step
 * and frequency jump (association.ts), on whether an update in doubt is in force (pending-update.ts), on whether a due
 * setting was missed (missed-setting.ts), and once on what our first write replaced and how large its step is (first-write.ts).
 * Unlikely branches are pruned, and a branch close to a likelier one gives that one its weight (beam.ts). The
 * reported curve matches the mixture's moments (estimate.ts). Epochs that leave the window are marginalised into one
 * Gaussian, under the best hypothesis and from a diffuse prior, so that any prior can be applied later (history.ts).
 */
import { ESTIMATOR } from '../tuning.js';
import {
  dot,
  independent,
  invert,
  plus,
  transform,
  whitener,
  zeros,
  type Information,
  type Vector,
} from './matrix.js';
import { innovationOf } from './quantisation.js';
import { TERMS, type Gaussian } from './model.js';

const {
  diffuseSigmasPpm: DIFFUSE_SIGMAS_PPM,
  processNoise: PROCESS_NOISE,
  blind: BLINDNESS,
} = ESTIMATOR.crystal;

export const OFFSET = 0;
export const WALK = 1;
export const FLICKER = 2;
export const GAIN = 3;
const FIRST_TERM = 4;
export const STATES = FIRST_TERM + TERMS;
/** V8 reads an exported constant from memory at every use, and compiles a private one into the loops. */
const SIZE = STATES;

/** Stored states start from this prior, which says nothing, so that a real prior can be applied later. */
const DIFFUSE: Gaussian = { mean: zeros(TERMS), covariance: independent(DIFFUSE_SIGMAS_PPM) };

/** The state of a device that has sent nothing, given a belief about its terms. */
export function firstState({ mean, covariance }: Gaussian): Gaussian {
  const state = { mean: zeros(SIZE), covariance: zeros(SIZE * SIZE) };
  state.covariance[FLICKER * (SIZE + 1)] = PROCESS_NOISE.flickerPpm ** 2;
  for (let i = 0; i < TERMS; i++) {
    state.mean[FIRST_TERM + i] = mean[i]!;
    for (let j = 0; j < TERMS; j++)
      state.covariance[(FIRST_TERM + i) * SIZE + FIRST_TERM + j] = covariance[i * TERMS + j]!;
  }
  return state;
}

export const diffuseState = (): Gaussian => firstState(DIFFUSE);

export function copy({ mean, covariance }: Gaussian): Gaussian {
  return { mean: mean.slice(), covariance: covariance.slice() };
}

/** `copy`, into a state that is no longer needed. */
export function copyInto({ mean, covariance }: Gaussian, spare: Gaussian): Gaussian {
  const { mean: toMean, covariance: toCovariance } = spare;
  for (let i = 0; i < SIZE; i++) toMean[i] = mean[i]!;
  for (let i = 0; i < SIZE * SIZE; i++) toCovariance[i] = covariance[i]!;
  return spare;
}

/** The row that reads the present frequency error from the state. */
export function rateRow(terms: readonly number[]): Vector {
  return termsRow(terms).fill(1, WALK, FLICKER + 1);
}

/** The row that reads the crystal as it left the factory, without walk or flicker. */
export function termsRow(terms: readonly number[]): Vector {
  const row = zeros(SIZE);
  for (let i = 0; i < TERMS; i++) row[FIRST_TERM + i] = terms[i]!;
  return row;
}

export const OFFSET_ROW: Vector = zeros(SIZE).fill(1, OFFSET, OFFSET + 1);

/** P h, for the measurement row h in hand. The buffer is reused, since a refit needs it hundreds of times. */
const crossCovariance = new Float64Array(SIZE);

/**
 * Fills `crossCovariance` with P h, and returns the variance h' P h. The inner loop is written out for the ten states,
 * since a refit spends more time here than anywhere else.
 */
function project({ covariance }: Gaussian, row: Vector): number {
  const h0 = row[0]!;
  const h1 = row[1]!;
  const h2 = row[2]!;
  const h3 = row[3]!;
  const h4 = row[4]!;
  const h5 = row[5]!;
  const h6 = row[6]!;
  const h7 = row[7]!;
  const h8 = row[8]!;
  const h9 = row[9]!;
  let variance = 0;
  for (let i = 0; i < SIZE; i++) {
    const at = i * SIZE;
    let sum = 0;
    sum += covariance[at]! * h0;
    sum += covariance[at + 1]! * h1;
    sum += covariance[at + 2]! * h2;
    sum += covariance[at + 3]! * h3;
    sum += covariance[at + 4]! * h4;
    sum += covariance[at + 5]! * h5;
    sum += covariance[at + 6]! * h6;
    sum += covariance[at + 7]! * h7;
    sum += covariance[at + 8]! * h8;
    sum += covariance[at + 9]! * h9;
    crossCovariance[i] = sum;
    variance += sum * row[i]!;
  }
  return Math.max(0, variance);
}

/** The state transition and the process noise from one epoch to the next. */
export interface Transition {
  /** What the offset gains in this time at 1 ppm. */
  msPerPpm: number;
  /** The offset gains `row` times the state, plus `knownMs`, give or take `varianceMs2`. */
  row: Vector;
  knownMs: number;
  varianceMs2: number;
  /** The variance added to a usual crystal's walk. */
  walkPpm2: number;
  /** The time for which the device reported no temperature. */
  blindDays: number;
  /** The share of the flicker that remains, and what new flicker adds to the covariance. */
  flicker: { kept: number; ms2: number; msPpm: number; ppm2: number };
}

/** One device's process noise. */
export interface ProcessNoise {
  /** The sigma of walk and flicker, as a multiple of a usual crystal's. */
  processScale: number;
  /** How far a day's weather moves the frequency while the device reports no temperature. */
  weatherPpm: number;
}

export function predict(
  state: Gaussian,
  transition: Transition,
  { processScale, weatherPpm }: ProcessNoise,
): void {
  if (transition.msPerPpm === 0) return;
  const { mean, covariance } = state;
  const { row, flicker } = transition;
  const variance = project(state, row);
  mean[OFFSET]! += dot(row, mean) + transition.knownMs;
  covariance[0]! += 2 * crossCovariance[OFFSET]! + variance + transition.varianceMs2;
  for (let i = 1; i < SIZE; i++) covariance[i * SIZE] = covariance[i]! += crossCovariance[i]!;

  const scale = processScale * processScale;
  const { kept } = flicker;
  mean[FLICKER]! *= kept;
  for (let i = 0; i < SIZE; i++) {
    covariance[FLICKER * SIZE + i]! *= kept;
    covariance[i * SIZE + FLICKER]! *= kept;
  }
  addNoise(covariance, FLICKER, scale * flicker.ms2, scale * flicker.msPpm, scale * flicker.ppm2);
  addRandomWalk(
    state,
    scale * transition.walkPpm2 + weatherPpm * weatherPpm * transition.blindDays,
    transition.msPerPpm,
  );
}

function addNoise(covariance: number[], rate: number, ms2: number, msPpm: number, ppm2: number): void {
  covariance[0]! += ms2;
  covariance[rate * SIZE] = covariance[rate]! += msPpm;
  covariance[rate * (SIZE + 1)]! += ppm2;
}

/** Adds a random walk of variance `ppm2` over the interval just passed, in which 1 ppm gains `msPerPpm`. */
export function addRandomWalk({ covariance }: Gaussian, ppm2: number, msPerPpm: number): void {
  addNoise(covariance, WALK, (ppm2 * msPerPpm * msPerPpm) / 3, (ppm2 * msPerPpm) / 2, ppm2);
}

/** Adds a jump of the frequency, of variance `ppm2`, that comes `beforeMsPerPpm` into the transition ahead. */
export function addJump({ covariance }: Gaussian, ppm2: number, beforeMsPerPpm: number): void {
  addNoise(covariance, WALK, ppm2 * beforeMsPerPpm ** 2, -ppm2 * beforeMsPerPpm, ppm2);
}

/** Adds to the sigmas of the slope, the curvature and the cubic term. */
export function widenShape({ covariance }: Gaussian, sigmasPpm: readonly number[]): void {
  sigmasPpm.forEach((sigma, i) => (covariance[(FIRST_TERM + 1 + i) * (SIZE + 1)]! += sigma * sigma));
}

/** Starts one state afresh, independent of the others. */
function restart({ mean, covariance }: Gaussian, index: number, value: number, variance: number): void {
  mean[index] = value;
  for (let i = 0; i < SIZE; i++) covariance[index * SIZE + i] = covariance[i * SIZE + index] = 0;
  covariance[index * (SIZE + 1)] = variance;
}

export function setGain(state: Gaussian, gain: number, sigma: number): void {
  restart(state, GAIN, gain - 1, sigma * sigma);
}

/** While a device reports no temperature its walk holds the weather alone, so that the weather never enters its curve. */
export function followSensor(state: Gaussian, change: 'lost' | 'regained'): void {
  if (change === 'regained') return restart(state, WALK, 0, BLINDNESS.regainedPpm ** 2);
  const { mean, covariance } = state;
  mean[FIRST_TERM]! += mean[WALK]!;
  for (let i = 0; i < SIZE; i++) covariance[FIRST_TERM * SIZE + i]! += covariance[WALK * SIZE + i]!;
  for (let i = 0; i < SIZE; i++) covariance[i * SIZE + FIRST_TERM]! += covariance[i * SIZE + WALK]!;
  restart(state, WALK, 0, BLINDNESS.changePpm ** 2);
}

const LEVEL_ROW = rateRow([1, 0, 0, 0, 0, 0]);

/** The frequency error at 25 C, ageing aside. */
export function levelOf(state: Gaussian): { ppm: number; variance: number } {
  return { ppm: dot(LEVEL_ROW, state.mean), variance: project(state, LEVEL_ROW) };
}

function correct({ mean, covariance }: Gaussian, residual: number, total: number): void {
  for (let i = 0; i < SIZE; i++) {
    const gain = crossCovariance[i]! / total;
    mean[i]! += gain * residual;
    for (let j = 0; j <= i; j++)
      covariance[j * SIZE + i] = covariance[i * SIZE + j]! -= gain * crossCovariance[j]!;
  }
}

/** The measurement update for `row` times the state. Returns the cost: the negative log-likelihood. */
export function observe(state: Gaussian, row: Vector, value: number, variance: number): number {
  const total = project(state, row) + variance;
  const residual = value - dot(row, state.mean);
  correct(state, residual, total);
  return innovationOf(residual, total, 0).cost;
}

/** `observe` for the offset, whose row needs no multiplying. */
export function observeOffset(state: Gaussian, offsetMs: number, varianceMs2: number): void {
  for (let i = 0; i < SIZE; i++) crossCovariance[i] = state.covariance[i]!;
  correct(state, offsetMs - state.mean[OFFSET]!, Math.max(0, crossCovariance[OFFSET]!) + varianceMs2);
}

/** Each state's mean and variance. */
export interface Marginals {
  means: Vector;
  variances: Vector;
}

export function readMarginals({ mean, covariance }: Gaussian, { means, variances }: Marginals): void {
  for (let i = 0; i < SIZE; i++) {
    means[i] = mean[i]!;
    variances[i] = covariance[i * (SIZE + 1)]!;
  }
}

/** Reads the marginals that `observeOffset` would leave, at a fraction of its work. */
export function previewOffset(
  { mean, covariance }: Gaussian,
  offsetMs: number,
  varianceMs2: number,
  { means, variances }: Marginals,
): void {
  const residual = offsetMs - mean[OFFSET]!;
  const total = Math.max(0, covariance[0]!) + varianceMs2;
  for (let i = 0; i < SIZE; i++) {
    const gain = covariance[i]! / total;
    means[i] = mean[i]! + gain * residual;
    variances[i] = covariance[i * (SIZE + 1)]! - gain * covariance[i]!;
  }
}

/** Forgets the offset and starts again from a reading or a setting, which therefore says nothing of the crystal. */
export function resetOffset(state: Gaussian, offsetMs: number, varianceMs2: number): void {
  restart(state, OFFSET, offsetMs, varianceMs2);
}

/** Moves the offset by `stepMs`, give or take `varianceMs2`. */
export function moveOffset({ mean, covariance }: Gaussian, stepMs: number, varianceMs2: number): void {
  mean[OFFSET]! += stepMs;
  covariance[0]! += varianceMs2;
}

/** A prior on the weights as independent measurements of unit variance, each with the logarithm of its row's scale. */
export type PriorReadings = { row: Vector; value: number; logScale: number }[];

export function priorReadings({ mean, covariance }: Gaussian): PriorReadings {
  const rows = whitener(covariance);
  return transform(rows, mean).map((value, i) => ({
    row: termsRow(rows.slice(i * TERMS, (i + 1) * TERMS)),
    value,
    logScale: Math.log(rows[i * (TERMS + 1)]!),
  }));
}

/** Applies a prior on the weights to a state that grew from the diffuse prior, and returns the cost. */
export function applyPrior(state: Gaussian, prior: PriorReadings): number {
  let cost = 0;
  for (const { row, value, logScale } of prior) cost += observe(state, row, value, 1) - logScale;
  return cost;
}

export function termsOf({ mean, covariance }: Gaussian): Gaussian {
  const block = zeros(TERMS * TERMS);
  for (let i = 0; i < TERMS; i++)
    for (let j = 0; j < TERMS; j++)
      block[i * TERMS + j] = covariance[(FIRST_TERM + i) * SIZE + FIRST_TERM + j]!;
  return { mean: mean.slice(FIRST_TERM), covariance: block };
}

const DIFFUSE_INFORMATION = invert(DIFFUSE.covariance);

/** The likelihood of the weights: what the data alone says, with no prior left in it. */
export function evidenceOf(state: Gaussian): Information {
  const { mean, covariance } = termsOf(state);
  const information = invert(covariance);
  return { matrix: plus(information, DIFFUSE_INFORMATION, -1), vector: transform(information, mean) };
}
