import { InputError } from '#calibration';
import { z } from 'zod';

export const timeSchema = z.string().meta({ format: 'date-time' });

const RFC_3339 = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(?:\.\d+)?(?:[Zz]|[+-]\d\d:\d\d)?$/;
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const YEAR_2000_MS = Date.UTC(2000, 0, 1);
/** A gateway's own clock may be a little ahead of ours. */
const FUTURE_SLACK_MS = 10 * 60_000;

/** The number at two digits of `text`. Capturing and converting each part took a third of ingest's time. */
function twoDigits(text: string, at: number): number {
  return 10 * text.charCodeAt(at) + text.charCodeAt(at + 1) - 11 * 48;
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && isLeap ? 29 : (DAYS_IN_MONTH[month - 1] ?? 0);
}

/** Reads an RFC 3339 time to the millisecond. `Date.parse` would take 30 February and times with no zone. */
export function parseTimeMs(text: unknown, field: string): number {
  if (typeof text !== 'string' || !RFC_3339.test(text)) {
    throw new InputError(field, 'must be an RFC 3339 time, such as 2026-03-01T04:00:00Z');
  }
  const isUtc = text.endsWith('Z') || text.endsWith('z');
  const zoneAt = text.length - (isUtc ? 1 : 6);
  if (!isUtc && text[zoneAt] !== '+' && text[zoneAt] !== '-') {
    throw new InputError(field, 'has no time zone: end it with Z or an offset such as +01:00');
  }

  const year = 100 * twoDigits(text, 0) + twoDigits(text, 2);
  const [month, day] = [twoDigits(text, 5), twoDigits(text, 8)];
  const [hour, minute, second] = [twoDigits(text, 11), twoDigits(text, 14), twoDigits(text, 17)];
  const zoneHour = isUtc ? 0 : twoDigits(text, zoneAt + 1);
  const zoneMinute = isUtc ? 0 : twoDigits(text, zoneAt + 4);
  const dateExists = year >= 100 && day >= 1 && day <= daysIn(year, month);
  if (!dateExists || hour > 23 || minute > 59 || second > 60 || zoneHour > 23 || zoneMinute > 59) {
    throw new InputError(field, 'is not a date and time that exists');
  }
  let ms = 0;
  for (let at = 20; at < 23; at++) ms = 10 * ms + (at < zoneAt ? text.charCodeAt(at) - 48 : 0);
  const zoneMinutes = (text[zoneAt] === '-' ? -1 : 1) * (60 * zoneHour + zoneMinute);
  return Date.UTC(year, month - 1, day, hour, minute - zoneMinutes, second, ms);
}

/** The `at` of a sample or an ack. One wrong date far ahead would time out every update of its profile. */
export function parseDataTimeMs(value: unknown, nowMs: number): number {
  if (value == null) throw new InputError('at', 'is required');
  return checkDataTimeMs(parseTimeMs(value, 'at'), nowMs);
}

export function checkDataTimeMs(atMs: number, nowMs: number): number {
  if (atMs < YEAR_2000_MS) throw new InputError('at', 'is before the year 2000');
  if (atMs > nowMs + FUTURE_SLACK_MS) throw new InputError('at', 'is in the future');
  return atMs;
}

/** RFC 3339 in UTC; null for a time that is absent or unbounded. */
export function formatTime(atMs: number | null | undefined): string | null {
  return atMs != null && Number.isFinite(atMs) ? new Date(atMs).toISOString() : null;
}
