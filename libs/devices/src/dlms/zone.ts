import { DAY_MS } from '#calibration';
import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';
import { z } from 'zod';

export const MINUTE_MS = 60_000;

const FIXED_ZONE = /^(?:Z|UTC|GMT|(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)$/i;
const MAX_CACHED_DAYS = 5000;
const MAX_CACHED_ZONES = 100;
const zones = new Map<string, TimeZone | undefined>();

function rulesOf(name: string): Zone | undefined {
  const fixed = FIXED_ZONE.exec(name);
  if (fixed) {
    const [, sign = '+', hours = 0, minutes = 0] = fixed;
    return FixedOffsetZone.instance(Number(`${sign}1`) * (+hours * 60 + +minutes));
  }
  // Intl also knows bare abbreviations, and takes BST for Bangladesh.
  return name.includes('/') && IANAZone.isValidZone(name) ? IANAZone.create(name) : undefined;
}

export const zoneSchema = z
  .string()
  .refine((name) => rulesOf(name) !== undefined, 'must be a zone such as Europe/Berlin, UTC or +01:00');

/** A zone's offsets: local time minus UTC. A "wall" time is a local date and time, counted as if it were UTC. */
export class TimeZone {
  private readonly offsetAtMidnightMs = new Map<number, number>();

  private constructor(private readonly rules: Zone) {}

  static named(name: string): TimeZone | undefined {
    if (!zones.has(name)) {
      if (zones.size === MAX_CACHED_ZONES) zones.clear();
      const rules = rulesOf(name);
      zones.set(name, rules && new TimeZone(rules));
    }
    return zones.get(name);
  }

  offsetMs(atMs: number): number {
    return this.rules.offset(atMs) * MINUTE_MS;
  }

  /** The offset without summer time, in the year of `atMs`. */
  standardOffsetMs(atMs: number): number {
    const year = new Date(atMs).getUTCFullYear();
    return Math.min(this.dayOffsetMs(Date.UTC(year, 0)), this.dayOffsetMs(Date.UTC(year, 6)));
  }

  /** The offset in summer time, in the year of `atMs`; the standard one where there is none. */
  summerOffsetMs(atMs: number): number {
    const year = new Date(atMs).getUTCFullYear();
    return Math.max(this.dayOffsetMs(Date.UTC(year, 0)), this.dayOffsetMs(Date.UTC(year, 6)));
  }

  /** The offsets that a clock may have on the days around a time: two where the clocks change. */
  offsetsNearMs(wallMs: number): number[] {
    const [before, after] = [this.dayOffsetMs(wallMs - DAY_MS), this.dayOffsetMs(wallMs + 2 * DAY_MS)];
    return before === after ? [before] : [before, after];
  }

  /** When the zone's clocks show `wallMs`, earliest first: twice in a repeated hour, never in a skipped one. */
  instantsMs(wallMs: number): number[] {
    const offsetsMs = this.offsetsNearMs(wallMs);
    return offsetsMs
      .filter((offsetMs) => offsetsMs.length === 1 || this.offsetMs(wallMs - offsetMs) === offsetMs)
      .map((offsetMs) => wallMs - offsetMs);
  }

  /** Asking Intl for every row would take longer than all else that is done with it. */
  private dayOffsetMs(atMs: number): number {
    const day = Math.floor(atMs / DAY_MS);
    let offsetMs = this.offsetAtMidnightMs.get(day);
    if (offsetMs === undefined) {
      if (this.offsetAtMidnightMs.size === MAX_CACHED_DAYS) this.offsetAtMidnightMs.clear();
      this.offsetAtMidnightMs.set(day, (offsetMs = this.offsetMs(day * DAY_MS)));
    }
    return offsetMs;
  }
}

type WallParts = [year: number, month: number, day: number, hour: number, minute: number, second: number];

/** A calendar date and time as a wall time; undefined if there is no such date or time. */
export function wallTimeMs(...[year, month, day, hour, minute, second]: WallParts): number | undefined {
  const dayMs = Date.UTC(year, month - 1, day);
  const exists =
    year >= 100 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && dayMs < Date.UTC(year, month);
  if (!exists || hour > 23 || minute > 59 || second > 59) return undefined;
  return dayMs + ((hour * 60 + minute) * 60 + second) * 1000;
}
