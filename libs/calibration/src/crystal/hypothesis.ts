import type { ProcessNoise } from './filter.js';
import type { FilterStep } from './filter-steps.js';
import type { Gaussian } from './model.js';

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
  /** The number of resyncs since a reading last showed that there was none. */
  resyncs: number;
  /** The estimated offset at the latest reading. */
  readMs: number;
  last: Association | undefined;
  /** Whether an update in doubt is in force, and the latest step in which one was. */
  pendingApplied: boolean;
  effect: PendingEffect | undefined;
}

/** A resync is a clock step to true time, right after the previous reading. A jump is a step of the frequency. */
export type Mode = 'inlier' | 'outlier' | 'clock-step' | 'resync' | 'jump';

/** The mode that a hypothesis gives one reading, linked to the associations before it. */
export interface Association {
  step: FilterStep;
  mode: Mode;
  /** The reading minus the prediction. */
  residual: number;
  /** The Gaussian measurement that the filter takes in the reading's place. */
  value: number;
  variance: number;
  /** The hypothesis's `readMs` before the reading, and its `resyncs` after it. */
  beforeMs: number;
  resyncs: number;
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

/** The sigma of each kind of reading, and the process noise. */
export type Noise = { offsetMs: number; frequencyPpm: number } & ProcessNoise;

export interface NoiseModel {
  noise: Noise;
  resolutionMs: number;
}

/** A linked list of associations or effects as an array, oldest first. */
export function oldestFirst<Link extends { previous: Link | undefined }>(last: Link | undefined): Link[] {
  const links: Link[] = [];
  for (let link = last; link; link = link.previous) links.push(link);
  return links.reverse();
}
