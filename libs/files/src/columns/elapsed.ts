// Times that count from the start of a log, and name no date.
import { DAY_MS, InputError } from '#calibration';
import { parseTimeMs } from '#devices';
import type { Cell } from '../formats/row.js';
import { ask, quoted, Unsettled } from '../questions.js';
import { numberIn, type Marks } from './numbers.js';
import { splitQuantity } from './quantities.js';
import { countsIn, dateUnitOf, isBeforeCentury, TIME_COUNTS } from './time-counts.js';
import { unitIn, unitNamed } from './units.js';

const SAYS_ELAPSED = /elaps|up.?time|run.?time|duration|since.?(start|boot)/i;
/** `49:00:05.25`, or with days as pandas, Python and .NET write them: `2 days 01:00:05`, `2.01:00:05`. */
const STOPWATCH = /^\+?(?:(\d+)(?: ?d(?:ays?)?,? |\.))?(\d+):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d+))?$/;
/** A counter that a meter keeps from 1970 or 2000 may be this large. */
const MAX_ELAPSED_MS = 36_525 * DAY_MS;

/** The unit that a heading gives to a count, or to the first part of `05:30`. */
export function elapsedUnitIn(heading: string): string | undefined {
  if (/\bh+:mm?\b/i.test(heading)) return 'h';
  return /\bm+:ss?\b/i.test(heading) ? 'min' : unitIn(TIME_COUNTS, heading);
}

/** Whether most of a column's cells are spans of time, which cannot be read as dates of this century. */
export function holdsElapsed(cells: readonly Cell[], heading: string, unit: string | undefined): boolean {
  const isMost = ({ length }: readonly unknown[]) => length > cells.length / 2;
  const namesUnit = (cell: Cell) => unitNamed(TIME_COUNTS, splitQuantity(cell).suffix ?? '');
  if (isMost(cells.filter((cell) => STOPWATCH.test(String(cell)) || namesUnit(cell)))) return true;
  const counts = countsIn(cells);
  if (!isMost(counts)) return false;
  if (unit) return isBeforeCentury(counts[counts.length >> 1]!, unit);
  return SAYS_ELAPSED.test(heading) || !dateUnitOf(counts);
}

/** Reads one column's elapsed times. */
export class ElapsedReader {
  constructor(
    private readonly field: string,
    private readonly unit: string | undefined,
    private readonly marks: Marks,
  ) {}

  elapsedMs(cell: Cell): number {
    const elapsedMs = this.fromStopwatch(cell) ?? this.fromCount(cell);
    if (!(Math.abs(elapsedMs) < MAX_ELAPSED_MS))
      throw new InputError(this.field, `${quoted(cell)} is out of range`);
    return elapsedMs;
  }

  /** RFC 3339, with as many digits as the cell needs. */
  read(cell: Cell, startMs: number): string {
    const elapsedNs = Math.round(this.elapsedMs(cell) * 1e6);
    const wholeMs = Math.floor(elapsedNs / 1e6);
    const restNs = Math.min(Math.max(elapsedNs - wholeMs * 1e6, 0), 999_999);
    const digits = String(restNs).padStart(6, '0').replace(/0+$/, '');
    return new Date(startMs + wholeMs).toISOString().replace('Z', `${digits}Z`);
  }

  private fromStopwatch(cell: Cell): number | undefined {
    const [, days, first, second, third, fraction = 0] = STOPWATCH.exec(String(cell)) ?? [];
    if (first === undefined) return undefined;
    const startsWithHours = third !== undefined || days !== undefined || this.unit === 'h';
    if (!startsWithHours && this.unit !== 'min')
      throw this.askUnit(`${quoted(cell)} may start with hours or minutes`, ['h', 'min']);
    const parts = [first, second, third].map(Number).filter(Number.isFinite);
    const lastPartMs = startsWithHours && third === undefined ? 60_000 : 1000;
    const lastParts = parts.reduce((sum, part) => 60 * sum + part) + Number(`0.${fraction}`);
    return Number(days ?? 0) * DAY_MS + lastParts * lastPartMs;
  }

  private fromCount(cell: Cell): number {
    const { digits, suffix = '' } = splitQuantity(cell);
    const own = unitNamed(TIME_COUNTS, suffix);
    const count = numberIn(own ? digits : cell, this.marks, this.field);
    if (count === undefined)
      throw new InputError(this.field, `must be an elapsed time, as in the other rows, not ${quoted(cell)}`);
    const unit = own ?? this.unit;
    if (!unit)
      throw this.askUnit(`${quoted(cell)} is a number whose unit cannot be told`, Object.keys(TIME_COUNTS));
    return unit === 'days' ? count * DAY_MS : TIME_COUNTS[unit]!.toBase(count);
  }

  private askUnit(cause: string, units: string[]): Unsettled {
    const choices = units.map((unit) => `${this.field}:${unit}`);
    return new Unsettled(this.field, [ask('unit', cause, choices)]);
  }
}

/** `deviceTime - at`, with the fractions of a millisecond that the service would drop from each. */
export function exactDifferenceMs(deviceTime: string, at: string): number {
  const restMs = (time: string) => Number(`0.${/\.\d{3}(\d+)/.exec(time)?.[1] ?? 0}`);
  const wholeMs = parseTimeMs(deviceTime, 'deviceTime') - parseTimeMs(at, 'at');
  return Number((wholeMs + restMs(deviceTime) - restMs(at)).toFixed(6));
}
