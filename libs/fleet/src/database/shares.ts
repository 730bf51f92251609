import { BusyError } from '../common/errors.js';
import { FaultError } from './failures.js';

/** A tenant's id, or the work that comes before a tenant is known. */
export type Party = number | 'system';

/** Of one party. More would only hold memory until their wait ran out. */
const MOST_WAITING = 1000;

/**
 * Deals out the places in a pool, so that tenants whose work is stuck cannot fill it. A tenant gets another place only
 * while it holds fewer than are left: of ten, one tenant gets five, the next two, and then one each. The last place
 * is kept for the system, since every request begins with a key look-up. Whoever holds fewest is served first.
 */
export class Shares {
  private readonly held = new Map<Party, number>();
  private readonly waiting = new Map<Party, Set<() => void>>();
  private free: number;

  constructor(
    private readonly places: number,
    private readonly longestWaitMs: number,
  ) {
    this.free = places;
  }

  async use<Result>(party: Party, work: () => Promise<Result>): Promise<Result> {
    // Each free place is dealt at once, so nobody who waits could have this one.
    if (this.mayTake(party)) this.count(party, 1);
    else await this.wait(party);
    try {
      return await work();
    } finally {
      this.count(party, -1);
      this.deal();
    }
  }

  private heldBy(party: Party): number {
    return this.held.get(party) ?? 0;
  }

  private mayTake(party: Party): boolean {
    if (party === 'system') return this.free > 0;
    const kept = this.heldBy('system') > 0 ? 0 : 1;
    return this.heldBy(party) < this.free - kept;
  }

  private count(party: Party, change: 1 | -1): void {
    this.free -= change;
    this.held.set(party, this.heldBy(party) + change);
    if (this.heldBy(party) === 0) this.held.delete(party);
  }

  private wait(party: Party): Promise<void> {
    const line = this.waiting.get(party) ?? new Set();
    if (line.size >= MOST_WAITING) return Promise.reject(new BusyError());
    this.waiting.set(party, line);
    return new Promise((resolve, reject) => {
      const leave = () => {
        clearTimeout(timer);
        line.delete(admit);
        if (line.size === 0) this.waiting.delete(party);
      };
      const timer = setTimeout(() => {
        leave();
        const message = `None of the ${this.places} connections came free within ${this.longestWaitMs / 1000} s`;
        reject(new FaultError('timed-out', message));
      }, this.longestWaitMs);
      const admit = () => {
        leave();
        resolve();
      };
      line.add(admit);
    });
  }

  private deal(): void {
    for (;;) {
      const [next] = [...this.waiting]
        .filter(([party]) => this.mayTake(party))
        .sort(([a], [b]) => this.heldBy(a) - this.heldBy(b));
      if (!next) return;
      const [party, line] = next;
      // To the back, so that parties that hold as many take turns.
      this.waiting.delete(party);
      this.waiting.set(party, line);
      this.count(party, 1);
      const [admitFirst] = line;
      admitFirst!();
    }
  }
}
