import { HOUR_MS } from '#calibration';
import { TimeZone } from '#devices';

/** Hours ahead of UTC. Some abbreviations stand for several zones. */
const ABBREVIATIONS: Record<string, number[]> = {
  ...{ WET: [0], WEST: [1], CET: [1], CEST: [2], MEZ: [1], MESZ: [2], EET: [2], EEST: [3], MSK: [3] },
  ...{ BST: [1, 6], IST: [5.5, 1, 2], SAST: [2], SGT: [8], HKT: [8], JST: [9], KST: [9] },
  ...{ AWST: [8], ACST: [9.5], ACDT: [10.5], AEST: [10], AEDT: [11], NZST: [12], NZDT: [13] },
  ...{ AST: [-4, 3], ADT: [-3], EST: [-5], EDT: [-4], CST: [-6, 8, -5], CDT: [-5, -4] },
  ...{ MST: [-7], MDT: [-6], PST: [-8, 8], PDT: [-7] },
};

const IN_HEADING =
  /(?:(?<![a-z])(?:utc|gmt)|(?<=[a-z])UTC)(?![a-z])(?: ?[+-][\d:]+)?|(?<![\w-])[+-]\d\d:\d\d|[a-z]+\/[\w/]+/gi;

/** The zone that a heading such as "Time, GMT-07:00" names, and the rest of the heading. */
export function zoneInHeading(heading: string): { zone?: TimeZone; rest: string } {
  const text = heading.replaceAll('\u2212', '-');
  const name = /offset|local/i.test(text)
    ? undefined
    : text.match(IN_HEADING)?.find((name) => TimeZone.named(name));
  return name ? { zone: TimeZone.named(name), rest: text.replace(name, '') } : { rest: text };
}

export const isAbbreviation = (name: string) => /^[A-Z]{3,5}$/.test(name);

/** The zone of a time that ends in `name`. An ambiguous abbreviation needs `stated` to be one of its zones. */
export function zoneWritten(name: string, wallMs: number, stated?: TimeZone): TimeZone | undefined {
  const meanings = ABBREVIATIONS[name.toUpperCase()];
  if (!meanings) return TimeZone.named(name) ?? (isAbbreviation(name) ? stated : undefined);
  const isStated = (hours: number) =>
    stated?.offsetsNearMs(wallMs).includes(hours * HOUR_MS) ||
    stated?.standardOffsetMs(wallMs) === hours * HOUR_MS;
  const hours = meanings.length === 1 ? meanings[0] : meanings.find(isStated);
  return hours === undefined ? undefined : fixedZone(hours * HOUR_MS);
}

export function fixedZone(offsetMs: number): TimeZone | undefined {
  return TimeZone.named(
    `${offsetMs < 0 ? '-' : '+'}${new Date(Math.abs(offsetMs)).toISOString().slice(11, 16)}`,
  );
}
