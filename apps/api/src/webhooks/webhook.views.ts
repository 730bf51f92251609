import { formatTime, timeSchema } from '#devices';
import { DELIVERY_STATES, WEBHOOK_EVENTS, type Webhook, type WebhookDelivery } from '#fleet';
import { z } from 'zod';

export const webhookSchema = z
  .object({ id: z.string(), url: z.string(), createdAt: timeSchema })
  .meta({ id: 'Webhook' });

export const deliverySchema = z
  .object({
    id: z.string().describe('The `webhook-id` header'),
    webhook: z.string(),
    event: z.enum(WEBHOOK_EVENTS),
    payload: z.string().describe('The body as it is signed: JSON with `type`, `timestamp` and `data`'),
    state: z.enum(DELIVERY_STATES).describe('`failed` once the last attempt has'),
    createdAt: timeSchema,
    attempts: z.array(
      z.object({
        at: timeSchema,
        status: z.int().nullable().describe('The HTTP status; null without an answer'),
        error: z.string().nullable().describe('Null for a success'),
      }),
    ),
  })
  .meta({ id: 'WebhookDelivery' });

export function presentWebhook({ id, url, createdAtMs }: Webhook): z.infer<typeof webhookSchema> {
  return { id, url, createdAt: formatTime(createdAtMs)! };
}

export function presentDelivery({
  id,
  webhookId,
  event,
  payload,
  state,
  createdAtMs,
  attempts,
}: WebhookDelivery): z.infer<typeof deliverySchema> {
  return { id, webhook: webhookId, event, payload, state, createdAt: formatTime(createdAtMs)!, attempts };
}
