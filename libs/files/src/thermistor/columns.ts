import { InputError } from '#calibration';
import { decimalsShown, numberIn, type Decimal, type Marks } from '../columns/numbers.js';
import { RESISTANCE, unitNamed } from '../columns/units.js';
import { filledCells, isBlank, type Row } from '../formats/row.js';
import type { Table } from '../formats/table.js';
import { Unsettled, type Question } from '../questions.js';
import { turnedTable } from './across.js';
import { isData, isNumber, roughValue, splitUnit, textOf } from './cells.js';
import { holdsEntries, rejoined, splitAgain } from './loose-text.js';
import { unitInHeading } from './resistance-units.js';
import { median } from './shape.js';

/** A table with a temperature to each row, and the text above it. */
export interface Arranged {
  rows: Row[];
  /** One for each column. */
  headings: string[];
  headerLine: number | null;
  /** The lines above the rows, headings included. */
  preamble: string[];
  /** The decimal marks that its cells show beyond doubt. */
  decimals: Set<Decimal>;
  /** True if the table ran across the page, so that its column numbers do not match the file's. */
  isTurned: boolean;
}

export interface NumberColumn {
  /** From 0. */
  column: number;
  heading: string;
  /** One for each row; NaN where the cell holds no number. */
  values: number[];
  /** True if the cells carry their own units, as in `4.7k`. The values are then in ohms. */
  inOhms: boolean;
}

const MAX_HEADING_ROWS = 4;
const SAMPLED_ROWS = 2000;

/** Such as the headings 0, 1, 2 that pandas writes. */
const countsColumns = (row: Row) =>
  filledCells(row).length > 1 && filledCells(row).every((cell, n) => roughValue(cell) === n);

/** Whether the row above `start` is a first data row with a bad cell: one of its numbers continues the series below. */
function leadsUpTo(rows: readonly Row[], start: number): boolean {
  return (rows[start - 1]?.cells ?? []).some((_, column) => {
    const [above, first, second] = [-1, 0, 1].map((n) => roughValue(rows[start + n]!.cells[column]));
    const steps = (above! - first!) / (first! - second!);
    return steps > 0.5 && steps < 4 && !countsColumns(rows[start - 1]!);
  });
}

/** The first data row. Details and headings may hold numbers too, but further right or with no data rows below. */
function firstDataRow(rows: readonly Row[]): number {
  const leading = rows
    .slice(0, SAMPLED_ROWS)
    .map((row) => (isData(row) ? row.cells.findIndex(isNumber) : NaN));
  const usual = median(leading);
  const goesOn = (i: number) =>
    leading[i + 1]! <= usual || (leading[i + 2]! <= usual && rows[i + 1]!.cells.some(isNumber));
  const start = leading.findIndex((column, i) => column <= usual && goesOn(i) && !countsColumns(rows[i]!));
  if (start < 0 || leading.slice(start).filter(Number.isFinite).length < 3)
    throw new InputError('file', 'holds no table of temperatures and resistances, with three rows at least');
  return leadsUpTo(rows, start) ? start - 1 : start;
}

/** Names, qualifiers and units may each have a row. Where spaces separate, only a full row can be lined up. */
function headingRows(above: Row[], width: number, isSpaced: boolean): Row[] {
  const rows: Row[] = [];
  for (const row of above.slice(-MAX_HEADING_ROWS).reverse()) {
    const filled = filledCells(row);
    const adjoins = rows.length === 0 || (row.line === rows[0]!.line - 1 && !filled.some(isNumber));
    if (!adjoins || filled.length < 2) break;
    if (isSpaced ? row.cells.length === width : row.cells.length >= Math.min(width, 3)) rows.unshift(row);
  }
  return rows;
}

/** A merged cell is saved in its first column only, and heads every column that has a subheading below it. */
function headingOf(header: readonly Row[], column: number): string {
  const texts = header.map(({ cells }, i) => {
    const mayBeMerged = i === 0 && !isBlank(header[1]?.cells[column]);
    return textOf(
      mayBeMerged ? cells.slice(0, column + 1).findLast((cell) => !isBlank(cell)) : cells[column],
    );
  });
  return texts.filter(Boolean).join(' ');
}

/** Finds the table in a file's rows, however it is laid out, and each column's heading. */
export function arrange({ head, keys, about: { delimiter } }: Table): Arranged {
  const sample = head.slice(0, SAMPLED_ROWS);
  const isLoose = !keys && (!sample.some(isData) || holdsEntries(sample, delimiter));
  const isSpaced = isLoose || delimiter === 'spaces';
  const split = isLoose ? splitAgain(head, delimiter) : head;
  const all = isSpaced ? rejoined(split) : split;

  const turned = turnedTable(all);
  const start = turned ? 0 : firstDataRow(all);
  const { above, rows } = turned ?? { above: all.slice(0, start), rows: all.slice(start) };
  const data = rows.slice(0, SAMPLED_ROWS).filter(isData);
  const width = Math.max(0, ...data.map(({ cells }) => cells.findLastIndex((cell) => !isBlank(cell)) + 1));
  const header = turned ? [] : headingRows(above, width, isSpaced);
  const named = turned?.headings ?? keys;
  return {
    rows,
    headings: Array.from({ length: width }, (_, column) => named?.[column] ?? headingOf(header, column)),
    headerLine: header[0]?.line ?? null,
    preamble: above.map(({ cells }) => cells.map(textOf).join(' ').normalize('NFKC')),
    decimals: decimalsShown(data.flatMap(({ cells }) => cells.map((cell) => splitUnit(cell).digits))),
    isTurned: turned !== undefined,
  };
}

const resistanceUnit = (unit = '') => (unit === 'M' ? 'Mohm' : unitNamed(RESISTANCE, unit));

/** Throws `Unsettled` for a number that reads two ways. */
function numberColumn(rows: readonly Row[], heading: string, column: number, marks: Marks): NumberColumn {
  const cells = rows.map((row) => splitUnit(row.cells[column]));
  const units = cells.flatMap(({ unit }) => unit ?? []);
  const inOhms = units.some(resistanceUnit);
  const bareUnit = inOhms ? unitInHeading(heading) : undefined;
  const values = cells.map(({ digits, unit }, i) => {
    const value = numberIn(digits, marks, `Line ${rows[i]!.line}:`) ?? NaN;
    return RESISTANCE[resistanceUnit(unit) ?? bareUnit ?? 'ohm']!.toBase(value);
  });
  const degrees = inOhms || units.length < rows.length / 2 ? '' : ` (${units[0]})`;
  return { column, heading: (heading + degrees).trim(), values, inOhms };
}

export function numberColumns({ rows, headings }: Arranged, marks: Marks): NumberColumn[] | Question {
  try {
    return headings.map((heading, column) => numberColumn(rows, heading, column, marks));
  } catch (error) {
    if (!(error instanceof Unsettled)) throw error;
    return { ...error.questions[0]!, message: error.message };
  }
}
