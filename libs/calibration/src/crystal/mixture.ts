import { ESTIMATOR } from '../tuning.js';
import { applyAssociation, branch, grow, preview } from './association.js';
import { Beam } from './beam.js';
import type { FilterStep } from './filter-steps.js';
import { copy, copyInto, followSensor, GAIN, predict, readMarginals, resetOffset } from './filter.js';
import { applyWriteEffect, branchOnFirstWrite } from './first-write.js';
import { childOf, oldestFirst, type Hypothesis, type Noise, type NoiseModel } from './hypothesis.js';
import { branchOnSetting } from './missed-setting.js';
import type { Gaussian } from './model.js';
import { applyEffect, branchOnPending } from './pending-update.js';

const { beam: BEAM, syncChoice: SYNC_CHOICE, firstWrite: FIRST_WRITE } = ESTIMATOR.crystal;

/** A run never pauses, so all runs can share these. `spares` are the states of hypotheses that have ended. */
const beam = new Beam();
const spares: Gaussian[] = [];
const MOST_SPARES = 4 * BEAM.hypotheses;

function copyOf(state: Gaussian): Gaussian {
  return spares.length > 0 ? copyInto(state, spares.pop()!) : copy(state);
}

/** Gives up hypotheses that `runFilter` returned, so that later runs can use their memory. Nothing may read their states again. */
export function release(hypotheses: readonly Hypothesis[]): void {
  for (const { state } of hypotheses) spare(state);
}

function spare(state: Gaussian): void {
  if (spares.length < MOST_SPARES) spares.push(state);
}

/** The likeliest hypotheses, best first. They share their states with those given. */
function prune(hypotheses: readonly Hypothesis[], most: number): Hypothesis[] {
  beam.clear();
  // With no reading to take in, each is its own only branch.
  for (const parent of hypotheses) readMarginals(parent.state, beam.add(parent, 'outlier', 0, 0, 0, 0));
  beam.prune(most);
  const kept: Hypothesis[] = [];
  for (let i = 0; i < beam.size; i++) {
    const { parent, cost, unlikeFleet } = beam.branches[i]!;
    const child = childOf(parent, parent.state, 0);
    child.cost = cost;
    child.unlikeFleet = unlikeFleet;
    kept.push(child);
  }
  return kept;
}

function hasBranch(parent: Hypothesis, fromIndex: number): boolean {
  for (let i = fromIndex; i < beam.size; i++) if (beam.branches[i]!.parent === parent) return true;
  return false;
}

/** The likeliest branches for a step's reading, each updated with it. They take over their parents' states. */
function update(
  hypotheses: readonly Hypothesis[],
  step: FilterStep,
  model: NoiseModel,
  most: number,
): Hypothesis[] {
  beam.clear();
  for (const hypothesis of hypotheses) branch(hypothesis, step, model, beam);
  beam.dropUnlikely();
  for (let i = 0; i < beam.size; i++) {
    const likely = beam.branches[i]!;
    preview(likely, step);
    // A gain that small, or negative, is faulty firmware, which the verdicts test for. It must not pass for a sound chip.
    if (1 + likely.means[GAIN]! < FIRST_WRITE.leastGain) likely.cost += BEAM.cost;
  }
  beam.prune(most);

  for (const parent of hypotheses) if (!hasBranch(parent, 0)) spare(parent.state);
  const children: Hypothesis[] = [];
  for (let i = 0; i < beam.size; i++) {
    const kept = beam.branches[i]!;
    const { parent } = kept;
    // All but the last of a parent's branches need a copy of its state.
    children.push(grow(kept, step, hasBranch(parent, i + 1) ? copyOf(parent.state) : parent.state));
  }
  return children;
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
  let hypotheses = prune(starts, most);
  for (const hypothesis of hypotheses) hypothesis.state = copyOf(hypothesis.state);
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
    if (step.reading) hypotheses = update(hypotheses, step, model, most);
    else if (step.pendingMs !== 0 || step.setting) hypotheses = prune(hypotheses, most);
    if (!leastCosts) continue;
    if (hypotheses[0]!.cost > (leastCosts[costs.length] ?? Infinity) + SYNC_CHOICE.giveUpCost) {
      release(hypotheses);
      return [];
    }
    costs.push(hypotheses[0]!.cost);
  }
  if (leastCosts && costs.at(-1)! < (leastCosts.at(-1) ?? Infinity)) leastCosts.splice(0, Infinity, ...costs);
  // Merging can put a hypothesis ahead of one that was likelier.
  const isSorted = hypotheses.every(({ cost }, i) => i === 0 || hypotheses[i - 1]!.cost <= cost);
  return isSorted ? hypotheses : hypotheses.sort((a, b) => a.cost - b.cost);
}

/** The cost of the readings, for a caller that needs nothing else of the run. */
export function costOfRun(
  starts: readonly Hypothesis[],
  steps: readonly FilterStep[],
  model: NoiseModel,
): number {
  const hypotheses = runFilter(starts, steps, model);
  release(hypotheses);
  return totalCost(hypotheses);
}

/** The cost of the readings under all the hypotheses together. */
export function totalCost(hypotheses: readonly Hypothesis[]): number {
  const best = hypotheses[0]!.cost;
  let sum = 0;
  for (const { cost } of hypotheses) sum += Math.exp(best - cost);
  return best - Math.log(sum);
}

/** Runs the first of a hypothesis's steps, or all, from another state, with that hypothesis's associations. */
export function replay(
  from: Gaussian,
  steps: readonly FilterStep[],
  hypothesis: Hypothesis,
  noise: Noise,
): Gaussian {
  const state = copy(from);
  const associations = oldestFirst(hypothesis.last);
  const effects = oldestFirst(hypothesis.effect);
  const missedMs = oldestFirst(hypothesis.missed).map(({ step }) => step.atMs);
  let readings = 0;
  for (const step of steps) {
    advance(state, step, step.setting !== undefined && missedMs.includes(step.atMs), hypothesis, noise);
    if (effects.length > 0 && effects[0]!.step.atMs === step.atMs) applyEffect(state, effects.shift()!);
    if (step.reading) applyAssociation(state, associations[readings++]!);
  }
  return state;
}
