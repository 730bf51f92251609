// What can be told of a file's time columns only by looking at them together.
import { InputError } from '#calibration';
import { parseTimeMs } from '#devices';
import { askColumn, unreadDates } from '../advice.js';
import type { Cell, Row } from '../formats/row.js';
import type { RecordOptions } from '../options.js';
import { ask, quoted, Unsettled, type Question } from '../questions.js';
import type { ColumnReader, SampledColumn, Sheet } from './column-reader.js';
import { compactOrdersOf } from './compact-dates.js';
import { mostlyRises } from './counter.js';
import { isTimeOfDay } from './date-columns.js';
import { ElapsedReader, elapsedUnitIn, holdsElapsed, holdsTimesOfDay, SAYS_ELAPSED } from './elapsed.js';
import { describeColumn, mapTo } from './headings.js';
import type { Mapped } from './mapping.js';
import { spelledTime, type DateOrder } from './spelled-time.js';
import { countsIn, dateUnitOf } from './time-counts.js';
import { dateOrdersOf, isReady, spelled, TimeReader } from './times.js';

const START_EXAMPLE = '2026-01-01T00:00:00Z';
const TRIED_ROWS = 500;

type TimeColumn = SampledColumn & { compactOrders: DateOrder[] };

function unlessFaulty(read: () => number): number | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const thinned = (cells: readonly Cell[]) =>
  cells.filter((_, i) => i % Math.ceil(cells.length / TRIED_ROWS) === 0);

function spellsDates(cells: readonly Cell[]): boolean {
  const first = cells.slice(0, 100);
  return first.filter((cell) => isReady(cell) || spelled(cell)).length > first.length / 2;
}

const holdsDatesAlone = (cells: readonly Cell[]) =>
  cells.length > 0 && cells.every((cell) => spelledTime(String(cell))?.hasClock === false);

function aboutDatesAlone(
  { column, field, isStated }: Mapped,
  { headings, sample, mapped }: Sheet,
): Pick<ColumnReader, 'note' | 'question'> {
  const clockColumn = headings.findIndex(
    (_, i) => !mapped.some(({ column }) => column === i) && isTimeOfDay(sample[0]?.cells[i]),
  );
  const fact = `There are dates alone in ${describeColumn(headings, column)}`;
  if (clockColumn < 0 || isStated) return { note: `${fact}, and each is read as its midnight` };
  const cause = `${fact}, and times of day in ${describeColumn(headings, clockColumn)}`;
  const choices = [clockColumn, column].map((i) => `${field.name}:${i + 1}`);
  return { question: ask('map', cause, choices) };
}

/** Asks before a file is read by its elapsed times while a column of dates lies unread. */
function aboutUnreadDates(
  { column, field, isStated, cells }: SampledColumn,
  sheet: Sheet,
): Question | undefined {
  const dates = field.required ? unreadDates(sheet) : [];
  if (dates.length === 0) return undefined;
  const cause = `There are no dates in ${describeColumn(sheet.headings, column)}, and some in ${describeColumn(sheet.headings, dates[0]!)}`;
  if (
    holdsTimesOfDay(cells) &&
    holdsDatesAlone(sheet.sample.slice(0, 1).map((row) => row.cells[dates[0]!] ?? ''))
  )
    return askColumn(cause, field.dateField!, sheet, dates);
  if (isStated) return undefined;
  const ownClock = `If they are the device's clock, give map=${mapTo('deviceTime', sheet.headings, dates[0]!)}`;
  const question = askColumn(cause, field.name, sheet, [...dates, column]);
  return { ...question, message: `${question.message}. ${ownClock}` };
}

function datedReaders(columns: TimeColumn[], sheet: Sheet, options: RecordOptions): ColumnReader[] {
  const orders = options.dateOrder
    ? [options.dateOrder]
    : dateOrdersOf(columns.flatMap(({ cells }) => cells));
  return columns.map(({ cells, dates, compactOrders, ...column }): ColumnReader => {
    const field = column.field.name;
    const counts = compactOrders.length > 0 ? [] : countsIn(cells.filter((cell) => !isReady(cell)));
    const count = column.unit ?? dateUnitOf(counts);
    const heading = [column, dates].map((part) => part && sheet.headings[part.column]).join(' ');
    const reader = new TimeReader({ field, heading, count, orders, compactOrders }, options);
    const where = describeColumn(sheet.headings, (dates ?? column).column);
    if (field === 'deviceTime' && !dates && holdsTimesOfDay(cells))
      return {
        ...column,
        note: `There are times of day in ${where}, and each is given the date that puts it nearest to the true time`,
        read: (cell, { at, device }) => reader.readNear(cell, at as string | undefined, device),
      };
    const isYearFirst = !options.dateOrder && compactOrders.join() === 'ymd';
    return {
      ...column,
      ...(isYearFirst && {
        note: `The dates in ${where} are read as YYMMDD; if they are not, give dateOrder=dmy or dateOrder=mdy`,
      }),
      ...(holdsDatesAlone(cells) && aboutDatesAlone(column, sheet)),
      unit: count,
      read: (cell, { device }) => reader.read(cell, device),
    };
  });
}

