import { formatTime } from '#devices';
import { SERVICE_ACTOR, type DeliveryAttempt, type FleetTransaction, type WebhookDelivery } from '#fleet';
import { retryWaitMs } from './retry.js';

const GONE = 410;

export interface Outcome {
  attempt: DeliveryAttempt;
  /** The wait that the receiver asked for. */
  askedMs: number;
}

async function disable(tx: FleetTransaction, webhookId: string, deliveryId: string): Promise<void> {
  const reason = `The receiver answered 410 Gone to delivery ${deliveryId}`;
  if (!(await tx.webhooks.disable(webhookId, reason))) return;
  await tx.audit.record(SERVICE_ACTOR, {
    action: 'webhook.disabled',
    message: `Disabled webhook ${webhookId}. ${reason}`,
  });
}

/** Logs an attempt, and settles what follows from it. */
export async function recordAttempt(
  tx: FleetTransaction,
  { id, webhookId }: WebhookDelivery,
  { attempt, askedMs }: Outcome,
): Promise<void> {
  if (attempt.status === GONE) await disable(tx, webhookId, id);
  // Read again: during the attempt it may have been sent again, given up or deleted.
  const delivery = await tx.webhooks.delivery(id, true);
  if (!delivery) return;

  const attempts = [...delivery.attempts, attempt];
  const waitMs =
    attempt.error !== null && delivery.state === 'pending'
      ? retryWaitMs(attempts.length - delivery.earlierAttempts, askedMs)
      : undefined;
  if (waitMs === undefined) {
    const state = attempt.error === null || delivery.state === 'delivered' ? 'delivered' : 'failed';
    return tx.webhooks.saveDelivery({ ...delivery, attempts, state });
  }
  const queueAfterMs = Date.now() + waitMs;
  const logged = attempts.with(-1, { ...attempt, retryAt: formatTime(queueAfterMs)! });
  return tx.webhooks.saveDelivery({ ...delivery, attempts: logged, queueAfterMs });
}
