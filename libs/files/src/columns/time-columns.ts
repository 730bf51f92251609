// What can be told of a file's time columns only by looking at them together.
import { InputError } from '#calibration';
import { parseTimeMs } from '#devices';
import type { Cell, Row } from '../formats/row.js';
import type { RecordOptions } from '../options.js';
import { ask, quoted, Unsettled } from '../questions.js';
import type { ColumnReader, SampledColumn, Sheet } from './column-reader.js';
import { isTimeOfDay } from './date-columns.js';
import { ElapsedReader, elapsedUnitIn, holdsElapsed } from './elapsed.js';
import { describeColumn } from './headings.js';
import type { Mapped } from './mapping.js';
import { spelledTime } from './spelled-time.js';
import { countsIn, dateUnitOf } from './time-counts.js';
import { dateOrdersOf, isReady, spelled, TimeReader } from './times.js';

const START_EXAMPLE = '2026-01-01T00:00:00Z';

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

function datedReaders(columns: SampledColumn[], sheet: Sheet, options: RecordOptions): ColumnReader[] {
  const orders = options.dateOrder
    ? [options.dateOrder]
    : dateOrdersOf(columns.flatMap(({ cells }) => cells));
  return columns.map(({ cells, dates, ...column }) => {
    const count = column.unit ?? dateUnitOf(countsIn(cells.filter((cell) => !isReady(cell))));
    const heading = [column, dates].map((part) => part && sheet.headings[part.column]).join(' ');
    const reader = new TimeReader({ field: column.field.name, heading, count, orders }, options);
    return {
      ...column,
      ...(holdsDatesAlone(cells) && aboutDatesAlone(column, sheet)),
      unit: count,
      read: (cell, values) => reader.read(cell, values.device),
    };
  });
}

/** The start at which the first row that has both times shows no offset. */
function agreeingStartMs(
  dated: ColumnReader,
  { cellOf }: SampledColumn,
  elapsed: ElapsedReader,
  sample: readonly Row[],
): number | undefined {
  for (const row of sample.slice(0, 100)) {
    const [date, span] = [dated.cellOf(row), cellOf(row)];
    if (date === undefined || span === undefined) continue;
    try {
      return parseTimeMs(dated.read(date, {}), 'at') - Math.round(elapsed.elapsedMs(span));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** `dated` is the file's other clock, if that one has dates. */
function elapsedReader(
  column: SampledColumn,
  dated: ColumnReader | undefined,
  { headings, sample }: Sheet,
  { start, defaults }: RecordOptions,
): ColumnReader {
  const field = column.field.name;
  const reader = new ElapsedReader(field, column.unit ?? undefined, column.marks);
  const agreeingMs = dated && agreeingStartMs(dated, column, reader, sample);
  const defaultMs = defaults?.start === undefined ? undefined : (agreeingMs ?? Date.parse(defaults.start));
  const startMs = start === undefined ? defaultMs : parseTimeMs(start, 'start');

  const read = (cell: Cell) => {
    if (startMs !== undefined) return reader.read(cell, startMs);
    const cause = `${quoted(cell)} is an elapsed time, and the file does not say when it was zero`;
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
  const note = `There are elapsed times in ${describeColumn(headings, column.column)} and dates beside them, so offsets count from the first row`;
  return { ...column, isElapsed: true, read, ...(isAligned && { note }) };
}

/** A reader for each column of times. */
export function timeReaders(columns: SampledColumn[], sheet: Sheet, options: RecordOptions): ColumnReader[] {
  const elapsed = columns.flatMap((column) => {
    const heading = sheet.headings[column.column]!;
    const unit = column.unit ?? elapsedUnitIn(heading);
    return !column.dates && !spellsDates(column.cells) && holdsElapsed(column.cells, heading, unit)
      ? { ...column, unit }
      : [];
  });
  const others = columns.filter(({ field }) => !elapsed.some((column) => column.field === field));
  // A time reader remembers the rows that it has read, so the look at the first row has its own.
  const [dated] = elapsed.length > 0 ? datedReaders(others, sheet, options) : [];
  return [
    ...datedReaders(others, sheet, options),
    ...elapsed.map((column) => elapsedReader(column, dated, sheet, options)),
  ];
}
