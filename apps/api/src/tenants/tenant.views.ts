import { formatTime, timeSchema } from '#devices';
import type { Tenant } from '#fleet';
import { z } from 'zod';

export const tenantSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    zone: z.string().nullable().describe('The IANA zone in which the console shows times; null is UTC'),
    retentionDays: z.int().nullable().describe('Null keeps samples for ever'),
    historyRetentionDays: z
      .int()
      .nullable()
      .describe('Null keeps updates, cleared alerts and imports for ever'),
    auditRetentionDays: z.int().nullable().describe('Null keeps audit entries for ever'),
    requestsPerMinute: z.int().nullable().describe("Null is the service's default; 0 is no limit"),
    createdAt: timeSchema,
  })
  .meta({ id: 'Tenant' });

export function presentTenant({
  publicId,
  name,
  zone,
  retentionDays,
  historyRetentionDays,
  auditRetentionDays,
  requestsPerMinute,
  createdAtMs,
}: Tenant): z.infer<typeof tenantSchema> {
  return {
    id: publicId,
    name,
    zone,
    retentionDays,
    historyRetentionDays,
    auditRetentionDays,
    requestsPerMinute,
    createdAt: formatTime(createdAtMs)!,
  };
}
