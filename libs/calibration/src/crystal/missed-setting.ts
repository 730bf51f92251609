// A head-end may miss a clock, once or for good, so the hypotheses branch on each setting that is due.
import { ESTIMATOR } from '../tuning.js';
import type { FilterStep } from './filter-steps.js';
import { copy } from './filter.js';
import { childOf, type Hypothesis } from './hypothesis.js';

const { setting: SETTING } = ESTIMATOR.crystal;

/** Marks the hypothesis as having seen the setting, and gives its twin that missed it, if it can have been missed. */
export function branchOnSetting(parent: Hypothesis, step: FilterStep): Hypothesis | undefined {
  const chance = parent.lastMissed ? SETTING.missedAgainChance : SETTING.missedChance;
  parent.lastMissed = false;
  if (!step.setting!.ifMissed) return undefined;
  const twin = childOf(parent, copy(parent.state), -Math.log(chance));
  twin.lastMissed = true;
  twin.missed = { step, previous: parent.missed };
  parent.cost -= Math.log1p(-chance);
  return twin;
}
