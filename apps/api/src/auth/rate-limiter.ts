import { CONFIG, TenantDirectory, type KeyInUse, type ServiceConfig } from '#fleet';
import { Inject, Injectable } from '@nestjs/common';

const MINUTE_MS = 60_000;

/** A tenant's requests that are drawn and not used yet, and whether there are more to draw. */
interface Allowance {
  limit: number;
  left: number;
  exhausted: boolean;
  /** Requests that find nothing left share one draw. */
  drawing?: Promise<void>;
}

/**
 * Limits each tenant's requests in a minute of the wall clock. The count is in Postgres, for all APIs to share;
 * a process draws a thousandth of the limit at a time, so that few requests have to write it.
 */
@Injectable()
export class RateLimiter {
  private minute = 0;
  private readonly drawn = new Map<number, Allowance>();

  constructor(
    private readonly directory: TenantDirectory,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {}

  /** Counts one request. Gives 0 if it may go on, or else the seconds to wait. */
  async waitS(key: KeyInUse): Promise<number> {
    const { tenantId, requestsPerMinute } = key;
    const limit = requestsPerMinute ?? this.config.requestsPerMinute;
    if (!limit) return 0;
    const nowMs = Date.now();
    const minute = Math.floor(nowMs / MINUTE_MS);
    if (minute !== this.minute) this.drawn.clear();
    this.minute = minute;

    const held = this.drawn.get(tenantId);
    const allowance: Allowance = held?.limit === limit ? held : { limit, left: 0, exhausted: false };
    this.drawn.set(tenantId, allowance);
    while (allowance.left === 0 && !allowance.exhausted) {
      allowance.drawing ??= this.draw(key, minute, allowance).finally(() => (allowance.drawing = undefined));
      await allowance.drawing;
    }
    if (allowance.left === 0) return Math.ceil((MINUTE_MS - (nowMs % MINUTE_MS)) / 1000);
    allowance.left--;
    return 0;
  }

  private async draw(key: KeyInUse, minute: number, allowance: Allowance): Promise<void> {
    const { limit } = allowance;
    const wanted = Math.ceil(limit / 1000);
    const countedBefore = (await this.directory.countRequests(key, minute, wanted)) - wanted;
    allowance.left += Math.max(0, Math.min(wanted, limit - countedBefore));
    allowance.exhausted ||= countedBefore + wanted >= limit;
  }
}
