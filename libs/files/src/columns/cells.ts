import { InputError } from '#calibration';
import { readText, ROUNDED_ID, UNDECODED } from '../cell-text.js';
import type { Cell, Row } from '../formats/row.js';
import type { FileFormat } from '../formats/table.js';
import type { RecordOptions } from '../options.js';
import { ask, quoted, Unsettled, type Question } from '../questions.js';
import { isTimeOfDay, withDate } from './date-columns.js';
import { describeColumn } from './headings.js';
import type { Mapped } from './mapping.js';
import { decimalsShown, marksFor, readNumber } from './numbers.js';
import { quantityReader, splitQuantity } from './quantities.js';
import { readRegisters } from './registers.js';
import { spelledTime } from './spelled-time.js';
import { dateOrdersOf, timeCountOf, TimeReader } from './times.js';

export type Values = Record<string, unknown>;

export interface ColumnReader extends Mapped {
  /** A row's cell; undefined where it is empty or says that there is no value. */
  cellOf: (row: Row) => Cell | undefined;
  /** `values` holds the row's fields that were read earlier. Throws an `InputError`. */
  read: (cell: Cell, values: Values) => unknown;
  note?: string;
  question?: Question;
}

const NO_VALUE = /^(n\/?a|#n\/a|null|none|\\N|-+|[\u2013\u2014])?$/i;
/** Without `0x`, hex needs 16 digits or more, so that a decimal constant is not mistaken for hex. */
const HEX_WORD = /^(0x[\da-f]+|[\da-f]{16,})$/i;
const FLAGS = new Map([
  ...'true yes y t 1 1.0 wahr'.split(' ').map((word) => [word, true] as const),
  ...'false no n f 0 0.0 falsch'.split(' ').map((word) => [word, false] as const),
]);

function cellGetter({ column, field }: Mapped, dates?: Mapped): ColumnReader['cellOf'] {
  if (field.type === 'text')
    return ({ cells }) => (String(cells[column] ?? '').trim() === '' ? undefined : cells[column]);
  return ({ cells }) => {
    const cell = cells[column];
    const value = typeof cell === 'string' ? cell.trim() : cell;
    if (value === undefined || NO_VALUE.test(String(value)) || field.noValue?.test(String(value)))
      return undefined;
    return dates ? withDate(cells[dates.column], value) : value;
  };
}

function readName(cell: Cell, field: string): string {
  if (typeof cell === 'number' ? Math.abs(cell) >= 1e15 : ROUNDED_ID.test(String(cell)))
    throw new InputError(field, `${cell} is a number too long to keep its digits: store it as text`);
  const text = readText(String(cell));
  if (UNDECODED.test(String(cell))) {
    const cause = `${quoted(text)} is neither UTF-8 nor Windows-1252`;
    throw new Unsettled(field, [ask('encoding', cause, [], ['windows-1251', 'gbk', 'shift_jis'])]);
  }
  return text;
}

/** The `device` option is for a file of one device, so a column that names others contradicts it. */
function readDevice(cell: Cell, field: string, stated: string): string {
  if (readName(cell, field) === stated) return stated;
  const cause = `is ${quoted(cell)}, and ${quoted(stated)} was given for all rows. To leave this column unread`;
  throw new Unsettled(field, [ask('map', cause, [`${field}:`])]);
}

function readFlag(cell: Cell, field: string): boolean {
  const flag = FLAGS.get(String(cell).toLowerCase());
  if (flag === undefined) throw new InputError(field, `must be true or false, not ${quoted(cell)}`);
  return flag;
}

const holdsDatesAlone = (cells: readonly Cell[]) =>
  cells.length > 0 && cells.every((cell) => spelledTime(String(cell))?.hasClock === false);

/** `clockColumn` is an unmapped column that holds times of day, or -1 if there is none. */
function aboutDatesAlone(
  { column, field, isStated }: Mapped,
  headings: readonly string[],
  clockColumn: number,
): Pick<ColumnReader, 'note' | 'question'> {
  const fact = `There are dates alone in ${describeColumn(headings, column)}`;
  if (clockColumn < 0 || isStated) return { note: `${fact}, and each is read as its midnight` };
  const cause = `${fact}, and times of day in ${describeColumn(headings, clockColumn)}`;
  return {
    question: ask(
      'map',
      cause,
      [clockColumn, column].map((i) => `${field.name}:${i + 1}`),
    ),
  };
}

/** A reader for each mapped column. Decimal marks, date order and units are inferred from all of `sample`. */
export function columnReaders(
  mapped: readonly Mapped[],
  { about, headings, sample }: { about: FileFormat; headings: readonly string[]; sample: readonly Row[] },
  options: RecordOptions,
): ColumnReader[] {
  const datesOf = ({ field }: Mapped) => mapped.find((other) => other.field.name === field.dateField);
  const columns = mapped
    .filter(({ field }) => field.type !== 'date')
    .map((column) => {
      const cellOf = cellGetter(column, datesOf(column));
      const cells = sample.map(cellOf).filter((cell) => cell !== undefined);
      const numbers = column.field.type === 'number' ? cells.map((cell) => splitQuantity(cell).digits) : [];
      return { ...column, cellOf, cells, decimals: decimalsShown(numbers) };
    });
  const clockColumn = headings.findIndex(
    (_, i) => !mapped.some(({ column }) => column === i) && isTimeOfDay(sample[0]?.cells[i]),
  );
  const fileDecimals = new Set(columns.flatMap(({ decimals }) => [...decimals]));
  const times = columns.flatMap(({ field, cells }) => (field.type === 'time' ? cells : []));
  const orders = options.dateOrder ? [options.dateOrder] : dateOrdersOf(times);

  return columns.map(({ cells, decimals, ...column }): ColumnReader => {
    const { name: field, type } = column.field;
    const where = describeColumn(headings, column.column);
    const { device } = options;
    if (column.field.option === 'device' && device !== undefined)
      return { ...column, read: (cell) => readDevice(cell, field, device) };
    if (type === 'text') return { ...column, read: (cell) => readName(cell, field) };
    if (type === 'word') return { ...column, read: (cell) => String(cell).toLowerCase() };
    if (type === 'flag') return { ...column, read: (cell) => readFlag(cell, field) };
    if (type === 'registers') return { ...column, read: (cell) => readRegisters(cell, field) };
    const marks = marksFor(about, options.decimal, decimals, fileDecimals);
    if (type === 'constant')
      return {
        ...column,
        read: (cell) => (HEX_WORD.test(String(cell)) ? cell : readNumber(cell, marks, field)),
      };
    if (type === 'number') return { ...column, ...quantityReader(column, where, cells, marks) };
    const count = column.unit ?? timeCountOf(cells);
    const heading = [column, datesOf(column)].map((part) => part && headings[part.column]).join(' ');
    const reader = new TimeReader({ field, heading, count, orders }, options);
    return {
      ...column,
      ...(holdsDatesAlone(cells) && aboutDatesAlone(column, headings, clockColumn)),
      unit: count,
      read: (cell, values) => reader.read(cell, values.device),
    };
  });
}
