import { tenantsWithWork, type Database } from '#fleet';

/**
 * While a tenant uploads in bulk, its refits take a small share of a worker's time: the sender is waiting for its
 * answers, and a device that is in several requests is then refitted once. What goes on for longer than `longestMs`
 * is the tenant's ordinary traffic, and is refitted at full speed until the tenant has had no work for `overAfterMs`.
 */
const BURST = {
  marks: 100,
  gapMs: 150,
  longestMs: 20_000,
  overAfterMs: 2000,
  restFactor: 19,
  longestRestMs: 4000,
};

/** Of one tenant at once, in one worker: one computes while the other waits for the database. */
export const TENANT_BATCHES = 2;

/** Decides whose batch is next. Tenants take turns, so that none starves behind another's backlog. */
export class Turns {
  private lastTenantId = 0;
  private readonly restUntilMs = new Map<number, number>();
  /** When each tenant's burst began, and when it last had work. */
  private readonly bursts = new Map<number, { sinceMs: number; seenMs: number }>();
  /** The tenant of each turn that has not ended. */
  private readonly inHand: number[] = [];

  constructor(private readonly database: Database) {}

  /** The tenants with work, in the order of their turns. */
  async waiting(): Promise<number[]> {
    const tenantIds = await this.database.forSystem(tenantsWithWork);
    for (const [tenantId, burst] of this.bursts) {
      if (Date.now() - burst.seenMs > BURST.overAfterMs) this.bursts.delete(tenantId);
      else if (tenantIds.includes(tenantId)) burst.seenMs = Date.now();
    }
    const next = Math.max(
      0,
      tenantIds.findIndex((id) => id > this.lastTenantId),
    );
    return [...tenantIds.slice(next), ...tenantIds.slice(0, next)];
  }

  /** Starts a turn, unless the tenant is resting or has its share of this worker. */
  async take(tenantId: number): Promise<boolean> {
    this.lastTenantId = tenantId;
    if (await this.isResting(tenantId)) return false;
    if (this.inHand.filter((id) => id === tenantId).length >= TENANT_BATCHES) return false;
    this.inHand.push(tenantId);
    return true;
  }

  end(tenantId: number): void {
    this.inHand.splice(this.inHand.indexOf(tenantId), 1);
  }

  restAfter(tenantId: number, batchMs: number): void {
    this.restUntilMs.set(tenantId, Date.now() + Math.min(BURST.restFactor * batchMs, BURST.longestRestMs));
  }

  private async isResting(tenantId: number): Promise<boolean> {
    const nowMs = Date.now();
    const burst = this.bursts.get(tenantId) ?? { sinceMs: nowMs, seenMs: nowMs };
    if (nowMs >= (this.restUntilMs.get(tenantId) ?? 0) || nowMs - burst.sinceMs > BURST.longestMs) {
      this.restUntilMs.delete(tenantId);
      return false;
    }
    const isInBurst = await this.database.forTenant(tenantId, (tx) => tx.pending.isInBurst(BURST));
    if (isInBurst) this.bursts.set(tenantId, burst);
    return isInBurst;
  }
}
