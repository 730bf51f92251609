// Times that are written as numbers.
import { HOUR_MS } from '#calibration';
import type { Cell } from '../formats/row.js';
import { spreadsheetWallMs } from '../formats/workbook.js';
import { numberIn, SURE_MARKS } from './numbers.js';
import { DURATION, type Units } from './units.js';

/** The units of a numeric time. As a date, `days` are a spreadsheet's, and the others count from 1970. */
export const TIME_COUNTS: Units = {
  ...{ s: DURATION.s!, ms: DURATION.ms!, us: DURATION.us!, ns: DURATION.ns!, min: DURATION.min! },
  h: { spellings: ['h', 'hr', 'hrs', 'hours'], toBase: (value) => value * HOUR_MS },
  days: { spellings: ['d', 'days', 'excel', 'serial'], toBase: spreadsheetWallMs },
};

/** The units that dates are counted in. At most one of them puts a number in this century. */
const DATE_COUNTS = ['s', 'ms', 'us', 'ns', 'days'];
const CENTURY_MS = [Date.UTC(2000, 0), Date.UTC(2100, 0)] as const;

/** A column's numbers, smallest first. */
export function countsIn(cells: readonly Cell[]): number[] {
  return cells.flatMap((cell) => numberIn(cell, SURE_MARKS, 'at') ?? []).sort((a, b) => a - b);
}

export const isBeforeCentury = (count: number, unit: string) =>
  TIME_COUNTS[unit]!.toBase(count) < CENTURY_MS[0];

/** The unit in which sorted `counts` are dates of this century. */
export function dateUnitOf(counts: readonly number[]): string | undefined {
  const middle = counts[counts.length >> 1] ?? NaN;
  const unit = DATE_COUNTS.find(
    (name) => !isBeforeCentury(middle, name) && TIME_COUNTS[name]!.toBase(middle) < CENTURY_MS[1],
  );
  // A count that rises from zero may pass through this century. A clock that was reset stays near zero.
  const rising = counts.filter((count) => unit && count > middle / 10 && isBeforeCentury(count, unit));
  return rising.length > counts.length / 20 ? undefined : unit;
}
