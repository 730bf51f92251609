import { InputError } from '#calibration';
import { Inject, Injectable } from '@nestjs/common';
import { CONFIG, type ServiceConfig } from '../common/config.js';
import type { PageRequest } from '../common/paging.js';
import { parseTarget, resolveTarget } from '../common/webhook-target.js';
import { Service, type Caller } from './service.js';

const LOOK_UP_MS = 3000;

@Injectable()
export class WebhookService extends Service {
  @Inject(CONFIG) private readonly config!: ServiceConfig;

  async create(caller: Caller, url: string) {
    const target = parseTarget(url);
    // This look-up only refuses early. A name that does not resolve yet is taken, and every delivery checks it anew.
    const rules = { allowPrivate: this.config.allowPrivateWebhooks };
    await resolveTarget(target, rules, AbortSignal.timeout(LOOK_UP_MS)).catch((error: unknown) => {
      if (error instanceof InputError) throw error;
    });
    return this.transact(caller, async (tx) => {
      const webhook = await tx.webhooks.create(target.href);
      // Viewers read the audit log, and a webhook's path often holds a token.
      await tx.audit.record(caller.actor, {
        action: 'webhook.created',
        message: `Made webhook ${webhook.id} to ${target.origin}`,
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
      await tx.webhooks.enqueue([(await tx.webhooks.get(id)).id], 'webhook.test', [{}]);
    });
  }

  delete(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      await tx.webhooks.delete(id);
      await tx.audit.record(caller.actor, { action: 'webhook.deleted', message: `Deleted webhook ${id}` });
    });
  }
}
