import { profileSettingsSchema, sensorCalibrationSchema, sensorWarnings } from '#devices';
import type { ProfileEntity } from '#fleet';
import { z } from 'zod';

export const profileSchema = z
  .object({
    name: z.string(),
    ...profileSettingsSchema.shape,
    warnings: z
      .array(z.string())
      .describe('What is wrong with settings that were accepted all the same, and what would mend it'),
  })
  .meta({ id: 'Profile' });

const crystalCurveSchema = z.array(
  z.object({ tempC: z.number(), errorPpm: z.number(), sigmaPpm: z.number() }),
);
export const learnedSchema = z
  .object({
    devices: z.int().describe('Devices in the profile'),
    learnedFrom: z.int().describe('Devices that the curve was learned from'),
    rtc: z.object({
      curve: crystalCurveSchema.describe("The fleet's mean crystal; sigma is its spread"),
      dataSheet: crystalCurveSchema.describe('What it started from'),
    }),
    sensor: sensorCalibrationSchema.optional().describe("The average unit's"),
  })
  .meta({ id: 'ProfileCalibration' });

export function presentProfile({
  name,
  settings,
}: Pick<ProfileEntity, 'name' | 'settings'>): z.infer<typeof profileSchema> {
  return { name, ...settings, warnings: sensorWarnings(settings.sensor) };
}
