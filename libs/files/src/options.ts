import { InputError } from '#calibration';
import { parseTimeMs, zoneSchema } from '#devices';
import iconv from 'iconv-lite';
import { z } from 'zod';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const REPEATED_HOURS = ['earlier', 'later', 'in-order'] as const;
export const DECIMALS = ['point', 'comma'] as const;
export const DELIMITERS = ['tab', 'semicolon', 'pipe', 'comma', 'spaces'] as const;

function pairs(form: string) {
  const pair = z.string().regex(/^[\w.]+:/, `must have the form ${form}`);
  return z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(pair));
}

function isTime(text: string): boolean {
  try {
    return Number.isFinite(parseTimeMs(text, 'start'));
  } catch {
    return false;
  }
}

/** How to read any table. Each option settles something that a file may leave open. Values may come as text. */
export const tableOptionsSchema = z
  .strictObject({
    map: pairs('FIELD:COLUMN').describe('`FIELD:COLUMN`, by heading or number from 1; `FIELD:` reads none'),
    unit: pairs('FIELD:UNIT').describe('`FIELD:UNIT`, such as `offsetMs:s`'),
    decimal: z.enum(DECIMALS).describe('The decimal mark'),
    delimiter: z.enum(DELIMITERS).describe('What stands between cells'),
    encoding: z
      .string()
      .refine((name) => iconv.encodingExists(name), 'must be an encoding such as windows-1251 or shift_jis')
      .describe('Of text that is not UTF-8, UTF-16 or Windows-1252'),
    sheet: z.string().describe("A workbook's sheet, by name or number from 1"),
  })
  .partial();

/** How to read samples and devices. */
export const recordOptionsSchema = tableOptionsSchema
  .extend({
    headerLine: z.coerce.number().int().min(0).describe('The line of the headings; 0 if there are none'),
    // A query string turns a bare plus sign into a space.
    zone: z
      .preprocess((name) => (typeof name === 'string' ? name.replace(/ (?=\d)/, '+') : name), zoneSchema)
      .describe('Of times that have none: `Europe/Berlin`, `UTC` or `+01:00`'),
    dateOrder: z.enum(DATE_ORDERS).describe('Of dates such as 01/02/2025'),
    repeatedHour: z
      .enum(REPEATED_HOURS)
      .describe("Which of a local hour that occurs twice; `in-order` follows each device's rows"),
    start: z
      .preprocess(
        (time) =>
          typeof time === 'string' ? time.replace(/(?<=:\d\d(?:\.\d+)?) (?=\d\d:\d\d$)/, '+') : time,
        z.string().refine(isTime, 'must be an RFC 3339 time with its zone, such as 2026-03-01T04:00:00Z'),
      )
      .describe('When elapsed times were zero, in RFC 3339. Dates are not affected.'),
    device: z.string().describe('The device, for samples with no such column'),
    profile: z.string().describe('The profile, for devices with no such column'),
  })
  .partial();

export type TableOptions = z.infer<typeof tableOptionsSchema>;
export type RecordOptions = z.infer<typeof recordOptionsSchema> & {
  /**
   * A program's stand-ins for options that its user left out. Unlike the options, they give way to the file: `device`
   * to a column of devices, and `start` to a clock with dates, which the elapsed one then agrees with in the first row.
   */
  defaults?: { device?: string; profile?: string; start?: string };
};

/** The values of the `map` or `unit` option, keyed by field name. */
export function byField(
  options: TableOptions,
  option: 'map' | 'unit',
  fields: readonly { name: string }[],
): Map<string, string> {
  const names = fields.map(({ name }) => name);
  return new Map(
    options[option]?.map((pair) => {
      const name = pair.slice(0, pair.indexOf(':'));
      const field = names.find((known) => known.toLowerCase() === name.toLowerCase());
      if (!field) throw new InputError(option, `names ${name}, which is none of ${names.join(', ')}`);
      return [field, pair.slice(name.length + 1).trim()];
    }),
  );
}
