import { InputError } from '#calibration';
import { isDlmsTime, readDlmsTime, type DlmsReading } from '../dlms/date-time.js';
import type { DlmsSettings } from '../dlms/settings.js';
import { parseInput } from '../input/parse.js';
import { checkDataTimeMs, parseDataTimeMs, parseTimeMs } from '../input/time.js';
import { isDsmrTime, readDsmrTimeMs } from './dsmr-time.js';
import { READINGS, readingsSchema, type Reading, type TimedReadings } from './readings.js';

/** A sample as it was sent, with nothing checked yet. */
export type SampleRow = Record<string, unknown>;

const READING_SCHEMAS = new Map<string, (typeof readingsSchema.shape)[Reading]>(
  Object.entries(readingsSchema.shape),
);
const MAIN_READINGS = READINGS.filter((reading) => reading !== 'roundTripMs' && reading !== 'stepIsExact');
const OTHER_FIELDS = ['device', 'at', 'deviceTime'];

/** Whether a row's times may need its profile's `rtc.dlms`. */
export function hasMeterTime({ at, deviceTime }: SampleRow): boolean {
  return isDlmsTime(deviceTime) || isDsmrTime(deviceTime) || isDsmrTime(at);
}

function readDeviceTime(deviceTime: unknown, atMs: number, dlms?: DlmsSettings, zone?: string): DlmsReading {
  if (isDsmrTime(deviceTime))
    return { timeMs: readDsmrTimeMs(deviceTime, 'deviceTime', zone ? { zone } : { ...dlms }, atMs) };
  if (isDlmsTime(deviceTime)) return readDlmsTime(deviceTime, atMs, dlms);
  if (typeof deviceTime === 'string' && /^\d{4}-/.test(deviceTime))
    return { timeMs: parseTimeMs(deviceTime, 'deviceTime') };
  throw new InputError(
    'deviceTime',
    'must be an RFC 3339 time, YYMMDDhhmmss as text, or the 12 bytes of a DLMS date-time as hex',
  );
}

/** `at` is when the request went out, and the device read its clock half a round trip later. */
function addClockReading(sample: TimedReadings, { timeMs, status }: DlmsReading): void {
  if (status) sample.clockStatus = status;
  if (timeMs === undefined) return;
  const offsetMs = timeMs - sample.atMs - (sample.roundTripMs ?? 0) / 2;
  if (!readingsSchema.shape.offsetMs.safeParse(offsetMs).success) {
    if (status === 'invalid') return;
    throw new InputError('deviceTime', 'is more than two centuries from `at`');
  }
  if (Math.abs(offsetMs - (sample.offsetMs ?? offsetMs)) > 1) {
    throw new InputError('deviceTime', `gives an offset of ${offsetMs} ms, which contradicts offsetMs`);
  }
  sample.offsetMs ??= offsetMs;
}

const MAX_IGNORED_FIELDS = 20;

/**
 * Checks one row, or throws an `InputError`. The first names that are not known go into `ignoredFields`.
 * `zone` is that of DSMR times, in place of the profile's.
 * Only the fields that are present are looked at: a whole-object validator costs as much as storing the row.
 */
export function readSample(
  row: SampleRow,
  nowMs: number,
  ignoredFields: Set<string>,
  dlms?: DlmsSettings,
  zone?: string,
): TimedReadings {
  const atMs = isDsmrTime(row.at)
    ? checkDataTimeMs(readDsmrTimeMs(row.at, 'at', zone ? { zone } : { ...dlms }), nowMs)
    : parseDataTimeMs(row.at, nowMs);
  const sample: TimedReadings & SampleRow = { atMs };
  let readings = 0;
  for (const field in row) {
    const value = row[field];
    const schema = READING_SCHEMAS.get(field);
    if (!schema) {
      if (ignoredFields.size < MAX_IGNORED_FIELDS && !OTHER_FIELDS.includes(field)) ignoredFields.add(field);
    } else if (value != null) {
      sample[field] = schema.safeParse(value).success ? value : parseInput<unknown>(schema, value, field);
      readings++;
    }
  }
  if (row.deviceTime != null) addClockReading(sample, readDeviceTime(row.deviceTime, atMs, dlms, zone));
  else if (readings === (sample.roundTripMs === undefined ? 0 : 1))
    throw new InputError('sample', `has no reading: give one of ${MAIN_READINGS.join(', ')}`);
  return sample;
}
