import { formatTime, timeSchema } from '#devices';
import type { CountedSecret } from '#fleet';
import { z } from 'zod';

export const signingSecretSchema = z
  .object({
    generation: z.int().describe('Counted from 1'),
    createdAt: timeSchema,
    retiredAt: timeSchema.nullable(),
    devices: z.int().describe('Devices that take signed frames and have their key from it'),
    waiting: z.int().describe('Ids that have a key from it, and are not registered or take plain frames'),
  })
  .meta({ id: 'SigningSecret' });

export function presentSigningSecret(secret: CountedSecret): z.infer<typeof signingSecretSchema> {
  const { generation, createdAtMs, retiredAtMs, devices, waiting } = secret;
  return {
    generation,
    createdAt: formatTime(createdAtMs)!,
    retiredAt: formatTime(retiredAtMs),
    devices,
    waiting,
  };
}
