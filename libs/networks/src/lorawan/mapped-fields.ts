// Readings from what the network server's own codec has decoded. No tenant's script runs here.
import { InputError } from '#calibration';
import { isObject, parseInput, parseTimeMs, readingsSchema, type Reading, type Readings } from '#devices';
import type { Uplink } from '../network.js';
import type { IntegrationSettings } from '../settings.js';

/** As seconds this is the year 5138, and as milliseconds 1973. */
const LEAST_UNIX_MS = 1e11;
const NUMERAL = /^[+-]?\d+(\.\d+)?$/;

/** A member whose own name has a dot goes before a nested one. */
function memberAt(value: unknown, path: string): unknown {
  if (!isObject(value) && !Array.isArray(value)) return undefined;
  const members = value as Record<string, unknown>;
  if (Object.hasOwn(members, path)) return members[path];
  const dot = path.indexOf('.');
  const first = path.slice(0, dot);
  return dot > 0 && Object.hasOwn(members, first) ? memberAt(members[first], path.slice(dot + 1)) : undefined;
}

function clockMsOf(value: unknown, name: string): number {
  if (typeof value !== 'number') return parseTimeMs(value, name);
  return value < LEAST_UNIX_MS ? 1000 * value : value;
}

/** The offset of a clock that was read just before the uplink began. */
export const offsetOf = (clockMs: number, { atMs, airtimeMs }: Uplink) =>
  Math.round(clockMs - atMs + airtimeMs);

/** Each member is checked alone, so that a bad one costs no other. */
export function mappedReadings(uplink: Uplink, fields: IntegrationSettings['fields']) {
  const readings: Record<string, unknown> = {};
  const faults: string[] = [];
  for (const [field, path] of Object.entries(fields)) {
    const member = path && memberAt(uplink.decoded, path);
    if (member == null) continue;
    // Many codecs round with toFixed, which gives text.
    const value = typeof member === 'string' && NUMERAL.test(member) ? Number(member) : member;
    const name = `${field} (from ${path})`;
    try {
      const [reading, given] =
        field === 'deviceTime' ? ['offsetMs', offsetOf(clockMsOf(value, name), uplink)] : [field, value];
      readings[reading] = parseInput<unknown>(readingsSchema.shape[reading as Reading], given, name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.message);
    }
  }
  return { readings: readings as Readings, faults };
}
