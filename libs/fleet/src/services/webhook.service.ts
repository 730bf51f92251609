import { HOUR_MS } from '#calibration';
import { ConflictError } from '#control';
import { Inject, Injectable } from '@nestjs/common';
import { CONFIG, type ServiceConfig } from '../common/config.js';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import { checkTarget, guardOf, parseTarget } from '../common/webhook-target.js';
import { overlappingSecrets, type Webhook, type WebhookChoice } from '../entities/webhook.entity.js';
import { newWebhookSecret } from '../repositories/webhook.repository.js';
import { Service, type Caller } from './service.js';

/** Each adds a signature to every delivery. */
const MAX_OLD_SECRETS = 4;

function requireEnabled(webhook: Webhook): Webhook {
  if (webhook.disabled) throw new ConflictError('The webhook is disabled: enable it first');
  return webhook;
}

function describeChoice({ types, minSeverity }: WebhookChoice): string {
  return `${types ? types.join(', ') : 'every type of alert'} from the severity ${minSeverity} up`;
}

@Injectable()
export class WebhookService extends Service {
  @Inject(CONFIG) private readonly config!: ServiceConfig;

  async create(caller: Caller, url: string, { types = null, minSeverity = 'info' }: Partial<WebhookChoice>) {
    const target = parseTarget(url);
    await checkTarget(guardOf(this.config), target, 'url');
    return this.transact(caller, async (tx) => {
      const webhook = await tx.webhooks.create(target.href, { types, minSeverity });
      // Viewers read the audit log, and a webhook's path often holds a token.
      await tx.audit.record(caller.actor, {
        action: 'webhook.created',
        message: `Made webhook ${webhook.id} to ${target.origin}, for ${describeChoice(webhook)}`,
      });
      return webhook;
    });
  }

  /** Deliveries that are owed already are still sent. */
  choose(caller: Caller, id: string, choice: Partial<WebhookChoice>) {
    return this.transact(caller, async (tx) => {
      const before = await tx.webhooks.get(id, true);
      const { types = before.types, minSeverity = before.minSeverity } = choice;
      const webhook = { ...before, types, minSeverity };
      await tx.webhooks.save(webhook);
      await tx.audit.record(caller.actor, {
        action: 'webhook.changed',
        message: `Webhook ${webhook.id} gets ${describeChoice(webhook)}`,
      });
      return webhook;
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.webhooks.list(page));
  }

  get(caller: Caller, id: string) {
    return this.transact(caller, (tx) => tx.webhooks.get(id));
  }

  deliveries(caller: Caller, id: string, page: PageRequest) {
    return this.transact(caller, async (tx) => {
      return tx.webhooks.deliveries((await tx.webhooks.get(id)).id, page);
    });
  }

  test(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      await tx.webhooks.enqueue('webhook.test', [
        { data: {}, to: [requireEnabled(await tx.webhooks.get(id))] },
      ]);
    });
  }

  /** Deliveries that were given up while it was disabled stay so, until each is sent again. */
  enable(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const before = await tx.webhooks.get(id, true);
      if (!before.disabled) return before;
      const webhook = { ...before, disabled: null };
      await tx.webhooks.save(webhook);
      await tx.audit.record(caller.actor, {
        action: 'webhook.enabled',
        message: `Enabled webhook ${webhook.id}`,
      });
      return webhook;
    });
  }

  /**
   * Makes a new secret. No earlier one signs for longer than `overlapHours` from now. A second rotation keeps the
   * first secret too: if the first answer was lost, it is the only one that the receiver has.
   */
  rotateSecret(caller: Caller, id: string, overlapHours: number) {
    return this.transact(caller, async (tx) => {
      const before = await tx.webhooks.get(id, true);
      const nowMs = Date.now();
      const endMs = nowMs + overlapHours * HOUR_MS;
      const shortened = [{ secret: before.secret, untilMs: endMs }, ...before.oldSecrets].map(
        ({ secret, untilMs }) => ({ secret, untilMs: Math.min(untilMs, endMs) }),
      );
      const oldSecrets = overlappingSecrets({ oldSecrets: shortened }, nowMs);
      if (oldSecrets.length > MAX_OLD_SECRETS)
        throw new ConflictError(
          `${MAX_OLD_SECRETS} old secrets still sign: wait for one to end, or end them all with an overlap of 0`,
        );
      const webhook = { ...before, secret: newWebhookSecret(), oldSecrets };
      await tx.webhooks.save(webhook);
      await tx.audit.record(caller.actor, {
        action: 'webhook.secret-rotated',
        message: `Rotated the secret of webhook ${webhook.id}, with an overlap of ${overlapHours} h`,
      });
      return webhook;
    });
  }

  /** Makes a delivery due at once, whatever its state, with its retries counted afresh. */
  resend(caller: Caller, id: string, deliveryId: string) {
    return this.transact(caller, async (tx) => {
      const webhook = await tx.webhooks.get(id, true);
      const before = await tx.webhooks.delivery(deliveryId, true);
      if (before?.webhookId !== webhook.id) throw new NotFoundError('delivery', deliveryId);
      requireEnabled(webhook);
      const delivery = {
        ...before,
        state: 'pending' as const,
        earlierAttempts: before.attempts.length,
        queueAfterMs: Date.now(),
      };
      await tx.webhooks.saveDelivery(delivery);
      await tx.audit.record(caller.actor, {
        action: 'webhook.delivery-resent',
        message: `Sent delivery ${delivery.id} of webhook ${webhook.id} again`,
      });
      return delivery;
    });
  }

  delete(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      await tx.webhooks.delete(id);
      await tx.audit.record(caller.actor, { action: 'webhook.deleted', message: `Deleted webhook ${id}` });
    });
  }
}
