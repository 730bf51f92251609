import { HOUR_MS, InputError } from '#calibration';
import { z } from 'zod';
import { CLOCK_STATUSES } from '../dlms/date-time.js';
import { registerValuesSchema, sameRegisters } from './register-values.js';

const TWO_CENTURIES_MS = 200 * 365.25 * 86_400_000;

/** What a sample may carry. The limits bar only what no device can report: a sensor's fault codes are stored. */
export const readingsSchema = z
  .object({
    offsetMs: z
      .number()
      .min(-TWO_CENTURIES_MS)
      .max(TWO_CENTURIES_MS)
      .describe('Device clock minus true time'),
    roundTripMs: z
      .number()
      .min(0)
      .max(HOUR_MS)
      .describe(
        'Of the request that read the clock. Half of it is taken off `deviceTime`, never off `offsetMs`.',
      ),
    clockStatus: z
      .enum(CLOCK_STATUSES)
      .describe('The meter distrusts its clock: the offset is kept out of the fit'),
    tempC: z.number().min(-273.15).max(900).describe('Temperature as the device computed it'),
    adc: z
      .number()
      .min(-32_768)
      .max(2 ** 24)
      .describe('Raw sensor code'),
    vdd: z.number().min(0).max(100).describe('Supply volts'),
    refTempC: z.number().min(-273.15).max(900).describe('A trusted temperature at that moment'),
    errorPpm: z.number().min(-50_000).max(50_000).describe("The bare crystal's error, measured directly"),
    stepMs: z
      .number()
      .min(-TWO_CENTURIES_MS)
      .max(TWO_CENTURIES_MS)
      .describe('Someone else moved the clock by this much'),
    clockReset: z.boolean().describe('The clock was moved by an unknown amount'),
    configVersion: z.int().min(0).max(1e9).describe('The update in force; 0 for none'),
    tsVolts: z.number().min(0).max(100).describe("The charger's TS pin"),
    chargerZone: z.enum(['cold', 'cool', 'normal', 'warm', 'hot']),
    registers: registerValuesSchema.describe(
      'What the trim registers held at `at`, by name, such as `{"OSCTRIM":148}`',
    ),
  })
  .partial();

export type Readings = z.infer<typeof readingsSchema>;
export type Reading = keyof Readings;
export type TimedReadings = Readings & { atMs: number };

export const READINGS = Object.keys(readingsSchema.shape) as Reading[];

/** A sample as the clock fit may see it: without an offset that the meter itself distrusts. */
export function clockReading<Sample extends Readings>(sample: Sample): Sample {
  return sample.clockStatus ? { ...sample, offsetMs: undefined } : sample;
}

/** The readings of `stored` together with those that `sent` adds; undefined if it adds none. */
export function fillIn(stored: TimedReadings, sent: TimedReadings): TimedReadings | undefined {
  let adds = false;
  for (const reading of READINGS) {
    const before = stored[reading];
    const now = sent[reading];
    if (now === undefined) continue;
    if (before === undefined) adds = true;
    else if (
      typeof before === 'object' && typeof now === 'object' ? !sameRegisters(before, now) : before !== now
    ) {
      const text = typeof before === 'object' ? JSON.stringify(before) : before;
      throw new InputError(reading, `is already stored as ${text} for this device and time`);
    }
  }
  return adds ? { ...stored, ...sent } : undefined;
}
