import { isStaging, ROLLOUT_STATES, wavePct, waveTallySchema } from '#control';
import { formatTime, timeSchema } from '#devices';
import type { ProgressCounts, RolloutStatus } from '#fleet';
import { z } from 'zod';

export const rolloutSchema = z
  .object({
    id: z.string(),
    profile: z.string(),
    state: z.enum(ROLLOUT_STATES).exclude(['superseded']).describe('A person pauses it; it stops by itself'),
    reason: z.string().nullable().describe('Why it is not running'),
    startedAt: timeSchema,
    staging: z.boolean().describe('False once every device may have updates'),
    wave: z.int().describe('1 is the canaries'),
    wavePct: z.number().describe("The share of the profile's devices that this wave reaches"),
    nextWavePct: z.number().describe('The share that the next wave would reach'),
    requireApproval: z.boolean(),
    awaitingApproval: z.int().describe('Updates that wait for an admin'),
    devices: z.int().describe('In the profile'),
    reached: z
      .int()
      .describe('Devices that it has let in. Their updates may not have been approved or delivered yet.'),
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
    nextWavePct: wavePct(wave + 1, policy),
    requireApproval: policy.requireApproval,
    ...totals,
    reached: totals.devices,
    ...counts,
  };
}

const devices = (description: string) => z.int().describe(description);

export const progressSchema = z
  .object({
    planned: devices('Devices for which the rollout has an update, delivered or not'),
    delivered: devices('Of those, the devices that have applied one'),
    verified: devices('Of those, the devices whose clock has shown that it works'),
    open: z
      .object({
        awaitingApproval: devices('No gateway gets the update until an admin approves it'),
        withheld: devices('No gateway gets the update while the rollout is not running'),
        offered: devices('The update waits for a gateway to pull it'),
        withGateway: devices('A gateway has pulled the update, and has not answered'),
      })
      .describe('Devices whose newest update has not taken effect yet, by what it waits for'),
    rollBack: z
      .object({
        devices: devices('They have, or may have, an update of this rollout, and are not held'),
        verified: devices('Of those, the devices whose update was measured to work'),
        toFactory: devices(
          'Of those, the devices with no earlier update, which go back to the state as found',
        ),
        held: devices('They have such an update and keep it, because they are held'),
        restored: devices('They have applied the update that takes them back'),
        restoring: devices('That update is due'),
        failed: devices('That update failed, was rejected or timed out'),
      })
      .describe('What a roll-back does, and how far it has got. A shift is never taken back.'),
  })
  .meta({ id: 'RolloutProgress' });

export function presentProgress(counts: ProgressCounts): z.infer<typeof progressSchema> {
  const { planned, delivered, verified, awaitingApproval, withheld, offered, withGateway } = counts;
  return {
    planned,
    delivered,
    verified,
    open: { awaitingApproval, withheld, offered, withGateway },
    rollBack: {
      devices: counts.goingBack,
      verified: counts.verifiedGoingBack,
      toFactory: counts.goingToFactory,
      held: counts.held,
      restored: counts.restored,
      restoring: counts.restoring,
      failed: counts.notRestored,
    },
  };
}
