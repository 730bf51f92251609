// Scores each candidate sync rule by the likelihood of one device's readings under it.
import { ESTIMATOR } from '../tuning.js';
import { filterStepsOf, type FilterStep, type Origin } from './filter-steps.js';
import { rateRow } from './filter.js';
import type { Association, Hypothesis, Noise, NoiseModel } from './hypothesis.js';
import { dot, type Vector } from './matrix.js';
import { release, runFilter, totalCost } from './mixture.js';
import { terms, type CrystalSetup } from './model.js';
import type { Epoch } from './span.js';
import { MIDNIGHT, syncCandidates, type DeclaredSync } from './sync-choice.js';
import { packScores, type SyncScore, type SyncScores } from './sync-scores.js';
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

/** What the scoring needs of a candidate, whatever the device. `tried` is what is fitted in its place. */
interface Candidate {
  key: string;
  tried: Sync;
  /** The signatures of a daily rule, alone and among those of nearby hours. */
  daily?: { exact: string; rough: string };
}

function candidateOf(sync: Sync, isCoarse: boolean): Candidate {
  const { rule } = sync;
  // Rounding down by a millisecond changes nothing.
  const truncates = isCoarse && sync.truncates;
  const daily =
    rule.when === 'daily'
      ? {
          exact: `${rule.atUtc} ${truncates}`,
          rough: `${Math.floor(parseInt(rule.atUtc) / CHOICE.roughHours)} ${truncates}`,
        }
      : undefined;
  return { key: syncKey(sync), tried: { rule, truncates }, daily };
}

// Where no rule is declared there are some eighty candidates, and they are the same for every device.
const undeclared = new Map<string, Candidate[]>();

function candidatesOf(declared: DeclaredSync, isCoarse: boolean): Candidate[] {
  const list = () => syncCandidates(declared).map((sync) => candidateOf(sync, isCoarse));
  if (declared.rule) return list();
  const key = `${declared.truncates} ${isCoarse}`;
  if (!undeclared.has(key)) undeclared.set(key, list());
  return undeclared.get(key)!;
}

/** Candidates with the same signature do the same to these readings, or with `isRough` nearly the same. */
function signatureOf(
  { tried, daily }: Candidate,
  offsetsMs: readonly number[],
  isRough: boolean,
): string | number {
  if (daily) return isRough ? daily.rough : daily.exact;
  const { rule, truncates } = tried;
  let count = 0;
  for (const offsetMs of offsetsMs) if (triggers(rule, offsetMs)) count++;
  if (count === 0 || rule.when !== 'after-reading') return 0;
  return 4 * count + 2 * Number(rule.wholeSeconds === true) + Number(truncates);
}

/**
 * One return to zero is no habit: it may be a gateway's time that was put right. Nor is a rule borne out if it holds only
 * where the clock read zero anyway, and needs steps to undo its settings elsewhere.
 */
function habitOf(last: Association | undefined, showsMs: number): { isHabit: boolean; shows: boolean } {
  let held = 0;
  let shown = 0;
  let undone = 0;
  for (let link = last; link; link = link.previous) {
    const { step, lastMissed, mode, previous } = link;
    if (!step.setting || lastMissed || step.trimUnknown) continue;
    if (mode !== 'inlier') undone++;
    else {
      held++;
      if (Math.abs(previous?.step.reading!.value ?? 0) >= showsMs) shown++;
    }
  }
  return {
    isHabit: held >= CHOICE.leastSettings && (undone === 0 || undone < shown),
    shows: shown >= CHOICE.leastSettings,
  };
}

/** One candidate's fit. `goodCost` is its cost if the whole batch is nearly right, and `cost` the lower of the two. */
interface Fit extends ReturnType<typeof habitOf> {
  cost: number;
  usualCost: number;
  goodCost: number;
  errorPpm: number;
}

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

/** The best run from some starts, over the noises to try. `errorRow` reads the crystal's error from a state. */
function bestRun(
  starts: readonly Hypothesis[],
  steps: readonly FilterStep[],
  models: readonly NoiseModel[],
  leastCosts: number[],
  errorRow: Vector,
): { cost: number; errorPpm: number; last: Association | undefined } {
  let cost = Infinity;
  let errorPpm = NaN;
  let last: Association | undefined;
  for (const model of models) {
    const hypotheses = runFilter(starts, steps, model, leastCosts);
    const total = hypotheses.length === 0 ? Infinity : totalCost(hypotheses);
    if (total < cost) {
      cost = total;
      errorPpm = dot(errorRow, hypotheses[0]!.state.mean);
      last = hypotheses[0]!.last;
    }
    release(hypotheses);
  }
  return { cost, errorPpm, last };
}

