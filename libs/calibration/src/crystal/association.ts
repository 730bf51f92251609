// Data association: the modes that can explain a reading, the cost of each, and its effect on the filter.
import { ESTIMATOR } from '../tuning.js';
import { clamp } from '../units.js';
import type { FilterStep, Reading } from './filter-steps.js';
import { addRandomWalk, observe, observeOffset, resetOffset, WALK } from './filter.js';
import { childOf, type Association, type Hypothesis, type Mode, type NoiseModel } from './hypothesis.js';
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
export function applyAssociation(state: Gaussian, association: Association): void {
  const { step, mode, residual, value, variance } = association;
  const { kind, row } = step.reading!;
  if (mode === 'outlier') return;
  if (mode === 'clock-step') return resetOffset(state, value, variance);
  if (mode === 'jump') addRandomWalk(state, jumpPpm(step, residual) ** 2, step.msPerPpm);
  if (kind === 'offset') observeOffset(state, value, variance);
  else observe(state, row, value, variance);
}

/** Adds the branches for a reading to `into`. They share the parent's state, which has not yet been updated. */
export function branch(parent: Hypothesis, step: FilterStep, model: NoiseModel, into: Hypothesis[]): void {
  const { noise, resolutionMs } = model;
  const { state, lastMissed } = parent;
  const reading = step.reading!;
  const isOffset = reading.kind === 'offset';
  const resolution = isOffset ? resolutionMs : 0;
  const noiseVariance = reading.variance + (isOffset ? noise.offsetMs : noise.frequencyPpm) ** 2;
  const readingVariance = noiseVariance + (resolution * resolution) / 12;
  const predicted = dot(reading.row, state.mean);
  const residual = reading.value - predicted;

  const add = (mode: Mode, cost: number, value = reading.value, variance = readingVariance) => {
    const child = childOf(parent, state, cost);
    child.clockSteps += Number(mode === 'clock-step' && isUnexplained(reading));
    child.last = {
      step,
      mode,
      residual,
      value,
      variance,
      walkPpm: state.mean[WALK]!,
      lastMissed,
      previous: parent.last,
    };
    into.push(child);
  };
  if (reading.first) return add('clock-step', 0);

  const priorVariance = isOffset
    ? Math.max(0, state.covariance[0]!)
    : varianceOf(state.covariance, reading.row);
  const sigmas = (Math.abs(residual) - resolution / 2) / Math.sqrt(priorVariance + noiseVariance);
  const faultSize = Math.abs(residual) + OUTLIER.sizeSigmas * Math.sqrt(priorVariance + readingVariance);
  const outlierCost = OUTLIER_COST + Math.log(OUTLIER.eFolds * faultSize);
  const hopelessCost = outlierCost + GATE.hopelessCost;
  // A reading that meets a sharp prediction needs no other explanation.
  const questionable = sigmas > GATE.faultSigmas || priorVariance > GATE.varianceRatio * readingVariance;
  if (questionable) add('outlier', outlierCost);
  if (questionable && isOffset) {
    const cost = Math.log((OUTLIER.eFolds * (faultSize + STEPS.smallMs)) / stepChance(parent, reading));
    add('clock-step', cost);
  }

  const jumpedCost =
    sigmas > GATE.jumpSigmas ? jumpCost(step, residual, priorVariance + readingVariance) : Infinity;
  if (jumpedCost < hopelessCost) add('jump', jumpedCost);
  const inlier = innovationOf(residual, priorVariance + noiseVariance, resolution);
  if (inlier.cost < hopelessCost)
    add('inlier', inlier.cost, predicted + inlier.residual, inlier.variance - priorVariance);
}
