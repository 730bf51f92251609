import { DAY_MS } from '#calibration';
import { wallTimeMs } from '#devices';
import type { DATE_ORDERS } from '../options.js';

export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date and time taken apart, before anything is decided about it. */
export interface SpelledTime {
  /** The date's three numbers as written. */
  date: [string, string, string];
  /** Set only if the spelling fixes the order, as a month's name does. */
  order?: DateOrder;
  clock: [hour: number, minute: number, second: number];
  fractionMs: number;
  hasClock: boolean;
  zone?: string;
  /** DSMR's letter for summer or winter time. */
  season?: 'S' | 'W';
  /** The date is six digits with no separators. */
  isCompact?: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const NUMERIC_DATE = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})(?!\d)\.?/;
const DAY_FIRST = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(?!day)([a-z]{3,9})\.?,?[ /-]?(\d{4}|\d\d)(?!\d)/i;
const MONTH_FIRST = /^([a-z]{3,9})\.?[ -](\d\d?)(?:st|nd|rd|th)?,?[ -](\d{4})(?!\d)/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)(\d\d)?)?(?!\d)/;
const SHORT_COMPACT = /^(\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)(\d\d)?(?!\d)|(?=[T ]\d\d?:))/;
const SEASON = /(?<=\d) ?([SW])$/i;
const TIME_OF_DAY = String.raw`[T ,_:@-]+(\d\d?)(?:[:.](?=\d\d)|:)(\d\d?)(?:(?:[:.](?=\d\d)|:)(\d\d?)(?:[.,:](\d+))?)?(?: ?([ap])\.?m\b\.?)?`;
/** An offset may be followed by the zone's name, which then adds nothing. */
const ZONE = String.raw`(Z|[+-][\d:]+|[a-z][\w/+:-]+)?(?: ?[[(](.*)[\])]| [a-z]{3,4})?`;
const CLOCK = new RegExp(`^(?:${TIME_OF_DAY})? ?${ZONE}$`, 'i');
/** Rewrites that turn other spellings into the patterns above. */
const REWRITES: [RegExp, string][] = [
  [/\u2212/g, '-'],
  [/\s+/g, ' '],
  [WEEKDAY, ''],
  // pandas writes a column of digits that has gaps as floating point.
  [/^(\d{12}|\d{14})\.0$/, '$1'],
  // As it stands in a telegram: 0-0:1.0.0(251020140000S).
  [/^[\d.:-]*\((\d{10,12}[SW]?)\)$/, '$1'],
  [/^(\d{4})年(\d\d?)月(\d\d?)日 ?/, '$1-$2-$3 '],
  // As C and Java print it: Mar 13 04:00:00 CET 2025.
  [/^([a-z]{3} \d\d?) (\d\d:.*) (\d{4})$/i, '$1 $3 $2'],
  [/([T _]\d\d)-(\d\d)-(\d\d)$/, '$1:$2:$3'],
  [/( \d\d?) ?([ap]m)\b/i, '$1:00 $2'],
  [/(UTC|GMT) (?=[+-])| Uhr$/, '$1'],
];
const USUAL = /^[\d./-]+ [\d:]+$/;
const MAX_CHARS = 80;

function monthNumber(name: string): string {
  return String(1 + MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())));
}

function dateIn(
  text: string,
  hasShortYears: boolean,
): (Pick<SpelledTime, 'date' | 'order' | 'isCompact'> & { rest: string }) | undefined {
  let match: string[] | null;
  const found = (date: (string | undefined)[], order?: DateOrder, clock = '') => ({
    date: date as SpelledTime['date'],
    order,
    rest: clock + text.slice(match![0]!.length),
  });
  if ((match = NUMERIC_DATE.exec(text)))
    return found([match[1], match[3], match[4]], match[1]!.length > 2 ? 'ymd' : undefined);
  if ((match = DAY_FIRST.exec(text))) return found([match[1], monthNumber(match[2]!), match[3]], 'dmy');
  if ((match = MONTH_FIRST.exec(text))) return found([monthNumber(match[1]!), match[2], match[3]], 'mdy');
  const compactClock = () => match![4] && ` ${match![4]}:${match![5]}:${match![6] ?? '00'}`;
  if ((hasShortYears || /^\d{6}\D/.test(text)) && (match = SHORT_COMPACT.exec(text)))
    return { ...found(match.slice(1, 4), undefined, compactClock()), isCompact: true };
  if ((match = COMPACT.exec(text))) return found(match.slice(1, 4), 'ymd', compactClock());
  return undefined;
}

/**
 * Undefined for text that is not shaped like a date. A date alone is its midnight.
 * With `hasShortYears`, a run of ten or twelve digits starts with a date of six.
 */
export function spelledTime(cell: string, hasShortYears = false): SpelledTime | undefined {
  if (cell.length > MAX_CHARS) return undefined;
  const text = USUAL.test(cell)
    ? cell
    : REWRITES.reduce((text, [from, to]) => text.replace(from, to), cell.normalize('NFKC').trim()).trim();
  const season = SEASON.exec(text)?.[1]!.toUpperCase() as SpelledTime['season'];
  const { date, order, rest, isCompact } =
    dateIn(season ? text.slice(0, -1).trim() : text, hasShortYears || season !== undefined) ?? {};
  const clock = date && CLOCK.exec(rest!);
  if (!clock) return undefined;
  const [, hour = 0, minute = 0, second = 0, fraction = '', half, zone, inBrackets] = clock;
  if (half && +hour > 12) return undefined;
  const hour24 = half ? (+hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hour;
  return {
    date,
    order: season && isCompact ? 'ymd' : order,
    isCompact,
    season,
    clock: [hour24, +minute, +second],
    fractionMs: +fraction.padEnd(3, '0').slice(0, 3),
    hasClock: clock[1] !== undefined,
    zone: zone ?? inBrackets,
  };
}

/** The wall time when the date is read in this order; undefined if no such time exists. */
export function wallMsIn(order: DateOrder, { date, clock, fractionMs }: SpelledTime): number | undefined {
  const [year, month, day] = [...'ymd'].map((part) => date[order.indexOf(part)]!) as SpelledTime['date'];
  if (year.length % 2 === 1) return undefined;
  const fullYear = year.length === 4 ? +year : +year + (+year < 70 ? 2000 : 1900);
  // Load profiles end their day at 24:00.
  const endOfDay = clock[0] === 24 && clock[1] + clock[2] + fractionMs === 0;
  const wallMs = wallTimeMs(fullYear, +month, +day, endOfDay ? 0 : clock[0], clock[1], clock[2]);
  return wallMs === undefined ? undefined : wallMs + (endOfDay ? DAY_MS : fractionMs);
}
