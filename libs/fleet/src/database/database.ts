import type { OnModuleInit } from '@nestjs/common';
import type { DataSource, QueryRunner } from 'typeorm';
import { isRace } from './failures.js';
import { bypassesRowSecurity, SERVICE_ROLE } from './row-security.js';
import { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Transaction } from '../sql/transaction.js';

const MAX_TRIES = 4;

const PLANNER = [
  // Planned for its own id, a tenant that is newer than the statistics seems to have one row. Any index that starts
  // with the tenant then looks as good as the right one, and each look-up of a batch reads the whole fleet.
  'plan_cache_mode = force_generic_plan',
  // Planned for the average tenant, a small one would read through a large one's rows.
  'enable_seqscan = off',
  // To give the first few rows of a backlog that it thinks short, it would fetch and sort them all.
  'enable_bitmapscan = off',
  // Compiling a batch statement takes longer than running it.
  'jit = off',
];

/** The only way to the database: every query runs in a transaction that row-level security confines. */
export class Database implements OnModuleInit {
  private begin = ['BEGIN', ...PLANNER].join('; SET LOCAL ');

  constructor(private readonly dataSource: DataSource) {}

  async onModuleInit(): Promise<void> {
    if (await bypassesRowSecurity(this.dataSource)) this.begin += `; SET LOCAL ROLE ${SERVICE_ROLE}`;
  }

  /** Runs `work` for one tenant. It is run again after a deadlock, so it must do nothing outside the database. */
  forTenant<Result>(tenantId: number, work: (tx: FleetTransaction) => Promise<Result>): Promise<Result> {
    return this.transact(`trimtab.tenant_id = ${Math.trunc(tenantId)}`, (runner) =>
      work(new FleetTransaction(runner, tenantId)),
    );
  }

  /** For what comes before a tenant is known. It sees tenants, keys and the work that is waiting, and no fleet's data. */
  forSystem<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.transact('trimtab.system = on', (runner) => work(new Transaction(runner)));
  }

  /** One statement that is its own transaction. Only for calling a database function, which sets its own scope. */
  async callFunction<Result>(call: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const runner = this.dataSource.createQueryRunner();
    return call(new Transaction(runner)).finally(() => runner.release());
  }

  private async transact<Result>(
    scope: string,
    work: (runner: QueryRunner) => Promise<Result>,
  ): Promise<Result> {
    for (let tries = 1; ; tries++) {
      const runner = this.dataSource.createQueryRunner();
      try {
        await runner.query(`${this.begin}; SET LOCAL ${scope}`);
        const result = await work(runner);
        await runner.query('COMMIT');
        return result;
      } catch (error) {
        await runner.query('ROLLBACK').catch(() => undefined); // The connection itself may be what failed.
        if (!isRace(error) || tries === MAX_TRIES) throw error;
      } finally {
        await runner.release();
      }
    }
  }
}
