// A workbook keeps a merged cell's value in its first row only.
import { isBlank, MAX_COLUMNS, type Cell, type Row } from './row.js';
import type { XmlArchive } from './xml-archive.js';

interface Merge {
  column: number;
  lastLine: number;
}

const MERGE = /<(?:\w{1,20}:)?mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})/g;

/** From 0, for a reference such as AB12. */
export function columnOf(reference: string): number {
  return (
    [...reference.replace(/[^A-Z]/g, '')].reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0) - 1
  );
}

const holdsFigures = ({ cells }: Row) => cells.some((cell) => /^-?\d/.test(String(cell)));

/** A function that copies the values of merged cells down into a sheet's rows, which it must be given in order. */
export async function mergeFiller(archive: XmlArchive, path: string): Promise<(row: Row) => Row> {
  const byFirstLine = new Map<number, Merge[]>();
  // The merges are listed after the rows.
  for await (const [, letters, first, last] of archive.search(path, MERGE)) {
    const [line, merge] = [Number(first), { column: columnOf(letters!), lastLine: Number(last) }];
    if (merge.lastLine <= line || merge.column >= MAX_COLUMNS) continue;
    if (!byFirstLine.has(line)) byFirstLine.set(line, []);
    byFirstLine.get(line)!.push(merge);
  }

  const open = new Map<number, { lastLine: number; value: Cell }>();
  return (row) => {
    // A heading that is merged over the row of units is not repeated there.
    const isData = open.size > 0 && holdsFigures(row);
    for (const [column, { lastLine, value }] of open) {
      if (row.line > lastLine) open.delete(column);
      else if (isData && isBlank(row.cells[column])) {
        while (row.cells.length < column) row.cells.push('');
        row.cells[column] = value;
      }
    }
    for (const { column, lastLine } of byFirstLine.get(row.line) ?? [])
      open.set(column, { lastLine, value: row.cells[column] ?? '' });
    return row;
  };
}
