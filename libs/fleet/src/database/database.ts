import type { OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import type { DataSource, QueryRunner } from 'typeorm';
import type { Log } from '../common/log.js';
import { codeOf, FaultError, isRace } from './failures.js';
import { FAULT_WORDS, Outages } from './outages.js';
import { Pool, type Work } from './pool.js';
import { confiningSettings } from './row-security.js';
import type { Party } from './shares.js';
import { TIME_OUT_S, transactionTimeOuts } from './time-outs.js';
import type { Watchdog } from './watchdog.js';
import { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Transaction } from '../sql/transaction.js';
import { tryDisk, tryWriting } from './trials.js';

const MAX_TRIES = 4;
const LOCK_NOT_AVAILABLE = '55P03';
/** Anyone may ask for readiness, so not every call may write to the disk. */
const TRY_DISK_EVERY_MS = 30_000;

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
export class Database implements OnModuleInit, OnModuleDestroy {
  private begin = ['BEGIN', ...PLANNER].join('; SET LOCAL ');
  private readonly pool: Pool;
  private readonly outages: Outages;
  private diskTriedAtMs = -Infinity;

  /** `watchdog` is the one that `dataSource` was made with. */
  constructor(
    private readonly dataSource: DataSource,
    watchdog: Watchdog,
    log?: Log,
  ) {
    this.pool = new Pool(dataSource, watchdog);
    this.outages = new Outages(() => this.trial(), log);
  }

  async onModuleInit(): Promise<void> {
    const [server] = await this.dataSource.query<{ statement_timeout: string }[]>('SHOW statement_timeout');
    const timeOuts = transactionTimeOuts(server!.statement_timeout !== '0');
    this.begin = [this.begin, ...timeOuts, ...(await confiningSettings(this.dataSource))].join(
      '; SET LOCAL ',
    );
  }

  onModuleDestroy(): void {
    this.outages.stop();
  }

  /**
   * Runs `work` for one tenant. It is run again after a deadlock, so it must do nothing outside the database.
   * A transaction that `isShared` between requests soon gives up on a lock.
   */
  forTenant<Result>(
    tenantId: number,
    work: (tx: FleetTransaction) => Promise<Result>,
    isShared = false,
  ): Promise<Result> {
    return this.transact(tenantId, (runner) => work(new FleetTransaction(runner, tenantId)), isShared);
  }

  /** For what comes before a tenant is known. It sees tenants, keys and the work that is waiting, and no fleet's data. */
  forSystem<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.transact('system', (runner) => work(new Transaction(runner)));
  }

  /** One statement that is its own transaction. Only for calling a database function, which sets its own scope. */
  callFunction<Result>(call: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.lend('system', (runner) => call(new Transaction(runner)));
  }

  /** Fails unless the database answers and takes writes. */
  async check(): Promise<void> {
    if (this.outages.has('disk-full')) throw new FaultError('disk-full', FAULT_WORDS['disk-full'].began);
    await this.trial();
  }

  private trial(): Promise<void> {
    const withDisk =
      this.outages.has('disk-full') || performance.now() - this.diskTriedAtMs > TRY_DISK_EVERY_MS;
    if (withDisk) this.diskTriedAtMs = performance.now();
    return this.forSystem(async (tx) => {
      await tryWriting(tx);
      if (withDisk) await tryDisk(tx);
    });
  }

  private async transact<Result>(
    party: Party,
    work: (runner: QueryRunner) => Promise<Result>,
    isShared = false,
  ): Promise<Result> {
    const scope = party === 'system' ? 'trimtab.system = on' : `trimtab.tenant_id = ${Math.trunc(party)}`;
    const patience = isShared ? `; SET LOCAL lock_timeout = '${TIME_OUT_S.sharedLock}s'` : '';
    const whole: Work<Result> = async (runner, { statements }) => {
      await runner.query(`${this.begin}; SET LOCAL ${scope}${patience}${statements.renewal()}`);
      const result = await work(runner);
      await runner.query('COMMIT');
      return result;
    };
    for (let tries = 1; ; tries++) {
      try {
        return await this.lend(party, whole, isShared);
      } catch (error) {
        if (!isRace(error) || tries === MAX_TRIES) throw error;
      }
    }
  }

  private async lend<Result>(party: Party, work: Work<Result>, isShared = false): Promise<Result> {
    try {
      return await this.pool.lend(party, work);
    } catch (error) {
      // No fault of the database's, and no outage.
      if (isShared && codeOf(error) === LOCK_NOT_AVAILABLE)
        throw new Error('A shared transaction gave way to a lock', { cause: error });
      this.outages.note(error, party === 'system' ? undefined : party);
      throw error;
    }
  }
}
