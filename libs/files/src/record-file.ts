import { indexBy, InputError } from '#calibration';
import type { RejectedRow } from '#devices';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Values } from './columns/column-reader.js';
import type { RecordKind } from './columns/fields.js';
import { findHeader, MAX_TITLE_ROWS } from './columns/header.js';
import { meaningOf } from './columns/headings.js';
import { underHeader } from './columns/sections.js';
import { joined } from './formats/bytes.js';
import type { Row } from './formats/row.js';
import { openTable, type FileSource, type Table } from './formats/table.js';
import { Layout, ROWS_PER_SLICE } from './layout.js';
import { byField, type RecordOptions } from './options.js';
import { PREVIEW_ROWS, previewColumns, previewFields, type FilePreview } from './preview.js';
import { requireSettled } from './questions.js';

/** Date order, decimal marks and units are inferred from this many rows. */
const HEAD_ROWS = 10_000;

export interface RejectedFileRow extends RejectedRow {
  line: number;
  /** From 1; absent where no one cell is at fault. */
  column?: number;
  /** The row as it stands in the file. */
  cells: string[];
}

export interface Batch {
  /** Rows in the form of a JSON request. An unreadable row is replaced by its `InputError`, so indexes still match. */
  records: (Values | InputError)[];
  /** Finds rejected records in the file. Their `index` then counts from the file's first row. */
  locate: (rejected: readonly RejectedRow[]) => RejectedFileRow[];
  isLast: boolean;
}

const MAX_NAMED_FIELDS = 20;

/** Adds the fields that the file's headings or the user's mapping name. */
function withNamedFields(kind: RecordKind, { head, keys }: Table, { map = [] }: RecordOptions): RecordKind {
  const { fieldNamed } = kind;
  if (!fieldNamed) return kind;
  const headings = keys ?? head.slice(0, MAX_TITLE_ROWS).flatMap((row) => row.cells);
  const texts = [...map.map((pair) => pair.split(':')[0]), ...headings];
  const named = indexBy(
    texts.flatMap((text) => fieldNamed(String(text).trim()) ?? []),
    (field) => field.name,
  );
  return { ...kind, fields: [...kind.fields, ...[...named.values()].slice(0, MAX_NAMED_FIELDS)] };
}

/** A file of samples or devices, read as a stream. */
export class RecordFile {
  private constructor(
    private readonly table: Table,
    private readonly kind: RecordKind,
    private readonly options: RecordOptions,
    private readonly dataOf: ReturnType<typeof underHeader>,
    private readonly first: Row[],
    private layout: Layout,
  ) {}

  /** Reads just enough to detect the layout. `maxBytes` limits the file's unpacked size. */
  static async open(
    source: FileSource,
    kind: RecordKind,
    options: RecordOptions,
    maxBytes: number,
  ): Promise<RecordFile> {
    const isLoneHeading = (line: string) =>
      !/[,;|\t]/.test(line) && meaningOf(line, kind.fields)?.field.name === 'id';
    // A file whose `registers` are something else can leave them unread, and map their members as any others.
    const wholeKeys = kind.fields
      .filter(({ name, type }) => type === 'registers' && !options.map?.includes(`${name}:`))
      .map(({ name }) => name);
    const table = await openTable(source, options, {
      maxBytes,
      headRows: HEAD_ROWS + MAX_TITLE_ROWS,
      isLoneHeading,
      wholeKeys,
    });
    await letOthersRun();
    const whole = withNamedFields(kind, table, options);
    const named = [...byField(options, 'map', whole.fields).values()];
    const header = findHeader(table, whole.fields, named, options.headerLine);
    const dataOf = underHeader(header, whole.fields);
    const first = await dataOf(table.head.slice(header.dataFrom));
    await letOthersRun();
    const layout = new Layout(whole, table.about, header, first, options);
    await layout.examine();
    return new RecordFile(table, whole, options, dataOf, first, layout);
  }

  get questions(): FilePreview['questions'] {
    return this.layout.questions;
  }

  get notes(): string[] {
    return [...this.table.notes, ...this.layout.notes];
  }

  /** The headings of the columns that are not read. */
  get ignored(): string[] {
    return this.layout.ignored;
  }

  /** Whether `at` counts from `start`, so that the samples' dates are not the file's own. */
  get isElapsed(): boolean {
    return this.layout.elapsed.includes('at');
  }

  get columns(): number {
    return this.layout.header.headings.length;
  }

  get fraction(): number {
    return this.table.fraction();
  }

  preview(): FilePreview {
    const { kind, table, first, options, questions, notes } = this;
    const { header, mapped } = this.layout;
    // Reading a row may change how the next is read, so the import's own layout is left alone.
    const layout = this.layout.remembersRows
      ? new Layout(kind, table.about, header, first, options)
      : this.layout;
    return {
      ...table.about,
      headerLine: header.line,
      columns: previewColumns(
        header.headings,
        first,
        mapped.map((column) => ({ ...column, field: column.field.name })),
      ),
      ...(layout.elapsed.length > 0 && { elapsed: layout.elapsed }),
      fields: previewFields(kind.fields),
      questions,
      notes,
      rows: first.slice(0, PREVIEW_ROWS).flatMap((row) => {
        const values = layout.record(row);
        return values instanceof InputError ? [] : { line: row.line, values };
      }),
    };
  }

  /** The file's rows; call this only once. The last batch may be short, and is empty only for a file with no rows. */
  async *batches(size: number): AsyncGenerator<Batch> {
    requireSettled(this.questions);
    let waiting: Row[] = [];
    let firstIndex = 0;
    for await (const rows of joined([this.first], this.table.rest)) {
      waiting = waiting.concat(rows === this.first ? rows : await this.dataOf(rows));
      for (; waiting.length > size; firstIndex += size)
        yield this.batchOf(waiting.splice(0, size), firstIndex, false);
    }
    yield this.batchOf(waiting, firstIndex, true);
  }

  async firstBatch(size: number): Promise<Batch> {
    return (await this.batches(size).next()).value as Batch;
  }

  private async batchOf(rows: Row[], firstIndex: number, isLast: boolean): Promise<Batch> {
    await this.takeUpNewKeys(rows);
    const { layout } = this;
    const records: Batch['records'] = [];
    for (const row of rows) if (records.push(layout.record(row)) % ROWS_PER_SLICE === 0) await letOthersRun();
    return {
      records,
      locate: (rejected) =>
        rejected.map(({ index, field, message }) => {
          const { line, cells } = rows[index]!;
          const column = rows[index]!.fault ? undefined : layout.columnOf(field);
          return { index: firstIndex + index, field, message, line, column, cells: cells.map(String) };
        }),
      isLast,
    };
  }

  /** JSON Lines may bring a field for the first time on any line. */
  private async takeUpNewKeys(rows: Row[]): Promise<void> {
    const { keys, about } = this.table;
    const { header } = this.layout;
    if (!keys || keys.length === header.headings.length) return;
    this.layout = new Layout(
      this.kind,
      about,
      { ...header, headings: [...keys] },
      this.first.concat(rows),
      this.options,
    );
    await this.layout.examine();
    requireSettled(this.questions);
  }
}
