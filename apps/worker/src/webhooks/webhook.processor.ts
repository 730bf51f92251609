import {
  CONFIG,
  Database,
  type FleetTransaction,
  type ServiceConfig,
  type Webhook,
  type WebhookDelivery,
} from '#fleet';
import { Processor, WorkerHost } from '@nestjs/bullmq';
import { Inject, type OnModuleDestroy } from '@nestjs/common';
import type { Job, JobsOptions } from 'bullmq';
import { recordAttempt, type Outcome } from './record.js';
import { retryAfterMs } from './retry.js';
import { send } from './send.js';

export const WEBHOOK_QUEUE = 'webhooks';

export interface DeliveryJob {
  tenantId: number;
  deliveryId: string;
  /** The attempts before this one. A job that release 0.1.0 left in the queue does not say. */
  attemptsMade?: number;
}

const TIMEOUT_S = 10;
/** How late a job must be before the queue is taken to have lost it. */
export const LOST_AFTER_MS = 60_000;

/** A job fails only if the database does. The retries that a receiver causes are timed by the delivery's row. */
export const DELIVERY_JOB_OPTIONS: JobsOptions = {
  attempts: 5,
  backoff: { type: 'exponential', delay: 2000 },
  removeOnComplete: true,
  removeOnFail: true,
};

async function stillOwed(tx: FleetTransaction, { deliveryId, attemptsMade }: DeliveryJob) {
  const delivery = await tx.webhooks.delivery(deliveryId, true);
  if (delivery?.state !== 'pending') return undefined;
  // Another job has made this attempt, and the next one is not due yet.
  if (attemptsMade !== undefined && attemptsMade !== delivery.attempts.length) return undefined;
  const webhook = await tx.webhooks.get(delivery.webhookId);
  if (!webhook.disabled) return { delivery, webhook };
  // Its alert was committed just as the webhook was disabled.
  await tx.webhooks.saveDelivery({ ...delivery, state: 'failed' });
  return undefined;
}

@Processor(WEBHOOK_QUEUE, { concurrency: 16 })
export class WebhookProcessor extends WorkerHost implements OnModuleDestroy {
  constructor(
    private readonly database: Database,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {
    super();
  }

  async process({ data }: Job<DeliveryJob>): Promise<void> {
    const owed = await this.database.forTenant(data.tenantId, (tx) => stillOwed(tx, data));
    if (!owed) return;
    const outcome = await this.attempt(owed.webhook, owed.delivery);
    await this.database.forTenant(data.tenantId, (tx) => recordAttempt(tx, owed.delivery, outcome));
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker.close();
  }

  private async attempt(webhook: Webhook, delivery: WebhookDelivery): Promise<Outcome> {
    const at = new Date().toISOString();
    const deadline = AbortSignal.timeout(TIMEOUT_S * 1000);
    try {
      const { status, retryAfter } = await send(
        webhook,
        delivery,
        { allowPrivate: this.config.allowPrivateWebhooks },
        deadline,
      );
      const error = status >= 200 && status < 300 ? null : `Answered ${status}`;
      return { attempt: { at, status, error }, askedMs: retryAfterMs(retryAfter, Date.now()) };
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const cause = deadline.aborted
        ? `No answer within ${TIMEOUT_S} s`
        : message || code || 'The request failed';
      return { attempt: { at, status: null, error: cause }, askedMs: 0 };
    }
  }
}
