import { InputError } from '#calibration';
import { columnReaders } from './columns/cells.js';
import type { ColumnReader, Values } from './columns/column-reader.js';
import { exactDifferenceMs } from './columns/elapsed.js';
import type { RecordKind } from './columns/fields.js';
import type { Header } from './columns/header.js';
import { describeColumn } from './columns/headings.js';
import { givenFor, mapColumns, type Mapped } from './columns/mapping.js';
import { isBlank, type Row } from './formats/row.js';
import type { FileFormat } from './formats/table.js';
import type { RecordOptions } from './options.js';
import { Unsettled, type Question } from './questions.js';

const TRIED_ROWS = 500;
/** If more than this share of a column is ambiguous, the whole file is refused instead of each row. */
const MOSTLY = 0.75;

/** How a file's rows become records. */
export class Layout {
  readonly mapped: Mapped[];
  readonly questions: Question[];
  readonly notes: string[];
  /** The fields whose columns hold elapsed times. */
  readonly elapsed: string[];
  private readonly readers: ColumnReader[];
  private readonly fixed: Values;
  /** The cells that a row must have; an empty last heading is only a separator at the end of the line. */
  private readonly width: number;

  constructor(
    private readonly kind: RecordKind,
    private readonly about: FileFormat,
    readonly header: Header,
    sample: readonly Row[],
    options: RecordOptions,
  ) {
    const { headings } = header;
    const { mapped, questions } = mapColumns(headings, kind, options);
    this.width = headings.findLastIndex((heading) => heading !== '') + 1 || headings.length;
    const rows = sample.filter((row) => !this.faultOf(row));
    const sheet = { about, headings, mapped, sample: rows };
    this.readers = columnReaders(sheet, options);
    this.elapsed = this.readers.flatMap(({ field, isElapsed }) => (isElapsed ? field.name : []));
    this.mapped = mapped.map((column) => this.readers.find(({ field }) => field === column.field) ?? column);
    this.notes = this.readers.flatMap((reader) => reader.note ?? []);
    // The trial needs separate readers, because a time reader remembers earlier rows.
    const trial = options.repeatedHour ? columnReaders(sheet, options) : this.readers;
    const open = [
      ...questions,
      ...trial.flatMap((reader) => reader.question ?? this.questionsOf(reader, rows)),
    ];
    this.questions = open.filter(
      ({ option }, i) =>
        option === 'map' || option === 'unit' || open.findIndex((other) => other.option === option) === i,
    );
    this.fixed = Object.fromEntries(
      kind.fields.flatMap((field) => {
        const given = givenFor(field, this.columnOf(field.name) ? { ...options, defaults: {} } : options);
        return given === undefined ? [] : [[field.name, given]];
      }),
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

  /** In CSV, a missing or extra cell may have shifted the other cells or cut a number short. */
  private faultOf({ cells, fault }: Row): string | undefined {
    if (fault || this.about.format !== 'csv' || cells.length === this.width) return fault;
    const fits = cells.length > this.width && cells.slice(this.header.headings.length).every(isBlank);
    return fits
      ? undefined
      : `has ${cells.length} cell${cells.length === 1 ? '' : 's'}, and the table has ${this.width} columns`;
  }

  private questionsOf({ column, cellOf, read }: ColumnReader, rows: readonly Row[]): Question[] {
    let [readable, unsettled] = [0, 0];
    let first: Question[] | undefined;
    for (const row of rows) {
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
