import { z } from 'zod';
import { formatTime, timeSchema } from '#devices';
import { ALERT_STATUSES, type Alert } from '../entities/alert.entity.js';

/** An alert with the names of what it is about. */
export type NamedAlert = Alert & { device: string | null; profile: string };

export const alertSchema = z
  .object({
    id: z.string(),
    device: z.string().nullable().describe('Null for an alert about a whole profile'),
    profile: z.string(),
    type: z.string().describe('Such as `clock-offset` or `trim-ineffective`; a later release may add types'),
    status: z.enum(ALERT_STATUSES),
    message: z.string(),
    openedAt: timeSchema.describe('Wall time'),
    clearedAt: timeSchema.nullable(),
  })
  .meta({ id: 'Alert' });

/** An alert as the API and webhooks show it. */
export function presentAlert(alert: NamedAlert): z.infer<typeof alertSchema> {
  const { id, device, profile, type, status, message } = alert;
  const [openedAt, clearedAt] = [formatTime(alert.openedAtMs)!, formatTime(alert.clearedAtMs)];
  return { id, device, profile, type, status, message, openedAt, clearedAt };
}
