import {
  CONFIG,
  Database,
  guardOf,
  LOG,
  NetworkService,
  SlotLeases,
  type Integration,
  type LeasedSlot,
  type Log,
  type ServiceConfig,
} from '#fleet';
import type { Publish } from '#networks';
import { indexBy } from '#calibration';
import { Inject, Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Periodic } from '../periodic.js';
import { slotToAskFor } from './balance.js';
import { Publishers } from './publishers.js';
import { clientIdOf } from './session.js';
import { Slot, type SlotContext } from './slot.js';

/** This worker's share of the connections to tenants' brokers. With no broker, a round reads one empty table. */
@Injectable()
export class Brokers extends Periodic {
  private readonly context: SlotContext;
  private readonly publishers: Publishers;
  /** By client id. */
  private readonly slots = new Map<string, Slot>();

  constructor(
    database: Database,
    networks: NetworkService,
    @Inject(CONFIG) config: ServiceConfig,
    @Inject(LOG) log: Log,
  ) {
    super(1000, log);
    this.context = { worker: randomUUID(), database, networks, guard: guardOf(config), log };
    this.publishers = new Publishers(this.context.guard);
  }

  /** Needs no slot. */
  publisher(integration: Integration): Publish {
    return this.publishers.of(integration);
  }

  override async onModuleDestroy(): Promise<void> {
    await super.onModuleDestroy();
    await Promise.all([this.publishers.stop(), ...[...this.slots.values()].map((slot) => slot.stop())]);
  }

  protected async round(): Promise<void> {
    const { database, worker } = this.context;
    const rows = indexBy(await database.forSystem((tx) => this.tend(new SlotLeases(tx, worker))), clientIdOf);
    for (const [id, slot] of this.slots) slot.see(rows.get(id));
    for (const [id, row] of rows) {
      if (row.holder !== worker || this.slots.has(id)) continue;
      const slot = new Slot(row, this.context);
      this.slots.set(id, slot);
      void slot.done.then(() => this.slots.delete(id));
    }
  }

  private async tend(leases: SlotLeases): Promise<LeasedSlot[]> {
    if (this.slots.size > 0) await leases.renewAll();
    let rows = await leases.all();
    if (rows.some((row) => !row.isHeld)) {
      await leases.takeFree();
      rows = await leases.all();
    }
    for (const row of rows) {
      const news = this.slots.get(clientIdOf(row))?.newsFor(row);
      if (news) await leases.report(row, news);
    }
    const share = slotToAskFor(rows, this.context.worker);
    if (share) await leases.askFor(share);
    return rows;
  }
}
