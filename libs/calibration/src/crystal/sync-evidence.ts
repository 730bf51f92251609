// Scores each candidate sync rule by the likelihood of one device's readings under it.
import { ESTIMATOR } from '../tuning.js';
import { filterStepsOf, type Origin } from './filter-steps.js';
import { rateRow } from './filter.js';
import { oldestFirst, type Hypothesis, type Noise, type NoiseModel } from './hypothesis.js';
import { dot } from './matrix.js';
import { runFilter, totalCost } from './mixture.js';
import { terms, type CrystalSetup } from './model.js';
import type { Epoch } from './span.js';
import { MIDNIGHT, syncCandidates, type DeclaredSync, type SyncScores } from './sync-choice.js';
import { syncKey, triggers, type Sync } from './sync.js';

const { syncChoice: CHOICE, setting: SETTING, noiseFit: NOISE_FIT } = ESTIMATOR.crystal;

interface Problem {
  origin: Origin;
  epochs: readonly Epoch[];
  starts: readonly Hypothesis[];
  /** The same for batches that are nearly right: at room temperature, unless the device's past says more, and at all. */
  goodStarts: { tight?: readonly Hypothesis[]; flat: readonly Hypothesis[] };
  setup: CrystalSetup;
  model: NoiseModel;
}

/** Candidates with the same signature do the same to these readings. Daily ones are grouped by `hours`. */
function signatureOf({ rule, truncates }: Sync, offsetsMs: readonly number[], hours: number): string {
  if (rule.when === 'daily')
    return `daily ${hours === 1 ? rule.atUtc : Math.floor(parseInt(rule.atUtc) / hours)} ${truncates}`;
  const count = offsetsMs.filter((offsetMs) => triggers(rule, offsetMs)).length;
  return count === 0 || rule.when === 'never' ? 'never' : `${rule.wholeSeconds} ${count} ${truncates}`;
}

/**
 * One return to zero is no habit: it may be a gateway's time that was put right. Nor is a rule borne out if it holds only
 * where the clock read zero anyway, and needs steps to undo its settings elsewhere.
 */
function habitOf({ last }: Hypothesis, showsMs: number): { isHabit: boolean; shows: boolean } {
  const settings = oldestFirst(last).filter(
    ({ step, lastMissed }) => step.setting && !lastMissed && !step.trimUnknown,
  );
  const held = settings.filter(({ mode }) => mode === 'inlier');
  const shown = held.filter(({ previous }) => Math.abs(previous?.step.reading!.value ?? 0) >= showsMs);
  const undone = settings.length - held.length;
  return {
    isHabit: held.length >= CHOICE.leastSettings && (undone === 0 || undone < shown.length),
    shows: shown.length >= CHOICE.leastSettings,
  };
}

/** One candidate's fit. `goodCost` is its cost if the whole batch is nearly right, and `cost` the lower of the two. */
interface Fit extends ReturnType<typeof habitOf> {
  cost: number;
  usualCost: number;
  goodCost: number;
  errorPpm: number;
}

const REFUTED = { cost: Infinity, errorPpm: NaN, isHabit: false, shows: false };

/** A wrong rule passes for noise, so the noise that was fitted under it must not be held against the others. */
function noisesToTry({ noise, resolutionMs }: NoiseModel): Noise[] {
  const quietMs =
    resolutionMs < SETTING.coarseMs
      ? NOISE_FIT.initial.offsetMs
      : resolutionMs / NOISE_FIT.least.perResolution;
  const inflated =
    noise.offsetMs > CHOICE.inflatedRatio * quietMs || noise.processScale > CHOICE.inflatedRatio;
  return inflated ? [noise, { ...noise, offsetMs: quietMs, processScale: 1 }] : [noise];
}

