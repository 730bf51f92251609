// What one device's own data has to tell its fleet. No other crystal's data goes into it.
import { ESTIMATOR } from '../tuning.js';
import { diffuseState, evidenceOf, GAIN, STATES, WALK } from './filter.js';
import { writeLogRatio } from './first-write.js';
import { problemOf } from './history.js';
import { oldestFirst, type Hypothesis } from './hypothesis.js';
import type { Information } from './matrix.js';
import { release, replay, runFilter } from './mixture.js';
import { sheetPrior, type CrystalSetup, type Gain } from './model.js';
import { observeFactory, priorHypotheses } from './priors.js';
import { resolutionOf } from './quantisation.js';
import type { CrystalHistory } from './snapshots.js';
import { hasReading } from './span.js';
import type { DeclaredSync } from './sync-choice.js';
import { scoreSync } from './sync-evidence.js';
import type { SyncScores } from './sync-scores.js';

const {
  noiseFit: NOISE_FIT,
  window: WINDOW,
  syncChoice: SYNC_CHOICE,
  firstWrite: FIRST_WRITE,
} = ESTIMATOR.crystal;

/** What the readings around our first write say of it. Each ratio is of that effect against its absence. */
export interface WriteEvidence {
  replacedLogRatio: number;
  /** The correction that was lost, if one was. */
  replacedPpm: number;
  gainLogRatio: number;
}

export interface OwnEvidence {
  /** Whether the window holds no step, jump or missed setting, any of which may be the sign of another sync rule. */
  calm: boolean;
  /** The likelihood of the curve's weights; absent where no temperature is known. */
  terms?: Information;
  /** Present while the first write is in the window. */
  write?: WriteEvidence;
  /** Present if the best hypothesis has a gain of its own. */
  gain?: Gain;
}

function writeEvidence(hypotheses: readonly Hypothesis[]): WriteEvidence {
  return {
    replacedLogRatio: writeLogRatio(hypotheses, ({ replaced }) => replaced),
    replacedPpm: -(hypotheses.find(({ write }) => write!.effect.replaced)?.state.mean[WALK] ?? 0),
    gainLogRatio: writeLogRatio(hypotheses, ({ gain }) => gain !== undefined),
  };
}

/** Undefined until there are enough readings to tell a faulty one. */
export function ownEvidence(
  { past, epochs, noise }: CrystalHistory,
  setup: CrystalSetup,
): OwnEvidence | undefined {
  const readings = past.offsets.readings + past.frequencyReadings + epochs.filter(hasReading).length;
  if (readings < NOISE_FIT.leastReadings) return undefined;
  const { steps, starts, model } = problemOf(past, epochs, setup, noise);
  const hypotheses = runFilter(starts, steps, model);
  const best = hypotheses[0]!;
  const evidence: OwnEvidence = {
    calm: !best.missed && oldestFirst(best.last).every(({ mode }) => mode === 'inlier' || mode === 'outlier'),
  };
  if (best.write) evidence.write = writeEvidence(hypotheses);
  const gainVariance = best.state.covariance[GAIN * (STATES + 1)]!;
  if (gainVariance > 0 && 1 + best.state.mean[GAIN]! > FIRST_WRITE.leastGain)
    evidence.gain = { mean: 1 + best.state.mean[GAIN]!, sigma: Math.sqrt(gainVariance) };

  release(hypotheses);

  // A rate at an unknown temperature says nothing of the curve.
  if (past.climate.lowC === Infinity && epochs.every(({ span }) => span.lowC === Infinity)) return evidence;
  const state = replay(past.state ?? diffuseState(), steps, best, noise);
  observeFactory(state, setup, best.factoryValid);
  evidence.terms = evidenceOf(state);
  return evidence;
}

/**
 * Scores the sync rules on the first window of a history that has not been settled. An imported history is thereby judged
 * from its start, before any of it has been marginalised under a rule that may be wrong.
 */
export function syncEvidence(
  { past, epochs: all, noise }: CrystalHistory,
  setup: CrystalSetup,
  declared: DeclaredSync,
): SyncScores {
  const epochs = all.slice(0, WINDOW.judgedEpochs + WINDOW.unsettledEpochs);
  const starts = priorHypotheses(past, sheetPrior(setup.sheet), setup);
  const model = { noise, resolutionMs: resolutionOf(epochs, setup.resolutionMs, noise.onTick) };
  const startsOf = (curvaturePpmPerC2: number) => {
    const sheet = { ...setup.sheet, curvaturePpmPerC2, tolerancePpm: SYNC_CHOICE.tightTolerancePpm };
    return priorHypotheses(past, sheetPrior(sheet), setup);
  };
  const goodStarts = {
    tight: past.state ? undefined : startsOf(setup.sheet.curvaturePpmPerC2),
    flat: startsOf(0),
  };
  return scoreSync({ origin: past.origin, epochs, starts, goodStarts, setup, model }, declared);
}
