import { ESTIMATOR } from '../tuning.js';
import { DAY_MS } from '../units.js';
import { extendClimate, weatherOf, type Climate, type Weather } from './climate.js';
import { curveOf, type CrystalCurve } from './curve.js';
import { departuresOf, upsetsOf, type Upset } from './departures.js';
import { misfitPpm, repeatedReadingPpm } from './doubt.js';
import { countReadings, filterStepsOf, type FilterStep } from './filter-steps.js';
import { addRandomWalk, copy, FLICKER, GAIN, OFFSET, STATES, termsOf } from './filter.js';
import { oldestFirst, type Hypothesis, type NoiseModel } from './hypothesis.js';
import { add, addOuter, plus, withEntry, zeros } from './matrix.js';
import { costOfRun, release, runFilter, totalCost } from './mixture.js';
import { PER_PPM, type CrystalSetup, type Gaussian } from './model.js';
import { extendRecord, type ClockStep, type OffsetRecord } from './offset-record.js';
import { ownMsOver } from './pending-update.js';
import { priorHypotheses } from './priors.js';
import { resolutionOf } from './quantisation.js';
import type { CrystalHistory } from './snapshots.js';
import type { Epoch } from './span.js';
import { hasStopped } from './tracker.js';

const { confirmed: CONFIRMED, caution: CAUTION } = ESTIMATOR.crystal;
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
  /** False if no hypothesis explains the latest readings. Every sigma is then widened by how far they miss. */
  fits: boolean;
  /** The trim's real step as a multiple of its data sheet's. */
  gain: number;
  /** The best hypothesis needs the first write to have done something that was not expected of it. */
  unexpectedWrite: boolean;
  /** It has that write replace a trim. */
  replacedTrim: boolean;
  /** Its sigma is that of the net rate under a trim of `trimPpm`, which is known better than gain and crystal apart. */
  curveIn(days: number, trimPpm?: number): CrystalCurve;
  /** What the filter's own sigmas leave out. Plans ignore it, since sending nothing would not lessen it; reports add it. */
  doubtPpm: number;
  /**
   * The present curve without flicker beyond a crystal's usual, which passes in days and would make the curve
   * depend on the day of asking. What is left out counts in its sigma, and so does `doubtPpm`.
   */
  lastingCurve(doubtPpm: number): CrystalCurve;
  /** The weights of the model's terms. */
  terms: Gaussian;
  /** Absent before the first offset, and between a reset and the next one. */
  offset: OffsetEstimate | undefined;
  offsets: OffsetRecord;
  /** The window's offsets as they were read, outliers included; oldest first. */
  readingsMs: number[];
  /** When each of them was read. */
  readAtMs: number[];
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
  /** The share of the time whose drift the readings show. A daily setting hides what came between a reading and itself. */
  seenShare: number;
  /** Since when the clock has shown the same time, if it has stopped. */
  stoppedMs: number | undefined;
  /** Where the clock has left its own curve's course in the window, after `fromMs`. */
  departures(fromMs: number): ClockStep[];
  upsets: Upset[];
  weather: Weather[];
  climate: Climate;
  /** The device is heard, but reports no temperature. */
  blind: boolean;
  /** How far unseen weather then moves its rate in a day, as a random walk; 0 for a device that is not blind. */
  blindWalkPpm: number;
  /** Minus the logarithm of the readings' likelihood. */
  cost: number;
  /** `cost`, had the trims added a further `extraMs` in each epoch's span. */
  costWith(extraMs: readonly number[]): number;
  /** `costWith`, with coarse readings blurred, rough weather allowed for, and `pastSigmaPpm` added to the marginalised rate's sigma. */
  cautiousCostWith(extraMs: readonly number[], pastSigmaPpm: number): number;
  /** `costWith`, had the temperatures told nothing of the weather. */
  blindCostWith(extraMs: readonly number[]): number;
}

/** One Gaussian with the mixture's mean and covariance, so that disagreement between hypotheses shows in every sigma. */
function matchMoments(hypotheses: readonly Hypothesis[], weights: readonly number[]): Gaussian {
  const mean = zeros(STATES);
  const covariance = zeros(STATES * STATES);
  hypotheses.forEach(({ state }, i) => add(mean, state.mean, weights[i]!));
  hypotheses.forEach(({ state }, i) => {
    add(covariance, state.covariance, weights[i]!);
    addOuter(covariance, plus(state.mean, mean, -1), weights[i]!);
  });
  return { mean, covariance };
}

