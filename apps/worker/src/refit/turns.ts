import { tenantsWithWork, type Database, type TenantWork } from '#fleet';

/**
 * While a tenant uploads in bulk or in a crowd, its refits take a small share of a worker's time: the senders are
 * waiting for their answers, and a device that is in several requests is then refitted once.
 */
const BURST = { marks: 100, gapMs: 150, longestMs: 20_000, restFactor: 19, longestRestMs: 4000 };
/**
 * What outlasts a burst is the tenant's ordinary traffic, until it has had no work for `overAfterMs`. Its marks wait
 * only long enough to fill batches, since much of a batch's cost does not depend on its size.
 */
const STEADY = { ...BURST, longestMs: 400, overAfterMs: 2000 };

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
  async waiting(): Promise<TenantWork[]> {
    const tenants = await this.database.forSystem(tenantsWithWork);
    for (const [tenantId, burst] of this.bursts) {
      if (Date.now() - burst.seenMs > STEADY.overAfterMs) this.bursts.delete(tenantId);
      else if (tenants.some(({ id }) => id === tenantId)) burst.seenMs = Date.now();
    }
    const next = Math.max(
      0,
      tenants.findIndex(({ id }) => id > this.lastTenantId),
    );
    return [...tenants.slice(next), ...tenants.slice(0, next)];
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
    if (nowMs >= (this.restUntilMs.get(tenantId) ?? 0)) {
      this.restUntilMs.delete(tenantId);
      return false;
    }
    const limits = nowMs - burst.sinceMs > BURST.longestMs ? STEADY : BURST;
    const isInBurst = await this.database.forTenant(tenantId, (tx) => tx.pending.isInBurst(limits));
    if (isInBurst) this.bursts.set(tenantId, burst);
    return isInBurst;
  }
}
