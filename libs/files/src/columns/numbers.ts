import { InputError } from '#calibration';
import type { Cell } from '../formats/row.js';
import type { FileFormat } from '../formats/table.js';
import { DECIMALS } from '../options.js';
import { ask, quoted, Unsettled } from '../questions.js';

export type Decimal = (typeof DECIMALS)[number];

/** The decimal convention under which `1.234` and `1,234` are each read; undefined where it is unknown. */
export type Marks = Partial<Record<'.' | ',', Decimal>>;

/** Reads both marks as decimal marks. For numbers without thousands marks, or whose size does not matter. */
export const SURE_MARKS: Marks = { '.': 'point', ',': 'comma' };

const WHOLE = /^-?\d{1,15}$/;
const SHAPES: Record<Decimal, RegExp> = {
  point: /^[+-]?((\d+|[1-9]\d{0,2}([, '])\d{3}(\3\d{3})*)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  comma: /^[+-]?((\d+|[1-9]\d{0,2}([. '])\d{3}(\3\d{3})*)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

/** Rewrites a number with ASCII digits and spaces, and with any form of minus as a leading `-`. */
function plain(cell: string): string {
  const text = /^[\d.,-]*$/.test(cell)
    ? cell
    : cell
        .normalize('NFKC')
        .trim()
        .replace(/[\u2212\u2010-\u2015]/g, '-')
        .replaceAll('\u2019', "'")
        .replace(/^([+-]) /, '$1')
        .replace(/^\((.*)\)$/, '-$1');
  return text.endsWith('-') ? `-${text.slice(0, -1)}` : text;
}

function valueUnder(decimal: Decimal, text: string): number | undefined {
  if (!SHAPES[decimal].test(text)) return undefined;
  const value = Number(
    decimal === 'point' ? text.replace(/[, ']/g, '') : text.replace(/[. ']/g, '').replace(',', '.'),
  );
  return Number.isFinite(value) ? value : undefined;
}

/** The decimal marks that these cells show beyond doubt. */
export function decimalsShown(cells: Iterable<Cell | undefined>): Set<Decimal> {
  const shown = new Set<Decimal>();
  for (const cell of cells) {
    if (typeof cell !== 'string' || WHOLE.test(cell)) continue;
    const text = plain(cell);
    const isPoint = SHAPES.point.test(text);
    if (isPoint !== SHAPES.comma.test(text)) shown.add(isPoint ? 'point' : 'comma');
  }
  return shown;
}

/** Uses the stated mark, or else the first non-empty set in `evidence`, such as a column's and then the file's. */
export function marksFor(
  { delimiter }: FileFormat,
  stated: Decimal | undefined,
  ...evidence: Set<Decimal>[]
): Marks {
  const shown = stated ? [stated] : [...(evidence.find((decimals) => decimals.size > 0) ?? [])];
  if (shown.length === 1) return { '.': shown[0], ',': shown[0] };
  // Files with semicolons come from places that write a thousand as 1.000.
  return shown.length === 0 && delimiter !== 'semicolon' ? { '.': 'point' } : {};
}

/** Undefined if the cell is not a number. Throws `Unsettled` if the number can be read in two ways. */
export function numberIn(cell: Cell, marks: Marks, field: string): number | undefined {
  if (typeof cell !== 'string') return typeof cell === 'number' && Number.isFinite(cell) ? cell : undefined;
  if (WHOLE.test(cell)) return Number(cell);
  const text = plain(cell);
  const [point, comma] = [valueUnder('point', text), valueUnder('comma', text)];
  if (point === undefined || comma === undefined || point === comma) return point ?? comma;
  const decimal = marks[text.includes('.') ? '.' : ','];
  if (!decimal)
    throw new Unsettled(field, [ask('decimal', `${quoted(cell)} may be ${point} or ${comma}`, DECIMALS)]);
  return decimal === 'point' ? point : comma;
}

export function readNumber(cell: Cell, marks: Marks, field: string): number {
  const value = numberIn(cell, marks, field);
  if (value === undefined) throw new InputError(field, `must be a number, not ${quoted(cell)}`);
  return value;
}
