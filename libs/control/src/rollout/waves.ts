import { DAY_MS } from '#calibration';
import type { Policy } from '#devices';
import { z } from 'zod';
import type { Profile, Rollout } from '../record.js';
import type { DeviceState } from '../state.js';
import { CONTROLLER } from '../tuning.js';

const { widening, patienceShare } = CONTROLLER.rollout;

/** The devices of one wave, by how their updates have done. Only the `verified` ones earn the next wave. */
export const waveTallySchema = z.object({
  wave: z.int(),
  devices: z.int(),
  verified: z.int().describe('Devices whose update was measured to work'),
  ineffective: z.int().describe('Devices that are held because theirs did not'),
  undelivered: z.int().describe('Failed or timed out'),
  inconclusive: z.int().describe('Applied, with an effect too small to measure'),
  unmeasured: z.int().describe('Applied, but its clock has not been read long enough since'),
  pending: z.int().describe('Still expected to give a verdict'),
});
export type WaveTally = z.infer<typeof waveTallySchema>;

/** How likely a device is to give a verdict, likeliest first: its clock was read lately, it was heard, or neither. */
export const STANDINGS = ['read', 'heard', 'silent'] as const;
export type Standing = (typeof STANDINGS)[number];

export function wavePct(wave: number, { canaryPct }: Policy): number {
  return canaryPct === 0 ? 100 : Math.min(100, canaryPct * widening ** (wave - 1));
}

/** For the audit log. */
export function waveReach({ wave }: Rollout, policy: Policy): string {
  return `wave ${wave} reaches ${wavePct(wave, policy)}%`;
}

export function isStaging(rollout: Rollout, policy: Policy): boolean {
  return wavePct(rollout.wave, policy) < 100;
}

export function isAdmitted(state: DeviceState, rollout: Rollout, policy: Policy): boolean {
  return state.rolloutId === rollout.id || !isStaging(rollout, policy);
}

/** The times by which staged devices are counted. A limit is undefined until the profile's data reaches back to it. */
export function stagingTimes({ newestAtMs, firstAtMs, settings: { policy } }: Profile) {
  const limitMs = (days: number) => {
    const sinceMs = (newestAtMs ?? -Infinity) - days * DAY_MS;
    return (firstAtMs ?? Infinity) > sinceMs ? undefined : sinceMs;
  };
  return {
    /** A device that has not been heard since is silent, and a clock that has not been read since is unread. */
    heardAfterMs: limitMs(patienceShare * policy.timeoutDays),
    /** No verdict is expected any more from a device that joined earlier, or from a silent one. */
    joinedAfterMs: limitMs(policy.timeoutDays),
    /** An applied update has been watched once its clock has been read this much later. */
    watchMs: patienceShare * policy.timeoutDays * DAY_MS,
  };
}
