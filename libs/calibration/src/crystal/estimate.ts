import { ESTIMATOR } from '../tuning.js';
import { DAY_MS } from '../units.js';
import { extendClimate, weatherOf, type Climate, type Weather } from './climate.js';
import { curveOf, type CrystalCurve } from './curve.js';
import { countReadings, filterStepsOf, type FilterStep } from './filter-steps.js';
import { addRandomWalk, copy, FLICKER, OFFSET, STATES, termsOf } from './filter.js';
import { oldestFirst, type Hypothesis, type NoiseModel } from './hypothesis.js';
import { addOuter, plus, zeros } from './matrix.js';
import { runFilter, totalCost } from './mixture.js';
import { PER_PPM, type CrystalSetup, type Gaussian } from './model.js';
import { extendRecord, type ClockStep, type OffsetRecord } from './offset-record.js';
import { ownMsOver } from './pending-update.js';
import { priorHypotheses } from './priors.js';
import { resolutionOf } from './quantisation.js';
import type { CrystalHistory } from './snapshots.js';

const { confirmed: CONFIRMED, resync: RESYNC, blursPerResolution } = ESTIMATOR.crystal;
const { walkPpm2PerDay, flickerPpm, flickerDays } = ESTIMATOR.crystal.processNoise;

export interface OffsetEstimate {
  offsetMs: number;
  sigmaMs: number;
  /** Two readings agree on the offset, and no likely hypothesis puts it elsewhere. */
  confirmed: boolean;
}

/** The estimate of a device's clock at its latest sample. */
export interface CrystalEstimate {
  atMs: number;
  /** The first sample's time. */
  bornMs: number;
  ageDays: number;
  /** Readings up to this time are marginalised, so their associations are final. */
  marginalisedMs: number;
  /** Whether anything has measured this crystal's own rate. */
  measured: boolean;
  curveIn(days: number): CrystalCurve;
  /**
   * The present curve without flicker beyond a crystal's usual, which passes in days and would make the curve
   * depend on the day of asking. What is left out counts in its sigma.
   */
  lastingCurve(): CrystalCurve;
  /** The weights of the model's terms. */
  terms: Gaussian;
  /** Absent before the first offset, and between a reset and the next one. */
  offset: OffsetEstimate | undefined;
  offsets: OffsetRecord;
  /** The window's offsets as they were read, outliers included; oldest first. */
  readingsMs: number[];
  /** The standard deviation of one reading, quantisation included. */
  offsetNoiseMs: number;
  /** The latest unannounced steps that a second reading has confirmed. */
  steps: ClockStep[];
  /** What our trims and shifts have done to the offset in all. */
  ownMs: number;
  /** The probability that an update in doubt is in force. */
  pendingApplied: number;
  /** The probability that the crystal is no ordinary member of its fleet. */
  unlikeFleet: number;
  /** The probability that somebody sets the clock after each reading, and does not say so. */
  resynced: number;
  weather: Weather[];
  climate: Climate;
  /** The device is heard, but reports no temperature. */
  blind: boolean;
  /** Minus the logarithm of the readings' likelihood. */
  cost: number;
  /** `cost`, had the clock gained a further `extraMs` in each epoch's span. */
  costWith(extraMs: readonly number[]): number;
  /** `costWith`, with a coarse clock's readings blurred, and `pastSigmaPpm` added to the marginalised rate's sigma. */
  cautiousCostWith(extraMs: readonly number[], pastSigmaPpm: number): number;
  /** `costWith`, had the temperatures told nothing of the weather. */
  blindCostWith(extraMs: readonly number[]): number;
}

/** One Gaussian with the mixture's mean and covariance, so that disagreement between hypotheses shows in every sigma. */
function matchMoments(hypotheses: readonly Hypothesis[], weights: readonly number[]): Gaussian {
  let [mean, covariance] = [zeros(STATES), zeros(STATES * STATES)];
  hypotheses.forEach(({ state }, i) => (mean = plus(mean, state.mean, weights[i])));
  hypotheses.forEach(({ state }, i) => {
    covariance = plus(covariance, state.covariance, weights[i]);
    addOuter(covariance, plus(state.mean, mean, -1), weights[i]!);
  });
  return { mean, covariance };
}

/** The filter grows too sure over a run of equal whole-second readings, unless their edges are blurred. */
function blurred({ noise, resolutionMs }: NoiseModel): NoiseModel {
  const offsetMs = Math.max(noise.offsetMs, resolutionMs / blursPerResolution);
  return { noise: { ...noise, offsetMs }, resolutionMs };
}

