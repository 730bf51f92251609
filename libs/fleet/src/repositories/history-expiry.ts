import { groupBy, DAY_MS } from '#calibration';
import { expiredUpdates } from '#control';
import { NIL, v7 as uuidv7 } from 'uuid';
import { DeviceStateEntity } from '../entities/device-state.entity.js';
import { Tenant } from '../entities/tenant.entity.js';
import { arrayOf } from '../sql/arrays.js';
import { sql, timestamp } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { RETENTION_SET } from './audit-log.js';
import { EARLIER_VERSIONS, readUpdates } from './update.repository.js';

/** Short transactions, so that no device is locked for long. */
const UPDATES_AT_ONCE = 100;
const ROWS_AT_ONCE = 1000;
/** How often the old updates that were kept are looked at again. */
const SWEEP_AGAIN_MS = 30 * DAY_MS;

/** The midnight before which things expire. Whole days, so that the work comes once a day and not a row at a time. */
export function expiryMs(days: number | null): number {
  return days === null ? -Infinity : (Math.floor(Date.now() / DAY_MS) - days) * DAY_MS;
}

/** Sorts before every version 7 UUID that was made at `atMs` or later. */
const firstIdAt = (atMs: number) => uuidv7({ msecs: Math.max(0, atMs), seq: 0, random: new Uint8Array(16) });

/** Retention of all but samples. Each method deletes one small batch, and says whether there may be more. */
export class HistoryExpiry extends TenantRepository {
  private readonly own = sql`tenant_id = ${this.tenantId}`;

  /** The settings are read for each batch, so that a longer retention holds at once. */
  async deleteSome(): Promise<boolean> {
    const tenant = await this.tx.repository(Tenant).findOneBy({ id: this.tenantId });
    if (!tenant) return false;
    if (tenant.auditRetentionDays !== null && (await this.auditEntries(expiryMs(tenant.auditRetentionDays))))
      return true;
    if (tenant.historyRetentionDays === null) return false;
    const [beforeMs, samplesBeforeMs] = [
      expiryMs(tenant.historyRetentionDays),
      expiryMs(tenant.retentionDays),
    ];
    return (
      (await this.updates(tenant, beforeMs, samplesBeforeMs)) ||
      (await this.clearedAlerts(beforeMs)) ||
      (await this.imports(beforeMs, samplesBeforeMs))
    );
  }

  /** Ids rise with time, so only the oldest entries are read. The table's policy refuses any that has not expired. */
  private async auditEntries(beforeMs: number): Promise<boolean> {
    const deleted = await this.tx.run(sql`
      DELETE FROM audit_log WHERE ${this.own} AND id = ANY(ARRAY(
        SELECT id FROM (SELECT id, at FROM audit_log WHERE ${this.own} AND action <> ${RETENTION_SET}
          ORDER BY id LIMIT ${ROWS_AT_ONCE}) oldest WHERE at < ${timestamp(beforeMs)}))`);
    return deleted > 0;
  }

  private async clearedAlerts(beforeMs: number): Promise<boolean> {
    const deleted = await this.tx.run(sql`
      DELETE FROM alerts WHERE ${this.own} AND id = ANY(ARRAY(SELECT id FROM alerts WHERE ${this.own}
        AND cleared_at < ${timestamp(beforeMs)} AND status = 'cleared' ORDER BY cleared_at LIMIT ${ROWS_AT_ONCE}))`);
    return deleted > 0;
  }

  /** Deletes an import that has no sample left to take back, its changes first. */
  private async imports(beforeMs: number, samplesBeforeMs: number): Promise<boolean> {
    const [spent] = await this.tx.rows<{ id: string }>(sql`
      SELECT id FROM imports i WHERE ${this.own} AND id < ${firstIdAt(beforeMs)} AND (last_at < ${timestamp(samplesBeforeMs)}
        OR (SELECT true FROM import_changes WHERE ${this.own} AND import_id = i.id LIMIT 1) IS NULL)
      ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED`);
    if (!spent) return false;
    const changes = await this.tx.run(sql`
      DELETE FROM import_changes WHERE ctid = ANY(ARRAY(
        SELECT ctid FROM import_changes WHERE ${this.own} AND import_id = ${spent.id} LIMIT ${ROWS_AT_ONCE}))`);
    if (changes < ROWS_AT_ONCE)
      await this.tx.run(sql`DELETE FROM imports WHERE ${this.own} AND id = ${spent.id}`);
    return true;
  }

