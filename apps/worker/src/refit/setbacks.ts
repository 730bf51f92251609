/** A failure that came at once must not be repeated at once. */
const SHORTEST_PAUSE_MS = 1000;

interface Group {
  deviceIds: number[];
  dueAtMs: number;
}

/**
 * The devices whose batch timed out or lost its connection. That is seldom a device's fault, so they stay pending, but
 * they are kept out of ordinary batches: as the oldest, they would be in every one. They are tried again in halves, a
 * half each turn, until any that always time out stand alone. Only this worker remembers them; forgetting loses nothing.
 */
export class Setbacks {
  private readonly groups = new Map<number, Set<Group>>();
  /** Tenants with a group in hand. Their other batch is kept for ordinary work. */
  private readonly retrying = new Set<number>();

  add(tenantId: number, deviceIds: number[], wastedMs: number): void {
    const groups = this.groups.get(tenantId) ?? new Set();
    this.groups.set(tenantId, groups);
    if (deviceIds.length === 1) {
      groups.add({ deviceIds, dueAtMs: performance.now() + Math.max(wastedMs, SHORTEST_PAUSE_MS) });
      return;
    }
    const half = Math.ceil(deviceIds.length / 2);
    for (const part of [deviceIds.slice(0, half), deviceIds.slice(half)])
      groups.add({ deviceIds: part, dueAtMs: 0 });
  }

  deviceIdsOf(tenantId: number): number[] {
    return [...(this.groups.get(tenantId) ?? [])].flatMap((group) => group.deviceIds);
  }

  /** Gives the tenant's next group to `refit`, and then forgets it. False if none is due. */
  async retry(tenantId: number, refit: (deviceIds: number[]) => Promise<unknown>): Promise<boolean> {
    const groups = this.groups.get(tenantId);
    if (!groups || this.retrying.has(tenantId)) return false;
    const group = [...groups].find(({ dueAtMs }) => dueAtMs <= performance.now());
    if (!group) return false;
    this.retrying.add(tenantId);
    await refit(group.deviceIds).finally(() => this.retrying.delete(tenantId));
    groups.delete(group);
    return true;
  }

  /** Forgets the tenants that have nothing pending: their work is done, here or by another worker. */
  keepOnly(tenantIds: readonly number[]): void {
    for (const tenantId of this.groups.keys())
      if (!tenantIds.includes(tenantId)) this.groups.delete(tenantId);
  }
}
