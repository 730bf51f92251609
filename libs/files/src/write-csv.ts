import { stringify } from 'csv-stringify/sync';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { guardText } from './cell-text.js';

export type CsvValue = string | number | boolean | null | undefined;

export const CSV_TYPE = 'text/csv; charset=utf-8';

/** Other requests are served between pieces. */
const ROWS_PER_PIECE = 200;

function csvLines(rows: readonly (readonly CsvValue[])[]): string {
  return stringify(rows as unknown[], {
    record_delimiter: 'windows',
    // Some spreadsheets split at these too, which would start a new cell in the middle of a text.
    quoted_match: /[;\t\r\n]/,
    cast: { string: guardText, boolean: String },
  });
}

/**
 * A CSV file, in pieces. Text that starts like a formula stays text, and numbers stay
 * numbers. The byte-order mark is what tells Excel that the file is UTF-8.
 */
export async function* writeCsv<Column extends string>(
  columns: readonly Column[],
  pages: AsyncIterable<Partial<Record<Column, CsvValue>>[]> | Iterable<Partial<Record<Column, CsvValue>>[]>,
): AsyncGenerator<string> {
  yield `\uFEFF${csvLines([columns])}`;
  for await (const rows of pages)
    for (let first = 0; first < rows.length; first += ROWS_PER_PIECE) {
      if (first > 0) await letOthersRun();
      yield csvLines(
        rows.slice(first, first + ROWS_PER_PIECE).map((row) => columns.map((column) => row[column])),
      );
    }
}
