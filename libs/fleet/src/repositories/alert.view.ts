import { ALERT_KINDS, formatTime, SEVERITIES, timeSchema } from '#devices';
import { z } from 'zod';
import { ALERT_STATUSES, type Alert } from '../entities/alert.entity.js';

/** An alert with the names of what it is about. */
export type NamedAlert = Alert & { device: string | null; profile: string; group: string | null };

export const alertSchema = z
  .object({
    id: z.string(),
    device: z.string().nullable().describe('Null for an alert about a whole profile'),
    profile: z.string(),
    group: z.string().nullable().describe("The device's group"),
    type: z.string().describe('Such as `clock-offset` or `trim-ineffective`; a later release may add types'),
    severity: z.enum(SEVERITIES).describe('Follows from the type'),
    status: z.enum(ALERT_STATUSES),
    message: z.string().describe('What was found, and why if that is known'),
    advice: z.string().describe('What to do about it'),
    notes: z
      .array(
        z.object({ at: timeSchema, actor: z.string(), actorName: z.string().nullable(), text: z.string() }),
      )
      .describe('The latest notes, oldest first'),
    snoozedUntil: timeSchema
      .nullable()
      .describe('It counts as acknowledged until then, and is then open again'),
    openedAt: timeSchema.describe('Wall time'),
    clearedAt: timeSchema.nullable(),
  })
  .meta({ id: 'Alert' });

/** An alert as the API and webhooks show it. */
export function presentAlert(alert: NamedAlert): z.infer<typeof alertSchema> {
  const { id, device, profile, group, type, status, message } = alert;
  const { severity, advice } = ALERT_KINDS[type];
  return {
    ...{ id, device, profile, group, type, severity, status, message, advice },
    notes: (alert.notes ?? []).map(({ atMs, actor, text }) => ({
      at: formatTime(atMs)!,
      actor: actor.id,
      actorName: actor.name,
      text,
    })),
    snoozedUntil: formatTime(alert.snoozedUntilMs),
    openedAt: formatTime(alert.openedAtMs)!,
    clearedAt: formatTime(alert.clearedAtMs),
  };
}
