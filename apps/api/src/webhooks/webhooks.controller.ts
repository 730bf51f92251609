import { mapPage, WebhookService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { TextField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { deliverySchema, presentDelivery, presentWebhook, webhookSchema } from './webhook.views.js';

class NewWebhook {
  @TextField({ example: 'https://example.com/trimtab' }) url!: string;
}

@Controller()
export class WebhooksController {
  constructor(private readonly webhooks: WebhookService) {}

  @Route('POST /v1/webhooks', {
    access: 'admin',
    summary: 'Have alerts posted to an address as they open and clear',
    returns: webhookSchema.extend({
      secret: z.string().describe('Signs each delivery as Standard Webhooks describes; shown this once'),
    }),
    status: 201,
  })
  async createWebhook(@Who() caller: Caller, @Body() { url }: NewWebhook) {
    const webhook = await this.webhooks.create(caller, url);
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

  @Route('DELETE /v1/webhooks/:id', { access: 'admin', summary: 'Delete a webhook and its delivery log' })
  deleteWebhook(@Who() caller: Caller, @Param('id') id: string) {
    return this.webhooks.delete(caller, id);
  }
}
