import type { DataSource, QueryRunner } from 'typeorm';
import type { Connection } from './connection.js';
import { CHANGED_RESULT_TYPE, codeOf, faultOf } from './failures.js';
import { Shares, type Party } from './shares.js';
import { TIME_OUT_S } from './time-outs.js';
import type { Watchdog } from './watchdog.js';

export const POOL_SIZE = 10;

/** While the database stays read-only, the whole pool is replaced no more often than this. */
const REPLACE_EVERY_MS = 1000;

export type Work<Result> = (runner: QueryRunner, connection: Connection) => Promise<Result>;

/** Lends the connections of a data source: fairly, and none that is known to be of no use. */
export class Pool {
  private readonly shares = new Shares(POOL_SIZE, TIME_OUT_S.connection * 1000);
  private replacedAtMs = -Infinity;

  constructor(
    private readonly dataSource: DataSource,
    private readonly watchdog: Watchdog,
  ) {}

  /** Rolls back what `work` leaves open when it fails. It may be run twice. */
  lend<Result>(party: Party, work: Work<Result>): Promise<Result> {
    return this.shares.use(party, async () => {
      for (let tries = 1; ; tries++) {
        const { runner, connection } = await this.connect();
        try {
          return await work(runner, connection);
        } catch (error) {
          // The driver would go on using the prepared statement.
          if (codeOf(error) === CHANGED_RESULT_TYPE) connection.isRetired = true;
          if (faultOf(error) !== 'read-only') {
            await runner.query('ROLLBACK').catch(() => undefined); // The connection itself may be what failed.
            throw error;
          }
          this.replaceReadOnly(connection);
          if (tries > 1 || !connection.isRetired) throw error;
        } finally {
          await runner.release();
        }
      }
    });
  }

  private async connect(): Promise<{ runner: QueryRunner; connection: Connection }> {
    for (;;) {
      this.watchdog.throwIfHung();
      const runner = this.dataSource.createQueryRunner();
      const connection = (await runner.connect()) as Connection;
      if (!connection.isRetired) return { runner, connection };
      connection.sever('The connection was retired');
      await runner.release();
    }
  }

  /** A session can stay read-only for good: it may be on a demoted host, or have begun under a setting since undone. */
  private replaceReadOnly(connection: Connection): void {
    if (performance.now() - this.replacedAtMs > REPLACE_EVERY_MS) {
      this.replacedAtMs = performance.now();
      this.watchdog.retireAll();
    }
    // With no rollback: a pooler closes a session that is left in a transaction, and would lend a clean one again.
    connection.sever('The session is read-only');
  }
}
