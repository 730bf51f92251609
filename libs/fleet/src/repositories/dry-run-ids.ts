import { sql } from '../sql/sql.js';
import type { Transaction } from '../sql/transaction.js';

const RANGES = 4096;
const RANGE_SIZE = 2 ** 31 / RANGES;

/**
 * Ids for rows that will be rolled back, since a sequence would not take its numbers back. They are negative, as no
 * stored id is. Each dry run holds a range of its own until it ends, so that none waits for another's rows.
 */
export class DryRunIds {
  private range?: number;
  private used = 0;

  constructor(private readonly tx: Transaction) {}

  async take(count: number): Promise<number[]> {
    if (this.used + count > RANGE_SIZE) throw new RangeError(`A dry run makes ${RANGE_SIZE} rows at most`);
    const lowest = -((this.range ??= await this.holdRange()) + 1) * RANGE_SIZE;
    return Array.from({ length: count }, () => lowest + this.used++);
  }

  private async holdRange(): Promise<number> {
    const [free] = await this.tx.rows<{ range: number }>(sql`
      SELECT range FROM generate_series(0, ${RANGES - 1}::int4) range
      WHERE pg_try_advisory_xact_lock(hashtext('trimtab dry run'), range) LIMIT 1`);
    if (!free) throw new RangeError(`${RANGES} dry runs are in progress`);
    return free.range;
  }
}
