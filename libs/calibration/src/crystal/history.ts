import { ESTIMATOR } from '../tuning.js';
import { extendClimate, NO_CLIMATE, weatherOf } from './climate.js';
import { appendEpochs } from './epochs.js';
import { countReadings, filterStepsOf } from './filter-steps.js';
import { diffuseState } from './filter.js';
import { oldestFirst, type Noise } from './hypothesis.js';
import { integrate, type CrystalSample, type TrimsBetween } from './integrate.js';
import { replay, runFilter, totalCost } from './mixture.js';
import { sheetPrior, type CrystalSetup } from './model.js';
import { fitNoise, fractionsSpread, slipsSeconds } from './noise.js';
import { extendRecord, NO_OFFSETS } from './offset-record.js';
import { ownMsOver, pendingAppliedAfter } from './pending-update.js';
import { priorHypotheses } from './priors.js';
import { resolutionOf } from './quantisation.js';
import { keepSnapshot, rewind, type CrystalHistory, type Marginalised } from './snapshots.js';
import { TRIM_UNKNOWN, type Epoch } from './span.js';

const { noiseFit: NOISE_FIT, onTick: ON_TICK } = ESTIMATOR.crystal;
const { judgedEpochs, blockEpochs, unsettledEpochs } = ESTIMATOR.crystal.window;

export function emptyHistory(bornMs: number): CrystalHistory {
  return {
    past: {
      origin: { bornMs, atMs: bornMs, anchored: false, blind: false, pendingSteps: 0, readMs: NaN },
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

/** The filter's inputs for some epochs. They have the data sheet's prior, which keeps the fleet's crystals out of what is stored. */
export function problemOf(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup, noise: Noise) {
  const resolutionMs = resolutionOf(epochs, setup.resolutionMs, noise.onTick);
  return {
    steps: filterStepsOf(past.origin, epochs, setup, resolutionMs).steps,
    starts: priorHypotheses(past, sheetPrior(setup.sheet), setup),
    model: { noise, resolutionMs },
  };
}

/** Undeclared whole seconds are also tried as exact readings, which they are if the clock sends them on the tick. */
function noiseOf(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup): Noise {
  const fit = (onTick: boolean) => {
    const { steps, starts, model } = problemOf(past, epochs, setup, { ...past.noise, onTick });
    const noise = fitNoise(starts, steps, model, past.state !== undefined);
    return { noise, run: () => runFilter(starts, steps, { ...model, noise }) };
  };
  const usual = fit(past.noise.onTick);
  const offsetsMs = epochs.map(({ offsetMs }) => offsetMs).filter((offsetMs) => !Number.isNaN(offsetMs));
  const undeclared = resolutionOf(epochs, setup.resolutionMs) > setup.resolutionMs;
  if (!undeclared || !fractionsSpread(offsetsMs)) return usual.noise;

  const [coarse, exact] = past.noise.onTick ? [fit(false), usual] : [usual, fit(true)];
  const hypotheses = exact.run();
  const logRatio = totalCost(coarse.run()) - totalCost(hypotheses);
  const isExact = past.noise.onTick
    ? logRatio > -ON_TICK.logRatio
    : logRatio > ON_TICK.logRatio && !slipsSeconds(hypotheses[0]!);
  return (isExact ? exact : coarse).noise;
}

function marginaliseBlock(past: Marginalised, epochs: readonly Epoch[], setup: CrystalSetup): Marginalised {
  const judged = epochs.slice(0, judgedEpochs);
  const noise = noiseOf(past, judged, setup);
  const problem = problemOf(past, judged, setup, noise);
  const hypothesis = runFilter(problem.starts, problem.steps, problem.model)[0]!;
  const block = epochs.slice(0, blockEpochs);
  const { steps, end } = filterStepsOf(past.origin, block, setup, problem.model.resolutionMs);
  const associations = oldestFirst(hypothesis.last).filter(({ step }) => step.atMs <= end.atMs);
  const effects = oldestFirst(hypothesis.effect).filter(({ step }) => step.atMs <= end.atMs);

  return {
    origin: end,
    judgedMs: epochs[judgedEpochs]!.atMs,
    state: replay(past.state ?? diffuseState(), steps, hypothesis, noise),
    noise,
    frequencyReadings: past.frequencyReadings + countReadings(steps, 'frequency'),
    offsets: extendRecord(past.offsets, associations),
    climate: extendClimate(past.climate, weatherOf(past.origin.atMs, block), block),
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
    setup,
  );
  return { ...history, epochs: appendEpochs(history.epochs, increments, history.past.origin, setup) };
}

/** Marks the epochs that overlap a stretch of time in which the offset's gain turned out to say nothing of the crystal. */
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
