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
    stepIsExact: z
      .boolean()
      .describe('`stepMs` was added to the clock as it is, and is no estimate of what a setting did'),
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

function isSame(one: Readings[Reading], other: Readings[Reading]): boolean {
  return typeof one === 'object' && typeof other === 'object' ? sameRegisters(one, other) : one === other;
}

/** The readings of `stored` together with those that `sent` adds or, with `overwrite`, changes; undefined if none. */
export function fillIn(
  stored: TimedReadings,
  sent: TimedReadings,
  overwrite = false,
): TimedReadings | undefined {
  let adds = false;
  for (const reading of READINGS) {
    const before = stored[reading];
    const now = sent[reading];
    if (now === undefined || isSame(before, now)) continue;
    if (before !== undefined && !overwrite) {
      const text = typeof before === 'object' ? JSON.stringify(before) : before;
      throw new InputError(reading, `is already stored as ${text} for this device and time`);
    }
    adds = true;
  }
  return adds ? { ...stored, ...sent } : undefined;
}

function picked(sample: TimedReadings, readings: readonly Reading[]): TimedReadings {
  return { atMs: sample.atMs, ...Object.fromEntries(readings.map((reading) => [reading, sample[reading]])) };
}

/** The readings of `sent` that `stored` lacks or has otherwise, and those of `stored` that they overwrite, if any. */
export function changeOf(
  stored: TimedReadings,
  sent: TimedReadings,
): { brought: TimedReadings; overwritten?: TimedReadings } {
  const changed = READINGS.filter(
    (reading) => sent[reading] !== undefined && !isSame(stored[reading], sent[reading]),
  );
  const lost = changed.filter((reading) => stored[reading] !== undefined);
  return { brought: picked(sent, changed), overwritten: lost.length > 0 ? picked(stored, lost) : undefined };
}

/** Undoes a `changeOf`, except for readings that have changed again since. Undefined if no reading is left. */
export function takeBack(
  stored: TimedReadings,
  brought: TimedReadings,
  overwritten?: TimedReadings,
): TimedReadings | undefined {
  const left: TimedReadings & Record<string, unknown> = { atMs: stored.atMs };
  let hasReading = false;
  for (const reading of READINGS) {
    const now = stored[reading];
    const value = now !== undefined && isSame(now, brought[reading]) ? overwritten?.[reading] : now;
    if (value === undefined) continue;
    left[reading as string] = value;
    hasReading = true;
  }
  return hasReading ? left : undefined;
}
