import { ConflictError } from '#control';
import { formatTime, isUuid } from '#devices';
import { randomBytes } from 'node:crypto';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { WebhookDelivery, type WebhookEvent } from '../entities/webhook-delivery.entity.js';
import { Webhook } from '../entities/webhook.entity.js';
import { andIf, sql, timestamp } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';

/** Every alert is written once for each webhook, inside the workers' transaction. */
const MAX_WEBHOOKS = 20;

export async function tenantsOwingDeliveries(tx: Transaction): Promise<number[]> {
  const rows = await tx.rows<{ id: number }>(
    sql`SELECT DISTINCT tenant_id AS id FROM webhook_deliveries WHERE state = 'pending' AND queue_after <= ${timestamp(Date.now())}`,
  );
  return rows.map((row) => row.id);
}

export class WebhookRepository extends TenantRepository {
  private readonly webhooks = this.tx.repository(Webhook);

  async create(url: string): Promise<Webhook> {
    if ((await this.ids()).length >= MAX_WEBHOOKS)
      throw new ConflictError(`A tenant has ${MAX_WEBHOOKS} webhooks at most`);
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    const webhook = { tenantId: this.tenantId, id: uuidv7(), url, secret, createdAtMs: Date.now() };
    await this.webhooks.insert(webhook);
    return webhook;
  }

  async get(id: string): Promise<Webhook> {
    const webhook = isUuid(id) && (await this.webhooks.findOneBy({ tenantId: this.tenantId, id }));
    if (!webhook) throw new NotFoundError('webhook', id);
    return webhook;
  }

  async ids(): Promise<string[]> {
    const rows = await this.tx.rows<{ id: string }>(
      sql`SELECT id FROM webhooks WHERE tenant_id = ${this.tenantId}`,
    );
    return rows.map((row) => row.id);
  }

  async list(page: PageRequest): Promise<Page<Webhook>> {
    const after = keyAfter(page, z.uuid());
    const webhooks = await this.tx.entities(
      Webhook,
      sql`SELECT * FROM webhooks WHERE tenant_id = ${this.tenantId} ${andIf(after, sql`id > ${after}`)} ORDER BY id LIMIT ${page.limit + 1}`,
    );
    return pageOf(webhooks, page, (webhook) => webhook.id);
  }

  async delete(id: string): Promise<void> {
    await this.webhooks.delete({ tenantId: this.tenantId, id: (await this.get(id)).id });
  }

  /** Owes each of the webhooks one event for each of `subjects`. */
  enqueue(webhookIds: readonly string[], event: WebhookEvent, subjects: readonly object[]): Promise<void> {
    const nowMs = Date.now();
    const owed = {
      tenantId: this.tenantId,
      event,
      state: 'pending' as const,
      attempts: [],
      queueAfterMs: nowMs,
      createdAtMs: nowMs,
    };
    const payloads = subjects.map((data) =>
      JSON.stringify({ type: event, timestamp: formatTime(nowMs), data }),
    );
    return this.tx.insertAll(
      WebhookDelivery,
      payloads.flatMap((payload) =>
        webhookIds.map((webhookId) => ({ ...owed, id: uuidv7(), webhookId, payload })),
      ),
    );
  }

  /** Gives up to `limit` deliveries that need a job, and does not give them again before `againAtMs`. */
  async takeOwed(limit: number, againAtMs: number): Promise<string[]> {
    const rows = await this.tx.rows<{ id: string }>(sql`
      UPDATE webhook_deliveries SET queue_after = ${timestamp(againAtMs)} WHERE tenant_id = ${this.tenantId} AND id = ANY(ARRAY(
        SELECT id FROM webhook_deliveries WHERE tenant_id = ${this.tenantId} AND state = 'pending'
          AND queue_after <= ${timestamp(Date.now())} ORDER BY queue_after LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED))
      RETURNING id`);
    return rows.map((row) => row.id).sort();
  }

  /** Counts no further than `most`. */
  countPending(most: number): Promise<number> {
    return this.tx.run(
      sql`SELECT FROM webhook_deliveries WHERE tenant_id = ${this.tenantId} AND state = 'pending' LIMIT ${most}`,
    );
  }

  delivery(id: string): Promise<WebhookDelivery | null> {
    return this.tx.repository(WebhookDelivery).findOneBy({ tenantId: this.tenantId, id });
  }

  saveAttempts(delivery: WebhookDelivery): Promise<void> {
    return this.tx.updateAll(WebhookDelivery, [delivery], ['state', 'attempts', 'queueAfterMs']);
  }

  /** Newest first. */
  async deliveries(webhookId: string, page: PageRequest): Promise<Page<WebhookDelivery>> {
    const before = keyAfter(page, z.uuid());
    const deliveries = await this.tx.entities(
      WebhookDelivery,
      sql`SELECT * FROM webhook_deliveries WHERE tenant_id = ${this.tenantId} AND webhook_id = ${webhookId}
          ${andIf(before, sql`id < ${before}`)} ORDER BY id DESC LIMIT ${page.limit + 1}`,
    );
    return pageOf(deliveries, page, (delivery) => delivery.id);
  }
}
