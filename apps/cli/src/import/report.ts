import { writeCsv, type FilePreview, type RejectedFileRow } from '#files';
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { withFlags } from './reading-options.js';

const MAX_TOLD_ROWS = 100;

/** A file's own text may come back in a message, and must not drive the terminal. */
export const harmless = (text: string) => text.replace(/\p{Cc}/gu, '?');

export function warn(text: string): void {
  const overProgressBar = process.stderr.isTTY ? '\r\x1b[K' : '';
  process.stderr.write(`${overProgressBar}${harmless(withFlags(text))}\n`);
}

/** Prints the first rejected rows, writes all of them to `listPath`, and returns their number. */
export async function reportRejected(
  path: string,
  batches: AsyncIterable<RejectedFileRow[]>,
  listPath?: string,
): Promise<number> {
  let count = 0;
  async function* told() {
    for await (const rows of batches) {
      for (const { line, column, message } of rows.slice(0, Math.max(0, MAX_TOLD_ROWS - count)))
        warn(`${path}, line ${line}${column ? `, column ${column}` : ''}: ${message}`);
      count += rows.length;
      yield rows.map((row) => ({ ...row, message: withFlags(row.message), cells: row.cells.join(' | ') }));
    }
  }
  if (listPath)
    await pipeline(
      writeCsv(['line', 'column', 'field', 'message', 'cells'], told()),
      createWriteStream(listPath),
    );
  else for (const rows = told(); !(await rows.next()).done;);
  if (count > MAX_TOLD_ROWS)
    warn(
      `${count - MAX_TOLD_ROWS} more rows were rejected; ${listPath ?? '--rejected FILE'} lists them all.`,
    );
  return count;
}

export function describePreview({
  format,
  encoding,
  delimiter,
  sheet,
  headerLine,
  columns,
  rows,
}: FilePreview): string {
  const facts = [
    format,
    encoding,
    delimiter,
    sheet && `sheet "${sheet}"`,
    headerLine && `headings on line ${headerLine}`,
  ];
  const width = Math.min(40, Math.max(...columns.map(({ heading }) => heading.length)));
  return [
    `Format: ${facts.filter(Boolean).join(', ')}`,
    'Columns:',
    ...columns.map(({ number, heading, field, unit }) => {
      const meaning = field ? `${field}${unit ? `, from ${unit}` : ''}` : 'not read';
      return `${String(number).padStart(4)}  ${heading.padEnd(width)}  ${meaning}`;
    }),
    ...(rows.length > 0 ? ['First rows:'] : []),
    ...rows.map(({ values }) => `  ${JSON.stringify(values)}`),
  ]
    .map(harmless)
    .join('\n');
}
