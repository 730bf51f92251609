// Times that count from the start of a log, and name no date.
import { DAY_MS, InputError } from '#calibration';
import { parseTimeMs } from '#devices';
import type { Cell } from '../formats/row.js';
import { ask, quoted, Unsettled } from '../questions.js';
import { Counter } from './counter.js';
import { numberIn, type Marks } from './numbers.js';
import { splitQuantity } from './quantities.js';
import { countsIn, dateUnitOf, isBeforeCentury, TIME_COUNTS } from './time-counts.js';
import { unitIn, unitNamed } from './units.js';

export const SAYS_ELAPSED = /elaps|up.?time|run.?time|duration|since.?(start|boot)/i;
/** `49:00:05.25`, or with days as pandas, Python and .NET write them: `2 days 01:00:05`, `2.01:00:05`. */
const STOPWATCH = /^\+?(?:(\d+)(?: ?d(?:ays?)?,? |\.))?(\d+):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d+))?$/;
/** A counter that a meter keeps from 1970 or 2000 may be this large. */
const MAX_ELAPSED_MS = 36_525 * DAY_MS;

const TIME_OF_DAY = /^([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d([.,]\d+)?)?( ?[ap]m)?$/i;
const TIME_OF_DAY_PERIOD = { ms: DAY_MS, leastFallMs: DAY_MS / 2 };
/** Firmware counts milliseconds and microseconds in 32 bits. */
const WORD_PERIODS: Record<string, typeof TIME_OF_DAY_PERIOD> = {
  ms: { ms: 2 ** 32, leastFallMs: 0.75 * 2 ** 32 },
  us: { ms: 2 ** 32 / 1000, leastFallMs: (0.75 * 2 ** 32) / 1000 },
};

export function holdsTimesOfDay(cells: readonly Cell[]): boolean {
  const isBeyondDay = (cell: Cell) => STOPWATCH.test(String(cell)) && !TIME_OF_DAY.test(String(cell));
  return (
    cells.filter((cell) => TIME_OF_DAY.test(String(cell))).length > cells.length / 2 &&
    !cells.some(isBeyondDay)
  );
}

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
  private newCounter?: () => Counter;
  private readonly counters = new Map<string, Counter>();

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

  /** Makes `read` allow for a counter that wraps round or starts again. `cells` are the column's first. */
  followCounters(cells: readonly Cell[]): void {
    const period = holdsTimesOfDay(cells) ? TIME_OF_DAY_PERIOD : WORD_PERIODS[this.unit ?? ''];
    this.newCounter = () => new Counter(period);
  }

  /** RFC 3339, with as many digits as the cell needs. */
  read(cell: Cell, startMs: number, device: unknown): string {
    const elapsedNs = Math.round(this.followedMs(cell, device) * 1e6);
    const wholeMs = Math.floor(elapsedNs / 1e6);
    const restNs = Math.min(Math.max(elapsedNs - wholeMs * 1e6, 0), 999_999);
    const digits = String(restNs).padStart(6, '0').replace(/0+$/, '');
    return new Date(startMs + wholeMs).toISOString().replace('Z', `${digits}Z`);
  }

  private followedMs(cell: Cell, device: unknown): number {
    if (!this.newCounter) return this.elapsedMs(cell);
    // Copied, because the id is a slice that would keep its whole chunk of the file in memory.
    const key = JSON.stringify(device);
    if (!this.counters.has(key)) this.counters.set(key, this.newCounter());
    const { elapsedMs, hasRestarted } = this.counters.get(key)!.follow(this.elapsedMs(cell));
    // A device's clock that starts again is a fact about the device. The true time cannot.
    if (!hasRestarted || this.field !== 'at') return elapsedMs;
    const cure = 'read each run as a file of its own, with its own start';
    throw new InputError(this.field, `${quoted(cell)} comes after the count has fallen back: ${cure}`);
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
