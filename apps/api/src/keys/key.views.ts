import { formatTime, timeSchema } from '#devices';
import { ROLES, type UserKey } from '#fleet';
import { z } from 'zod';

export const keySchema = z
  .object({
    id: z.string(),
    role: z.enum(ROLES),
    group: z.string().nullable().describe('The group that a gateway key is confined to'),
    name: z.string().nullable().describe('A label for people'),
    expiresAt: timeSchema.nullable(),
    createdAt: timeSchema,
  })
  .meta({ id: 'Key' });

export function presentKey({
  id,
  role,
  groupName,
  name,
  expiresAtMs,
  createdAtMs,
}: UserKey): z.infer<typeof keySchema> {
  return {
    id,
    role,
    group: groupName,
    name,
    expiresAt: formatTime(expiresAtMs),
    createdAt: formatTime(createdAtMs)!,
  };
}
