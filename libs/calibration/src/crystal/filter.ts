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
 * Unlikely branches are pruned, and a branch close to a likelier one gives that one its weight (mixture.ts). The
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

/** Stored states start from this prior, which says nothing, so that a real prior can be applied later. */
const DIFFUSE: Gaussian = { mean: zeros(TERMS), covariance: independent(DIFFUSE_SIGMAS_PPM) };

/** The state of a device that has sent nothing, given a belief about its terms. */
export function firstState({ mean, covariance }: Gaussian): Gaussian {
  const state = { mean: zeros(STATES), covariance: zeros(STATES * STATES) };
  state.covariance[FLICKER * (STATES + 1)] = PROCESS_NOISE.flickerPpm ** 2;
  for (let i = 0; i < TERMS; i++) {
    state.mean[FIRST_TERM + i] = mean[i]!;
    for (let j = 0; j < TERMS; j++)
      state.covariance[(FIRST_TERM + i) * STATES + FIRST_TERM + j] = covariance[i * TERMS + j]!;
  }
  return state;
}

export const diffuseState = (): Gaussian => firstState(DIFFUSE);

export function copy({ mean, covariance }: Gaussian): Gaussian {
  return { mean: mean.slice(), covariance: covariance.slice() };
}

/** The row that reads the present frequency error from the state. */
export function rateRow(terms: readonly number[]): Vector {
  return [0, 1, 1, 0, ...terms];
}

/** The row that reads the crystal as it left the factory, without walk or flicker. */
export function termsRow(terms: readonly number[]): Vector {
  return [0, 0, 0, 0, ...terms];
}

export const OFFSET_ROW: Vector = zeros(STATES).fill(1, OFFSET, OFFSET + 1);

/** P h, for the measurement row h in hand. The buffer is reused, since a refit needs it hundreds of times. */
const crossCovariance = new Float64Array(STATES);

/** Fills `crossCovariance` with P h, and returns the variance h' P h. */
function project({ covariance }: Gaussian, row: Vector): number {
  let variance = 0;
  for (let i = 0; i < STATES; i++) {
    let sum = 0;
    for (let j = 0; j < STATES; j++) sum += covariance[i * STATES + j]! * row[j]!;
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
  for (let i = 1; i < STATES; i++) covariance[i * STATES] = covariance[i]! += crossCovariance[i]!;

  const scale = processScale * processScale;
  mean[FLICKER]! *= flicker.kept;
  for (let i = 0; i < STATES; i++) {
    covariance[FLICKER * STATES + i]! *= flicker.kept;
    covariance[i * STATES + FLICKER]! *= flicker.kept;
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
  covariance[rate * STATES] = covariance[rate]! += msPpm;
  covariance[rate * (STATES + 1)]! += ppm2;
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
  sigmasPpm.forEach((sigma, i) => (covariance[(FIRST_TERM + 1 + i) * (STATES + 1)]! += sigma * sigma));
}

/** Starts one state afresh, independent of the others. */
function restart({ mean, covariance }: Gaussian, index: number, value: number, variance: number): void {
  mean[index] = value;
  for (let i = 0; i < STATES; i++) covariance[index * STATES + i] = covariance[i * STATES + index] = 0;
  covariance[index * (STATES + 1)] = variance;
}

export function setGain(state: Gaussian, gain: number, sigma: number): void {
  restart(state, GAIN, gain - 1, sigma * sigma);
}

/** While a device reports no temperature its walk holds the weather alone, so that the weather never enters its curve. */
export function followSensor(state: Gaussian, change: 'lost' | 'regained'): void {
  if (change === 'regained') return restart(state, WALK, 0, BLINDNESS.regainedPpm ** 2);
  const { mean, covariance } = state;
  mean[FIRST_TERM]! += mean[WALK]!;
  for (let i = 0; i < STATES; i++) covariance[FIRST_TERM * STATES + i]! += covariance[WALK * STATES + i]!;
  for (let i = 0; i < STATES; i++) covariance[i * STATES + FIRST_TERM]! += covariance[i * STATES + WALK]!;
  restart(state, WALK, 0, BLINDNESS.changePpm ** 2);
}

const LEVEL_ROW = rateRow([1, 0, 0, 0, 0, 0]);

/** The frequency error at 25 C, ageing aside. */
export function levelOf(state: Gaussian): { ppm: number; variance: number } {
  return { ppm: dot(LEVEL_ROW, state.mean), variance: project(state, LEVEL_ROW) };
}

function correct({ mean, covariance }: Gaussian, residual: number, total: number): void {
  for (let i = 0; i < STATES; i++) {
    const gain = crossCovariance[i]! / total;
    mean[i]! += gain * residual;
    for (let j = 0; j <= i; j++)
      covariance[j * STATES + i] = covariance[i * STATES + j]! -= gain * crossCovariance[j]!;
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
  for (let i = 0; i < STATES; i++) crossCovariance[i] = state.covariance[i]!;
  correct(state, offsetMs - state.mean[OFFSET]!, Math.max(0, crossCovariance[OFFSET]!) + varianceMs2);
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

/** Applies a prior on the weights to a state that grew from the diffuse prior, and returns the cost. */
export function applyPrior(state: Gaussian, prior: Gaussian): number {
  const rows = whitener(prior.covariance);
  const values = transform(rows, prior.mean);
  const row = zeros(STATES);
  let cost = 0;
  for (let i = 0; i < TERMS; i++) {
    for (let j = 0; j < TERMS; j++) row[FIRST_TERM + j] = rows[i * TERMS + j]!;
    cost += observe(state, row, values[i]!, 1) - Math.log(rows[i * (TERMS + 1)]!);
  }
  return cost;
}

export function termsOf({ mean, covariance }: Gaussian): Gaussian {
  const block = zeros(TERMS * TERMS);
  for (let i = 0; i < TERMS; i++)
    for (let j = 0; j < TERMS; j++)
      block[i * TERMS + j] = covariance[(FIRST_TERM + i) * STATES + FIRST_TERM + j]!;
  return { mean: mean.slice(FIRST_TERM), covariance: block };
}

const DIFFUSE_INFORMATION = invert(DIFFUSE.covariance);

/** The likelihood of the weights: what the data alone says, with no prior left in it. */
export function evidenceOf(state: Gaussian): Information {
  const { mean, covariance } = termsOf(state);
  const information = invert(covariance);
  return { matrix: plus(information, DIFFUSE_INFORMATION, -1), vector: transform(information, mean) };
}
