// Which devices hold a wave's places. A device that may have been written keeps its place until it fails, so the number
// of devices with an unproven trim is bounded.
import { CONTROLLER } from '../tuning.js';
import { isStuck } from './proof.js';
import { candidatesOf, countOf, type Candidate, type Staging } from './staging.js';
import { STANDINGS } from './waves.js';

const { meritRatio, leastMeritPpm } = CONTROLLER.rollout;

export interface Moves {
  /** Staged devices that have pulled nothing, and lose their places and their offers. */
  dismissIds: number[];
  /** Waiting devices to let in, best first. For each device that can no longer be dismissed, the last is left out. */
  admitIds: number[];
}

function exceeds(meritPpm: number, otherPpm: number, ratio: number): boolean {
  return meritPpm > Math.max(ratio * otherPpm, otherPpm + leastMeritPpm);
}

function outranks(waiting: Candidate, staged: Candidate): boolean {
  if (staged.meritPpm === null) return true;
  const lead = STANDINGS.indexOf(staged.standing) - STANDINGS.indexOf(waiting.standing);
  return lead === 0 ? exceeds(waiting.meritPpm!, staged.meritPpm, meritRatio.swap) : lead > 0;
}

/**
 * How many places beyond a stuck wave's own `candidate` may use. Each stands in for a device that gives no verdict, and
 * is only for a device that is likelier to give one.
 */
function sparePlaces(candidate: Candidate, staging: Staging): number {
  if (candidate.standing !== 'read') return 0;
  const gainsMore = exceeds(candidate.meritPpm!, staging.inconclusiveMeritPpm, meritRatio.spare);
  return staging.unread + (gainsMore ? countOf(staging, 'inconclusive') : 0);
}

/** Fills the free places with the best waiting devices, and lets better ones replace those that have pulled nothing. */
export function fillPlaces(staging: Staging, places: number): Moves {
  const moves: Moves = { dismissIds: [], admitIds: [] };
  const failed = countOf(staging, 'ineffective', 'undelivered');
  const mostReached = isStuck(staging, places) ? 2 * places : 0;
  let reached = countOf(staging, 'devices');
  for (const candidate of candidatesOf(staging)) {
    const taken = reached - failed;
    const hasSpare = reached < mostReached && taken < places + sparePlaces(candidate, staging);
    const weakest = staging.unpulled[moves.dismissIds.length];
    if (taken < places) reached++;
    else if (weakest && outranks(candidate, weakest)) moves.dismissIds.push(weakest.id);
    else if (hasSpare) reached++;
    else break;
    moves.admitIds.push(candidate.id);
  }
  return moves;
}

/**
 * Whether better devices may be among those that are pending a refit. Refits go oldest first, so once the best waiting
 * device has had another, every device has had its turn. Steady traffic therefore cannot keep the places empty.
 */
export function awaitsBacklog({ hasBacklog, waiting: [best] }: Staging): boolean {
  return hasBacklog && !best?.heardAgain;
}
