import { formatTime, timeSchema } from '#devices';
import type { AuditEntry } from '#fleet';
import { z } from 'zod';

export const entrySchema = z
  .object({
    at: timeSchema.describe('Wall time'),
    actor: z.string().describe('`service`, `root`, or `person:`, `key:` or `integration:` followed by an id'),
    actorName: z.string().nullable().describe("The person's or the key's name at that time"),
    action: z.string().describe('What was done to what, such as `update.issued`'),
    device: z.string().nullable(),
    profile: z.string().nullable(),
    message: z.string(),
  })
  .meta({ id: 'AuditEntry' });

export function presentAuditEntry({
  atMs,
  actor,
  actorName,
  action,
  device,
  profile,
  message,
}: AuditEntry): z.infer<typeof entrySchema> {
  return { at: formatTime(atMs)!, actor, actorName, action, device, profile, message };
}
