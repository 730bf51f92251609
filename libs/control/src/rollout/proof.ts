// Whether a wave's devices have earned the next wave, and what to tell an admin when they cannot.
import type { Finding } from '#devices';
import { CONTROLLER } from '../tuning.js';
import { countOf, type Staging } from './staging.js';

const { passShare, leastVerified } = CONTROLLER.rollout;

export const STALLED = 'rollout-stalled';

const undecidable = (staging: Staging) =>
  countOf(staging, 'inconclusive') + staging.unread + staging.unserved;

/** The devices that may give a verdict, counting those that will fill the free places. */
function decidable(staging: Staging, places: number): number {
  const holding = countOf(staging, 'devices') - countOf(staging, 'ineffective', 'undelivered');
  return Math.max(places, holding) - undecidable(staging);
}

function areEnough(verified: number, places: number): boolean {
  return verified > leastVerified.share * places || verified >= leastVerified.devices;
}

/** Devices that can give no verdict count neither way, but a few lucky verdicts do not speak for a large wave. */
export function isProven(staging: Staging, places: number): boolean {
  const verified = countOf(staging, 'verified');
  return areEnough(verified, places) && verified > passShare * decidable(staging, places);
}

/** Whether the wave would not be proven even if every device that may give a verdict were verified. */
export function isStuck(staging: Staging, places: number): boolean {
  return !areEnough(decidable(staging, places), places);
}

export function stallOf(staging: Staging): Finding {
  const causes = [
    [
      countOf(staging, 'inconclusive'),
      'The update was too small to verify on',
      'check the trim on a test unit',
    ],
    [staging.unread, 'No clock offsets are arriving from', 'check for silent devices and unread clocks'],
    [
      staging.unserved,
      'No update has been pulled for',
      'check the gateways, and any updates that await approval',
    ],
  ] as const;
  const sentences = causes
    .filter(([devices]) => devices > 0)
    .map(
      ([devices, cause, remedy]) => `${cause} ${devices} ${devices === 1 ? 'device' : 'devices'}: ${remedy}.`,
    );
  return {
    type: STALLED,
    message: [
      'Too few devices can be verified for the next wave to open.',
      ...sentences,
      'To go on without proof, widen the rollout, or set canaryPct to 100.',
    ].join(' '),
  };
}
