import { InputError, scheduleOf, tariffSchema, type Period, type Standing, type Tariff } from '#calibration';
import { nameSchema, parseInput, parseTimeMs } from '#devices';
import { PLAN_TIMES, STANDINGS } from '#fleet';
import type { FastifyRequest } from 'fastify';
import { DateTime } from 'luxon';
import { z } from 'zod';

const count = (least: number, most: number, usual: number) =>
  z.preprocess((text) => (text ? Number(text) : text), z.int().min(least).max(most).default(usual));

const periodSchema = z.object({
  from: z
    .string()
    .optional()
    .describe(
      "An RFC 3339 time, or a date: its start in the report's zone, which is UTC unless it has another",
    ),
  to: z.string().optional().describe("As `from`. The newest sample's time unless given."),
});

export const historyQuerySchema = periodSchema.extend({
  points: count(10, 5000, 400).describe('The most points in each series'),
});

const filters = {
  profile: nameSchema.optional().describe('Only the devices of this profile'),
  group: nameSchema.optional().describe('Only the devices of this group'),
};
const format = z.enum(['json', 'csv']).optional().describe('JSON unless `Accept` asks for text/csv');

export const scopeQuerySchema = periodSchema.extend(filters);

const savedTariff = nameSchema.optional().describe('The name of a saved tariff');
const zoneSchema = tariffSchema.shape.zone;

const standingSchema = z
  .enum([...STANDINGS, 'not-within'])
  .optional()
  .describe('Lists only these meters; the totals still cover all. `not-within` is outside or unknown.');

export function standingsOf({
  standing,
}: {
  standing?: z.infer<typeof standingSchema>;
}): readonly Standing[] {
  if (standing === undefined) return STANDINGS;
  return standing === 'not-within' ? ['outside', 'unknown'] : [standing];
}

export const issueSchema = z
  .strictObject({
    from: z.string().min(1).describe("An RFC 3339 time, or a date: its start in the report's zone"),
    to: z.string().min(1).describe('As `from`, so a month ends with the first day of the next'),
    ...filters,
    savedTariff,
    zone: zoneSchema
      .optional()
      .describe("For dates, if there is no tariff. Unless given, the tenant's zone."),
  })
  .meta({ id: 'ReportOrder' });

export const issuedMetersQuerySchema = z.object({
  standing: standingSchema,
  limit: count(1, 1000, 100).describe('The most items on a page; CSV lists all'),
  cursor: z.string().optional().describe('The `next` of the page before'),
  format,
});

export const timeOfUseQuerySchema = scopeQuerySchema.extend({
  tariff: z.string().optional().describe('A `Tariff` as JSON text'),
  savedTariff,
  zone: zoneSchema
    .optional()
    .describe("For dates, if there is no tariff. Otherwise the tariff's zone counts."),
  standing: standingSchema,
  limit: count(0, 10_000, 1000).describe('The most meters in JSON; CSV lists all'),
  format,
});

export const syncPlanQuerySchema = z.object({
  days: z
    .preprocess((text) => (text ? Number(text) : text), z.number().min(0).max(3650).default(30))
    .describe('How far to look ahead, in data time; 0 lists what is due already'),
  by: z
    .enum(PLAN_TIMES)
    .default('outsideAt')
    .describe('The time that selects and orders the devices: the expected one, or the cautious one'),
  ...filters,
  limit: count(1, 1000, 100).describe('The most items on a page; CSV lists all'),
  cursor: z.string().optional().describe('The `next` of the page before'),
  format,
});

const YEARS = { fromMs: Date.UTC(1970, 0), toMs: Date.UTC(3000, 0) };

function timeOf(text: string | undefined, field: string, zone: string): number | undefined {
  if (!text) return undefined;
  // An offset's + arrives as a space unless the client encoded it.
  const atMs = /^\d{4}-\d\d-\d\d$/.test(text)
    ? DateTime.fromISO(text, { zone }).toMillis()
    : parseTimeMs(text.replace(/ (?=\d\d:\d\d$)/, '+'), field);
  if (Number.isNaN(atMs)) throw new InputError(field, 'is not a date that exists');
  if (atMs < YEARS.fromMs || atMs > YEARS.toMs)
    throw new InputError(field, 'must lie between the years 1970 and 3000');
  return atMs;
}

/** An empty parameter, as a form sends it, counts as absent. */
export function periodOf({ from, to }: z.infer<typeof periodSchema>, zone = 'UTC'): Partial<Period> {
  return { fromMs: timeOf(from, 'from', zone), toMs: timeOf(to, 'to', zone) };
}

export function tariffOf(tariff: string | undefined): Tariff | undefined {
  if (!tariff) return undefined;
  let given: unknown;
  try {
    given = JSON.parse(tariff);
  } catch {
    throw new InputError('tariff', 'must be JSON');
  }
  return checkedTariff(parseInput(tariffSchema, given, 'tariff'));
}

/** Throws if the bands contradict each other or leave a hole. */
export function checkedTariff(tariff: Tariff): Tariff {
  scheduleOf(tariff);
  return tariff;
}

export function wantsCsv(query: { format?: string }, { headers }: FastifyRequest): boolean {
  return query.format ? query.format === 'csv' : /^\s*text\/csv\b/i.test(headers.accept ?? '');
}
