import { DAY_MS, HOUR_MS, InputError } from '#calibration';
import { isDlmsTime, parseTimeMs, seasonOffsetMs, TimeZone } from '#devices';
import type { Cell } from '../formats/row.js';
import { DATE_ORDERS, REPEATED_HOURS, type RecordOptions } from '../options.js';
import { ask, quoted, Unsettled, type Question } from '../questions.js';
import { numberIn, SURE_MARKS } from './numbers.js';
import { spelledTime, wallMsIn, type DateOrder, type SpelledTime } from './spelled-time.js';
import { TIME_COUNTS } from './time-counts.js';
import { fixedZone, isAbbreviation, zoneInHeading, zoneWritten } from './zones.js';

const READY = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
const LAST_MS = Date.UTC(9999, 0);
const ZONE_EXAMPLES = ['UTC', 'Europe/Berlin', '-05:00'];

/** Whether the cell is RFC 3339 as it stands. */
export const isReady = (cell: Cell) => typeof cell === 'string' && READY.test(cell);

export function spelled(cell: Cell, hasShortYears = false): SpelledTime | undefined {
  const time = spelledTime(String(cell), hasShortYears);
  if (time?.isCompact) return time;
  // Unix seconds in the 2030s start like a date.
  return time && /^\d+(\.0)?$/.test(String(cell)) && wallMsIn('ymd', time) === undefined ? undefined : time;
}

/** The date orders that fit every valid date in `cells`. If the dates contradict each other, all orders stay open. */
export function dateOrdersOf(cells: readonly Cell[]): readonly DateOrder[] {
  let orders: readonly DateOrder[] = DATE_ORDERS;
  for (const cell of cells) {
    const time = typeof cell === 'string' && !READY.test(cell) ? spelledTime(cell) : undefined;
    const fitting =
      time && !time.order && !time.isCompact
        ? DATE_ORDERS.filter((order) => wallMsIn(order, time) !== undefined)
        : [];
    if (fitting.length > 0) orders = orders.filter((order) => fitting.includes(order));
  }
  return orders.length > 0 ? orders : DATE_ORDERS;
}

interface TimeColumn {
  field: string;
  /** Includes the heading of the separate date column, if there is one. */
  heading: string;
  count: string | undefined;
  orders: readonly DateOrder[];
  /** Those of dates with no separators and a short year; none if the column has other times. */
  compactOrders: readonly DateOrder[];
}

/** Reads one column's times into RFC 3339. */
export class TimeReader {
  private readonly zone: TimeZone | undefined;
  /** Each device's last time within a repeated hour. */
  private readonly repeatedMs = new Map<string, number>();

  constructor(
    private readonly column: TimeColumn,
    private readonly options: RecordOptions,
  ) {
    this.zone = zoneInHeading(column.heading).zone ?? TimeZone.named(options.zone ?? '');
  }

  read(cell: Cell, device: unknown): string {
    const { field } = this.column;
    if (typeof cell === 'string' && (READY.test(cell) || (field === 'deviceTime' && isDlmsTime(cell))))
      return cell;
    const time = spelled(cell, this.column.compactOrders.length > 0);
    const timeMs = time ? this.fromSpelling(cell, time, device) : this.fromCount(cell, device);
    if (!(timeMs > -LAST_MS / 5 && timeMs < LAST_MS))
      throw new InputError(field, `${quoted(cell)} is out of range`);
    return new Date(timeMs).toISOString();
  }

  /** A device's time of day, on the date that puts it nearest to `at`. */
  readNear(cell: Cell, at: string | undefined, device: unknown): string {
    const clock = spelledTime(`2000-01-01 ${cell}`);
    const clockMs = clock && wallMsIn('ymd', clock);
    if (!clock || clockMs === undefined) return this.read(cell, device);
    const zone = clock.zone ? zoneWritten(clock.zone, clockMs, this.zone) : this.zone;
    if (!zone) throw new Unsettled(this.column.field, [this.askZone(cell, clock.zone)]);
    const atMs = at === undefined ? 0 : parseTimeMs(at, 'at');
    const missesMs = zone.offsetsNearMs(atMs).flatMap((offsetMs) => {
      const wallMs = clockMs - Math.round((clockMs - offsetMs - atMs) / DAY_MS) * DAY_MS;
      const instantsMs = zone.instantsMs(wallMs);
      return (instantsMs.length > 0 ? instantsMs : [wallMs - offsetMs]).map((timeMs) => timeMs - atMs);
    });
    return new Date(atMs + missesMs.sort((a, b) => Math.abs(a) - Math.abs(b))[0]!).toISOString();
  }

