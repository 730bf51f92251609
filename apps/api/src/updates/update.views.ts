import { tookEffect, UPDATE_KINDS, UPDATE_STATES } from '#control';
import { deviceConfigSchema, formatTime, shiftWindowSchema, timeSchema } from '#devices';
import { presentUpdate, type UpdateEntity } from '#fleet';
import { z } from 'zod';

export const updateSchema = z
  .object({
    id: z.string().describe('What an ack names it by'),
    device: z.string(),
    version: z.int().describe('A device applies a version at most once, and ignores lower ones'),
    ...deviceConfigSchema.shape,
    shiftMs: z
      .number()
      .optional()
      .describe('A one-off move of the clock, forward if positive; absent for none'),
    shiftWindow: shiftWindowSchema.optional(),
  })
  .meta({ id: 'Update', description: 'The whole wanted state of a device, never a difference' });

export const updateRecordSchema = updateSchema
  .extend({
    kind: z
      .enum(UPDATE_KINDS)
      .describe('`plan` follows from a calibration; `restore` goes back to an earlier state'),
    state: z.enum(UPDATE_STATES),
    reason: z.string().describe('Why it was sent'),
    inDoubt: z.boolean().describe('Pulled and not answered, so it may take effect at any time'),
    createdAt: timeSchema.describe('Wall time'),
    plannedAt: timeSchema.nullable().describe("The device's data time when it was made"),
    appliedAt: timeSchema
      .nullable()
      .describe('When it took effect; without an ack, the latest that it can have'),
    failedAttempts: z.int().describe('How often it was acked as `failed`'),
    failure: z.string().nullable().describe("The ack's `reason`, or how the read-back differed"),
    verdict: z.enum(['verified', 'ineffective']).nullable().describe('Null while the data cannot tell'),
    verdictReason: z.string().nullable().describe('What was measured'),
  })
  .meta({ id: 'UpdateRecord' });

/** With what became of it. */
export function presentUpdateRecord(
  update: UpdateEntity,
  device: string,
): z.infer<typeof updateRecordSchema> {
  const { kind, state, reason, inDoubt, failedAttempts, failure, verdict, verdictReason } = update;
  return {
    ...presentUpdate(update, device),
    kind,
    state,
    reason,
    inDoubt,
    createdAt: formatTime(update.createdAtMs)!,
    plannedAt: formatTime(update.plannedAtMs),
    appliedAt: tookEffect(update) ? formatTime(update.latestAtMs) : null,
    failedAttempts,
    failure,
    verdict,
    verdictReason,
  };
}
