import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../common/log.js';
import { codeOf, faultOf, type Fault } from './failures.js';

/** On a full disk or a crowded server some work still succeeds, so one success does not end an outage. */
const OVER_AFTER_MS = 10_000;
const TRY_EVERY_MS = 1000;

export const FAULT_WORDS: Record<Fault, { began: string; ended: string }> = {
  away: { began: 'The database is not available', ended: 'The database is available again' },
  'timed-out': {
    began: 'Work in the database is timing out',
    ended: 'Work in the database has stopped timing out',
  },
  'read-only': { began: 'The database is read-only', ended: 'The database is writable again' },
  'disk-full': { began: "The database's disk is full", ended: "The database's disk has room again" },
};

/** Logs each kind of fault when it begins and when it is over, however much work fails in between. */
export class Outages {
  private readonly lastSeenMs = new Map<Fault, number>();
  private stopped = false;
  private following = false;

  /** `trial` is repeated during an outage, since no other work may come that would show its end. */
  constructor(
    private readonly trial: () => Promise<void>,
    private readonly log?: Log,
  ) {}

  has(fault: Fault): boolean {
    return this.lastSeenMs.has(fault);
  }

  note(error: unknown, tenantId?: number): void {
    const fault = faultOf(error);
    if (!fault) return;
    if (!this.has(fault)) {
      const cause = { cause: (error as Error).message, code: codeOf(error) || undefined, tenantId };
      this.log?.[fault === 'timed-out' ? 'warn' : 'error'](cause, FAULT_WORDS[fault].began);
    }
    this.lastSeenMs.set(fault, performance.now());
    if (!this.following) void this.follow();
  }

  stop(): void {
    this.stopped = true;
  }

  private async follow(): Promise<void> {
    this.following = true;
    while (this.lastSeenMs.size > 0) {
      await sleep(TRY_EVERY_MS, undefined, { ref: false });
      if (this.stopped) return;
      try {
        await this.trial();
      } catch {
        continue;
      }
      for (const [fault, seenMs] of this.lastSeenMs) {
        if (performance.now() - seenMs < OVER_AFTER_MS) continue;
        this.lastSeenMs.delete(fault);
        this.log?.info(FAULT_WORDS[fault].ended);
      }
    }
    this.following = false;
  }
}
