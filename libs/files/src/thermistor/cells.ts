import { tidy } from '../cell-text.js';
import { numberIn, SURE_MARKS } from '../columns/numbers.js';
import { filledCells, type Cell, type Row } from '../formats/row.js';

/** What may follow a number in a cell of an R-T table. */
export const CELL_UNIT = String.raw`°? ?[CF]|[kM]|[kM]? ?(?:Ω|ohms?)`;
const WITH_UNIT = new RegExp(String.raw`^([^a-z]{0,20}\d) ?(${CELL_UNIT})$`, 'i');

export const textOf = (cell: Cell | undefined) => tidy(String(cell ?? ''));

/** A cell's number, and the unit that follows it. */
export function splitUnit(cell: Cell | undefined = ''): { digits: Cell; unit?: string } {
  const match = typeof cell === 'string' ? WITH_UNIT.exec(cell.normalize('NFKC').trim()) : null;
  return match ? { digits: match[1]!, unit: match[2] } : { digits: cell };
}

/** A value good enough to detect a table's shape before the decimal mark is known. NaN if not a number. */
export const roughValue = (cell: Cell | undefined) =>
  numberIn(splitUnit(cell).digits, SURE_MARKS, 'cell') ?? NaN;

export const isNumber = (cell: Cell | undefined) => !Number.isNaN(roughValue(cell));

/** Details above a table, such as "R25, 100, k, 1, %", hold numbers too. Unlike data, they start with a word. */
export function isData(row: Row): boolean {
  const filled = filledCells(row);
  const numbers = filled.filter(isNumber).length;
  return numbers >= 2 && (isNumber(filled[0]) || numbers > filled.length / 2);
}