  private fromCount(cell: Cell, device: unknown): number {
    const { field, count } = this.column;
    const value = numberIn(cell, SURE_MARKS, field);
    if (value === undefined)
      throw new InputError(field, `must be a time, such as 2026-03-01T04:00:00Z, not ${quoted(cell)}`);
    if (typeof cell === 'string' && /^\d[.,]\d{0,6}e/i.test(cell))
      throw new InputError(
        field,
        `${quoted(cell)} has lost digits in a spreadsheet: export the column in full`,
      );
    if (!count) throw new InputError(field, `${quoted(cell)} is a number that is no time of this century`);
    const timeMs = Math.round(TIME_COUNTS[count]!.toBase(value));
    if (count !== 'days' || Math.abs(timeMs) > LAST_MS) return timeMs;
    if (!this.zone) throw new Unsettled(field, [this.askZone(cell)]);
    return this.instantMs(cell, timeMs, this.zone, device);
  }

  private fromSpelling(cell: Cell, time: SpelledTime, device: unknown): number {
    const { field } = this.column;
    const { orders, compactOrders } = this.column;
    const open = time.isCompact && compactOrders.length > 0 ? compactOrders : orders;
    const readings = (time.order ? [time.order] : open).flatMap((order) => {
      const wallMs = wallMsIn(order, time);
      return wallMs === undefined ? [] : { order, wallMs };
    });
    if (readings.length === 0)
      throw new InputError(field, `${quoted(cell)} is not a date and time that exists`);
    const { wallMs } = readings[0]!;

    const zone = time.season
      ? this.seasonZone(cell, time.season, wallMs)
      : time.zone
        ? zoneWritten(time.zone, wallMs, this.zone)
        : this.zone;
    if (time.zone && !zone && !isAbbreviation(time.zone))
      throw new InputError(field, `${quoted(cell)} ends in ${quoted(time.zone)}, which is no time zone`);
    const questions = zone ? [] : [this.askZone(cell, time.zone)];
    if (readings.some((reading) => reading.wallMs !== wallMs)) {
      const orders = readings.map(({ order }) => order);
      const parts = orders.includes('dmy') && orders.includes('mdy') ? 'day and month' : 'day and year';
      questions.push(ask('dateOrder', `${quoted(cell)} has a ${parts} that could be swapped`, orders));
    }
    if (questions.length > 0) throw new Unsettled(field, questions);
    return this.instantMs(cell, wallMs, zone!, device);
  }

  /** The fixed offset that DSMR's S or W stands for. */
  private seasonZone(cell: Cell, season: string, wallMs: number): TimeZone | undefined {
    const offsetMs = this.zone && seasonOffsetMs(this.zone, wallMs, season === 'S');
    if (offsetMs !== undefined) return fixedZone(offsetMs);
    const cause = `${quoted(cell)} is local ${season === 'S' ? 'summer' : 'winter'} time, and needs a zone that has both`;
    throw new Unsettled(this.column.field, [ask('zone', cause, [], ['Europe/Amsterdam'])]);
  }

  private askZone(cell: Cell, abbreviation?: string): Question {
    const unsure = this.zone ? 'is not the one that was given' : 'its letters do not settle';
    const cause = abbreviation ? `has a time zone that ${unsure}` : 'has no time zone';
    return ask('zone', `${quoted(cell)} ${cause}`, [], ZONE_EXAMPLES);
  }

  private instantMs(cell: Cell, wallMs: number, zone: TimeZone, device: unknown): number {
    const { field } = this.column;
    const [earlierMs, laterMs] = zone.instantsMs(wallMs);
    if (earlierMs === undefined) {
      const cure = 'for a clock that keeps standard time all year, give its offset, such as zone=+01:00';
      throw new InputError(field, `${quoted(cell)} is in the hour that summer time skips: ${cure}`);
    }
    if (laterMs === undefined) return earlierMs;

    const { repeatedHour } = this.options;
    if (!repeatedHour) {
      const cause = `${quoted(cell)} is ambiguous, as that hour occurs twice when summer time ends`;
      throw new Unsettled(field, [ask('repeatedHour', cause, REPEATED_HOURS)]);
    }
    if (repeatedHour !== 'in-order') return repeatedHour === 'earlier' ? earlierMs : laterMs;
    // Copied, because the id is a slice that would keep its whole chunk of the file in memory.
    const key = JSON.stringify(device);
    const sinceLastMs = earlierMs - (this.repeatedMs.get(key) ?? -Infinity);
    const timeMs = sinceLastMs <= 0 && sinceLastMs > -2 * HOUR_MS ? laterMs : earlierMs;
    this.repeatedMs.set(key, timeMs);
    return timeMs;
  }
}
