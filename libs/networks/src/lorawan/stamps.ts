// An uplink's time stamps, in ms since 1970 with their fraction, and the choice among them.
import { InputError } from '#calibration';
import { parseTimeMs } from '#devices';
import type { Uplink } from '../network.js';

/** GPS time began on 6 January 1980, and has gained 18 leap seconds on UTC since. */
export const GPS_EPOCH_MS = (315_964_800 - 18) * 1000;

const YEAR_2000_MS = Date.UTC(2000, 0, 1);
const GPS_AGREES_MS = 1000;

/** Reads an RFC 3339 time, with the digits past the millisecond. */
export function parseStampMs(text: unknown, field: string): number {
  const wholeMs = parseTimeMs(text, field);
  return wholeMs + Number(`0.${/\.\d{3}(\d+)/.exec(text as string)?.[1] ?? 0}`);
}

/** Undefined for a stamp that is absent or unreadable, which must not cost the uplink. */
export function stampMs(text: unknown): number | undefined {
  if (text == null) return undefined;
  try {
    return parseStampMs(text, 'time');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Reads a protobuf duration, such as `0.061696s`. */
export function durationMs(text: unknown): number | undefined {
  const match = typeof text === 'string' ? /^(\d{1,12})(\.\d{1,9})?s$/.exec(text) : null;
  return match ? 1000 * Number(match[1]) + Number(`0${match[2] ?? ''}e3`) : undefined;
}

/** Leaves out the absent stamps, and those of a clock that was never set. */
export function usable(stampsMs: readonly (number | undefined)[]): number[] {
  return stampsMs.filter((atMs): atMs is number => atMs !== undefined && atMs >= YEAR_2000_MS);
}

/** The GPS stamp that the packet's arrival at the server bears out, or else that arrival. */
export function chooseTime(
  arrivalMs: number,
  gpsMs: readonly (number | undefined)[],
): Pick<Uplink, 'atMs' | 'timeSource'> {
  // A packet ends before it arrives, so a later stamp is the last choice: a receiver can slip by one second.
  const doubt = (atMs: number) => (atMs <= arrivalMs ? arrivalMs - atMs : GPS_AGREES_MS + atMs - arrivalMs);
  const [bestMs] = usable(gpsMs)
    .filter((atMs) => Math.abs(atMs - arrivalMs) <= GPS_AGREES_MS)
    .sort((a, b) => doubt(a) - doubt(b));
  return { atMs: Math.floor(bestMs ?? arrivalMs), timeSource: bestMs === undefined ? 'server' : 'gps' };
}

export function earliest(stampsMs: readonly number[]): number {
  return stampsMs.reduce((a, b) => Math.min(a, b));
}
