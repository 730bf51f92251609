import { indexBy } from '#calibration';
import { isUuid, type Finding } from '#devices';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { andIf, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import type { WebhookEvent } from '../entities/webhook-delivery.entity.js';
import { WebhookRepository } from './webhook.repository.js';
import { Alert, type AlertStatus } from '../entities/alert.entity.js';
import { presentAlert, type NamedAlert } from './alert.view.js';
import { newestWith, tally, total } from './tallies.js';

type Subject = { deviceId: number } | { profileId: number };

export interface AlertFilter {
  deviceId?: number;
  type?: string;
  /** `active` is open or acknowledged. */
  status: AlertStatus | 'active' | 'all';
}

/** Callers that open or clear a device's alerts hold the device's lock, or the profile's for a profile's. */
export class AlertRepository extends TenantRepository {
  async get(id: string): Promise<NamedAlert> {
    const [alert] = isUuid(id) ? await this.named(sql`AND a.id = ${id}`) : [];
    if (!alert) throw new NotFoundError('alert', id);
    return alert;
  }

  /** Newest first. */
  async list({ deviceId, type, status }: AlertFilter, page: PageRequest): Promise<Page<NamedAlert>> {
    const before = keyAfter(page, z.uuid());
    const limit = page.limit + 1;
    const own = sql`SELECT * FROM alerts WHERE tenant_id = ${this.tenantId}`;
    const inStatus =
      status === 'all' ? sql`true` : status === 'active' ? sql`status <> 'cleared'` : sql`status = ${status}`;
    const chosen =
      deviceId === undefined
        ? sql`SELECT newest.* FROM (SELECT * FROM ${tally(this.tenantId, 'alerts', type)} WHERE ${inStatus}) cell,
            LATERAL (${own} AND type <> '' AND status = cell.status
              AND ${newestWith(sql`type`, sql`cell.type`, before, limit)}) newest`
        : sql`SELECT * FROM (${own} AND device_id = ${deviceId} OFFSET 0) its
            WHERE ${inStatus} ${andIf(type, sql`type = ${type}`)} ${andIf(before, sql`id < ${before}`)}`;
    const alerts = await this.named(
      sql`ORDER BY a.id DESC`,
      sql`(${chosen} ORDER BY id DESC LIMIT ${limit})`,
    );
    return pageOf(alerts, page, (alert) => alert.id);
  }

  countActive(): Promise<{ type: string; open: number; acknowledged: number }[]> {
    return this.tx.rows(sql`
      SELECT type, ${total(sql`status = 'open'`)} AS open, ${total(sql`status = 'acknowledged'`)} AS acknowledged
      FROM ${tally(this.tenantId, 'alerts')} WHERE status <> 'cleared' GROUP BY type ORDER BY type`);
  }

  activeOf(deviceIds: readonly number[]): Promise<Alert[]> {
    return this.tx.entities(
      Alert,
      sql`SELECT a.* FROM unnest(${deviceIds}::int4[]) wanted (id), LATERAL (SELECT * FROM alerts
            WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id AND status <> 'cleared' ORDER BY type) a`,
    );
  }

  activeOfProfile(profileId: number): Promise<Alert[]> {
    return this.tx.entities(
      Alert,
      sql`SELECT * FROM alerts WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId} AND status <> 'cleared'`,
    );
  }

  async open(found: readonly (Finding & Subject)[]): Promise<void> {
    const opened = {
      tenantId: this.tenantId,
      status: 'open',
      openedAtMs: Date.now(),
      clearedAtMs: null,
    } as const;
    const alerts = found.map((alert): Alert => ({
      ...opened,
      id: uuidv7(),
      deviceId: null,
      profileId: null,
      ...alert,
    }));
    await this.tx.insertAll(Alert, alerts);
    await this.announce('alert.opened', alerts);
  }

  async clear(alerts: readonly Alert[]): Promise<void> {
    const cleared = alerts.map((alert): Alert => ({ ...alert, status: 'cleared', clearedAtMs: Date.now() }));
    await this.tx.updateAll(Alert, cleared, ['status', 'clearedAtMs']);
    await this.announce('alert.cleared', alerts);
  }

  /** Opens, rewords and clears alerts until each subject's active `alerts` are its `findings`. */
  async reconcile(
    subjects: readonly { subject: Subject; alerts: Alert[]; findings: Finding[] }[],
  ): Promise<void> {
    const opened: (Finding & Subject)[] = [];
    const reworded: Alert[] = [];
    const cleared: Alert[] = [];
    for (const { subject, alerts, findings } of subjects) {
      const found = indexBy(findings, (finding) => finding.type);
      for (const alert of alerts) {
        const finding = found.get(alert.type);
        found.delete(alert.type);
        if (!finding) cleared.push(alert);
        else if (finding.message !== alert.message) reworded.push({ ...alert, message: finding.message });
      }
      for (const { type, message } of found.values()) opened.push({ ...subject, type, message });
    }
    await this.clear(cleared);
    await this.tx.updateAll(Alert, reworded, ['message']);
    await this.open(opened);
  }

  async acknowledge(id: string): Promise<void> {
    await this.tx
      .repository(Alert)
      .update({ tenantId: this.tenantId, id, status: 'open' }, { status: 'acknowledged' });
  }

  /** In the alert's own transaction, so that no event is lost and none tells of something that was rolled back. */
  private async announce(event: WebhookEvent, alerts: readonly Alert[]): Promise<void> {
    const webhooks = new WebhookRepository(this.tx);
    const webhookIds = alerts.length > 0 ? await webhooks.ids() : [];
    if (webhookIds.length === 0) return;
    const named = await this.named(sql`AND a.id = ANY(${alerts.map((alert) => alert.id)}) ORDER BY a.id`);
    await webhooks.enqueue(webhookIds, event, named.map(presentAlert));
  }

  private named(rest: Sql, alerts = sql`alerts`): Promise<NamedAlert[]> {
    return this.tx.entities<Alert, NamedAlert>(
      Alert,
      sql`SELECT a.*, d.name AS device,
            (SELECT name FROM profiles WHERE tenant_id = a.tenant_id AND id = coalesce(a.profile_id, d.profile_id)) AS profile
          FROM ${alerts} a LEFT JOIN LATERAL (
            SELECT name, profile_id FROM devices WHERE tenant_id = a.tenant_id AND id = a.device_id LIMIT 1) d ON true
          WHERE a.tenant_id = ${this.tenantId} ${rest}`,
    );
  }
}
