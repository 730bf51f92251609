import { parse } from 'csv-parse/sync';
import { isAside, isComment, SEPARATORS, spacedCells, type Dialect } from './dialect.js';
import { faultyRow, MAX_COLUMNS, MAX_LINE_CHARS, TOO_LONG, TOO_WIDE, type Row } from './row.js';

/** A quote that is still open after this many lines faults only its own line, and the later lines are read as rows. */
const MAX_LINES_IN_ROW = 20;
const MAX_NOTES = 10;

/** Joins lines into rows itself, and lets the CSV parser only split them, so each row keeps its line and fault. */
class Splitter {
  private readonly separator: string;
  private readonly closedCell: RegExp;
  private readonly openCell: RegExp;
  private waiting: string[] = [];
  private nextLine = 1;
  private inTable = false;

  constructor(
    private readonly dialect: Dialect,
    private readonly notes: string[],
  ) {
    this.separator = SEPARATORS[dialect.delimiter];
    const [start, end] = [`(?<=^|[${this.separator}]) *`, ` *(?=$|[${this.separator}])`];
    this.closedCell = new RegExp(`${start}"[^"]*(?:""[^"]*)*"${end}`, 'g');
    this.openCell = new RegExp(`${start}"`);
  }

  /** The last lines wait for those that follow, in case a quoted cell runs on. */
  rowsOf(more: string[], isLast: boolean): Row[] {
    const lines = this.waiting.concat(more);
    const rows: Row[] = [];
    const quoted: { row: Row; text: string }[] = [];
    let next = 0;
    while (next < lines.length - (isLast ? 0 : MAX_LINES_IN_ROW)) {
      const line = this.nextLine + next;
      const first = lines[next++]!;
      if (first.length > MAX_LINE_CHARS) {
        rows.push(faultyRow(line, first, TOO_LONG));
        continue;
      }
      const text = this.contentOf(first);
      if (text === undefined) continue;
      const row: Row = { line, cells: [] };
      const whole = text.includes('"') ? this.closed(text, lines, next) : undefined;
      if (whole) {
        quoted.push({ row, text: whole.join('\n') });
        next += whole.length - 1;
        this.noteSwallowed(whole, line);
      } else row.cells = text.split(this.separator);
      if (!whole && this.openCell.test(text))
        rows.push(faultyRow(line, text, 'has a quote that is not closed'));
      else rows.push(row);
    }
    this.waiting = lines.slice(next);
    this.nextLine += next;
    this.splitQuoted(quoted);
    return rows.map((row) => (row.cells.length > MAX_COLUMNS ? faultyRow(row.line, '', TOO_WIDE) : row));
  }

  /** The line with one separator between cells; undefined if the line is not a row. */
  private contentOf(line: string): string | undefined {
    if (isAside(line)) return undefined;
    const { delimiter, width } = this.dialect;
    const comment = isComment(line);
    if (comment && this.inTable) return undefined;
    const bare = comment ? line.replace(/^[\s#/`]+/, '') : line;
    const text = delimiter === 'spaces' ? spacedCells(bare, width).join(this.separator) : bare;
    if (!this.inTable || line.startsWith('#')) {
      const fits = text.split(this.separator).length >= width;
      // An id may start with #, so such a line is a comment only if it is not shaped like a row.
      if (this.inTable && !fits) return undefined;
      this.inTable ||= fits && !comment;
    }
    return text === '' ? undefined : text;
  }

  /** The lines of a row in which every quoted cell is closed. */
  private closed(text: string, lines: string[], next: number): string[] | undefined {
    const parts = [text];
    for (let whole = text; this.openCell.test(whole.replace(this.closedCell, '')); whole = parts.join('\n')) {
      const more = lines[next + parts.length - 1];
      if (more === undefined || parts.length === MAX_LINES_IN_ROW || whole.length > MAX_LINE_CHARS)
        return undefined;
      parts.push(more);
    }
    return parts;
  }

  /** Two stray quotes make one valid cell of all the rows between them. */
  private noteSwallowed(lines: string[], line: number): void {
    const { width } = this.dialect;
    const looksLikeRow = (text: string) =>
      (this.dialect.delimiter === 'spaces' ? spacedCells(text, width) : text.split(this.separator)).length >=
      width;
    if (width < 2 || this.notes.length >= MAX_NOTES || !lines.slice(1).some(looksLikeRow)) return;
    this.notes.push(
      `Lines ${line} to ${line + lines.length - 1} are read as one row, since a quoted cell spans them, but they look like rows; if they are, remove the stray quote on line ${line}`,
    );
  }

  private splitQuoted(quoted: { row: Row; text: string }[]): void {
    const parsed = (texts: string[]): string[][] => {
      try {
        const options = { trim: true, relax_quotes: true, relax_column_count: true, record_delimiter: '\r' };
        return parse(texts.join('\r'), { ...options, delimiter: this.separator });
      } catch {
        return [];
      }
    };
    if (quoted.length === 0) return;
    const together = parsed(quoted.map(({ text }) => text));
    for (const [i, { row, text }] of quoted.entries()) {
      const cells = together.length === quoted.length ? together[i] : parsed([text])[0];
      Object.assign(row, cells ? { cells } : faultyRow(row.line, text, 'has a quote out of place'));
    }
  }
}

/** Adds to `notes` as it goes. `isEnded` tells whether a line break follows the last line. */
export async function* delimitedRows(
  lines: AsyncIterable<string[]>,
  dialect: Dialect,
  notes: string[],
  isEnded: () => boolean,
): AsyncGenerator<Row[]> {
  const splitter = new Splitter(dialect, notes);
  for await (const more of lines) yield splitter.rowsOf(more, false);
  const last = splitter.rowsOf([], true);
  if (last.length > 0 && !isEnded()) last.at(-1)!.isUnended = true;
  yield last;
}
