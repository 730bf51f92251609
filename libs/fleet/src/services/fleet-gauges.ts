import { UPDATE_STATES, type UpdateState } from '#control';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { TenantDirectory } from './tenant-directory.js';

interface Gauges {
  pendingDevices: number;
  queueAgeS: number;
  updates: Map<UpdateState, number>;
}

/** Counting a large fleet's updates is slow, so a count is used for this many times as long as it took. */
const REUSE_FACTOR = 20;

/** The state of all tenants together. Each is read as itself, since nothing sees across tenants. */
@Injectable()
export class FleetGauges {
  private last?: { gauges: Gauges; freshUntilMs: number };

  constructor(
    private readonly directory: TenantDirectory,
    private readonly database: Database,
  ) {}

  async read(): Promise<Gauges> {
    const startMs = Date.now();
    if (this.last && startMs < this.last.freshUntilMs) return this.last.gauges;

    const gauges: Gauges = {
      pendingDevices: 0,
      queueAgeS: 0,
      updates: new Map(UPDATE_STATES.map((state) => [state, 0])),
    };
    for (const { id } of await this.directory.all()) {
      await this.database.forTenant(id, async (tx) => {
        await tx.allowLongStatements();
        gauges.pendingDevices += await tx.pending.countDevices();
        gauges.queueAgeS = Math.max(gauges.queueAgeS, await tx.pending.longestWaitS());
        for (const { state, count } of await tx.updates.countByState()) {
          gauges.updates.set(state, gauges.updates.get(state)! + count);
        }
      });
    }
    this.last = { gauges, freshUntilMs: startMs + REUSE_FACTOR * (Date.now() - startMs) };
    return gauges;
  }
}
