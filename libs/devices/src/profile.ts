import { z } from 'zod';
import { chargerSectionSchema, chargerSettingsSchema } from './chargers/index.js';
import { frameSettingsSchema } from './firmware/settings.js';
import { policySchema } from './policy.js';
import { rtcSectionSchema, rtcSettingsSchema } from './rtc/index.js';
import { sensorFactorySchema, sensorSectionSchema, sensorSettingsSchema } from './sensors/index.js';

/** One hardware design, and how its devices are to be treated. */
export const profileSettingsSchema = z.strictObject({
  rtc: rtcSettingsSchema,
  sensor: sensorSettingsSchema.optional(),
  charger: chargerSettingsSchema.optional(),
  frames: frameSettingsSchema.optional(),
  policy: policySchema.prefault({}),
});

/** What the production line knows of one unit. */
export const factorySchema = z
  .strictObject({
    errorPpm: z.number().min(-50_000).max(50_000).optional().describe("The bare crystal's error at `tempC`"),
    tempC: z.number().min(-100).max(200).optional().describe('The temperature of that measurement'),
    correctionPpm: z.number().min(-50_000).max(50_000).optional().describe('The trim already in force'),
    sensor: sensorFactorySchema.optional(),
  })
  .meta({ id: 'Factory' });

/** The whole state that an update asks a device to take. */
export const deviceConfigSchema = z.object({
  rtc: rtcSectionSchema,
  sensor: sensorSectionSchema.optional(),
  charger: chargerSectionSchema.optional(),
});

export type ProfileSettings = z.infer<typeof profileSettingsSchema>;
export type Factory = z.infer<typeof factorySchema>;
export type DeviceConfig = z.infer<typeof deviceConfigSchema>;
