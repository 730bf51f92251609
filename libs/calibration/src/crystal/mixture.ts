import { ESTIMATOR } from '../tuning.js';
import { applyAssociation, branch } from './association.js';
import type { FilterStep } from './filter-steps.js';
import { copy, FLICKER, OFFSET, predict, STATES } from './filter.js';
import { oldestFirst, type Hypothesis, type Noise, type NoiseModel } from './hypothesis.js';
import type { Gaussian } from './model.js';
import { applyEffect, branchOnPending } from './pending-update.js';

const { beam: BEAM } = ESTIMATOR.crystal;

const byCost = (a: Hypothesis, b: Hypothesis) => a.cost - b.cost;

/** Whether two hypotheses have nearly the same state, so that the likelier can stand for both. */
function canMerge(one: Hypothesis, other: Hypothesis): boolean {
  if (one.pendingApplied !== other.pendingApplied || Math.sign(one.resyncs) !== Math.sign(other.resyncs))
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

function prune(hypotheses: Hypothesis[]): Hypothesis[] {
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
    } else if (kept.length < BEAM.hypotheses) kept.push(hypothesis);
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
    if (step.reading!.kind === 'offset') hypothesis.readMs = hypothesis.state.mean[OFFSET]!;
  });
  return likely;
}

/** Runs the Gaussian-sum filter over the steps, and returns the surviving hypotheses, best first. */
export function runFilter(
  starts: readonly Hypothesis[],
  steps: readonly FilterStep[],
  model: NoiseModel,
): Hypothesis[] {
  let hypotheses = prune(starts.map((start) => ({ ...start, state: copy(start.state) })));
  for (const step of steps) {
    for (const hypothesis of hypotheses) predict(hypothesis.state, step, model.noise);
    if (step.pendingMs !== 0) hypotheses = hypotheses.flatMap((parent) => branchOnPending(parent, step));
    if (step.doubtEnds) for (const hypothesis of hypotheses) hypothesis.pendingApplied = false;
    if (step.reading) hypotheses = prune(update(hypotheses, step, model));
    else if (step.pendingMs !== 0) hypotheses = prune(hypotheses);
  }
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
  for (const step of steps) {
    predict(state, step, noise);
    if (effects[0]?.step.atMs === step.atMs) applyEffect(state, effects.shift()!);
    if (step.reading) applyAssociation(state, associations.shift()!);
  }
  return state;
}
