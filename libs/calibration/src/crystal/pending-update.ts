// An update in doubt is either in force or not. Counting half of its trim would bias the curve by the other half for as
// long as the doubt lasts, so the hypotheses branch on it and the readings decide.
import { ESTIMATOR } from '../tuning.js';
import type { FilterStep } from './filter-steps.js';
import { copy, GAIN, moveOffset } from './filter.js';
import { childOf, type Hypothesis, type PendingEffect } from './hypothesis.js';
import type { Gaussian } from './model.js';
import type { Epoch } from './span.js';

const { firstChance, mistakenChance } = ESTIMATOR.crystal.pending;

/** The probability falls with each step that the update has waited. Otherwise mere waiting would pass for proof. */
const applyChance = ({ pendingSteps }: FilterStep) =>
  Math.max(mistakenChance, firstChance / (1 + pendingSteps));

const gainOf = ({ step, throughout }: PendingEffect): number => step.pendingMs * (throughout ? 1 : 0.5);

export function applyEffect(state: Gaussian, effect: PendingEffect): void {
  moveOffset(
    state,
    gainOf(effect) * (1 + state.mean[GAIN]!),
    effect.throughout ? 0 : effect.step.pendingMs ** 2 / 12,
  );
}

/** The two branches of a hypothesis in a step with an update in doubt. One of them takes over its state. */
export function branchOnPending(parent: Hypothesis, step: FilterStep): Hypothesis[] {
  const { state, pendingApplied: was, effect: previous } = parent;
  const chance = was ? mistakenChance : applyChance(step);
  const stays = childOf(parent, state, -Math.log1p(-chance));
  const turns = childOf(parent, copy(state), -Math.log(chance));
  turns.pendingApplied = !was;
  applyEffect(turns.state, (turns.effect = { step, throughout: false, appliedAfter: !was, previous }));
  if (was)
    applyEffect(stays.state, (stays.effect = { step, throughout: true, appliedAfter: true, previous }));
  return [stays, turns];
}

/** Whether the update in doubt is in force after the steps, given its effects in them and whether it was before. */
export function pendingAppliedAfter(
  steps: readonly FilterStep[],
  effects: readonly PendingEffect[],
  before: boolean,
): boolean {
  const last = effects.at(-1);
  const since = steps.filter(({ atMs }) => atMs >= (last?.step.atMs ?? -Infinity));
  return (last?.appliedAfter ?? before) && !since.some(({ doubtEnds }) => doubtEnds);
}

/** What our trims and shifts did to the offset over the epochs. */
export function ownMsOver(epochs: readonly Epoch[], effects: readonly PendingEffect[]): number {
  const certainMs = epochs.reduce((sum, { span }) => sum + span.ownMs, 0);
  return effects.reduce((sum, effect) => sum + gainOf(effect), certainMs);
}