function fitSync(
  { origin, epochs, starts, goodStarts, setup, model }: Problem,
  sync: Sync,
  leastCosts: number[],
): Fit {
  const { resolutionMs } = model;
  const { steps } = filterStepsOf(origin, epochs, { ...setup, sync }, resolutionMs);
  // The rule in force may miss settings, so that it also explains the days after its head-end has stopped.
  const scoring = sync.rule.when === 'never' || syncKey(sync) !== syncKey(setup.sync);
  const fitFrom = (from: readonly Hypothesis[]) =>
    noisesToTry(model).reduce((best, noise) => {
      const hypotheses = runFilter(from, steps, { noise, resolutionMs, scoring }, leastCosts);
      if (hypotheses.length === 0 || totalCost(hypotheses) >= best.cost) return best;
      const errorPpm = dot(rateRow(terms(epochs.at(-1)!.thermometer.tempC, 0)), hypotheses[0]!.state.mean);
      return {
        ...habitOf(hypotheses[0]!, Math.max(resolutionMs, CHOICE.showsMs)),
        cost: totalCost(hypotheses),
        errorPpm,
      };
    }, REFUTED);

  // A daily setting explains small readings by hiding most of the drift. The simpler rules may explain them by good clocks.
  const isSimple = triggers(sync.rule, 0) || (sync.rule.when === 'daily' && sync.rule.atUtc === MIDNIGHT);
  const from = sync.rule.when === 'never' ? goodStarts.tight : isSimple ? goodStarts.flat : undefined;
  const usual = fitFrom(starts);
  const good = from ? fitFrom(from) : usual;
  const goodCost = Math.min(good.cost, usual.cost + CHOICE.oddOneCost);
  return { ...(good.cost < usual.cost ? good : usual), usualCost: usual.cost, goodCost };
}

/** Scores the candidates on a window of epochs. */
export function scoreSync(problem: Problem, declared: DeclaredSync): SyncScores {
  const { origin, epochs, setup, model } = problem;
  const offsetsMs = [origin.readMs, ...epochs.map(({ offsetMs }) => offsetMs)].filter(
    (ms) => !Number.isNaN(ms),
  );
  const leastCosts: number[] = [];
  const known = new Map<string, Fit>();
  const fitOf = (sync: Sync, hours: number) => {
    // Rounding down by a millisecond changes nothing.
    const tried = model.resolutionMs < SETTING.coarseMs ? { ...sync, truncates: false } : sync;
    const signature = signatureOf(tried, offsetsMs, hours);
    if (!known.has(signature)) known.set(signature, fitSync(problem, tried, leastCosts));
    return known.get(signature)!;
  };

  const incumbent = fitOf(setup.sync, 1);
  const candidates = syncCandidates(declared);
  // The hours of the day are tried one by one only once a rough search has found a daily rule promising.
  const rough = candidates.map((sync) => fitOf(sync, CHOICE.roughHours));
  const limit = Math.min(incumbent.cost + CHOICE.promisingCost, rough[0]!.cost - CHOICE.promisingCost);
  const promising =
    setup.sync.rule.when === 'daily' ||
    candidates.some(({ rule }, i) => rule.when === 'daily' && rough[i]!.cost < limit);
  const plain = setup.sync.rule.when === 'never' ? incumbent : undefined;
  const fits = (promising ? candidates.map((sync) => fitOf(sync, 1)) : rough).map((fit) =>
    plain && !fit.isHabit && fit.cost < plain.cost ? plain : fit,
  );

  const leastCost = Math.min(...fits.map(({ cost }) => cost));
  const tenths = (value: number) => Math.round(10 * value) / 10;
  const logRatio = (cost: number) => tenths(Math.max(leastCost - cost, -CHOICE.refutedCost));
  const rules: SyncScores['rules'] = {};
  fits.forEach(({ cost, usualCost, goodCost, errorPpm }, i) => {
    if (cost < leastCost + CHOICE.refutedCost)
      rules[syncKey(candidates[i]!)] = [logRatio(usualCost), logRatio(goodCost), tenths(errorPpm)];
  });
  const { shows } = fits.find(({ cost }) => cost === leastCost)!;
  return { rules, shows: shows && offsetsMs.length >= CHOICE.leastReadings };
}
