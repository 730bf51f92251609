import { formatTime, readingsSchema, timeSchema, type TimedReadings } from '#devices';
import { z } from 'zod';

export const sampleSchema = z
  .object({
    device: z.string(),
    at: timeSchema.describe('True time of the reading'),
    ...readingsSchema.shape,
  })
  .meta({ id: 'Sample' });

export function presentSample(
  device: string,
  { atMs, ...readings }: TimedReadings,
): z.infer<typeof sampleSchema> {
  return { device, at: formatTime(atMs)!, ...readings };
}
