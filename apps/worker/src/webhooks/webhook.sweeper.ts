import { Database, LOG, tenantsOwingDeliveries, unlessAborted, type Log } from '#fleet';
import { InjectQueue } from '@nestjs/bullmq';
import { Inject, Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { Periodic } from '../periodic.js';
import { DELIVERY_JOB_OPTIONS, LOST_AFTER_MS, WEBHOOK_QUEUE, type DeliveryJob } from './webhook.processor.js';

/** For each tenant. */
const JOBS_A_ROUND = 100;
/** Longer backlogs than this are served as equals. */
const LONGEST_BACKLOG = 1000;

/** Gives each attempt that is due a job. The job's id names the attempt, so one that is still queued is not doubled. */
@Injectable()
export class WebhookSweeper extends Periodic {
  constructor(
    private readonly database: Database,
    @InjectQueue(WEBHOOK_QUEUE) private readonly queue: Queue<DeliveryJob>,
    @Inject(LOG) log: Log,
  ) {
    super(1000, log);
  }

  protected async round(stopping: AbortSignal): Promise<void> {
    for (const tenantId of await this.database.forSystem(tenantsOwingDeliveries)) {
      const { owed, backlog } = await this.database.forTenant(tenantId, async (tx) => {
        const owed = await tx.webhooks.takeOwed(JOBS_A_ROUND, Date.now() + LOST_AFTER_MS);
        return { owed, backlog: await tx.webhooks.countPending(LONGEST_BACKLOG) };
      });
      // The shortest backlog goes first, so that one tenant's flood to a dead receiver holds up no other.
      const jobs = owed.map(({ id, attemptsMade }) => ({
        name: 'deliver',
        data: { tenantId, deliveryId: id, attemptsMade },
        opts: { ...DELIVERY_JOB_OPTIONS, jobId: `${id}-${attemptsMade}`, priority: backlog },
      }));
      // While Redis is away a command waits for it, which must not hold up a shutdown.
      await unlessAborted(this.queue.addBulk(jobs), stopping);
    }
  }
}
