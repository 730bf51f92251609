import { isStaging, ROLLOUT_STATES, wavePct, waveTallySchema } from '#control';
import { formatTime, timeSchema } from '#devices';
import type { RolloutStatus } from '#fleet';
import { z } from 'zod';

export const rolloutSchema = z
  .object({
    id: z.string(),
    profile: z.string(),
    state: z.enum(ROLLOUT_STATES).exclude(['superseded']).describe('An admin pauses it; it stops by itself'),
    reason: z.string().nullable().describe('Why it is not running'),
    startedAt: timeSchema,
    staging: z.boolean().describe('False once every device may have updates'),
    wave: z.int().describe('1 is the canaries'),
    wavePct: z.number().describe("The share of the profile's devices that this wave reaches"),
    requireApproval: z.boolean(),
    awaitingApproval: z.int().describe('Updates that wait for an admin'),
    devices: z.int().describe('In the profile'),
    reached: z.int().describe('Devices that it has let in'),
    waiting: z.int().describe('Devices that need an update and wait for a wave'),
    ...waveTallySchema.pick({ verified: true, ineffective: true, undelivered: true }).shape,
    waves: z.array(waveTallySchema),
  })
  .meta({ id: 'Rollout' });

export function presentRollout({
  profile,
  rollout,
  totals,
  ...counts
}: RolloutStatus): z.infer<typeof rolloutSchema> {
  const { id, state, reason, wave } = rollout;
  const { policy } = profile.settings;
  return {
    id,
    profile: profile.name,
    state: state as Exclude<typeof state, 'superseded'>,
    reason,
    startedAt: formatTime(rollout.createdAtMs)!,
    staging: isStaging(rollout, policy),
    wave,
    wavePct: wavePct(wave, policy),
    requireApproval: policy.requireApproval,
    ...totals,
    reached: totals.devices,
    ...counts,
  };
}
