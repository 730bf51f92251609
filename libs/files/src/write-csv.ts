import { stringify } from 'csv-stringify/sync';
import { guardText } from './cell-text.js';

export type CsvValue = string | number | boolean | null | undefined;

export const CSV_TYPE = 'text/csv; charset=utf-8';

function csvLines(rows: readonly (readonly CsvValue[])[]): string {
  return stringify(rows as unknown[], {
    record_delimiter: 'windows',
    // Some spreadsheets split at these too, which would start a new cell in the middle of a text.
    quoted_match: /[;\t\r\n]/,
    cast: { string: guardText, boolean: String },
  });
}

/**
 * A CSV file, a piece for each page of rows. Text that starts like a formula stays text, and numbers stay
 * numbers. The byte-order mark is what tells Excel that the file is UTF-8.
 */
export async function* writeCsv<Column extends string>(
  columns: readonly Column[],
  pages: AsyncIterable<Partial<Record<Column, CsvValue>>[]> | Iterable<Partial<Record<Column, CsvValue>>[]>,
): AsyncGenerator<string> {
  yield `\uFEFF${csvLines([columns])}`;
  for await (const rows of pages) yield csvLines(rows.map((row) => columns.map((column) => row[column])));
}
