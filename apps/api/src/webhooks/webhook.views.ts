import { ALERT_TYPES, formatTime, SEVERITIES, timeSchema } from '#devices';
import {
  DELIVERY_STATES,
  overlappingSecrets,
  WEBHOOK_EVENTS,
  type Webhook,
  type WebhookDelivery,
} from '#fleet';
import { z } from 'zod';

export const webhookSchema = z
  .object({
    id: z.string(),
    url: z.string(),
    types: z.array(z.enum(ALERT_TYPES)).nullable().describe('Null is every type'),
    minSeverity: z.enum(SEVERITIES),
    createdAt: timeSchema,
    disabled: z
      .object({ at: timeSchema, reason: z.string() })
      .nullable()
      .describe('Null while deliveries are sent'),
    oldSecretUntil: timeSchema.nullable().describe('Until when a secret from before a rotation signs too'),
  })
  .meta({ id: 'Webhook' });

export const webhookWithSecretSchema = webhookSchema.extend({
  secret: z.string().describe('Signs each delivery as Standard Webhooks describes; shown this once'),
});

export const deliverySchema = z
  .object({
    id: z.string().describe('The `webhook-id` header'),
    webhook: z.string(),
    event: z.enum(WEBHOOK_EVENTS),
    payload: z.string().describe('The body as it is signed: JSON with `type`, `timestamp` and `data`'),
    state: z
      .enum(DELIVERY_STATES)
      .describe('`failed` once the last attempt has, or if the webhook was disabled first'),
    createdAt: timeSchema,
    attempts: z.array(
      z.object({
        at: timeSchema,
        status: z.int().nullable().describe('The HTTP status; null without an answer'),
        error: z.string().nullable().describe('Null for a success'),
        retryAt: timeSchema.optional().describe('When the next attempt was planned for'),
      }),
    ),
  })
  .meta({ id: 'WebhookDelivery' });

export function presentWebhook(webhook: Webhook): z.infer<typeof webhookSchema> {
  const { id, url, types, minSeverity, createdAtMs, disabled } = webhook;
  const [lastToEnd] = overlappingSecrets(webhook, Date.now());
  return {
    id,
    url,
    types,
    minSeverity,
    createdAt: formatTime(createdAtMs)!,
    disabled: disabled && { at: formatTime(disabled.atMs)!, reason: disabled.reason },
    oldSecretUntil: lastToEnd ? formatTime(lastToEnd.untilMs) : null,
  };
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
