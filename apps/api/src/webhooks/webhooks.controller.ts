import { ALERT_TYPES, SEVERITIES, type AlertType, type Severity } from '#devices';
import { mapPage, WebhookService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { Who, type Caller } from '../auth/caller.js';
import { ChoiceField, ChoicesField, IntField, TextField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import {
  deliverySchema,
  presentDelivery,
  presentWebhook,
  webhookSchema,
  webhookWithSecretSchema,
} from './webhook.views.js';

class WebhookChoice {
  @ChoicesField(ALERT_TYPES, {
    optional: true,
    nullable: true,
    description: 'The types of alert that it gets. Null, as at first, is every type.',
  })
  types?: AlertType[] | null;
  @ChoiceField(SEVERITIES, { optional: true, description: 'It gets no less severe alert; `info` at first' })
  minSeverity?: Severity | null;
}

class NewWebhook extends WebhookChoice {
  @TextField({ example: 'https://example.com/trimtab' }) url!: string;
}

const choiceOf = ({ types, minSeverity }: WebhookChoice) => ({
  types,
  minSeverity: minSeverity ?? undefined,
});

const OVERLAP_HOURS = 24;

class SecretRotation {
  @IntField(0, 168, {
    optional: true,
    default: OVERLAP_HOURS,
    description: 'How long earlier secrets sign too; 0 ends them at once',
  })
  overlapHours?: number;
}

@Controller()
export class WebhooksController {
  constructor(private readonly webhooks: WebhookService) {}

  @Route('POST /v1/webhooks', {
    access: 'admin',
    summary: 'Have alerts posted to an address as they open and clear',
    returns: webhookWithSecretSchema,
    status: 201,
  })
  async createWebhook(@Who() caller: Caller, @Body() wanted: NewWebhook) {
    const webhook = await this.webhooks.create(caller, wanted.url, choiceOf(wanted));
    return { ...presentWebhook(webhook), secret: webhook.secret };
  }

  @Route('GET /v1/webhooks', {
    access: 'admin',
    summary: 'List webhooks',
    returns: pageSchema(webhookSchema),
  })
  async listWebhooks(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.webhooks.list(caller, page), presentWebhook);
  }

  @Route('GET /v1/webhooks/:id', { access: 'admin', summary: 'Read a webhook', returns: webhookSchema })
  async getWebhook(@Who() caller: Caller, @Param('id') id: string) {
    return presentWebhook(await this.webhooks.get(caller, id));
  }

  @Route('PATCH /v1/webhooks/:id', {
    access: 'admin',
    summary: 'Choose which alerts a webhook gets',
    returns: webhookSchema,
  })
  async changeWebhook(@Who() caller: Caller, @Param('id') id: string, @Body() choice: WebhookChoice) {
    return presentWebhook(await this.webhooks.choose(caller, id, choiceOf(choice)));
  }

  @Route('GET /v1/webhooks/:id/deliveries', {
    access: 'admin',
    summary: "A webhook's delivery log, newest first",
    returns: pageSchema(deliverySchema),
  })
  async listDeliveries(@Who() caller: Caller, @Param('id') id: string, @Query() page: PageQuery) {
    return mapPage(await this.webhooks.deliveries(caller, id, page), presentDelivery);
  }

  @Route('POST /v1/webhooks/:id/test', {
    access: 'admin',
    summary: 'Send a `webhook.test` event; the delivery log tells how it went',
  })
  testWebhook(@Who() caller: Caller, @Param('id') id: string) {
    return this.webhooks.test(caller, id);
  }

  @Route('POST /v1/webhooks/:id/deliveries/:deliveryId/resend', {
    access: 'admin',
    summary: 'Send a delivery again, with the same `webhook-id` and body',
    returns: deliverySchema,
    status: 202,
  })
  async resendDelivery(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Param('deliveryId') deliveryId: string,
  ) {
    return presentDelivery(await this.webhooks.resend(caller, id, deliveryId));
  }

  @Route('POST /v1/webhooks/:id/enable', {
    access: 'admin',
    summary: 'Enable a webhook that its receiver has disabled with a 410',
    returns: webhookSchema,
  })
  async enableWebhook(@Who() caller: Caller, @Param('id') id: string) {
    return presentWebhook(await this.webhooks.enable(caller, id));
  }

  @Route('POST /v1/webhooks/:id/rotate-secret', {
    access: 'admin',
    summary: 'Make a new signing secret; the old one signs too during an overlap',
    returns: webhookWithSecretSchema,
  })
  async rotateWebhookSecret(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Body() { overlapHours }: SecretRotation,
  ) {
    const webhook = await this.webhooks.rotateSecret(caller, id, overlapHours ?? OVERLAP_HOURS);
    return { ...presentWebhook(webhook), secret: webhook.secret };
  }

  @Route('DELETE /v1/webhooks/:id', { access: 'admin', summary: 'Delete a webhook and its delivery log' })
  deleteWebhook(@Who() caller: Caller, @Param('id') id: string) {
    return this.webhooks.delete(caller, id);
  }
}
