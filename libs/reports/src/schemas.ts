import { tariffSchema, wrongBandSchema } from '#calibration';
import { DUE_CAUSES } from '#control';
import { z } from 'zod';
import { CAUSE_NAMES } from './causes.js';

const STANDINGS = ['within', 'outside', 'unknown'] as const;

const time = z.iso.datetime();
const figure = z.number().nullable();
const counts = { within: z.int(), outside: z.int(), unknown: z.int() };
const limits = { maxOffsetS: z.number(), maxErrorSPerDay: z.number() };
const scope = { from: time, to: time, profile: z.string().nullable(), group: z.string().nullable() };

const tariffEffect = {
  coveredDays: z.number().describe('The time between usable readings, for which the estimate was made'),
  withTrimtab: wrongBandSchema,
  withoutTrimtab: wrongBandSchema,
};

export const meterReportSchema = z
  .object({
    device: z.string(),
    profile: z.string(),
    group: z.string().nullable(),
    standing: z.enum(STANDINGS),
    reason: z.string().nullable().describe('Why it is not within'),
    cause: z.enum(CAUSE_NAMES).nullable().describe("The main reason, as one of the report's `causes`"),
    ...limits,
    readings: z.int().describe('Offset readings in the period'),
    strays: z.int().describe('Readings that were left out as outliers'),
    worstOffsetMs: figure.describe('The usable reading furthest from zero; positive is ahead'),
    worstOffsetAt: time.nullable(),
    rateSPerDay: figure.describe('The mean over the period, without shifts and steps'),
    worstRateSPerDay: figure.describe('Over seven days on end; this is held against the limit'),
    worstRateSigmaSPerDay: figure.describe('One standard deviation of that'),
    sPerDayPerC: figure.describe('How the rate moved with temperature'),
    worstSPerMonth: figure.describe('The largest drift in 30 days'),
    updates: z.int().describe('Applied in the period'),
    shifts: z.int(),
    shiftedMs: z.number().describe('The sum of those shifts'),
    untrimmedWorstOffsetMs: figure.describe('An estimate, had the clock never been trimmed or shifted'),
    tariff: z.object(tariffEffect).nullable(),
  })
  .meta({ id: 'MeterReport' });

const targetSchema = z
  .object({
    name: z.enum(['rate', 'temperature', 'month']),
    description: z.string(),
    limit: z.number().describe('In `unit`, either way from zero'),
    unit: z.string(),
    status: z.enum(['met', 'not-met', 'unknown']).describe('Met only if every meter is within'),
    ...counts,
    worst: figure.describe('In `unit`: the figure furthest from zero, of the meters that it tells about'),
  })
  .meta({ id: 'Target' });

const causeSchema = z
  .object({
    cause: z.enum(CAUSE_NAMES),
    standing: z.enum(STANDINGS).exclude(['within']),
    description: z.string(),
    meters: z.int(),
    money: figure.describe('What those meters have booked to the wrong band; null without a tariff'),
  })
  .meta({ id: 'ReportCause' });

/** All of a report but its list of meters. */
export const findingsSchema = z.object({
  ...scope,
  zone: z.string().describe("The IANA zone in which the period's dates were read"),
  summary: z.object({ meters: z.int(), ...counts, updates: z.int(), shifts: z.int() }),
  limits: z
    .array(z.object({ profile: z.string(), ...limits, meters: z.int(), ...counts }))
    .describe("Each profile's own limits, and how its meters kept them"),
  causes: z.array(causeSchema).describe('Why meters are outside or unknown; each meter counts once'),
  targets: z.array(targetSchema).describe('The three of Analog Devices AN-949'),
  tariff: z
    .object({ given: tariffSchema, ...tariffEffect })
    .nullable()
    .describe('Estimates, summed over all meters'),
  assumptions: z.array(z.string()),
});

export const timeOfUseReportSchema = z
  .object({
    ...findingsSchema.shape,
    meters: z
      .array(meterReportSchema)
      .describe('Outside, then unknown, then within; the worst first in each'),
    omitted: z.int().describe('Meters beyond `limit`. The totals include them, and the CSV lists them.'),
  })
  .meta({ id: 'TimeOfUseReport' });

