import { formatTime, timeSchema } from '#devices';
import type { AuditEntry } from '#fleet';
import { z } from 'zod';

export const entrySchema = z
  .object({
    at: timeSchema.describe('Wall time'),
    actor: z.string().describe("`service`, `root`, or `key:` and the key's id"),
    action: z.string().describe('What was done to what, such as `update.issued`'),
    device: z.string().nullable(),
    profile: z.string().nullable(),
    message: z.string(),
  })
  .meta({ id: 'AuditEntry' });

export function presentAuditEntry({
  atMs,
  actor,
  action,
  device,
  profile,
  message,
}: AuditEntry): z.infer<typeof entrySchema> {
  return { at: formatTime(atMs)!, actor, action, device, profile, message };
}
