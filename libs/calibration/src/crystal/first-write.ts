// Our first write is an experiment. It may replace a trim that nobody told us of, and the chip's step may not be its data
// sheet's. The hypotheses branch on these once, and the readings after the write decide.
import { ESTIMATOR } from '../tuning.js';
import type { FilterStep } from './filter-steps.js';
import { addJump, copy, levelOf, setGain, widenShape } from './filter.js';
import { childOf, type Hypothesis, type WriteEffect } from './hypothesis.js';
import type { FirstWrite, Gaussian } from './model.js';
import { innovationOf } from './quantisation.js';

const { found: FOUND, gains: GAINS, learnedChance: LEARNED_CHANCE } = ESTIMATOR.crystal.firstWrite;

/** A factory trim leaves a clock nearly right at room temperature, so a clock that is far off there seldom has one. */
function replacedChance({ found }: FirstWrite, state: Gaussian): number {
  if (found !== 'unknown') return { known: 0, trim: LEARNED_CHANCE, table: 1, anything: 0 }[found];
  const { ppm, variance } = levelOf(state);
  const costUnder = (sigmaPpm: number) => innovationOf(ppm, sigmaPpm ** 2 + variance, 0).cost;
  const ratio = Math.exp(costUnder(FOUND.barePpm) - costUnder(FOUND.leavesPpm));
  return Math.max(FOUND.leastChance, FOUND.chance * ratio);
}

function effectsOf(write: FirstWrite, state: Gaussian): WriteEffect[] {
  const gains = write.gain ? [{ ...write.gain, chance: LEARNED_CHANCE }] : GAINS;
  const nominal = 1 - gains.reduce((sum, { chance }) => sum + chance, 0);
  const replaced = replacedChance(write, state);
  return [{ chance: nominal, gain: undefined }, ...gains.map((gain) => ({ chance: gain.chance, gain }))]
    .flatMap(({ chance, gain }) => [
      { replaced: false, gain, chance: chance * (1 - replaced) },
      { replaced: true, gain, chance: chance * replaced },
    ])
    .filter(({ chance }) => chance > 0);
}

/** Changes the state at the start of the step in which the write took effect. */
export function applyWriteEffect(state: Gaussian, { replaced, gain }: WriteEffect, step: FilterStep): void {
  const { found, beforeMsPerPpm } = step.firstWrite!;
  if (gain) setGain(state, gain.mean, gain.sigma);
  if (replaced) addJump(state, FOUND.sigmaPpm ** 2, beforeMsPerPpm);
  if (found === 'table') widenShape(state, FOUND.shapeSigmasPpm);
}

/** With `likeliestOnly`, nothing is tried beyond what is expected of the write. */
export function branchOnFirstWrite(
  parent: Hypothesis,
  step: FilterStep,
  likeliestOnly: boolean,
): Hypothesis[] {
  const effects = effectsOf(step.firstWrite!, parent.state).sort((a, b) => b.chance - a.chance);
  return effects.slice(0, likeliestOnly ? 1 : undefined).map((effect) => {
    const child = childOf(parent, copy(parent.state), -Math.log(effect.chance));
    child.write = { effect, tried: effects };
    return child;
  });
}

/** The log-likelihood ratio of the effects for which `holds` against the rest; 0 unless both were tried. */
export function writeLogRatio(
  hypotheses: readonly Hypothesis[],
  holds: (effect: WriteEffect) => boolean,
): number {
  const { write, cost: leastCost } = hypotheses[0]!;
  const tried = write?.tried ?? [];
  const chance = tried.filter(holds).reduce((sum, effect) => sum + effect.chance, 0);
  if (chance === 0 || tried.every(holds)) return 0;
  const weight = (side: boolean) =>
    hypotheses.reduce(
      (sum, { write, cost }) => sum + (holds(write!.effect) === side ? Math.exp(leastCost - cost) : 0),
      Math.exp(-ESTIMATOR.crystal.beam.cost),
    );
  return Math.log(weight(true) / chance) - Math.log(weight(false) / (1 - chance));
}
