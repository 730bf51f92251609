import { indexBy } from '#calibration';
import type { Finding } from '#devices';
import { v7 as uuidv7 } from 'uuid';
import { Alert } from '../entities/alert.entity.js';
import type { WebhookEvent } from '../entities/webhook-delivery.entity.js';
import { isWantedBy } from '../entities/webhook.entity.js';
import { sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { AlertList } from './alert-list.js';
import { presentAlert } from './alert.view.js';
import { WebhookRepository } from './webhook.repository.js';

type Subject = { deviceId: number } | { profileId: number };

/** Callers that open or clear a device's alerts hold the device's lock, or the profile's for a profile's. */
export class AlertRepository extends TenantRepository {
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
      notes: null,
      snoozedUntilMs: null,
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
    const cleared = alerts.map((alert): Alert => ({
      ...alert,
      status: 'cleared',
      clearedAtMs: Date.now(),
      snoozedUntilMs: null,
    }));
    await this.tx.updateAll(Alert, cleared, ['status', 'clearedAtMs', 'snoozedUntilMs']);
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

  /** Stores what people have done with alerts that this transaction has locked. */
  saveHandling(alerts: readonly Alert[]): Promise<void> {
    return this.tx.updateAll(Alert, alerts, ['status', 'snoozedUntilMs', 'notes']);
  }

  /** Opens again up to `limit` alerts whose snooze is over, and counts them. */
  endSnoozes(limit: number): Promise<number> {
    return this.tx.run(sql`
      UPDATE alerts SET status = 'open', snoozed_until = NULL WHERE tenant_id = ${this.tenantId} AND id = ANY(ARRAY(
        SELECT id FROM alerts WHERE tenant_id = ${this.tenantId} AND snoozed_until <= now()
        ORDER BY snoozed_until LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED))`);
  }

  /** In the alert's own transaction, so that no event is lost and none tells of something that was rolled back. */
  private async announce(event: WebhookEvent, alerts: readonly Alert[]): Promise<void> {
    if (alerts.length === 0) return;
    const repository = new WebhookRepository(this.tx);
    const webhooks = await repository.all();
    const wanted = alerts.filter(({ type }) => webhooks.some((webhook) => isWantedBy(webhook, type)));
    if (wanted.length === 0) return;
    const named = await new AlertList(this.tx).byIds(wanted.map(({ id }) => id));
    await repository.enqueue(
      event,
      named.map((alert) => ({
        data: presentAlert(alert),
        to: webhooks.filter((webhook) => isWantedBy(webhook, alert.type)),
      })),
    );
  }
}
