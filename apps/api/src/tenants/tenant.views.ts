import { formatTime, timeSchema } from '#devices';
import type { Tenant } from '#fleet';
import { z } from 'zod';

export const tenantSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    retentionDays: z.int().nullable().describe('Null keeps samples for ever'),
    requestsPerMinute: z.int().nullable().describe("Null is the service's default; 0 is no limit"),
    createdAt: timeSchema,
  })
  .meta({ id: 'Tenant' });

export function presentTenant({
  publicId,
  name,
  retentionDays,
  requestsPerMinute,
  createdAtMs,
}: Tenant): z.infer<typeof tenantSchema> {
  return { id: publicId, name, retentionDays, requestsPerMinute, createdAt: formatTime(createdAtMs)! };
}