const percentilesSchema = z.object({ p50: z.number(), p95: z.number(), max: z.number() }).meta({
  id: 'Percentiles',
  description: 'Of sizes, whatever their sign, in the unit of the field that holds them',
});

const spreadSchema = z
  .object({
    devices: z.int().describe('Those of the sample for which the figure is known'),
    bins: z
      .array(z.object({ lower: figure, upper: figure, now: z.int(), untrimmed: z.int() }))
      .describe(
        'Counts of devices. Edges are signed, and further apart away from zero; null is an open end.',
      ),
    now: percentilesSchema.nullable(),
    untrimmed: percentilesSchema.nullable(),
  })
  .meta({ id: 'Spread' });

const trendPointSchema = z
  .object({
    at: time,
    devices: z.int().describe('Those of the sample whose offset is known at that time'),
    within: z.int().describe('Of these, those within `maxOffsetS`'),
    untrimmedWithin: z.int(),
    offsetMs: percentilesSchema,
    untrimmedOffsetMs: percentilesSchema,
  })
  .meta({ id: 'TrendPoint' });

const standings = { devices: z.int(), ...counts };

export const fleetReportSchema = z
  .object({
    ...scope,
    summary: z.object(standings).describe("Every device, at its newest sample's time"),
    profiles: z.array(z.object({ name: z.string(), part: z.string(), ...limits, ...standings })),
    groups: z.array(z.object({ name: z.string(), ...standings })).describe('The 200 largest'),
    sampled: z.object({
      withData: z.int().describe('Devices that have sent a sample'),
      spread: z.int().describe('Of these, how many the spreads are drawn from'),
      trend: z.int().describe('And how many the trend is drawn from'),
    }),
    offsetMs: spreadSchema,
    rateSPerDay: spreadSchema,
    trend: z.array(trendPointSchema).describe('From `from` to `to`; times with no known offset are left out'),
  })
  .meta({ id: 'FleetReport' });

export const deviceHistorySchema = z
  .object({
    from: time,
    to: time,
    ...limits,
    readings: z.int().describe('Offset readings in the period, before thinning'),
    offsets: z
      .array(z.object({ at: time, offsetMs: z.number(), untrimmedOffsetMs: z.number() }))
      .describe('Real readings: the lowest and the highest of each bucket'),
    strays: z
      .array(z.object({ at: time, offsetMs: z.number() }))
      .describe('Readings that were left out as outliers, thinned alike'),
    temperatures: z.array(z.object({ at: time, minC: z.number(), meanC: z.number(), maxC: z.number() })),
    temperatureHours: z.array(z.object({ tempC: z.number(), hours: z.number() })).describe('By whole degree'),
    steps: z
      .array(z.object({ at: time, stepMs: z.number(), announced: z.boolean() }))
      .describe('The latest moves of the clock by somebody else'),
  })
  .meta({ id: 'DeviceHistory' });

export const syncPlanItemSchema = z
  .object({
    device: z.string(),
    profile: z.string(),
    group: z.string().nullable(),
    setBy: time.describe(
      'Set by this time, about 99 clocks in 100 are still inside; never after `outsideAt`',
    ),
    outsideAt: time.describe('When the clock is expected to leave `maxOffsetS`, or left it'),
    asOf: time.describe("The data time that `days` counts from: the profile's, or the device's own if later"),
    cause: z.enum(DUE_CAUSES).describe('Setting the clock is enough for `drift`; see docs/reports.md'),
    maxOffsetS: z.number(),
    offsetAt: time.describe("The time of the device's newest sample"),
    offsetMs: z.number().describe("The clock less true time then, without its time reference's error"),
    offsetSigmaMs: figure.describe('One standard deviation of that'),
    rateSPerDay: figure.describe(
      'What it gains under the trim in force, at recent temperatures; null if unknown',
    ),
    rateSigmaSPerDay: figure.describe('One standard deviation of that'),
  })
  .meta({ id: 'SyncPlanItem' });

export type SyncPlanItem = z.infer<typeof syncPlanItemSchema>;
export type MeterReport = z.infer<typeof meterReportSchema>;
export type Findings = z.infer<typeof findingsSchema>;
export type TimeOfUseReport = z.infer<typeof timeOfUseReportSchema>;
export type FleetReport = z.infer<typeof fleetReportSchema>;
export type DeviceHistory = z.infer<typeof deviceHistorySchema>;
