import { ConnectionClosedError } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../common/log.js';
import { describeCause, Link, type Connect } from './link.js';

const RECONNECT_MS = 500;
const CAUSES_LOGGED_AN_OUTAGE = 5;

/** The server is well, and refuses this one job: its lock is lost, say, or Postgres cannot store its text. */
function isAboutJob(error: unknown): boolean {
  const { code } = error as { code?: unknown };
  return error instanceof TypeError || typeof code === 'number' || /^(22|23|40|BM)/.test(String(code));
}

/**
 * The Redis or Postgres that holds the queues, as all queues and workers of one API or worker share it. Every fault
 * has the same cure, whether the server is away, silent, read-only or demoted: connect afresh and ask again.
 */
export class QueueServer {
  /** Why the queues do not work just now. */
  fault?: string;
  private link?: Link;
  private users = 0;
  /** The calls that have failed and are being tried again. An outage lasts until all are through. */
  private readonly failing = new Set<unknown>();
  private readonly loggedCauses = new Set<string>();

  constructor(
    /** The variable that names the server, for messages. */
    readonly setting: 'DATABASE_URL' | 'REDIS_URL',
    private readonly connect: Connect,
    private readonly log?: Log,
  ) {}

  join(): void {
    this.users++;
  }

  /** The last to leave closes the connections, without waiting for a server that may be silent. */
  leave(): void {
    if (--this.users === 0) this.link?.life.abort(new ConnectionClosedError());
  }

  /** Tries `call` until it is through. Once `stopping` is aborted, it is tried only on a link that is working. */
  async persist<Result>(call: (link: Link) => Promise<Result>, stopping: AbortSignal): Promise<Result> {
    try {
      for (;;) {
        const link = this.takeLink(stopping);
        try {
          const result = await call(link);
          this.noteSuccess(call);
          return result;
        } catch (error) {
          if (error === stopping.reason) throw error;
          if (isAboutJob(error)) {
            this.noteSuccess(call);
            throw error;
          }
          link.hasFailed = true;
          if (stopping.aborted) continue;
          this.noteFailure(call, describeCause(error));
          // Other calls may use the link meanwhile: in a full Redis, for one, they make the room.
          if (link === this.link)
            await sleep(RECONNECT_MS, undefined, { signal: stopping }).catch(() => undefined);
          link.life.abort(error);
        }
      }
    } finally {
      this.failing.delete(call);
    }
  }

  private takeLink(stopping: AbortSignal): Link {
    const link = this.link?.life.signal.aborted ? undefined : this.link;
    if (stopping.aborted && (!link?.createBackend || link.hasFailed)) throw stopping.reason;
    return (this.link = link ?? new Link(this.connect));
  }

  private noteFailure(call: unknown, cause: string): void {
    this.failing.add(call);
    this.fault = cause;
    if (this.loggedCauses.has(cause) || this.loggedCauses.size === CAUSES_LOGGED_AN_OUTAGE) return;
    this.loggedCauses.add(cause);
    this.log?.warn(
      { setting: this.setting, cause },
      'The queue is not reachable; refits and webhooks will wait',
    );
  }

  private noteSuccess(call: unknown): void {
    this.failing.delete(call);
    if (this.fault === undefined || this.failing.size > 0) return;
    this.fault = undefined;
    this.loggedCauses.clear();
    this.log?.info('The queue is reachable again');
  }
}
