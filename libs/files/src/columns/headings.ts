import { InputError } from '#calibration';
import { inQuery, quoted } from '../questions.js';
import type { Field } from './fields.js';
import { splitHeading, squash, unitNamed } from './units.js';
import { zoneInHeading } from './zones.js';

/** What a heading says that its column holds. */
export interface Meaning {
  field: Field;
  /** Null if the heading names an unknown unit, or two units that conflict. */
  unit?: string | null;
  /** When several columns match one field, the column with the lowest rank is read. */
  rank: number;
}

const MAX_HEADING_CHARS = 100;
/** Words after a time's heading that say how it is written, not what it is. */
const TIME_REMARKS = ['utc', 'gmt', 'local', 'iso', 'iso8601', 'unix', 'epoch'];

/** The objects in which The Things Stack, ChirpStack and others nest a message's fields. */
const ENVELOPE =
  /^(result|data|payload|values|end_device_ids|uplink_message|decoded_payload|deviceInfo|object)\./;
export const STAND_IN_RANK = 4;
/** Below every heading of a date, in whatever envelope. */
export const ELAPSED_RANK = 100;

const listed = (headings = '') => headings.split(' ').filter(Boolean);

function meaningsByHeading(fields: readonly Field[]): Map<string, Meaning> {
  const meanings = new Map<string, Meaning>();
  const add = (heading: string, meaning: Meaning) =>
    void (meanings.has(heading) || meanings.set(heading, meaning));
  for (const field of fields) {
    const unit = field.type === 'number' ? Object.keys(field.units ?? {})[0] : undefined;
    // A name such as `vdd` does not spell its unit, so brackets may give another.
    const spellsUnit = !listed(field.headings).includes(squash(field.name));
    add(squash(field.name), { field, rank: 0, ...(spellsUnit && { unit }) });
  }
  for (const field of fields) {
    const own = field.type === 'time' || field.type === 'date' ? [squash(field.name)] : [];
    const groups = [
      [...own, ...listed(field.headings)],
      listed(field.vagueHeadings),
      listed(field.headingsWithUnit),
      listed(field.standIns),
      listed(field.elapsedHeadings),
    ];
    for (const [group, headings] of groups.entries()) {
      const rank = group < STAND_IN_RANK ? group + 1 : ELAPSED_RANK;
      for (const heading of headings) {
        if (headings !== groups[2]) add(heading, { field, rank });
        if (own.length > 0) for (const remark of TIME_REMARKS) add(heading + remark, { field, rank });
        for (const [unit, { spellings }] of Object.entries(field.units ?? {}))
          for (const spelling of spellings)
            for (const link of ['', 'in']) add(heading + link + spelling, { field, unit, rank });
      }
    }
  }
  return meanings;
}

const dictionaries = new WeakMap<readonly Field[], Map<string, Meaning>>();

function plainMeaning(heading: string, fields: readonly Field[]): Meaning | undefined {
  if (!dictionaries.has(fields)) dictionaries.set(fields, meaningsByHeading(fields));
  const dictionary = dictionaries.get(fields)!;
  const { name, brackets } = splitHeading(heading);

  const named = dictionary.get(squash(name));
  const whole = dictionary.get(squash(heading));
  if (!named || (whole && whole.field !== named.field)) return whole;
  // "Offsets" is a plural, and "offset_s" and "offsetS" are seconds.
  const isPlural =
    /([a-z]s|[A-Z]{2}S)$/.test(name.trim()) &&
    dictionary.get(squash(name).slice(0, -1))?.field === named.field;
  const inName =
    named.unit === 's' && isPlural && !/(sec|second)s$/i.test(name.trim()) ? undefined : named.unit;
  const { units, type } = named.field;
  const inBrackets = brackets.map((text) => units && unitNamed(units, text)).find(Boolean);
  if (inName && inBrackets && inName !== inBrackets) return { ...named, unit: null };
  const unknown = type === 'number' && brackets.length > 0 ? null : undefined;
  return { ...named, unit: inName ?? inBrackets ?? unknown };
}

/** Reads a heading in any case, spacing and punctuation. */
export function meaningOf(heading: string, fields: readonly Field[]): Meaning | undefined {
  // The search for the headings asks this of up to 50,000 cells, nearly all of them numbers.
  if (heading.length > MAX_HEADING_CHARS || /^[-+]?\d[\d.,]*$/.test(heading)) return undefined;
  const wrapper = ENVELOPE.exec(heading)?.[0];
  if (wrapper) {
    const inner = meaningOf(heading.slice(wrapper.length), fields);
    return inner && { ...inner, rank: inner.rank + STAND_IN_RANK + 1 };
  }
  const plain = plainMeaning(heading, fields);
  if (plain) return plain;
  const unzoned = plainMeaning(zoneInHeading(heading).rest, fields);
  return unzoned?.field.type === 'time' ? unzoned : undefined;
}

/** The column, from 0, that a `map` option means: by its heading, with or without the unit, its last part or its number. */
function findColumn(wanted: string, headings: readonly string[]): number | undefined {
  const tests = [
    (heading: string) => heading === wanted && !/^\d{1,3}$/.test(wanted),
    (_: string, column: number) => String(column + 1) === wanted,
    (heading: string) => squash(heading) === squash(wanted),
    (heading: string) => squash(splitHeading(heading).name) === squash(wanted),
    (heading: string) => squash(heading.split(/[. ]/).at(-1)!) === squash(wanted),
  ];
  for (const test of tests) {
    const columns = headings.flatMap((heading, column) => (test(heading, column) ? column : []));
    if (columns.length > 1)
      throw new InputError(
        'map',
        `names ${quoted(wanted)}, which fits ${columns.length} columns: give its number`,
      );
    if (columns.length === 1) return columns[0];
  }
  return undefined;
}

/** The value of `map` that reads a column as a field, as a query would have it: by its heading where that is enough. */
export function mapTo(field: string, headings: readonly string[], column: number): string {
  const heading = headings[column]!;
  const isEnough =
    /\p{L}/u.test(heading) &&
    heading.length <= MAX_HEADING_CHARS &&
    heading === heading.trim() &&
    headings.filter((other) => other === heading).length === 1;
  return inQuery(`${field}:${isEnough ? heading : column + 1}`);
}

export function describeColumn(headings: readonly string[], column: number): string {
  return `column ${column + 1}${headings[column] ? ` (${quoted(headings[column])})` : ''}`;
}

export function listColumns(headings: readonly string[]): string {
  return headings
    .slice(0, 30)
    .map((heading, column) => (heading ? quoted(heading) : column + 1))
    .join(', ');
}

export function requireColumn(wanted: string, headings: readonly string[]): number {
  const column = findColumn(wanted, headings);
  if (column === undefined)
    throw new InputError('map', `names ${quoted(wanted)}, and the columns are ${listColumns(headings)}`);
  return column;
}
