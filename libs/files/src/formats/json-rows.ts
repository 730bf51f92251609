import { isObject } from '#devices';
import { isComment } from './dialect.js';
import type { JsonText } from './json-document.js';
import { faultyRow, MAX_COLUMNS, MAX_LINE_CHARS, TOO_LONG, TOO_WIDE, type Cell, type Row } from './row.js';

/** A network server's messages have their readings at the fourth level or the fifth. */
const MAX_DEPTH = 5;

/** Members of inner objects are named with dots. An object under one of `wholeKeys` stays one member, as JSON. */
function membersOf(
  object: object,
  wholeKeys: readonly string[],
  prefix = '',
  depth = 1,
): [string, unknown][] {
  return Object.entries(object).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
    if (!isObject(value)) return [[prefix + key, value]];
    if (wholeKeys.includes(key)) return [[prefix + key, flatJson(value)]];
    return depth < MAX_DEPTH
      ? membersOf(value, wholeKeys, `${prefix}${key}.`, depth + 1)
      : [[prefix + key, value]];
  });
}

/** One level only, since a line can nest deeply enough to overflow the stack of `JSON.stringify`. */
function flatJson(object: object): string {
  return JSON.stringify(object, (_, value: unknown) => (value === object ? value : cellOf(value)));
}

function cellOf(value: unknown): Cell {
  if (value === null) return '';
  return typeof value === 'object' ? '(a list or object)' : (value as Cell);
}

/** A string, or a word that Python writes for a number that JSON lacks. */
const NOT_A_NUMBER = /("(?:[^"\\]|\\.)*"?)|-?\b(?:nan|inf(?:inity)?)\b/gi;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const mended = (text: string) =>
  text
    .replace(NOT_A_NUMBER, (_, string?: string) => string ?? 'null')
    .trim()
    .replace(/,$/, '');

/** The rows of JSON Lines. */
export async function* lineTexts(lines: AsyncIterable<string[]>): AsyncGenerator<JsonText[]> {
  let firstLine = 1;
  for await (const texts of lines) {
    yield texts.flatMap((text, i) =>
      text.trim() === '' || isComment(text) ? [] : { text, line: firstLine + i },
    );
    firstLine += texts.length;
  }
}

/** One object a row. `keys` grows by each key that is new, and gives the order of the cells. */
export async function* jsonRows(
  texts: AsyncIterable<JsonText[]>,
  keys: string[],
  wholeKeys: readonly string[] = [],
): AsyncGenerator<Row[]> {
  const columns = new Map<string, number>();
  const rowOf = ({ text, line, fault }: JsonText): Row => {
    if (fault) return faultyRow(line, text, fault);
    if (text.length > MAX_LINE_CHARS) return faultyRow(line, text, TOO_LONG);
    const object = parsed(text) ?? parsed(mended(text));
    if (!isObject(object)) return faultyRow(line, text, 'is not a JSON object');
    const members = membersOf(object, wholeKeys);
    const fresh = members.filter(([key]) => !columns.has(key));
    if (keys.length + fresh.length > MAX_COLUMNS) return faultyRow(line, text, TOO_WIDE);
    for (const [key] of fresh) columns.set(key, keys.push(key) - 1);
    const cells = keys.map((): Cell => '');
    for (const [key, value] of members) cells[columns.get(key)!] = cellOf(value);
    return { line, cells };
  };

  for await (const more of texts) yield more.map(rowOf);
}
