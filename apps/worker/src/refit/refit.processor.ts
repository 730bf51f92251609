import {
  Database,
  faultOf,
  isDatabaseAway,
  LOG,
  REFIT_QUEUE,
  RefitQueue,
  ServiceTotals,
  stepProfileMarks,
  type FleetTransaction,
  type Log,
  type TenantWork,
} from '#fleet';
import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import { Inject, type OnModuleDestroy } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { refitBatch } from './batch.js';
import { setAside } from './set-aside.js';
import { Setbacks } from './setbacks.js';
import { TENANT_BATCHES, Turns } from './turns.js';

/** Large enough to spread the cost of a transaction, small enough that another tenant soon has its turn. */
const BATCH_MARKS = 200;
const LOOK_AGAIN_MS = 100;

// One job more than any tenant may have, so that another's need not wait for a batch to end.
@Processor(REFIT_QUEUE, { concurrency: TENANT_BATCHES + 1 })
export class RefitProcessor extends WorkerHost implements OnModuleDestroy {
  private readonly turns: Turns;
  private readonly setbacks = new Setbacks();
  private locking: Promise<unknown> = Promise.resolve();
  /** Jobs that wait look in turn. */
  private pauses = Promise.resolve();
  private isStopping = false;

  constructor(
    private readonly database: Database,
    private readonly queue: RefitQueue,
    private readonly totals: ServiceTotals,
    @Inject(LOG) private readonly log: Log,
  ) {
    super();
    this.turns = new Turns(database);
  }

  /** Works through one batch of one tenant, and queues the next. */
  async process(): Promise<void> {
    // A job costs more than a look, so one that finds only work that must wait stays and looks again.
    while ((await this.takeNextTurn()) === 'put-off' && !this.isStopping)
      await (this.pauses = this.pauses.then(() => (this.isStopping ? undefined : sleep(LOOK_AGAIN_MS))));
  }

  /** Before the database closes, so that the batch in hand can finish. */
  async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    await this.worker.close();
  }

  @OnWorkerEvent('failed')
  onFailed(_job: unknown, err: Error): void {
    // `Database` logs an outage, once.
    this.log[isDatabaseAway(err) ? 'debug' : 'warn']({ err }, 'A refit job failed; its devices stay pending');
  }

  private async takeNextTurn(): Promise<'worked' | 'put-off' | 'idle'> {
    let putOff = false;
    const tenants = await this.turns.waiting();
    this.setbacks.keepOnly(tenants.map(({ id }) => id));
    for (const tenant of tenants) {
      if (!(await this.turns.take(tenant.id))) putOff = true;
      else if (await this.takeTurn(tenant).finally(() => this.turns.end(tenant.id))) {
        this.queue.wake();
        return 'worked';
      }
    }
    return putOff ? 'put-off' : 'idle';
  }

  /**
   * A step through a whole profile, one group that was cut short and one ordinary batch, so that no kind starves.
   * False if there was none of them.
   */
  private async takeTurn({ id: tenantId, hasProfileMarks }: TenantWork): Promise<boolean> {
    const stepped = hasProfileMarks && (await this.stepProfile(tenantId));
    const retried = await this.setbacks.retry(tenantId, (deviceIds) => this.refit(tenantId, deviceIds));
    return (await this.refit(tenantId)) || retried || stepped;
  }

  /** A step that times out is left for a later turn, and costs the tenant's devices nothing. */
  private async stepProfile(tenantId: number): Promise<boolean> {
    try {
      return await this.database.forTenant(tenantId, stepProfileMarks);
    } catch (err) {
      if (faultOf(err) !== 'timed-out') throw err;
      this.log.warn({ err, tenantId }, "A step through a profile's devices was cut short");
      return false;
    }
  }

  /** Refits the oldest pending devices, or those of `only`. False if other workers have them all. */
  private async refit(tenantId: number, only?: number[]): Promise<boolean> {
    const startMs = performance.now();
    let deviceIds: number[] = [];
    try {
      await this.database.forTenant(tenantId, async (tx) => {
        deviceIds = await (only ? tx.pending.lock(only) : this.lockOldest(tx));
        if (deviceIds.length === 0) return;
        if (deviceIds.length > BATCH_MARKS / 2) this.queue.wake();
        await refitBatch(tx, deviceIds);
      });
      if (deviceIds.length === 0) return false;
      const batchMs = performance.now() - startMs;
      this.totals.add({ refit_batches: 1, refit_devices: deviceIds.length, refit_seconds: batchMs / 1000 });
      this.turns.restAfter(tenantId, batchMs);
    } catch (err) {
      const fault = faultOf(err);
      // No other batch would fare better.
      if (deviceIds.length === 0 || fault === 'read-only' || fault === 'disk-full') throw err;
      if (fault) this.putOff(tenantId, deviceIds, performance.now() - startMs, err as Error);
      else await this.isolate(tenantId, deviceIds, err);
    }
    return true;
  }

  /** One job at a time: two at once would deal one upload's devices between them. */
  private lockOldest({ pending, tenantId }: FleetTransaction): Promise<number[]> {
    const locked = this.locking.then(() =>
      pending.lockOldest(BATCH_MARKS, this.setbacks.deviceIdsOf(tenantId)),
    );
    this.locking = locked.catch(() => undefined);
    return locked;
  }

  private putOff(tenantId: number, deviceIds: number[], wastedMs: number, { message: cause }: Error): void {
    const which = deviceIds.length === 1 ? { deviceId: deviceIds[0] } : { devices: deviceIds.length };
    this.log.warn({ cause, tenantId, ...which }, 'A refit was cut short; its devices stay pending');
    this.setbacks.add(tenantId, deviceIds, wastedMs);
  }

  /** Halves a failed batch until the device at fault stands alone, so that the others go on. */
  private async isolate(tenantId: number, deviceIds: number[], err: unknown): Promise<void> {
    if (deviceIds.length === 1) {
      this.log.error({ err, tenantId, deviceId: deviceIds[0] }, 'A refit failed; the device is set aside');
      this.totals.add({ refit_failures: 1 });
      return this.database.forTenant(tenantId, (tx) => setAside(tx, deviceIds[0]!, err));
    }
    const half = Math.ceil(deviceIds.length / 2);
    await this.refit(tenantId, deviceIds.slice(0, half));
    await this.refit(tenantId, deviceIds.slice(half));
  }
}
