// Statements that fail as real work would, and leave nothing behind.
import { sql } from '../sql/sql.js';
import type { Transaction } from '../sql/transaction.js';

/** Fails in a read-only session. */
export async function tryWriting(tx: Transaction): Promise<void> {
  await tx.run(sql`UPDATE service_totals SET value = value WHERE false`);
}

/**
 * Fails on a full disk. A row would fit in some page's free space, so this overflows into a temporary file of about
 * 250 kB, in the database's own tablespace. It is left out where the server allows no such file.
 */
export async function tryDisk(tx: Transaction): Promise<void> {
  await tx.run(sql`SELECT set_config('work_mem', '64kB', true), set_config('temp_tablespaces', '', true)`);
  await tx.run(sql`
    SELECT count(*) FROM generate_series(1, 18000)
    WHERE pg_size_bytes(current_setting('temp_file_limit')) NOT BETWEEN 0 AND 1000000`);
}