function risesIn({ cellOf }: SampledColumn, reader: ElapsedReader, { mapped, sample }: Sheet): boolean {
  const devices = mapped.find(({ field }) => field.name === 'device')?.column ?? -1;
  return mostlyRises(
    sample.slice(0, TRIED_ROWS).flatMap((row) => {
      const elapsedMs = unlessFaulty(() => reader.elapsedMs(cellOf(row) ?? ''));
      return elapsedMs === undefined ? [] : { device: row.cells[devices], elapsedMs };
    }),
  );
}

/** The start at which the first row that has both times shows no offset. */
function agreeingStartMs(
  dated: ColumnReader,
  { cellOf }: SampledColumn,
  elapsed: ElapsedReader,
  sample: readonly Row[],
): number | undefined {
  for (const row of sample.slice(0, TRIED_ROWS)) {
    const startMs = unlessFaulty(
      () => parseTimeMs(dated.read(dated.cellOf(row) ?? '', {}), 'at') - elapsed.elapsedMs(cellOf(row) ?? ''),
    );
    if (startMs !== undefined) return Math.round(startMs);
  }
  return undefined;
}

/** `dated` is the file's other clock, if that one has dates. */
function elapsedReader(
  column: SampledColumn,
  dated: ColumnReader | undefined,
  sheet: Sheet,
  { start, defaults }: RecordOptions,
): ColumnReader {
  const field = column.field.name;
  const reader = new ElapsedReader(field, column.unit ?? undefined, column.marks);
  if (risesIn(column, reader, sheet)) reader.followCounters(column.cells);
  const agreeingMs = dated && agreeingStartMs(dated, column, reader, sheet.sample);
  const defaultMs = defaults?.start === undefined ? undefined : (agreeingMs ?? Date.parse(defaults.start));
  const startMs = start === undefined ? defaultMs : parseTimeMs(start, 'start');

  const read: ColumnReader['read'] = (cell, { device }) => {
    if (startMs !== undefined) return reader.read(cell, startMs, device);
    const cause = `${quoted(cell)} has no date, so it is an elapsed time, and the file does not say when it was zero`;
    const question =
      agreeingMs === undefined
        ? ask('start', cause, [], [START_EXAMPLE])
        : ask('start', `${cause}. For no offset in the first row`, [new Date(agreeingMs).toISOString()]);
    try {
      reader.elapsedMs(cell);
    } catch (error) {
      throw error instanceof Unsettled ? new Unsettled(field, [...error.questions, question]) : error;
    }
    throw new Unsettled(field, [question]);
  };
  const isAligned = start === undefined && startMs !== undefined && startMs === agreeingMs;
  const note = `There are elapsed times in ${describeColumn(sheet.headings, column.column)} and dates beside them, so offsets count from the first row`;
  return {
    ...column,
    isElapsed: true,
    read,
    question: aboutUnreadDates(column, sheet),
    ...(isAligned && { note }),
  };
}

/** A reader for each column of times. */
export function timeReaders(sampled: SampledColumn[], sheet: Sheet, options: RecordOptions): ColumnReader[] {
  const columns = sampled.map((column) => ({
    ...column,
    compactOrders: column.unit ? [] : compactOrdersOf(column.cells, options.dateOrder),
  }));
  const elapsed: SampledColumn[] = [];
  // `at` comes first.
  for (const { compactOrders, ...column } of columns) {
    const { cells, dates, field } = column;
    const heading = sheet.headings[column.column]!;
    const unit = column.unit ?? elapsedUnitIn(heading);
    const takesDateOfAt =
      !field.required && elapsed.length === 0 && holdsTimesOfDay(cells) && !SAYS_ELAPSED.test(heading);
    const hasDates = dates ?? (compactOrders.length > 0 || takesDateOfAt || spellsDates(cells));
    if (!hasDates && holdsElapsed(thinned(cells), heading, unit)) elapsed.push({ ...column, unit });
  }
  const others = columns.filter(({ field }) => !elapsed.some((column) => column.field === field));
  // A time reader remembers the rows that it has read, so the look at the first row has its own.
  const [dated] = elapsed.length > 0 ? datedReaders(others, sheet, options) : [];
  return [
    ...datedReaders(others, sheet, options),
    ...elapsed.map((column) => elapsedReader(column, dated, sheet, options)),
  ];
}
