import type { ProcessNoise } from './filter.js';
import type { FilterStep } from './filter-steps.js';
import type { Gain, Gaussian } from './model.js';

/** One component of the Gaussian sum: a mode for each reading so far, and the Kalman filter's state given those. */
export interface Hypothesis {
  state: Gaussian;
  /** Minus the logarithm of the joint probability of the hypothesis and the readings. */
  cost: number;
  /** The probability, within the hypothesis, that the crystal is no ordinary member of its fleet. */
  unlikeFleet: number;
  factoryValid: boolean;
  /** The number of unannounced clock steps, the marginalised past included. */
  clockSteps: number;
  /** Whether the last setting that was due was missed, and the latest step in which one was. */
  lastMissed: boolean;
  missed: MissedSetting | undefined;
  /** What the first write did, out of the effects that were tried, likeliest first. Absent unless it is in the window. */
  write: { effect: WriteEffect; tried: WriteEffect[] } | undefined;
  last: Association | undefined;
  /** Whether an update in doubt is in force, and the latest step in which one was. */
  pendingApplied: boolean;
  effect: PendingEffect | undefined;
}

/** A jump is a step of the frequency. */
export type Mode = 'inlier' | 'outlier' | 'clock-step' | 'jump';

/** The mode that a hypothesis gives one reading, linked to the associations before it. */
export interface Association {
  step: FilterStep;
  mode: Mode;
  /** The reading minus the prediction. */
  residual: number;
  /** The Gaussian measurement that the filter takes in the reading's place. */
  value: number;
  variance: number;
  /** The hypothesis's walk and its `lastMissed`, before the reading. */
  walkPpm: number;
  lastMissed: boolean;
  previous: Association | undefined;
}

/** A step in which a hypothesis has the update in doubt in force, linked to the earlier such steps. */
export interface PendingEffect {
  step: FilterStep;
  /** Whether the update is in force for all of the step, or for an unknown part of it. */
  throughout: boolean;
  appliedAfter: boolean;
  previous: PendingEffect | undefined;
}

/** A step in which a hypothesis has the setting missed, linked to the earlier such steps. */
interface MissedSetting {
  step: FilterStep;
  previous: MissedSetting | undefined;
}

/** What a hypothesis takes the first write to have done, beyond what was sent. */
export interface WriteEffect {
  replaced: boolean;
  gain?: Gain;
  /** Its prior probability. */
  chance: number;
}

export type NoiseLevels = { offsetMs: number; frequencyPpm: number } & ProcessNoise;

/** The sigma of each kind of reading, and the process noise. `onTick`: whole seconds are sent as they begin, so they are exact. */
export type Noise = NoiseLevels & { onTick: boolean };

export interface NoiseModel {
  noise: Noise;
  resolutionMs: number;
  /** For scoring a sync rule: no setting is missed, and fewer hypotheses are kept. */
  scoring?: boolean;
  /** The first write does only what is expected of it. */
  expectedWrite?: boolean;
}

/** A linked list of associations or effects as an array, oldest first. */
export function oldestFirst<Link extends { previous: Link | undefined }>(last: Link | undefined): Link[] {
  const links: Link[] = [];
  for (let link = last; link; link = link.previous) links.push(link);
  return links.reverse();
}

/** A branch of a hypothesis. Its fields are spelt out because a spread costs several times as much, in the innermost loop. */
export function childOf(parent: Hypothesis, state: Gaussian, addedCost: number): Hypothesis {
  return {
    state,
    cost: parent.cost + addedCost,
    unlikeFleet: parent.unlikeFleet,
    factoryValid: parent.factoryValid,
    clockSteps: parent.clockSteps,
    lastMissed: parent.lastMissed,
    missed: parent.missed,
    write: parent.write,
    last: parent.last,
    pendingApplied: parent.pendingApplied,
    effect: parent.effect,
  };
}
