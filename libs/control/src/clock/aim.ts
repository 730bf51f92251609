import { clamp, S_PER_DAY_PER_PPM } from '#calibration';
import {
  MS_PER_DAY_PER_PPM,
  untouchedSection,
  type RtcSettings,
  type Policy,
  type PpmByTemperature,
  type RtcSection,
} from '#devices';
import { CONTROLLER } from '../tuning.js';

const { mostRateShare, longestDays } = CONTROLLER.steering;

/** The best trim, and a measure by which to compare any other trim with it. */
export interface Aim {
  rtc: RtcSection;
  /** The part of the trim that is there to work off the offset. */
  steerPpm: number;
  /** The correction that the crystal needs, before steering and rounding, by temperature on the fit scale. */
  neededPpm: PpmByTemperature;
  /** The size of the rate error to expect under a correction, given by the temperature that firmware computes. */
  missPpm: (correction: PpmByTemperature) => number;
  /** The least reduction of `missPpm` that is worth a transmission. */
  worthPpm: number;
}

/** For a part with no trim, no correction is better than any other. */
export function aimNone(rtc: RtcSettings): Aim {
  return { rtc: untouchedSection(rtc), steerPpm: 0, neededPpm: () => 0, missPpm: () => 0, worthPpm: 0 };
}

export const limitPpm = (policy: Policy) => policy.maxErrorSPerDay / S_PER_DAY_PER_PPM;
export const limitMs = (policy: Policy) => 1000 * policy.maxOffsetS;

export const mostSteeringPpm = (policy: Policy) => mostRateShare * limitPpm(policy);

/** Close to the mean of |x| for a normal x, except that all errors within their own uncertainty count the same. */
export const expectedSize = (mean: number, sigma: number) =>
  Math.sqrt(Math.max(mean * mean, sigma * sigma) + (2 / Math.PI) * sigma * sigma);

/** The rate that takes the offset beyond `deadMs` back to zero over `days`; none if that would take too long. */
export function steering(offsetMs: number, deadMs: number, days: number, mostPpm: number): number {
  if (Math.abs(offsetMs) > mostPpm * longestDays * MS_PER_DAY_PER_PPM + deadMs) return 0;
  const beyondMs = offsetMs - clamp(offsetMs, -deadMs, deadMs);
  return clamp(-beyondMs / (days * MS_PER_DAY_PER_PPM), -mostPpm, mostPpm);
}
