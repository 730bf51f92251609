import { InjectQueue } from '@nestjs/bullmq';
import { Inject, Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOG, type Log } from '../common/log.js';

export const REFIT_QUEUE = 'refit';

/** More than this many waiting jobs would only find nothing left to do. */
const ENOUGH_WAITING = 2;
/** While the workers are behind, counting the jobs after every request would only slow ingest. */
const BUSY_PAUSE_MS = 100;

/**
 * Wakes the workers. A job says only "work through one batch": what is pending is in Postgres, and the workers
 * also look there by themselves, so a job that cannot be added or is lost costs a moment and nothing else.
 */
@Injectable()
export class RefitQueue {
  private adding = false;
  private wanted = false;
  private away = false;

  constructor(
    @InjectQueue(REFIT_QUEUE) private readonly queue: Queue,
    @Inject(LOG) private readonly log: Log,
  ) {
    queue.on('error', (error) => this.reportAway(error));
  }

  /** Never waits and never throws, so that ingest goes on while the queue is away. */
  wake(): void {
    this.wanted = true;
    if (!this.adding) void this.addJobs();
  }

  private async addJobs(): Promise<void> {
    this.adding = true;
    while (this.wanted) {
      this.wanted = false;
      try {
        if ((await this.queue.getWaitingCount()) < ENOUGH_WAITING) {
          await this.queue.add('batch', {}, { removeOnComplete: true, removeOnFail: true });
        } else {
          await sleep(BUSY_PAUSE_MS, undefined, { ref: false });
        }
        if (this.away) this.log.info('The queue is reachable again');
        this.away = false;
      } catch (error) {
        this.reportAway(error as Error);
      }
    }
    this.adding = false;
  }

  /** Once an outage, and not the whole error: a refused Redis login carries the password. */
  private reportAway({ message, code }: NodeJS.ErrnoException): void {
    if (!this.away) this.log.warn({ cause: message || code }, 'The queue is not reachable; refits will wait');
    this.away = true;
  }
}
