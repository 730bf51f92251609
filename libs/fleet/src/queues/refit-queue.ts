import { InjectQueue } from '@nestjs/bullmq';
import { Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';

export const REFIT_QUEUE = 'refit';

/** More than this many waiting jobs would only find nothing left to do. */
const ENOUGH_WAITING = 2;
/** While the workers are behind, counting the jobs after every request would only slow ingest. */
const BUSY_PAUSE_MS = 100;
/** Between two jobs, when the second was asked for while the first was being added. */
const CLOSE_PAUSE_MS = 25;

/**
 * Wakes the workers. A job says only "work through one batch": what is pending is in Postgres, and the workers
 * also look there by themselves, so a job that cannot be added or is lost costs a moment and nothing else.
 */
@Injectable()
export class RefitQueue {
  private adding = false;
  private wanted = false;

  constructor(@InjectQueue(REFIT_QUEUE) private readonly queue: Queue) {}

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
          if (this.wanted) await sleep(CLOSE_PAUSE_MS, undefined, { ref: false });
        } else {
          await sleep(BUSY_PAUSE_MS, undefined, { ref: false });
        }
      } catch {
        // The queue has been closed, or has refused this job. An outage only makes the calls wait.
      }
    }
    this.adding = false;
  }
}