  /**
   * Sweeps through the updates in the order of their age, and goes on where the last round stopped. A device is thus
   * looked at when one of its updates comes of age, and a round in which none does reads nothing.
   */
  private async updates(
    { updateSweep }: Tenant,
    historyBeforeMs: number,
    samplesBeforeMs: number,
  ): Promise<boolean> {
    const samplesExpire = samplesBeforeMs > -Infinity;
    const beforeMs = samplesExpire ? Math.min(historyBeforeMs, samplesBeforeMs) : historyBeforeMs;
    const { beganAtMs, lastId } = updateSweep ?? { beganAtMs: Date.now(), lastId: NIL };
    const aged = await this.tx.rows<{ id: string; deviceId: number; version: number }>(sql`
      SELECT id, device_id AS "deviceId", version FROM updates
      WHERE ${this.own} AND id > ${lastId} AND id < ${firstIdAt(beforeMs)} ORDER BY id LIMIT ${UPDATES_AT_ONCE}`);
    if (aged.length === 0) {
      const startsAgain = Date.now() > beganAtMs + SWEEP_AGAIN_MS;
      if (startsAgain)
        await this.tx.run(sql`UPDATE tenants SET update_sweep = NULL WHERE id = ${this.tenantId}`);
      return startsAgain;
    }

    // While all samples are kept, so is every update that a gateway has seen, and there is no use in reading those again.
    const spans = [...groupBy(aged, (update) => update.deviceId)].map(([deviceId, own]) => {
      const versions = own.map((update) => update.version);
      return { deviceId, first: samplesExpire ? 0 : Math.min(...versions), last: Math.max(...versions) };
    });
    await this.deleteExpired(spans, beforeMs);
    // Unless a change of settings has asked for a sweep from the start meanwhile.
    await this.tx.run(sql`
      UPDATE tenants SET update_sweep = ${JSON.stringify({ beganAtMs, lastId: aged.at(-1)!.id })}::json
      WHERE id = ${this.tenantId} AND (update_sweep IS NULL) = ${updateSweep === null}`);
    return true;
  }

  /** An update's calibration goes with it. */
  private async deleteExpired(
    spans: readonly { deviceId: number; first: number; last: number }[],
    beforeMs: number,
  ): Promise<void> {
    const deviceIds = spans.map((span) => span.deviceId);
    const states = await this.tx.entities(
      DeviceStateEntity,
      sql`SELECT device_id, pruned_before, last_version, forgiven_version, restore_version, rollout_id, lapse
          FROM device_states WHERE ${this.own} AND device_id = ANY(${deviceIds}) ORDER BY device_id FOR NO KEY UPDATE`,
    );
    const updates = await readUpdates<{ isQueued: boolean | null }>(
      this.tx,
      sql`SELECT u.*, (SELECT true FROM device_links WHERE ${this.own} AND device_id = span.device_id
              AND queued_update = u.id LIMIT 1) AS "isQueued"
          FROM unnest(${deviceIds}::int4[], ${arrayOf('int4', spans, (span) => span.first)},
            ${arrayOf('int4', spans, (span) => span.last)}) AS span (device_id, first, last),
          LATERAL (SELECT * FROM updates WHERE ${this.own} AND device_id = span.device_id
            AND version BETWEEN span.first AND span.last ORDER BY version) u`,
    );
    const byDevice = groupBy(updates, (update) => update.deviceId);
    const expired = states
      .flatMap((state) =>
        expiredUpdates(byDevice.get(state.deviceId) ?? [], state, beforeMs, EARLIER_VERSIONS),
      )
      .filter(({ isQueued, createdAtMs }) => !isQueued && createdAtMs < beforeMs);
    if (expired.length > 0)
      await this.tx.run(
        sql`DELETE FROM updates WHERE ${this.own} AND id = ANY(${expired.map(({ id }) => id)}::uuid[])`,
      );
  }
}
