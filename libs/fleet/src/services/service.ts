import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { RefitQueue } from '../queues/refit-queue.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';

/** Whom a service acts for. A transport makes one from a key that it has checked. */
export interface Caller {
  tenantId: number;
  /** As the audit log names it. */
  actor: string;
  /** The group that a gateway is confined to. */
  group: string | null;
}

class RolledBack<Result> extends Error {
  constructor(readonly result: Result) {
    super('A dry run');
  }
}

/** A service reaches the database only as its caller's tenant. */
@Injectable()
export abstract class Service {
  constructor(
    private readonly database: Database,
    private readonly queue: RefitQueue,
  ) {}

  /**
   * Commits `work`, and then wakes the workers if it has marked a device.
   * A dry run does the real work and rolls it back, so its counts are the ones that the real request would get.
   */
  protected async transact<Result>(
    caller: Caller,
    work: (tx: FleetTransaction) => Promise<Result>,
    dryRun = false,
  ) {
    try {
      const { result, tx } = await this.database.forTenant(caller.tenantId, async (tx) => {
        tx.isDryRun = dryRun;
        const result = await work(tx);
        if (dryRun) throw new RolledBack(result);
        return { result, tx };
      });
      if (tx.pending.hasMarked) this.queue.wake();
      return result;
    } catch (error) {
      if (error instanceof RolledBack) return error.result as Result;
      throw error;
    }
  }
}