function average(
  hypotheses: readonly Hypothesis[],
  weights: readonly number[],
  valueOf: (hypothesis: Hypothesis) => number,
): number {
  return hypotheses.reduce((sum, hypothesis, i) => sum + weights[i]! * valueOf(hypothesis), 0);
}

/** The filter grows too sure over a run of equal whole-second readings, and calm weather says little of the next cold snap. */
function cautious(model: NoiseModel): NoiseModel {
  const { noise, resolutionMs } = model;
  const offsetMs = Math.max(noise.offsetMs, resolutionMs / CAUTION.blursPerResolution);
  const weatherPpm = Math.max(CAUTION.weatherRatio * noise.weatherPpm, CAUTION.leastWeatherPpm);
  return { ...model, noise: { ...noise, offsetMs, weatherPpm } };
}

function widened(starts: readonly Hypothesis[], sigmaPpm: number): Hypothesis[] {
  return starts.map((start) => {
    const state = copy(start.state);
    addRandomWalk(state, sigmaPpm ** 2, 0);
    return { ...start, state };
  });
}

function withExtraTrim(epoch: Epoch, extraMs: number, fromMs: number): Epoch {
  const { span, atMs } = epoch;
  const add = <Part extends Epoch['span']>(part: Part, ms: number) => ({
    ...part,
    ownMs: part.ownMs + ms,
    trimMs: part.trimMs + ms,
  });
  const tail = span.tail && add(span.tail, (extraMs * (atMs - span.tail.fromMs)) / (atMs - fromMs));
  return { ...epoch, span: { ...add(span, extraMs), tail } };
}