/** Gives the fit of any candidate. One that falls far behind those before it is refuted early. */
function fitter({ origin, epochs, starts, goodStarts, setup, model }: Problem): (sync: Sync) => Fit {
  const { resolutionMs } = model;
  const leastCosts: number[] = [];
  const modelsOf = (scoring: boolean) =>
    noisesToTry(model).map((noise) => ({ noise, resolutionMs, scoring }));
  const scoringModels = modelsOf(true);
  const keyInForce = setup.sync.rule.when === 'never' ? undefined : syncKey(setup.sync);
  const errorRow = rateRow(terms(epochs.at(-1)!.thermometer.tempC, 0));

  return (sync) => {
    const { rule } = sync;
    const { steps } = filterStepsOf(origin, epochs, setup, resolutionMs, sync);
    // The rule in force may miss settings, so that it also explains the days after its head-end has stopped.
    const models = keyInForce && syncKey(sync) === keyInForce ? modelsOf(false) : scoringModels;
    // A daily setting explains small readings by hiding most of the drift. The simpler rules may explain them by good clocks.
    const isSimple = triggers(rule, 0) || (rule.when === 'daily' && rule.atUtc === MIDNIGHT);
    const from = rule.when === 'never' ? goodStarts.tight : isSimple ? goodStarts.flat : undefined;
    const usual = bestRun(starts, steps, models, leastCosts, errorRow);
    const good = from ? bestRun(from, steps, models, leastCosts, errorRow) : usual;
    const { cost, errorPpm, last } = good.cost < usual.cost ? good : usual;
    const { isHabit, shows } = habitOf(last, Math.max(resolutionMs, CHOICE.showsMs));
    return {
      isHabit,
      shows,
      cost,
      usualCost: usual.cost,
      goodCost: Math.min(good.cost, usual.cost + CHOICE.oddOneCost),
      errorPpm,
    };
  };
}

/** Scores the candidates on a window of epochs. */
export function scoreSync(problem: Problem, declared: DeclaredSync): SyncScores {
  const { origin, epochs, setup, model } = problem;
  const offsetsMs = [origin.readMs, ...epochs.map(({ offsetMs }) => offsetMs)].filter(
    (ms) => !Number.isNaN(ms),
  );
  const isCoarse = model.resolutionMs >= SETTING.coarseMs;
  const fitSync = fitter(problem);
  const known = new Map<string | number, Fit>();
  const fitOf = (candidate: Candidate, isRough: boolean) => {
    const signature = signatureOf(candidate, offsetsMs, isRough);
    let fit = known.get(signature);
    if (!fit) known.set(signature, (fit = fitSync(candidate.tried)));
    return fit;
  };

  const incumbent = fitOf(candidateOf(setup.sync, isCoarse), false);
  const candidates = candidatesOf(declared, isCoarse);
  // The hours of the day are tried one by one only once a rough search has found a daily rule promising.
  const rough = candidates.map((candidate) => fitOf(candidate, true));
  const limit = Math.min(incumbent.cost + CHOICE.promisingCost, rough[0]!.cost - CHOICE.promisingCost);
  const promising =
    setup.sync.rule.when === 'daily' || candidates.some(({ daily }, i) => daily && rough[i]!.cost < limit);
  const plain = setup.sync.rule.when === 'never' ? incumbent : undefined;
  const fits = (promising ? candidates.map((candidate) => fitOf(candidate, false)) : rough).map((fit) =>
    plain && !fit.isHabit && fit.cost < plain.cost ? plain : fit,
  );

  let leastCost = Infinity;
  for (const { cost } of fits) leastCost = Math.min(leastCost, cost);
  const tenths = (value: number) => Math.round(10 * value) / 10;
  const logRatio = (cost: number) => tenths(Math.max(leastCost - cost, -CHOICE.refutedCost));
  const byKey = new Map<string, SyncScore>();
  const scores = new Map<Fit, SyncScore>();
  fits.forEach((fit, i) => {
    if (!(fit.cost < leastCost + CHOICE.refutedCost)) return;
    // Many candidates share a fit, and so can share its scores.
    if (!scores.has(fit))
      scores.set(fit, [logRatio(fit.usualCost), logRatio(fit.goodCost), tenths(fit.errorPpm)]);
    byKey.set(candidates[i]!.key, scores.get(fit)!);
  });
  const { shows } = fits.find(({ cost }) => cost === leastCost)!;
  return packScores(byKey, shows && offsetsMs.length >= CHOICE.leastReadings);
}
