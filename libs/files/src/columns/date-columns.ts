// Times whose dates stand in a column of their own.
import { DAY_MS } from '#calibration';
import type { Cell } from '../formats/row.js';

const CLOCK = /^\d\d?(?::\d|\.\d\d\.\d\d(?!\d| \d)|(?: ?[ap]m)$)/i;
const MIDNIGHT = /[T ](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$/i;

export const isTimeOfDay = (cell: Cell | undefined) => typeof cell === 'string' && CLOCK.test(cell.trim());

/** Without the `.0` that pandas adds in a column that has gaps. */
const digitsOf = (cell: Cell | undefined) =>
  String(cell ?? '')
    .trim()
    .replace(/^(\d+)\.0$/, '$1');

/** Whether a column of times of day is hhmmss, so that a shorter number in it has lost its leading zeros. */
export function holdsSixDigits(cells: readonly (Cell | undefined)[]): boolean {
  const numbers = cells.map(digitsOf).filter((text) => /^\d+$/.test(text));
  const isClock = (text: string) => /^([01]\d|2[0-4])([0-5]\d){2}$/.test(text.padStart(6, '0'));
  return numbers.some(({ length }) => length === 6) && numbers.every(isClock);
}

/** Reads a time of day: `04:15`, `0415`, `041500` or a spreadsheet's fraction of a day. Otherwise undefined. */
function clockOf(cell: Cell, hasSixDigits: boolean): string | undefined {
  const digits = digitsOf(cell);
  const text = hasSixDigits && /^\d+$/.test(digits) ? digits.padStart(6, '0') : digits;
  if (isTimeOfDay(text)) return text;
  if (/^0[.,]\d+$/.test(text))
    return new Date(Math.round(Number(text.replace(',', '.')) * DAY_MS)).toISOString().slice(11, -1);
  if (/^(\d\d){2,3}[SW]?$/.test(text)) return text.replace(/\d\d(?=\d)/g, '$&:');
  // Without leading zeros, digits could be hours, minutes or days. Joining them to the date gets the row rejected.
  return /^\d{1,5}$/.test(text) ? text : undefined;
}

/** The date and the time of day in one text, or `time` if it has a date of its own. */
export function withDate(date: Cell | undefined, time: Cell, hasSixDigits: boolean): Cell {
  const clock = clockOf(time, hasSixDigits);
  return clock === undefined ? time : `${digitsOf(date).replace(MIDNIGHT, '')} ${clock}`.trim();
}
