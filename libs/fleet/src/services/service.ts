import { Injectable } from '@nestjs/common';
import type { Actor } from '../common/actor.js';
import { Database } from '../database/database.js';
import { RefitQueue } from '../queues/refit-queue.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { outlastKeyLeases } from './key-finder.js';

/** Whom a service acts for. A transport makes one from a key that it has checked. */
export interface Caller {
  tenantId: number;
  actor: Actor;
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
      return await this.commit(caller.tenantId, async (tx) => {
        tx.isDryRun = dryRun;
        const result = await work(tx);
        if (dryRun) throw new RolledBack(result);
        return result;
      });
    } catch (error) {
      if (error instanceof RolledBack) return error.result as Result;
      throw error;
    }
  }

  /** For a `GroupCommit`, whose key must keep tenants apart: one transaction for the items of several callers. */
  protected transactGroup<Result>(
    items: readonly Pick<Caller, 'tenantId'>[],
    work: (tx: FleetTransaction) => Promise<Result>,
  ): Promise<Result> {
    return this.commit(items[0]!.tenantId, work, items.length > 1);
  }

  private async commit<Result>(
    tenantId: number,
    work: (tx: FleetTransaction) => Promise<Result>,
    isShared = false,
  ) {
    const withTransaction = async (tx: FleetTransaction) => ({ result: await work(tx), tx });
    const { result, tx } = await this.database.forTenant(tenantId, withTransaction, isShared);
    if (tx.pending.hasMarked) this.queue.wake();
    if (tx.keys.hasRevoked) await outlastKeyLeases();
    return result;
  }
}
