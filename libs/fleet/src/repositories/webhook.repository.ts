import { ConflictError } from '#control';
import { formatTime, isUuid } from '#devices';
import { randomBytes } from 'node:crypto';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { WebhookDelivery, type WebhookEvent } from '../entities/webhook-delivery.entity.js';
import { Webhook, type WebhookChoice } from '../entities/webhook.entity.js';
import { andIf, sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';

/** Every alert is written once for each webhook, inside the workers' transaction. */
const MAX_WEBHOOKS = 20;

interface OwedDelivery {
  id: string;
  attemptsMade: number;
}

export const newWebhookSecret = () => `whsec_${randomBytes(32).toString('base64')}`;

export async function tenantsOwingDeliveries(tx: Transaction): Promise<number[]> {
  const rows = await tx.rows<{ id: number }>(
    sql`SELECT DISTINCT tenant_id AS id FROM webhook_deliveries WHERE state = 'pending' AND queue_after <= ${timestamp(Date.now())}`,
  );
  return rows.map((row) => row.id);
}

export class WebhookRepository extends TenantRepository {
  private readonly webhooks = this.tx.repository(Webhook);

  async create(url: string, choice: WebhookChoice): Promise<Webhook> {
    if ((await this.all()).length >= MAX_WEBHOOKS)
      throw new ConflictError(`A tenant has ${MAX_WEBHOOKS} webhooks at most`);
    const webhook = {
      tenantId: this.tenantId,
      id: uuidv7(),
      url,
      ...choice,
      secret: newWebhookSecret(),
      oldSecrets: [],
      disabled: null,
      createdAtMs: Date.now(),
    };
    await this.webhooks.insert(webhook);
    return webhook;
  }

  /** A webhook is locked before any of its deliveries. */
  async get(id: string, lock = false): Promise<Webhook> {
    const webhook = await this.find(Webhook, sql`webhooks`, id, lock);
    if (!webhook) throw new NotFoundError('webhook', id);
    return webhook;
  }

  save(webhook: Webhook): Promise<void> {
    return this.tx.updateAll(
      Webhook,
      [webhook],
      ['secret', 'oldSecrets', 'disabled', 'types', 'minSeverity'],
    );
  }

  /** Gives up what the webhook is owed. False if it was disabled already, or is gone. */
  async disable(id: string, reason: string): Promise<boolean> {
    const webhook = await this.find(Webhook, sql`webhooks`, id, true);
    if (!webhook || webhook.disabled) return false;
    await this.save({ ...webhook, disabled: { atMs: Date.now(), reason } });
    await this.tx.run(sql`
      UPDATE webhook_deliveries SET state = 'failed'
      WHERE tenant_id = ${this.tenantId} AND webhook_id = ${id} AND state = 'pending'`);
    return true;
  }

  all(): Promise<Webhook[]> {
    return this.tx.entities(Webhook, sql`SELECT * FROM webhooks WHERE tenant_id = ${this.tenantId}`);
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

  /** Owes each message to its webhooks. For a disabled webhook it is only logged, as failed. */
  enqueue(event: WebhookEvent, messages: readonly { data: object; to: readonly Webhook[] }[]): Promise<void> {
    const nowMs = Date.now();
    const owed = { tenantId: this.tenantId, event, attempts: [], queueAfterMs: nowMs, createdAtMs: nowMs };
    const deliveries = messages.flatMap(({ data, to }) => {
      const payload = JSON.stringify({ type: event, timestamp: formatTime(nowMs), data });
      return to.map(({ id: webhookId, disabled }) => {
        const state = disabled ? ('failed' as const) : ('pending' as const);
        return { ...owed, webhookId, state, id: uuidv7(), payload };
      });
    });
    return this.tx.insertAll(WebhookDelivery, deliveries);
  }

  /** Gives up to `limit` deliveries that need a job, and does not give them again before `againAtMs`. */
  async takeOwed(limit: number, againAtMs: number): Promise<OwedDelivery[]> {
    const rows = await this.tx.rows<OwedDelivery>(sql`
      UPDATE webhook_deliveries SET queue_after = ${timestamp(againAtMs)} WHERE tenant_id = ${this.tenantId} AND id = ANY(ARRAY(
        SELECT id FROM webhook_deliveries WHERE tenant_id = ${this.tenantId} AND state = 'pending'
          AND queue_after <= ${timestamp(Date.now())} ORDER BY queue_after LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED))
      RETURNING id, json_array_length(attempts) AS "attemptsMade"`);
    return rows.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** Counts no further than `most`. */
  countPending(most: number): Promise<number> {
    return this.tx.run(
      sql`SELECT FROM webhook_deliveries WHERE tenant_id = ${this.tenantId} AND state = 'pending' LIMIT ${most}`,
    );
  }

  delivery(id: string, lock = false): Promise<WebhookDelivery | undefined> {
    return this.find(WebhookDelivery, sql`webhook_deliveries`, id, lock);
  }

  saveDelivery(delivery: WebhookDelivery): Promise<void> {
    return this.tx.updateAll(
      WebhookDelivery,
      [delivery],
      ['state', 'attempts', 'earlierAttempts', 'queueAfterMs'],
    );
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

  private async find<Row extends object>(entity: new () => Row, table: Sql, id: string, lock: boolean) {
    if (!isUuid(id)) return undefined;
    const rows: Row[] = await this.tx.entities(
      entity,
      sql`SELECT * FROM ${table} WHERE tenant_id = ${this.tenantId} AND id = ${id} ${lock ? sql`FOR NO KEY UPDATE` : sql``}`,
    );
    return rows[0];
  }
}
