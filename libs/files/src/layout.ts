import { InputError } from '#calibration';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { aboutMissing, aboutNoReading, hintsOn } from './advice.js';
import { columnReaders } from './columns/cells.js';
import type { ColumnReader, Sheet, Values } from './columns/column-reader.js';
import { exactDifferenceMs } from './columns/elapsed.js';
import type { RecordKind } from './columns/fields.js';
import type { Header } from './columns/header.js';
import { describeColumn } from './columns/headings.js';
import { givenFor, mapColumns, type Mapped } from './columns/mapping.js';
import { isBlank, RECALCULATE, UNCALCULATED, type Row } from './formats/row.js';
import type { FileFormat } from './formats/table.js';
import type { RecordOptions } from './options.js';
import { Unsettled, type Question } from './questions.js';

const TRIED_ROWS = 500;
export const ROWS_PER_SLICE = 250;
/** If more than this share of a column is ambiguous, the whole file is refused instead of each row. */
const MOSTLY = 0.75;

/** How a file's rows become records. */
export class Layout {
  readonly mapped: Mapped[];
  /** These two are filled in by `examine`. */
  questions: Question[] = [];
  notes: string[] = [];
  /** The fields whose columns hold elapsed times. */
  readonly elapsed: string[];
  /** Whether reading a row may change how the next is read. A trial then needs readers of its own. */
  readonly remembersRows: boolean;
  private readonly shortRow: Row | undefined;
  private readonly sheet: Sheet;
  private readonly mapping: ReturnType<typeof mapColumns>;
  private readonly readers: ColumnReader[];
  private readonly fixed: Values;
  /** The cells that a row must have; an empty last heading is only a separator at the end of the line. */
  private readonly width: number;

  constructor(
    private readonly kind: RecordKind,
    private readonly about: FileFormat,
    readonly header: Header,
    sample: readonly Row[],
    private readonly options: RecordOptions,
  ) {
    const { headings } = header;
    this.width = headings.findLastIndex((heading) => heading !== '') + 1 || headings.length;
    this.shortRow = sample.find((row) => !row.isUnended && this.isShort(row) && !this.faultOf(row));
    const rows = sample.filter((row) => !this.faultOf(row));
    this.mapping = mapColumns({ headings, sample: rows }, kind, options);
    const { mapped } = this.mapping;
    this.sheet = { about, headings, mapped, sample: rows };
    this.readers = columnReaders(this.sheet, options);
    this.elapsed = this.readers.flatMap(({ field, isElapsed }) => (isElapsed ? field.name : []));
    this.remembersRows = options.repeatedHour !== undefined || this.elapsed.length > 0;
    this.mapped = mapped.map((column) => this.readers.find(({ field }) => field === column.field) ?? column);
    this.fixed = Object.fromEntries(
      kind.fields.flatMap((field) => {
        const given = givenFor(field, this.columnOf(field.name) ? { ...options, defaults: {} } : options);
        return given === undefined ? [] : [[field.name, given]];
      }),
    );
  }

  /** Finds what the file leaves open and what is assumed of it, with other requests served meanwhile. */
  async examine(): Promise<void> {
    const { kind, options, sheet, shortRow: short } = this;
    const { missing, questions, notes } = this.mapping;
    await letOthersRun();
    const unmapped = [...aboutMissing(missing, sheet, kind, options), ...questions];
    const hints = unmapped.length > 0 ? [] : hintsOn(sheet, kind, options);
    const noReading = unmapped.length > 0 ? [] : aboutNoReading(sheet, kind, hints);
    this.notes = [
      ...notes,
      ...(short
        ? [
            `Rows such as line ${short.line} have fewer cells than the headings, and their last cells are taken to be empty`,
          ]
        : []),
      ...this.readers.flatMap((reader) => reader.note ?? []),
      ...(noReading.length > 0 ? [] : hints),
    ];
    await letOthersRun();
    const trial = this.remembersRows ? columnReaders(sheet, options) : this.readers;
    const open = [...unmapped, ...noReading];
    for (const reader of trial)
      open.push(...(reader.question ? [reader.question] : await this.questionsOf(reader, sheet.sample)));
    this.questions = open.filter(
      ({ option }, i) =>
        option === 'map' || option === 'unit' || open.findIndex((other) => other.option === option) === i,
    );
  }

