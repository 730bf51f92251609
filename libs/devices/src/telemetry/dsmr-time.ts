// The local time of a P1 telegram: YYMMDDhhmmss, then S in summer time or W in winter.
import { InputError } from '#calibration';
import { TimeZone, wallTimeMs } from '../dlms/zone.js';

/** Telegrams before DSMR 4 have no letter. */
const DSMR_TIME = /^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)([SW])?$/i;

export function isDsmrTime(value: unknown): value is string {
  return typeof value === 'string' && value.length <= 13 && DSMR_TIME.test(value);
}

/** The offset that S or W stands for. Undefined where a zone without summer time leaves it in doubt. */
export function seasonOffsetMs(zone: TimeZone, wallMs: number, isSummer: boolean): number | undefined {
  const [standardMs, summerMs] = [zone.standardOffsetMs(wallMs), zone.summerOffsetMs(wallMs)];
  if (standardMs === summerMs && (isSummer || standardMs === 0)) return undefined;
  return isSummer ? summerMs : standardMs;
}

interface Place {
  zone?: string;
  standardTimeAllYear?: boolean;
}

/** Throws an `InputError`. Of an hour that occurs twice, a time with no letter is the one nearer to `nearMs`. */
export function readDsmrTimeMs(text: string, field: string, place: Place, nearMs?: number): number {
  const [, year, month, day, hour, minute, second, letter] = DSMR_TIME.exec(text)!;
  const wallMs = wallTimeMs(2000 + +year!, +month!, +day!, +hour!, +minute!, +second!);
  if (wallMs === undefined)
    throw new InputError(field, 'is not a date and time that exists, as YYMMDDhhmmss');

  const cure =
    "give zone=Europe/Amsterdam, for example, or the meter's zone in its profile, as rtc.dlms.zone";
  const zone = TimeZone.named(place.zone ?? '');
  if (!zone) throw new InputError(field, `is a local time: ${cure}`);
  if (letter) {
    const offsetMs = seasonOffsetMs(zone, wallMs, letter.toUpperCase() === 'S');
    if (offsetMs === undefined)
      throw new InputError(
        field,
        `ends in ${letter}, and the zone ${place.zone} has no summer time: ${cure}`,
      );
    return wallMs - offsetMs;
  }
  if (place.standardTimeAllYear) return wallMs - zone.standardOffsetMs(wallMs);
  const instantsMs = zone.instantsMs(wallMs);
  if (instantsMs.length === 1) return instantsMs[0]!;
  if (nearMs === undefined)
    throw new InputError(field, 'is in the hour in which the clocks change: end it with S or W');
  const missMs = (timeMs: number) => Math.abs(timeMs - nearMs);
  const candidatesMs = zone.offsetsNearMs(wallMs).map((offsetMs) => wallMs - offsetMs);
  return candidatesMs.sort((a, b) => missMs(a) - missMs(b))[0]!;
}
