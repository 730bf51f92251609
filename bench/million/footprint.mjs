// The memory and the disk that the run takes.
import { readFile, statfs } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { whole } from '../speed/figures.mjs';
import { query } from '../speed/load.mjs';
import { print } from './figures.mjs';

const MB = 2 ** 20;
/** Generous: dead rows are counted, and the write-ahead log may pass its limit. */
const DISK = { bytesADevice: 30_000, fixedBytes: 5 * 2 ** 30 };

export async function checkDisk(devices) {
  const { bavail, bsize } = await statfs(tmpdir());
  const [freeMb, neededMb] = [(bavail * bsize) / MB, (DISK.fixedBytes + devices * DISK.bytesADevice) / MB];
  if (freeMb < neededMb)
    throw new Error(
      `${tmpdir()} has ${whole(freeMb)} MB free, and the run may need ${whole(neededMb)}. Set TMPDIR.`,
    );
}

/** Samples the memory of all of Postgres's processes, with what they share counted once. Linux only. */
export function watchPostgres(databaseUrl) {
  let peakMb = 0;
  async function sample() {
    let sumMb = 0;
    for (const { pid } of await query(databaseUrl, 'SELECT pid FROM pg_stat_activity')) {
      const memory = await readFile(`/proc/${pid}/smaps_rollup`, 'utf8').catch(() => '');
      sumMb += Number(/^Pss:\s*(\d+)/m.exec(memory)?.[1] ?? 0) / 1024;
    }
    peakMb = Math.max(peakMb, sumMb);
  }
  const timer = setInterval(() => sample().catch(() => undefined), 10_000).unref();
  return { peakMb: () => sample().then(() => peakMb), stop: () => clearInterval(timer) };
}

export async function printSizes(databaseUrl, devices) {
  const sizeOf = (bytes) => `${(bytes / MB).toFixed(1)} MB, ${whole(bytes / devices)} bytes a device`;
  const tables = await query(
    databaseUrl,
    `SELECT oid::regclass::text AS name, pg_total_relation_size(oid)::float8 AS bytes, pg_indexes_size(oid)::float8 AS indexes
     FROM pg_class WHERE relkind = 'r' AND relnamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema')
     ORDER BY bytes DESC, name`,
  );
  const [large, small] = [true, false].map((isLarge) =>
    tables.filter(({ bytes }) => bytes >= MB === isLarge),
  );
  for (const { name, bytes, indexes } of large)
    print(name, `${sizeOf(bytes)}; its indexes are ${(indexes / MB).toFixed(1)} MB`);
  print(`${small.length} tables of under 1 MB`, sizeOf(small.reduce((sum, { bytes }) => sum + bytes, 0)));
  const [{ bytes }] = await query(
    databaseUrl,
    'SELECT pg_database_size(current_database())::float8 AS bytes',
  );
  print('the whole database', sizeOf(bytes));
}
