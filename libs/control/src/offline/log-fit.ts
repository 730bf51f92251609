import { cHeader, clockCalibrationSchema, deviceConfigSchema, rtcSectionSchema, timeSchema } from '#devices';
import { z } from 'zod';

const rateSchema = z
  .object({
    ppm: z.number().describe('Positive gains'),
    sigmaPpm: z.number().describe('One standard deviation of that'),
    sPerDay: z.number(),
  })
  .meta({ id: 'NetRate' });

export const logFitSchema = z
  .object({
    device: z.string(),
    ...clockCalibrationSchema.shape,
    rtc: rtcSectionSchema.describe(
      "The trim that cancels the crystal's rate, as in an update. It has no writes if there is none to give",
    ),
    sensor: deviceConfigSchema.shape.sensor.describe('The sensor constants that the trim is made for'),
    status: z
      .enum(['due', 'not-needed', 'withheld', 'no-trim', 'unknown'])
      .describe('Whether the service would write a trim; `unknown` if the log gives no rate'),
    advice: z.string().describe('The reason for that status, in plain sentences'),
    samples: z.object({ count: z.int(), from: timeSchema, to: timeSchema }),
    recentC: z
      .number()
      .nullable()
      .describe("The mean of the log's recent temperatures, at which the rates hold; null if it has none"),
    rate: rateSchema.nullable().describe('Under the trim that was in force; null if it is not known'),
    rateAfter: rateSchema.nullable().describe('To be expected under `rtc`; null if that has no writes'),
    curveAfter: z
      .array(z.object({ tempC: z.number(), ppm: z.number() }))
      .describe('The net rate under `rtc` at each point of `curve`; empty if that has no writes'),
    update: deviceConfigSchema
      .extend({ shiftMs: z.number(), reason: z.string() })
      .nullable()
      .describe('What the service would send, with staging off; null if nothing'),
    disturbances: z.array(z.string()).describe('What the fit left out or allowed for, in plain sentences'),
    findings: z
      .array(z.object({ type: z.string(), message: z.string() }))
      .describe('The alerts that the service would open'),
  })
  .meta({ id: 'LogFit' });

/** What a log says of one device. */
export type LogFit = z.infer<typeof logFitSchema>;

/** The fit's trim as a C header. Its version is 0, since it is no update. */
export function headerOf({ device, rtc, sensor }: LogFit): string {
  return cHeader(`fit of ${device}`, 0, { rtc, sensor });
}
