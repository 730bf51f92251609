import { InputError } from '#calibration';
import { readText, ROUNDED_ID, UNDECODED } from '../cell-text.js';
import { UNCALCULATED, type Cell, type Row } from '../formats/row.js';
import type { RecordOptions } from '../options.js';
import { ask, quoted, Unsettled } from '../questions.js';
import type { ColumnReader, Sheet } from './column-reader.js';
import { holdsSixDigits, withDate } from './date-columns.js';
import { describeColumn } from './headings.js';
import type { Mapped } from './mapping.js';
import { decimalsShown, marksFor, readNumber } from './numbers.js';
import { quantityReader, splitQuantity } from './quantities.js';
import { readRegisters } from './registers.js';
import { timeReaders } from './time-columns.js';

/** As spreadsheets, databases, pandas, R and C's printf write it, the last perhaps before a unit. */
const NO_VALUE =
  /^([<(]?(n[/.]?a\.?|nat|null|none|nil|undefined|missing)[>)]?|#n[/.]?[adv]|\\N|-+|[.?\u2013\u2014]|[+-]?(nan(\(\w+\))?|inf(inity)?|\u221E|1\.#(qnan|ind|inf)0*)( ?(°? ?[cf]|m?[sv]|ppm))?)?$/i;
/** Without `0x`, hex needs 16 digits or more, so that a decimal constant is not mistaken for hex. */
const HEX_WORD = /^(0x[\da-f]+|[\da-f]{16,})$/i;
const FLAGS = new Map([
  ...'true yes y t 1 1.0 wahr'.split(' ').map((word) => [word, true] as const),
  ...'false no n f 0 0.0 falsch'.split(' ').map((word) => [word, false] as const),
]);

function cellGetter(
  { column, field }: Mapped,
  sample: readonly Row[],
  dates?: Mapped,
): ColumnReader['cellOf'] {
  if (field.type === 'text')
    return ({ cells }) => (String(cells[column] ?? '').trim() === '' ? undefined : cells[column]);
  const hasSixDigits = dates !== undefined && holdsSixDigits(sample.map(({ cells }) => cells[column]));
  return ({ cells }) => {
    const cell = cells[column];
    const value = typeof cell === 'string' ? cell.trim() : cell;
    if (value === undefined || NO_VALUE.test(String(value)) || field.noValue?.test(String(value)))
      return undefined;
    if (dates && cells[dates.column] === UNCALCULATED) return UNCALCULATED;
    return dates && value !== UNCALCULATED ? withDate(cells[dates.column], value, hasSixDigits) : value;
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
  if (readName(cell, field).normalize() === stated.normalize()) return stated;
  const cause = `is ${quoted(cell)}, and ${quoted(stated)} was given for all rows. To leave this column unread`;
  throw new Unsettled(field, [ask('map', cause, [`${field}:`])]);
}

function readFlag(cell: Cell, field: string): boolean {
  const flag = FLAGS.get(String(cell).toLowerCase());
  if (flag === undefined) throw new InputError(field, `must be true or false, not ${quoted(cell)}`);
  return flag;
}

/** A reader for each mapped column. Decimal marks, date order and units are inferred from all of the sample. */
export function columnReaders(sheet: Sheet, options: RecordOptions): ColumnReader[] {
  const { about, headings, mapped, sample } = sheet;
  const sampled = mapped
    .filter(({ field }) => field.type !== 'date')
    .map((column) => {
      const dates = mapped.find(({ field }) => field.name === column.field.dateField);
      const cellOf = cellGetter(column, sample, dates);
      const cells = sample.map(cellOf).filter((cell) => cell !== undefined);
      const hasNumbers = column.field.type === 'number' || column.field.type === 'time';
      const numbers = hasNumbers
        ? cells.filter((cell) => !String(cell).includes(':')).map((cell) => splitQuantity(cell).digits)
        : [];
      return { ...column, cellOf, cells, dates, decimals: decimalsShown(numbers) };
    });
  const fileDecimals = new Set(sampled.flatMap(({ decimals }) => [...decimals]));
  const columns = sampled.map(({ decimals, ...column }) => ({
    ...column,
    marks: marksFor(about, options.decimal, decimals, fileDecimals),
  }));
  const times = timeReaders(
    columns.filter(({ field }) => field.type === 'time'),
    sheet,
    options,
  );

  return columns.map(({ cells, marks, ...column }): ColumnReader => {
    const { name: field, type } = column.field;
    const { device } = options;
    if (column.field.option === 'device' && device !== undefined)
      return { ...column, read: (cell) => readDevice(cell, field, device) };
    if (type === 'text') return { ...column, read: (cell) => readName(cell, field) };
    if (type === 'word') return { ...column, read: (cell) => String(cell).toLowerCase() };
    if (type === 'flag') return { ...column, read: (cell) => readFlag(cell, field) };
    if (type === 'registers') return { ...column, read: (cell) => readRegisters(cell, field) };
    if (type === 'constant')
      return {
        ...column,
        read: (cell) => (HEX_WORD.test(String(cell)) ? cell : readNumber(cell, marks, field)),
      };
    if (type === 'number')
      return { ...column, ...quantityReader(column, describeColumn(headings, column.column), cells, marks) };
    return times.find((reader) => reader.field === column.field)!;
  });
}
