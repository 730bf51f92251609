import { ESTIMATOR } from '../tuning.js';
import { applyAssociation, branch } from './association.js';
import type { FilterStep } from './filter-steps.js';
import { copy, FLICKER, followSensor, GAIN, predict, resetOffset, STATES } from './filter.js';
import { applyWriteEffect, branchOnFirstWrite } from './first-write.js';
import { childOf, oldestFirst, type Hypothesis, type Noise, type NoiseModel } from './hypothesis.js';
import { branchOnSetting } from './missed-setting.js';
import type { Gaussian } from './model.js';
import { applyEffect, branchOnPending } from './pending-update.js';

const { beam: BEAM, syncChoice: SYNC_CHOICE, firstWrite: FIRST_WRITE } = ESTIMATOR.crystal;

const byCost = (a: Hypothesis, b: Hypothesis) => a.cost - b.cost;

/** Whether two hypotheses have nearly the same state, so that the likelier can stand for both. */
function canMerge(one: Hypothesis, other: Hypothesis): boolean {
  if (
    one.pendingApplied !== other.pendingApplied ||
    one.write?.effect.replaced !== other.write?.effect.replaced
  )
    return false;
  const { state: a } = one;
  const { state: b } = other;
  for (let i = 0; i < STATES; i++) {
    if (i === FLICKER) continue;
    const variance = a.covariance[i * (STATES + 1)]!;
    if ((a.mean[i]! - b.mean[i]!) ** 2 > BEAM.mergeSquaredSigmas * variance) return false;
    if (b.covariance[i * (STATES + 1)]! > BEAM.mergeVarianceRatio * variance) return false;
  }
  return true;
}

function prune(hypotheses: Hypothesis[], most: number): Hypothesis[] {
  if (hypotheses.length === 1) return hypotheses;
  hypotheses.sort(byCost);
  const limit = hypotheses[0]!.cost + BEAM.cost;
  const kept: Hypothesis[] = [];
  for (const hypothesis of hypotheses) {
    if (hypothesis.cost > limit) break;
    const twin = kept.find((better) => canMerge(better, hypothesis));
    if (twin) {
      const odds = Math.exp(twin.cost - hypothesis.cost);
      twin.unlikeFleet = (twin.unlikeFleet + odds * hypothesis.unlikeFleet) / (1 + odds);
      twin.cost -= Math.log1p(odds);
    } else if (kept.length < most) kept.push(hypothesis);
  }
  return kept;
}

/** The likely branches for a step's reading, each updated with it. The branches take over their parents' states. */
function update(hypotheses: readonly Hypothesis[], step: FilterStep, model: NoiseModel): Hypothesis[] {
  const branches: Hypothesis[] = [];
  for (const hypothesis of hypotheses) branch(hypothesis, step, model, branches);
  const limit = branches.reduce((least, { cost }) => Math.min(least, cost), Infinity) + BEAM.cost;
  const likely = branches.filter(({ cost }) => cost <= limit);
  likely.forEach((hypothesis, index) => {
    // Branches of one parent share its state, so all but the last need a copy.
    if (hypothesis.state === likely[index + 1]?.state) hypothesis.state = copy(hypothesis.state);
    applyAssociation(hypothesis.state, hypothesis.last!);
    // A gain that small, or negative, is faulty firmware, which the verdicts test for. It must not pass for a sound chip.
    if (1 + hypothesis.state.mean[GAIN]! < FIRST_WRITE.leastGain) hypothesis.cost += BEAM.cost;
  });
  return likely;
}

/** Takes a state through a step's transition, as one hypothesis has it. */
function advance(
  state: Gaussian,
  step: FilterStep,
  missed: boolean,
  { write }: Hypothesis,
  noise: Noise,
): void {
  if (step.sensor) followSensor(state, step.sensor);
  // A setting is taken to be as exact as a reading, since both cross the same network.
  if (step.setting?.restarts && !missed) resetOffset(state, 0, noise.offsetMs ** 2);
  if (step.firstWrite) applyWriteEffect(state, write!.effect, step);
  predict(state, missed ? step.setting!.ifMissed! : step, noise);
}

/**
 * Runs the Gaussian-sum filter over the steps, and returns the surviving hypotheses, best first. Runs that compete can
 * share `leastCosts`, the best cost so far at each step. A run that falls far behind it ends early, with no hypothesis.
 */
export function runFilter(
  starts: readonly Hypothesis[],
  steps: readonly FilterStep[],
  model: NoiseModel,
  leastCosts?: number[],
): Hypothesis[] {
  const { noise, scoring = false, expectedWrite = false } = model;
  const most = scoring ? SYNC_CHOICE.hypotheses : BEAM.hypotheses;
  let hypotheses = prune(
    starts.map((start) => childOf(start, copy(start.state), 0)),
    most,
  );
  const costs: number[] = [];
  for (const step of steps) {
    if (step.firstWrite)
      hypotheses = hypotheses.flatMap((parent) => branchOnFirstWrite(parent, step, expectedWrite));
    if (step.setting && !scoring)
      hypotheses.push(
        ...hypotheses.map((parent) => branchOnSetting(parent, step)).filter((twin) => twin !== undefined),
      );
    for (const hypothesis of hypotheses)
      advance(hypothesis.state, step, hypothesis.missed?.step === step, hypothesis, noise);
    if (step.pendingMs !== 0) hypotheses = hypotheses.flatMap((parent) => branchOnPending(parent, step));
    if (step.doubtEnds) for (const hypothesis of hypotheses) hypothesis.pendingApplied = false;
    if (step.reading) hypotheses = prune(update(hypotheses, step, model), most);
    else if (step.pendingMs !== 0 || step.setting) hypotheses = prune(hypotheses, most);
    if (!leastCosts) continue;
    if (hypotheses[0]!.cost > (leastCosts[costs.length] ?? Infinity) + SYNC_CHOICE.giveUpCost) return [];
    costs.push(hypotheses[0]!.cost);
  }
  if (leastCosts && costs.at(-1)! < (leastCosts.at(-1) ?? Infinity)) leastCosts.splice(0, Infinity, ...costs);
  return hypotheses.sort(byCost);
}

/** The cost of the readings under all the hypotheses together. */
export function totalCost(hypotheses: readonly Hypothesis[]): number {
  const best = hypotheses[0]!.cost;
  return best - Math.log(hypotheses.reduce((sum, { cost }) => sum + Math.exp(best - cost), 0));
}

/** Runs the first of a hypothesis's steps, or all, from another state, with that hypothesis's associations. */
export function replay(
  from: Gaussian,
  steps: readonly FilterStep[],
  hypothesis: Hypothesis,
  noise: Noise,
): Gaussian {
  const state = copy(from);
  const [associations, effects] = [oldestFirst(hypothesis.last), oldestFirst(hypothesis.effect)];
  const missedMs = oldestFirst(hypothesis.missed).map(({ step }) => step.atMs);
  for (const step of steps) {
    advance(state, step, step.setting !== undefined && missedMs.includes(step.atMs), hypothesis, noise);
    if (effects[0]?.step.atMs === step.atMs) applyEffect(state, effects.shift()!);
    if (step.reading) applyAssociation(state, associations.shift()!);
  }
  return state;
}
