import type { Rejections } from '#devices';
import { setImmediate as letOthersRun } from 'node:timers/promises';

const SLICE_MS = 4;
/** The clock is not read for every row, since most rows take about a microsecond. */
const ROWS_PER_LOOK = 8;
/** A reply from Postgres of many more wide rows is parsed in one long turn. */
const ROWS_PER_READ = 200;
const ROWS_PER_WRITE = 1000;

/** `rows.map`, with other requests served meanwhile. */
export async function mapInSlices<Row, Result>(
  rows: readonly Row[],
  convert: (row: Row, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  let sinceMs = performance.now();
  for (let index = 0; index < rows.length; index++) {
    results.push(convert(rows[index]!, index));
    if (index % ROWS_PER_LOOK > 0 || performance.now() - sinceMs < SLICE_MS) continue;
    await letOthersRun();
    sinceMs = performance.now();
  }
  return results;
}

/** `rejections.keep`, likewise. */
export async function keepInSlices<Row, Read>(
  rejections: Rejections,
  rows: readonly Row[],
  read: (row: Row, index: number) => Read,
): Promise<Read[]> {
  const kept: Read[] = [];
  await mapInSlices(rows, (row, index) => rejections.attempt(index, () => kept.push(read(row, index))));
  return kept;
}

/** Reads the rows of some keys at a time, in order, and keeps of each what `pick` gives. */
export async function readInSlices<Key, Row, Kept>(
  keys: readonly Key[],
  read: (keys: Key[]) => Promise<Row[]>,
  pick: (row: Row) => Kept,
): Promise<Kept[]> {
  const kept: Kept[] = [];
  for (let first = 0; first < keys.length; first += ROWS_PER_READ)
    for (const row of await read(keys.slice(first, first + ROWS_PER_READ))) kept.push(pick(row));
  return kept;
}

export async function writeInSlices<Row>(
  rows: readonly Row[],
  write: (rows: Row[]) => Promise<void>,
): Promise<void> {
  for (let first = 0; first < rows.length; first += ROWS_PER_WRITE)
    await write(rows.slice(first, first + ROWS_PER_WRITE));
}
