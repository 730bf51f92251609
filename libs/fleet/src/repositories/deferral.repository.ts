import { CONTROLLER, fittedToMs, type DeferringState, type Device, type Progress } from '#control';
import { unpackSpan, type AlertType, type TimedReadings } from '#devices';
import { DeviceStateEntity } from '../entities/device-state.entity.js';
import { arrayOf } from '../sql/arrays.js';
import { epochMs, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import type { Pending } from './pending.repository.js';
import { BLOCK_SAMPLES } from './sample.repository.js';

/** Enough for the samples that may wait, with a part-filled block at either end and one at midnight. */
const MOST_BLOCKS = Math.ceil(CONTROLLER.deferral.mostSamples / BLOCK_SAMPLES) + 3;

type Row = DeferringState &
  Omit<Device, 'id'> &
  Pick<DeviceStateEntity, 'profileId' | 'lastVersion' | 'replaced' | 'replans'> & { packed: Buffer };

/** The little that is read and written of a locked device whose samples may not need a refit. */
export class DeferralRepository extends TenantRepository {
  /**
   * Those of the marked devices whose news begin between their last refit and their next, and that have no
   * alert for silence. Each comes with all the samples since its last refit.
   */
  async candidates(marks: readonly Pending[]): Promise<(Row & { samples: TimedReadings[] })[]> {
    if (marks.length === 0) return [];
    const own = sql`WHERE tenant_id = ${this.tenantId} AND device_id = mark.device_id`;
    const rows = await this.tx.rows<Row>(sql`
      SELECT mark.device_id AS "deviceId", s.profile_id AS "profileId", d.group_name AS "groupName", d.factory,
        ${epochMs(sql`newest_at`)} AS "newestAtMs", ${epochMs(sql`deferred_after`)} AS "deferredAfterMs",
        ${epochMs(sql`refit_due`)} AS "refitDueMs", ${epochMs(sql`run_from`)} AS "runFromMs",
        ${epochMs(sql`reported_at`)} AS "reportedAtMs", reported_version AS "reportedVersion",
        last_version AS "lastVersion", replaced, replans, sensor_memory AS "sensorMemory", run.packed
      FROM unnest(${arrayOf('int4', marks, (mark) => mark.deviceId)},
          ${arrayOf('timestamptz', marks, (mark) => mark.changedFromMs)}) AS mark (device_id, changed_from),
        LATERAL (SELECT * FROM device_states ${own} AND changed_from > coalesce(deferred_after, newest_at)
          AND changed_from < refit_due AND redo_from IS NULL AND (SELECT true FROM alerts ${own}
            AND type = ${'device-silent' satisfies AlertType} AND status <> 'cleared' LIMIT 1) IS NULL LIMIT 1) s,
        LATERAL (SELECT group_name, factory FROM devices WHERE tenant_id = ${this.tenantId} AND id = s.device_id LIMIT 1) d,
        LATERAL (SELECT string_agg(samples, '' ORDER BY until) AS packed FROM (
          SELECT until, samples FROM sample_blocks ${own} AND until > coalesce(s.deferred_after, s.newest_at)
          ORDER BY until LIMIT ${MOST_BLOCKS}) block HAVING count(*) BETWEEN 1 AND ${MOST_BLOCKS - 1}) run`);
    return rows.map((row) => {
      const span = { bytes: row.packed, fromMs: fittedToMs(row)! + 1, toMs: Infinity };
      return Object.assign(row, { samples: unpackSpan(span, (sample) => sample) });
    });
  }

  save(progress: readonly Progress[]): Promise<void> {
    const heard = { tenantId: this.tenantId, heardAtMs: Date.now() };
    return this.tx.updateAll(
      DeviceStateEntity,
      progress.map((times) => Object.assign({}, heard, times)),
      ['newestAtMs', 'deferredAfterMs', 'reportedAtMs', 'heardAtMs'],
    );
  }
}
