import { InputError } from '#calibration';
import { readText } from '../cell-text.js';
import { filledCells, isBlank, type Cell, type Row } from '../formats/row.js';
import type { Table } from '../formats/table.js';
import type { Field } from './fields.js';
import { meaningOf } from './headings.js';
import { spelledTime } from './spelled-time.js';
import { splitHeading, squash, unitNamed } from './units.js';

export interface Header {
  line: number | null;
  /** One for each column, with the unit from the row below. */
  headings: string[];
  /** The rows of headings and units. Concatenated files repeat these rows further down. */
  rows: Row[];
  /** Where the data starts among the table's first rows. */
  dataFrom: number;
}

/** The most rows of titles and export details that may precede the headings. */
export const MAX_TITLE_ROWS = 100;

const textOf = (cell: Cell | undefined) => readText(String(cell ?? ''));

function holdsData(row: Row): boolean {
  return filledCells(row).some((cell) => /^[-+]?\d[\d.,]*$/.test(textOf(cell)) || spelledTime(textOf(cell)));
}

function holdsUnits(row: Row, names: Row, fields: readonly Field[]): boolean {
  const isUnit = (text: string) =>
    squash(splitHeading(text).name) === '' || fields.some(({ units }) => units && unitNamed(units, text));
  const suitsHeading = (cell: Cell, column: number) =>
    unitNamed(meaningOf(textOf(names.cells[column]), fields)?.field.units ?? {}, textOf(cell));
  const texts = filledCells(row).map(textOf);
  if (row.fault || holdsData(row)) return false;
  return row.cells.some(suitsHeading) || texts.filter(isUnit).length >= texts.length / 2;
}

export function fieldsNamedIn(row: Row, fields: readonly Field[]): Field[] {
  return [...new Set(filledCells(row).flatMap((cell) => meaningOf(textOf(cell), fields)?.field ?? []))];
}

/** In a space-separated file, a date and its time are read as one cell, though each may have a heading. */
function joinDateAndTime(headings: string[], firstRow: Row | undefined, fields: readonly Field[]): string[] {
  const types = headings.map((heading) => meaningOf(heading, fields)?.field.type);
  const isDate = (column: number) => types[column] === 'date' && types[column + 1] === 'time';
  const joined = headings.filter((_, column) => !isDate(column));
  return joined.length === firstRow?.cells.length ? joined : headings;
}

/** R and pandas write a name before each row, and no heading over those names. */
function hasRowNames(
  headings: string[],
  rows: Row[],
  fields: readonly Field[],
  keepsCommas: boolean,
): boolean {
  const isWider = ({ cells }: Row) => cells.length === headings.length + 1;
  const wider = rows.filter(isWider);
  if (wider.length <= rows.length / 2) return false;
  const times = headings.findIndex((heading) => meaningOf(heading, fields)?.field.type === 'time');
  const holdsTimes = (column: number) => wider.every(({ cells }) => spelledTime(textOf(cells[column])));
  if (times >= 0 && holdsTimes(times) !== holdsTimes(times + 1)) return holdsTimes(times + 1);
  // Between commas, the extra cell may be half of a number with a decimal comma.
  const first = Number(wider[0]!.cells[0]);
  const areNumbered =
    [0, 1].includes(first) && wider.every(({ cells }, i) => textOf(cells[0]) === String(first + i));
  return (
    areNumbered &&
    wider.some(({ cells }) => !isBlank(cells.at(-1))) &&
    (keepsCommas || (times >= 0 && wider.length > 1))
  );
}

/** The index of the row that names most fields, or else of the first widest row; -1 if that row holds data. */
function findHeadings(rows: Row[], fields: readonly Field[], mapped: string[]): number {
  const scores = rows.map((row) => {
    const texts = filledCells(row).map(textOf);
    const named = mapped.filter(
      (wanted) => !/^\d*$/.test(wanted) && texts.some((text) => squash(text) === squash(wanted)),
    );
    // A line such as "Meter: 12" names a field but is not the header, so a row with data loses a point.
    return fieldsNamedIn(row, fields).length + named.length - (holdsData(row) ? 1 : 0) + texts.length / 1000;
  });
  const best = Math.max(...scores);
  if (best >= 1) return scores.indexOf(best);
  const widths = rows.map((row) => filledCells(row).length);
  const first = widths.indexOf(Math.max(...widths));
  return holdsData(rows[first]!) ? -1 : first;
}

/** `mapped` are the columns that the user has named. `headerLine` is 0 for a file with no headings. */
export function findHeader(
  { head, keys, about }: Table,
  fields: readonly Field[],
  mapped: string[],
  headerLine?: number,
): Header {
  if (keys) return { line: null, headings: [...keys], rows: [], dataFrom: 0 };
  const top = head.slice(0, MAX_TITLE_ROWS);
  const index =
    headerLine === undefined
      ? findHeadings(top, fields, mapped)
      : head.findIndex((row) => row.line === headerLine);
  if (index < 0) {
    if (headerLine) throw new InputError('headerLine', `is ${headerLine}, and that line holds no headings`);
    const widths = top.map((row) => row.cells.length).sort((a, b) => a - b);
    return {
      line: null,
      headings: Array<string>(widths[widths.length >> 1]!).fill(''),
      rows: [],
      dataFrom: 0,
    };
  }

  const [names, below] = [head[index]!, head[index + 1]];
  const units = below && holdsUnits(below, names, fields) ? below : undefined;
  const headings = names.cells.map((name, column) => {
    const unit = textOf(units?.cells[column]).replace(/^[([]|[)\]]$/g, '');
    return squash(unit) === '' ? textOf(name) : `${textOf(name)} (${unit})`;
  });
  const rows = units ? [names, units] : [names];
  const dataFrom = index + rows.length;
  const isSpaced = about.delimiter === 'spaces';
  const joined = isSpaced ? joinDateAndTime(headings, head[dataFrom], fields) : headings;
  const data = head.slice(dataFrom, dataFrom + MAX_TITLE_ROWS);
  const isShifted = about.format === 'csv' && hasRowNames(joined, data, fields, about.delimiter !== 'comma');
  return {
    line: names.line,
    headings: isShifted ? ['', ...joined] : joined,
    rows,
    dataFrom,
  };
}
