import type { AlertType } from '#devices';
import { Tenant } from '../entities/tenant.entity.js';
import { sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';
import { ImportRepository } from './import.repository.js';
import { PendingRepository } from './pending.repository.js';
import { SampleRepository } from './sample.repository.js';

/** Takes the tenants whose housekeeping is due, and keeps other workers off them until `untilMs`. */
export function claimUntidyTenants(tx: Transaction, untilMs: number): Promise<Tenant[]> {
  return tx.entities(
    Tenant,
    sql`UPDATE tenants SET tidy_after = ${timestamp(untilMs)} WHERE id = ANY(ARRAY(
          SELECT id FROM tenants WHERE tidy_after IS NULL OR tidy_after <= ${timestamp(Date.now())}
          ORDER BY tidy_after NULLS FIRST LIMIT 10 FOR NO KEY UPDATE SKIP LOCKED))
        RETURNING *`,
  );
}

/** The work that goes by the wall clock: retention, and finding silent devices. */
export class HousekeepingRepository extends TenantRepository {
  /** The rows of the device whose state is `s`. */
  private readonly own = sql`tenant_id = ${this.tenantId} AND device_id = s.device_id`;

  /** Unless a change of settings has asked for another round meanwhile. */
  async tidyNextAt(atMs: number): Promise<void> {
    await this.tx.run(
      sql`UPDATE tenants SET tidy_after = ${timestamp(atMs)} WHERE id = ${this.tenantId} AND tidy_after IS NOT NULL`,
    );
  }

  /**
   * Deletes the samples before `beforeMs`, a midnight, of the next `devices` devices after `afterId`, and gives the last id.
   * A device with work waiting is passed over, so only samples that its calibration holds already are deleted.
   * A device whose deferred samples would go is marked for a refit first.
   */
  async prune(afterId: number, devices: number, beforeMs: number): Promise<number | undefined> {
    const samples = new SampleRepository(this.tx);
    const page = await this.ids(sql`
      SELECT id FROM devices WHERE tenant_id = ${this.tenantId} AND id > ${afterId} ORDER BY id LIMIT ${devices}`);
    const firstMs = await samples.firstTimesMs(page);
    const old = page.filter((_, i) => (firstMs[i] ?? Infinity) < beforeMs);
    let idle: number[] = [];
    if (old.length > 0) {
      const unfitted = await this.ids(sql`
        SELECT device_id AS id FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = ANY(${old})
          AND deferred_after < ${timestamp(beforeMs)} AND redo_from IS NULL FOR NO KEY UPDATE SKIP LOCKED`);
      await new PendingRepository(this.tx).markDevices(unfitted);
      idle = await this.ids(sql`
        UPDATE device_states SET pruned_before = greatest(pruned_before, ${timestamp(beforeMs)})
        WHERE tenant_id = ${this.tenantId} AND device_id = ANY(ARRAY(
          SELECT device_id FROM device_states s WHERE tenant_id = ${this.tenantId} AND device_id = ANY(${old})
            AND redo_from IS NULL AND coalesce(deferred_after >= ${timestamp(beforeMs)}, true)
            AND NOT EXISTS (SELECT FROM pending_marks WHERE ${this.own}) FOR NO KEY UPDATE SKIP LOCKED))
        RETURNING device_id AS id`);
      await samples.deleteOf(idle, beforeMs);
    }
    // An undo must still find the samples of a device that was passed over.
    const pruned = page.filter((id) => idle.includes(id) || !old.includes(id));
    await new ImportRepository(this.tx).prune(pruned, beforeMs);
    return page.at(-1);
  }

  async pruneDeliveryLog(beforeMs: number): Promise<void> {
    await this.tx.allowLongStatements();
    await this.tx.run(sql`
      DELETE FROM webhook_deliveries WHERE tenant_id = ${this.tenantId} AND state <> 'pending' AND created_at < ${timestamp(beforeMs)}`);
  }

  /** Locks up to `limit` devices that have been silent past their profile's `silentDays` and have no alert for it. */
  lockSilent(limit: number): Promise<{ deviceId: number; silentDays: number }[]> {
    return this.tx.rows(sql`
      WITH limits AS MATERIALIZED (
        SELECT id, (settings -> 'policy' ->> 'silentDays')::float8 AS days FROM profiles WHERE tenant_id = ${this.tenantId})
      SELECT s.device_id AS "deviceId", limits.days AS "silentDays" FROM device_states s JOIN limits ON limits.id = s.profile_id
      WHERE s.tenant_id = ${this.tenantId} AND s.heard_at < now() - limits.days * interval '24 hours'
        AND NOT EXISTS (SELECT FROM alerts WHERE ${this.own} AND type = ${'device-silent' satisfies AlertType} AND status <> 'cleared')
        AND NOT EXISTS (SELECT FROM pending_marks WHERE ${this.own})
      LIMIT ${limit} FOR NO KEY UPDATE OF s SKIP LOCKED`);
  }

  private async ids(query: Sql): Promise<number[]> {
    return (await this.tx.rows<{ id: number }>(query)).map((row) => row.id);
  }
}
