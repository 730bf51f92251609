// What the controller is told about a rollout that is staging.
import type { Standing, WaveTally } from './waves.js';

/** The merit of a waiting device that can give no verdict. It takes no place in a wave, and waits for the end of staging. */
export const NO_CANARY = -1;

/** A device that may take a place in a wave, or lose one. */
export interface Candidate {
  id: number;
  standing: Standing;
  /** Null for a staged device that has nothing on offer. */
  meritPpm: number | null;
}

export interface Staging {
  /** In the profile. */
  devices: number;
  waves: WaveTally[];
  /** Staged devices that have applied one of the rollout's updates. Needed only until delivery is proven. */
  delivered: number;
  /** Staged devices that are past their time, have pulled an update, and are silent or unread. None is `inconclusive`. */
  unread: number;
  /** Staged devices that are past their time and have pulled nothing. */
  unserved: number;
  /** The highest merit among the `inconclusive` devices; 0 if there is none. */
  inconclusiveMeritPpm: number;
  /** The best of the waiting devices, by standing and then by merit. `heardAgain`: with new data since it began to wait. */
  waiting: (Candidate & { heardAgain: boolean })[];
  /** The weakest of the staged devices that have pulled nothing, weakest first. */
  unpulled: Candidate[];
  /** Whether more than `backlogShare` of the profile's devices are outside the rollout and pending a refit. */
  hasBacklog: boolean;
}

export const candidatesOf = ({ waiting }: Staging) =>
  waiting.filter(({ meritPpm }) => meritPpm !== NO_CANARY);

export function countOf({ waves }: Staging, ...counts: (keyof WaveTally)[]): number {
  return waves.flatMap((wave) => counts.map((count) => wave[count])).reduce((sum, count) => sum + count, 0);
}