export function estimateCrystal(
  history: CrystalHistory,
  prior: Gaussian,
  setup: CrystalSetup,
): CrystalEstimate {
  const { past, epochs, noise } = history;
  const model = { noise, resolutionMs: resolutionOf(epochs, setup.resolutionMs, noise.onTick) };
  const starts = priorHypotheses(past, prior, setup);
  const { steps, end } = filterStepsOf(past.origin, epochs, setup, model.resolutionMs);
  const hypotheses = runFilter(starts, steps, model);
  const cost = totalCost(hypotheses);
  const weights = hypotheses.map((hypothesis) => Math.exp(cost - hypothesis.cost));

  const best = hypotheses[0]!;
  const associations = oldestFirst(best.last);
  const offsets = extendRecord(past.offsets, associations);
  const offsetMs = best.state.mean[OFFSET]!;
  const sigmaMs = Math.sqrt(Math.max(0, best.state.covariance[0]!));
  const agreed = average(hypotheses, weights, ({ state }) =>
    Number(Math.abs(state.mean[OFFSET]! - offsetMs) <= CONFIRMED.sigmas * sigmaMs + CONFIRMED.slackMs),
  );
  const confirmed = offsets.run >= 2 && agreed > CONFIRMED.chance;
  const rateRead =
    (offsets.readings >= 2 && !setup.mains) || past.frequencyReadings + countReadings(steps, 'frequency') > 0;
  // With no reading to tell the prior's components apart, the rare ones would only widen every sigma.
  const state = rateRead ? matchMoments(hypotheses, weights) : best.state;
  release(hypotheses.slice(1));
  const ageDays = (end.atMs - end.bornMs) / DAY_MS;
  const stepsWith = (extraMs: readonly number[]) => {
    const changed = epochs.map((epoch, i) =>
      withExtraTrim(epoch, extraMs[i] ?? 0, (epochs[i - 1] ?? past.origin).atMs),
    );
    return filterStepsOf(past.origin, changed, setup, model.resolutionMs).steps;
  };
  const unexpectedWrite = best.write !== undefined && best.write.effect !== best.write.tried[0];
  // Where the write did what was expected, a fault that something else happens to cancel is not worth considering.
  const faultModel = { noise, resolutionMs: model.resolutionMs, expectedWrite: !unexpectedWrite };
  const weather = weatherOf(past.origin.atMs, epochs);
  const climate = extendClimate(past.climate, weather, epochs);
  const missPpm = misfitPpm(associations);
  const tracker = epochs.at(-1)?.tracker;
  const read = epochs.filter((epoch) => !Number.isNaN(epoch.offsetMs));
  const stopped = tracker && hasStopped(tracker) ? tracker : undefined;
  const written = setup.firstWrite.atMs < end.atMs;

  return {
    atMs: end.atMs,
    bornMs: end.bornMs,
    ageDays,
    marginalisedMs: past.state ? past.origin.atMs : -Infinity,
    measured: rateRead || setup.factory !== undefined,
    fits: missPpm === 0,
    gain: written
      ? Math.max(ESTIMATOR.crystal.firstWrite.leastGain, 1 + state.mean[GAIN]!)
      : (setup.firstWrite.gain?.mean ?? 1),
    unexpectedWrite,
    replacedTrim: best.write?.effect.replaced ?? false,
    curveIn(days, trimPpm = 0) {
      const kept = Math.exp(-days / flickerDays);
      const addedPpm2 = walkPpm2PerDay * days + flickerPpm ** 2 * (1 - kept * kept);
      const belief = { mean: withEntry(state.mean, GAIN, 0), covariance: state.covariance };
      return curveOf(
        belief,
        ageDays + days,
        [0, 1, kept, trimPpm],
        noise.processScale ** 2 * addedPpm2 + missPpm ** 2,
      );
    },
    doubtPpm: repeatedReadingPpm(associations, model.resolutionMs, setup.roundingKnown),
    lastingCurve(doubtPpm) {
      const passingPpm = state.mean[FLICKER]! * Math.max(0, 1 - 1 / noise.processScale);
      const belief = {
        mean: withEntry(state.mean, FLICKER, state.mean[FLICKER]! - passingPpm),
        covariance: state.covariance,
      };
      // After a sensor has failed, the walk is the weather and no part of the curve.
      const walk = Number(!end.blind || climate.lowC === Infinity);
      return curveOf(belief, ageDays, [0, walk, 1, 0], passingPpm ** 2 + missPpm ** 2 + doubtPpm ** 2);
    },
    terms: termsOf(state),
    offset: stopped
      ? { offsetMs: stopped.offsetMs - stopped.repeatedMs, sigmaMs: noise.offsetMs, confirmed: false }
      : end.anchored
        ? { offsetMs, sigmaMs, confirmed }
        : undefined,
    offsets,
    readingsMs: read.map((epoch) => epoch.offsetMs),
    readAtMs: read.map((epoch) => epoch.atMs),
    offsetNoiseMs: Math.hypot(noise.offsetMs, model.resolutionMs / Math.sqrt(12)),
    steps: offsets.steps.filter(({ toMs }) => toMs < offsets.lastInlierMs),
    ownMs: past.ownMs + ownMsOver(epochs, oldestFirst(best.effect)),
    pendingApplied: average(hypotheses, weights, (hypothesis) => Number(hypothesis.pendingApplied)),
    unlikeFleet: average(hypotheses, weights, (hypothesis) => hypothesis.unlikeFleet),
    seenShare:
      steps.reduce((sum, { msPerPpm }) => sum + msPerPpm, 0) / ((end.atMs - past.origin.atMs) * PER_PPM) || 1,
    stoppedMs: stopped?.atMs,
    departures: (fromMs) => departuresOf(best, steps, model, fromMs),
    upsets: upsetsOf(associations),
    weather,
    climate,
    blind: end.blind,
    blindWalkPpm: end.blind ? noise.weatherPpm : 0,
    cost,
    costWith: (extraMs) => costOfRun(starts, stepsWith(extraMs), faultModel),
    cautiousCostWith: (extraMs, pastSigmaPpm) =>
      costOfRun(widened(starts, pastSigmaPpm), stepsWith(extraMs), cautious(faultModel)),
    blindCostWith(extraMs) {
      const blinded = (step: FilterStep) => ({ ...step, blindDays: step.msPerPpm / PER_PPM / DAY_MS });
      return costOfRun(starts, stepsWith(extraMs).map(blinded), faultModel);
    },
  };
}