function widened(starts: readonly Hypothesis[], sigmaPpm: number): Hypothesis[] {
  return starts.map((start) => {
    const state = copy(start.state);
    addRandomWalk(state, sigmaPpm ** 2, 0);
    return { ...start, state };
  });
}

export function estimateCrystal(
  history: CrystalHistory,
  prior: Gaussian,
  setup: CrystalSetup,
): CrystalEstimate {
  const { past, epochs, noise } = history;
  const model = { noise, resolutionMs: resolutionOf(epochs, setup.resolutionMs) };
  const starts = priorHypotheses(past, prior, setup);
  const { steps, end } = filterStepsOf(past.origin, epochs);
  const hypotheses = runFilter(starts, steps, model);
  const cost = totalCost(hypotheses);
  const weights = hypotheses.map((hypothesis) => Math.exp(cost - hypothesis.cost));
  const average = (valueOf: (hypothesis: Hypothesis) => number) =>
    hypotheses.reduce((sum, hypothesis, i) => sum + weights[i]! * valueOf(hypothesis), 0);

  const best = hypotheses[0]!;
  const offsets = extendRecord(past.offsets, oldestFirst(best.last));
  const offsetMs = best.state.mean[OFFSET]!;
  const sigmaMs = Math.sqrt(Math.max(0, best.state.covariance[0]!));
  const agreed = average(({ state }) =>
    Number(Math.abs(state.mean[OFFSET]! - offsetMs) <= CONFIRMED.sigmas * sigmaMs + CONFIRMED.slackMs),
  );
  const confirmed = offsets.run >= 2 && agreed > CONFIRMED.chance;
  const rateRead = offsets.readings >= 2 || past.frequencyReadings + countReadings(steps, 'frequency') > 0;
  // With no reading to tell the prior's components apart, the rare ones would only widen every sigma.
  const state = rateRead ? matchMoments(hypotheses, weights) : best.state;
  const ageDays = (end.atMs - end.bornMs) / DAY_MS;
  const stepsWith = (extraMs: readonly number[]) =>
    filterStepsOf(
      past.origin,
      epochs.map((epoch, i) => ({
        ...epoch,
        span: { ...epoch.span, ownMs: epoch.span.ownMs + (extraMs[i] ?? 0) },
      })),
    ).steps;

  return {
    atMs: end.atMs,
    bornMs: end.bornMs,
    ageDays,
    marginalisedMs: past.state ? past.origin.atMs : -Infinity,
    measured: rateRead || setup.factory !== undefined,
    curveIn(days) {
      const kept = Math.exp(-days / flickerDays);
      const addedPpm2 = walkPpm2PerDay * days + flickerPpm ** 2 * (1 - kept * kept);
      return curveOf(state, ageDays + days, [0, 1, kept], noise.processScale ** 2 * addedPpm2);
    },
    lastingCurve() {
      const passingPpm = state.mean[FLICKER]! * Math.max(0, 1 - 1 / noise.processScale);
      const mean = state.mean.with(FLICKER, state.mean[FLICKER]! - passingPpm);
      return curveOf({ mean, covariance: state.covariance }, ageDays, [0, 1, 1], passingPpm ** 2);
    },
    terms: termsOf(state),
    offset: end.anchored ? { offsetMs, sigmaMs, confirmed } : undefined,
    offsets,
    readingsMs: epochs.map((epoch) => epoch.offsetMs).filter((readMs) => !Number.isNaN(readMs)),
    offsetNoiseMs: Math.hypot(noise.offsetMs, model.resolutionMs / Math.sqrt(12)),
    steps: offsets.steps.filter(({ toMs }) => toMs < offsets.lastInlierMs),
    ownMs: past.ownMs + ownMsOver(epochs, oldestFirst(best.effect)),
    pendingApplied: average((hypothesis) => Number(hypothesis.pendingApplied)),
    unlikeFleet: average((hypothesis) => hypothesis.unlikeFleet),
    resynced: average((hypothesis) => Number(hypothesis.resyncs >= RESYNC.habitCount)),
    weather: weatherOf(past.origin.atMs, epochs),
    climate: extendClimate(past.climate, past.origin.atMs, epochs),
    blind: end.blind,
    cost,
    costWith: (extraMs) => totalCost(runFilter(starts, stepsWith(extraMs), model)),
    cautiousCostWith: (extraMs, pastSigmaPpm) =>
      totalCost(runFilter(widened(starts, pastSigmaPpm), stepsWith(extraMs), blurred(model))),
    blindCostWith(extraMs) {
      const blinded = (step: FilterStep) => ({ ...step, blindDays: step.msPerPpm / PER_PPM / DAY_MS });
      return totalCost(runFilter(starts, stepsWith(extraMs).map(blinded), model));
    },
  };
}
