import {
  CONFIG,
  Database,
  type DeliveryAttempt,
  type ServiceConfig,
  type Webhook,
  type WebhookDelivery,
} from '#fleet';
import { Processor, WorkerHost } from '@nestjs/bullmq';
import { Inject, type OnModuleDestroy } from '@nestjs/common';
import type { Job, JobsOptions } from 'bullmq';
import { send } from './send.js';

export const WEBHOOK_QUEUE = 'webhooks';

export interface DeliveryJob {
  tenantId: number;
  deliveryId: string;
}

/** The waits double from two seconds, so sixteen attempts span about 18 hours. */
const FIRST_WAIT_MS = 2000;
const ATTEMPTS = 16;
const TIMEOUT_S = 10;
/** How late a job must be before the queue is taken to have lost it. */
export const LOST_AFTER_MS = 60_000;

export const DELIVERY_JOB_OPTIONS: JobsOptions = {
  attempts: ATTEMPTS,
  backoff: { type: 'exponential', delay: FIRST_WAIT_MS },
  removeOnComplete: true,
  removeOnFail: true,
};

@Processor(WEBHOOK_QUEUE, { concurrency: 16 })
export class WebhookProcessor extends WorkerHost implements OnModuleDestroy {
  constructor(
    private readonly database: Database,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {
    super();
  }

  async process({ data: { tenantId, deliveryId } }: Job<DeliveryJob>): Promise<void> {
    const owed = await this.database.forTenant(tenantId, async (tx) => {
      const delivery = await tx.webhooks.delivery(deliveryId);
      return (
        delivery?.state === 'pending' && { delivery, webhook: await tx.webhooks.get(delivery.webhookId) }
      );
    });
    if (!owed) return;

    const { delivery, webhook } = owed;
    const attempt = await this.attempt(webhook, delivery);
    const made = delivery.attempts.push(attempt);
    delivery.state = attempt.error === null ? 'delivered' : made < ATTEMPTS ? 'pending' : 'failed';
    delivery.queueAfterMs = Date.now() + FIRST_WAIT_MS * 2 ** (made - 1) + LOST_AFTER_MS;
    await this.database.forTenant(tenantId, (tx) => tx.webhooks.saveAttempts(delivery));
    if (delivery.state === 'pending') throw new Error(attempt.error!); // BullMQ waits, and tries again.
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker.close();
  }

  private async attempt(webhook: Webhook, delivery: WebhookDelivery): Promise<DeliveryAttempt> {
    const at = new Date().toISOString();
    const deadline = AbortSignal.timeout(TIMEOUT_S * 1000);
    try {
      const status = await send(
        webhook,
        delivery,
        { allowPrivate: this.config.allowPrivateWebhooks },
        deadline,
      );
      return { at, status, error: status >= 200 && status < 300 ? null : `Answered ${status}` };
    } catch (error) {
      if (deadline.aborted) return { at, status: null, error: `No answer within ${TIMEOUT_S} s` };
      const { message, code } = error as NodeJS.ErrnoException;
      return { at, status: null, error: message || code || 'The request failed' };
    }
  }
}