  /** The headings of the columns that are not read. */
  get ignored(): string[] {
    return this.header.headings.filter(
      (heading, i) => heading !== '' && !this.mapped.some(({ column }) => column === i),
    );
  }

  /** From 1; undefined for a field that no column holds. */
  columnOf(name: string): number | undefined {
    const found = this.mapped.find(({ field }) => field.name === name);
    return found && found.column + 1;
  }

  /** The row as a JSON request would have it, or why it cannot be read. */
  record(row: Row): Values | InputError {
    const fault = this.faultOf(row);
    if (fault) return new InputError(this.kind.rowName, fault);
    const values = { ...this.fixed };
    try {
      for (const { field, cellOf, read } of this.readers) {
        const cell = cellOf(row);
        if (cell === UNCALCULATED)
          return new InputError(field.name, `is a formula that was never calculated: ${RECALCULATE}`);
        if (cell !== undefined) place(values, field.name, read(cell, values));
        else if (field.required && !(field.name in values)) return new InputError(field.name, 'is empty');
      }
      if (this.elapsed.includes('deviceTime')) addExactOffset(values);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
    return values;
  }

  private isShort({ cells }: Row): boolean {
    return this.about.format === 'csv' && cells.length < this.width;
  }

  /** In CSV, an extra cell may have shifted the others. So may a missing one between spaces. */
  private faultOf(row: Row): string | undefined {
    const { cells, fault, isUnended } = row;
    if (fault || this.about.format !== 'csv' || cells.length === this.width) return fault;
    const fits = this.isShort(row)
      ? cells.length > 1 && this.about.delimiter !== 'spaces'
      : cells.slice(this.header.headings.length).every(isBlank);
    const size = `has ${cells.length} cell${cells.length === 1 ? '' : 's'}, and the table has ${this.width} columns`;
    if (!fits) return size;
    // Its last number may have lost digits.
    return isUnended && this.isShort(row) && !this.shortRow
      ? `${size}: the file seems to be cut off`
      : undefined;
  }

  private async questionsOf(
    { column, cellOf, read }: ColumnReader,
    rows: readonly Row[],
  ): Promise<Question[]> {
    let [readable, unsettled] = [0, 0];
    let first: Question[] | undefined;
    for (const [i, row] of rows.entries()) {
      if ((i + 1) % ROWS_PER_SLICE === 0) await letOthersRun();
      const cell = cellOf(row);
      if (cell === undefined) continue;
      try {
        read(cell, {});
        readable++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (!(error instanceof Unsettled)) continue;
        unsettled++;
        const where = `Line ${row.line}, ${describeColumn(this.header.headings, column)}`;
        if (error.questions.length > (first?.length ?? 0))
          first = error.questions.map((question) => ({
            ...question,
            message: `${where}: ${error.field} ${question.message}`,
          }));
      }
      if (readable + unsettled === TRIED_ROWS) break;
    }
    return unsettled > MOSTLY * (readable + unsettled) ? first! : [];
  }
}

/** A short log needs the fractions of a millisecond, which only `offsetMs` can carry. */
function addExactOffset(values: Values): void {
  const {
    at,
    deviceTime,
    roundTripMs = 0,
  } = values as { at: string; deviceTime?: string; roundTripMs?: number };
  if (deviceTime === undefined || 'offsetMs' in values) return;
  values.offsetMs = exactDifferenceMs(deviceTime, at) - roundTripMs / 2;
  delete values.deviceTime;
}

/** A name with a dot is a member of an inner object. */
function place(values: Values, name: string, value: unknown): void {
  const dot = name.indexOf('.');
  if (dot < 0) values[name] = value;
  else place((values[name.slice(0, dot)] ??= {}) as Values, name.slice(dot + 1), value);
}
