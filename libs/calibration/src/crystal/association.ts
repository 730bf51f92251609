// Data association: the modes that can explain a reading, the cost of each, and its effect on the filter.
import { ESTIMATOR } from '../tuning.js';
import { clamp } from '../units.js';
import type { Beam, Branch } from './beam.js';
import type { FilterStep, Reading } from './filter-steps.js';
import {
  addRandomWalk,
  copyInto,
  diffuseState,
  observe,
  observeOffset,
  OFFSET,
  previewOffset,
  readMarginals,
  resetOffset,
  WALK,
} from './filter.js';
import { childOf, type Association, type Hypothesis, type NoiseModel } from './hypothesis.js';
import { dot, varianceOf } from './matrix.js';
import type { Gaussian } from './model.js';
import { innovationOf } from './quantisation.js';

const { outlier: OUTLIER, clockStep: STEPS, jump: JUMP, gate: GATE } = ESTIMATOR.crystal;
const OUTLIER_COST = -Math.log(OUTLIER.chance);
const JUMP_COST = -Math.log(JUMP.chance);

/** Whether a clock step before this reading would have no known cause. */
export const isUnexplained = ({ first, shiftInDoubt }: Reading): boolean => !first && !shiftInDoubt;

function stepChance({ clockSteps }: Hypothesis, { ageDays, sinceDays, shiftInDoubt }: Reading): number {
  const perDay = STEPS.leastPerDay + clockSteps / (STEPS.priorDays + ageDays);
  return shiftInDoubt ? STEPS.mostChance : clamp(perDay * sinceDays, STEPS.leastChance, STEPS.mostChance);
}

/** The scale of a jump that would explain a residual. */
function jumpPpm({ reading, msPerPpm }: FilterStep, residual: number): number {
  return Math.max(JUMP.ppm, Math.abs(residual) / (reading!.kind === 'offset' ? msPerPpm : 1));
}

function jumpCost(step: FilterStep, residual: number, variance: number): number {
  const sizePpm = jumpPpm(step, residual);
  const added = step.reading!.kind === 'offset' ? (sizePpm * step.msPerPpm) ** 2 / 3 : sizePpm ** 2;
  return JUMP_COST + 2 * Math.log(sizePpm / JUMP.ppm) + innovationOf(residual, variance + added, 0).cost;
}

/** The measurement update for a reading, in the mode that it is associated with. */
export function applyAssociation(
  state: Gaussian,
  association: Pick<Association, 'step' | 'mode' | 'residual' | 'value' | 'variance'>,
): void {
  const { step, mode, residual, value, variance } = association;
  const { kind, row } = step.reading!;
  if (mode === 'outlier') return;
  if (mode === 'clock-step') return resetOffset(state, value, variance);
  if (mode === 'jump') addRandomWalk(state, jumpPpm(step, residual) ** 2, step.msPerPpm);
  if (kind === 'offset') observeOffset(state, value, variance);
  else observe(state, row, value, variance);
}

const trial = diffuseState();

/** Fills in the marginals that `applyAssociation` would leave. */
export function preview(branch: Branch, step: FilterStep): void {
  const { parent, mode, residual, value, variance } = branch;
  if (mode === 'inlier' && step.reading!.kind === 'offset')
    return previewOffset(parent.state, value, variance, branch);
  if (mode === 'inlier' || mode === 'jump') {
    applyAssociation(copyInto(parent.state, trial), { step, mode, residual, value, variance });
    return readMarginals(trial, branch);
  }
  readMarginals(parent.state, branch);
  if (mode === 'outlier') return;
  branch.means[OFFSET] = value;
  branch.variances[OFFSET] = variance;
}

/** The hypothesis that a branch becomes. `state` holds its parent's state, and is updated with the reading. */
export function grow(branch: Branch, step: FilterStep, state: Gaussian): Hypothesis {
  const { parent, mode, residual, value, variance } = branch;
  const { lastMissed, last: previous } = parent;
  const child = childOf(parent, state, 0);
  child.cost = branch.cost;
  child.unlikeFleet = branch.unlikeFleet;
  if (mode === 'clock-step' && isUnexplained(step.reading!)) child.clockSteps++;
  child.last = { step, mode, residual, value, variance, walkPpm: state.mean[WALK]!, lastMissed, previous };
  applyAssociation(state, child.last);
  return child;
}

/** Adds the branches for a reading to the beam. */
export function branch(parent: Hypothesis, step: FilterStep, model: NoiseModel, beam: Beam): void {
  const { noise, resolutionMs } = model;
  const { state } = parent;
  const reading = step.reading!;
  const { value } = reading;
  const isOffset = reading.kind === 'offset';
  const resolution = isOffset ? resolutionMs : 0;
  const noiseVariance = reading.variance + (isOffset ? noise.offsetMs : noise.frequencyPpm) ** 2;
  const readingVariance = noiseVariance + (resolution * resolution) / 12;
  const predicted = isOffset ? state.mean[OFFSET]! : dot(reading.row, state.mean);
  const residual = value - predicted;
  if (reading.first) {
    beam.add(parent, 'clock-step', 0, residual, value, readingVariance);
    return;
  }

  const priorVariance = isOffset
    ? Math.max(0, state.covariance[0]!)
    : varianceOf(state.covariance, reading.row);
  const sigmas = (Math.abs(residual) - resolution / 2) / Math.sqrt(priorVariance + noiseVariance);
  const faultSize = Math.abs(residual) + OUTLIER.sizeSigmas * Math.sqrt(priorVariance + readingVariance);
  const outlierCost = OUTLIER_COST + Math.log(OUTLIER.eFolds * faultSize);
  const hopelessCost = outlierCost + GATE.hopelessCost;
  // A reading that meets a sharp prediction needs no other explanation.
  const questionable = sigmas > GATE.faultSigmas || priorVariance > GATE.varianceRatio * readingVariance;
  if (questionable) beam.add(parent, 'outlier', outlierCost, residual, value, readingVariance);
  if (questionable && isOffset) {
    const cost = Math.log((OUTLIER.eFolds * (faultSize + STEPS.smallMs)) / stepChance(parent, reading));
    beam.add(parent, 'clock-step', cost, residual, value, readingVariance);
  }

  const jumpedCost =
    sigmas > GATE.jumpSigmas ? jumpCost(step, residual, priorVariance + readingVariance) : Infinity;
  if (jumpedCost < hopelessCost) beam.add(parent, 'jump', jumpedCost, residual, value, readingVariance);
  const inlier = innovationOf(residual, priorVariance + noiseVariance, resolution);
  if (inlier.cost < hopelessCost) {
    const variance = inlier.variance - priorVariance;
    beam.add(parent, 'inlier', inlier.cost, residual, predicted + inlier.residual, variance);
  }
}
