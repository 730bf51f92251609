import { ESTIMATOR } from '../tuning.js';
import { extendClimate, NO_CLIMATE } from './climate.js';
import { appendEpochs } from './epochs.js';
import { countReadings, filterStepsOf } from './filter-steps.js';
import { diffuseState, evidenceOf } from './filter.js';
import { oldestFirst, type Noise } from './hypothesis.js';
import { integrate, type CrystalSample, type TrimsBetween } from './integrate.js';
import type { Information } from './matrix.js';
import { replay, runFilter } from './mixture.js';
import { sheetPrior, type CrystalSetup } from './model.js';
import { fitNoise } from './noise.js';
import { extendRecord, NO_OFFSETS } from './offset-record.js';
import { ownMsOver, pendingAppliedAfter } from './pending-update.js';
import { observeFactory, priorHypotheses } from './priors.js';
import { resolutionOf } from './quantisation.js';
import { keepSnapshot, rewind, type CrystalHistory, type Marginalised } from './snapshots.js';
import { hasReading, TRIM_UNKNOWN, type Epoch } from './span.js';

const { noiseFit: NOISE_FIT } = ESTIMATOR.crystal;
const { judgedEpochs, blockEpochs, unsettledEpochs } = ESTIMATOR.crystal.window;

export function emptyHistory(bornMs: number): CrystalHistory {
  return {
    past: {
      origin: { bornMs, atMs: bornMs, anchored: false, blind: false, pendingSteps: 0 },
      judgedMs: -Infinity,
      state: undefined,
      noise: NOISE_FIT.initial,
      frequencyReadings: 0,
      offsets: NO_OFFSETS,
      climate: NO_CLIMATE,
      ownMs: 0,
      pendingApplied: false,
    },
    epochs: [],
    earlier: [],
    noise: NOISE_FIT.initial,
    noiseEpochs: 0,
  };
}

/** Stored epochs are filtered with the data sheet's prior, which keeps the fleet out of what is stored. */
function problemOf(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup) {
  return {
    steps: filterStepsOf(past.origin, epochs).steps,
    resolutionMs: resolutionOf(epochs, setup.resolutionMs),
    starts: priorHypotheses(past, sheetPrior(setup.sheet), setup),
  };
}

function noiseOf(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup): Noise {
  const { steps, starts, resolutionMs } = problemOf(past, epochs, setup);
  return fitNoise(starts, steps, { noise: past.noise, resolutionMs }, past.state !== undefined);
}

function bestHypothesis(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup, noise: Noise) {
  const { steps, starts, resolutionMs } = problemOf(past, epochs, setup);
  return { steps, hypothesis: runFilter(starts, steps, { noise, resolutionMs })[0]! };
}

function marginaliseBlock(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup): Marginalised {
  const judged = epochs.slice(0, judgedEpochs);
  const noise = noiseOf(past, judged, setup);
  const { hypothesis } = bestHypothesis(past, judged, setup, noise);
  const block = epochs.slice(0, blockEpochs);
  const { steps, end } = filterStepsOf(past.origin, block);
  const associations = oldestFirst(hypothesis.last).filter(({ step }) => step.atMs <= end.atMs);
  const effects = oldestFirst(hypothesis.effect).filter(({ step }) => step.atMs <= end.atMs);

  return {
    origin: end,
    judgedMs: epochs[judgedEpochs]!.atMs,
    state: replay(past.state ?? diffuseState(), steps, hypothesis, noise),
    noise,
    frequencyReadings: past.frequencyReadings + countReadings(steps, 'frequency'),
    offsets: extendRecord(past.offsets, associations),
    climate: extendClimate(past.climate, past.origin.atMs, block),
    ownMs: past.ownMs + ownMsOver(block, effects),
    pendingApplied: pendingAppliedAfter(steps, effects, past.pendingApplied),
  };
}

/** Rebuilds the epochs after `resumeMs` from `samples`, which must hold every sample from that time on. */
export function extendHistory(
  before: CrystalHistory | undefined,
  resumeMs: number,
  samples: readonly CrystalSample[],
  trims: TrimsBetween,
  setup: CrystalSetup,
): CrystalHistory {
  const history = (before && rewind(before, resumeMs)) ?? emptyHistory(samples[0]?.atMs ?? 0);
  const last = history.epochs.at(-1);
  const increments = integrate(
    last,
    last ? samples.filter(({ atMs }) => atMs > last.atMs) : samples,
    trims,
    setup.sheet,
  );
  return { ...history, epochs: appendEpochs(history.epochs, increments, history.past.origin, setup) };
}

/** Marks the epochs that overlap a stretch of time in which the trim turned out not to be what we sent. */
export function distrustTrim({ past, epochs }: CrystalHistory, fromMs: number, toMs: number): void {
  epochs.forEach((epoch, index) => {
    if (epoch.atMs > fromMs && (epochs[index - 1] ?? past.origin).atMs < toMs)
      epoch.span.flags |= TRIM_UNKNOWN;
  });
}

/** Marginalises in fixed blocks with a fixed look-ahead, so that batching does not change the result. */
export function settleHistory(history: CrystalHistory, setup: CrystalSetup): CrystalHistory {
  let { past, earlier } = history;
  let first = 0;
  for (; history.epochs.length - first >= judgedEpochs + unsettledEpochs; first += blockEpochs) {
    past = marginaliseBlock(past, history.epochs.slice(first, first + judgedEpochs + 1), setup);
    earlier = keepSnapshot(earlier, past, history.epochs[first + blockEpochs]!);
  }
  const epochs = history.epochs.slice(first);

  const noiseEpochs = past.state ? 0 : (NOISE_FIT.atEpochs.findLast((count) => count <= epochs.length) ?? 0);
  if (noiseEpochs === 0) return { earlier, past, epochs, noise: past.noise, noiseEpochs };
  const noise =
    noiseEpochs === history.noiseEpochs ? history.noise : noiseOf(past, epochs.slice(0, noiseEpochs), setup);
  return { earlier, past, epochs, noise, noiseEpochs };
}

/** What the device's own data says of its crystal, if that is worth passing on to its fleet. */
export function ownEvidence(
  { past, epochs, noise }: CrystalHistory,
  setup: CrystalSetup,
): Information | undefined {
  // A rate at an unknown temperature says nothing of the curve.
  const readings = past.offsets.readings + past.frequencyReadings + epochs.filter(hasReading).length;
  const sighted = past.climate.lowC < Infinity || epochs.some(({ span }) => span.lowC < Infinity);
  if (readings < NOISE_FIT.leastReadings || !sighted) return undefined;
  const { steps, hypothesis } = bestHypothesis(past, epochs, setup, noise);
  const state = replay(past.state ?? diffuseState(), steps, hypothesis, noise);
  observeFactory(state, setup, hypothesis.factoryValid);
  return evidenceOf(state);
}
