import { indexBy } from '#calibration';
import { hasWorkInHand, queuedUpdateOf } from '#networks';
import { DeviceLink } from '../entities/device-link.entity.js';
import { arrayOf } from '../sql/arrays.js';
import { sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';
import { isOfferedSql } from './offers.js';

export type LinkKey = Pick<DeviceLink, 'deviceId' | 'integrationId'>;

/** A device's downlinks wait this long for its refit, which may ack, replace or make its update. */
const REFIT_WAIT_MS = 30_000;

/** Found by skipping through the index, which may hold every device of a busy tenant. */
export async function tenantsOwingDownlinks(tx: Transaction): Promise<number[]> {
  const firstAfter = (id: Sql) =>
    sql`(SELECT tenant_id FROM device_links WHERE tenant_id > ${id} AND owed_since IS NOT NULL
         ORDER BY tenant_id, owed_since LIMIT 1)`;
  const rows = await tx.rows<{ id: number }>(sql`
    WITH RECURSIVE owing (id) AS (
      SELECT ${firstAfter(sql`0`)} UNION ALL SELECT ${firstAfter(sql`owing.id`)} FROM owing WHERE id IS NOT NULL)
    SELECT id FROM owing WHERE id IS NOT NULL`);
  return rows.map((row) => row.id);
}

/** A link is locked before its device, its updates and its samples. */
export class LinkRepository extends TenantRepository {
  /** Of a link `l`: the update in its queue is offered no more. */
  private readonly isOutdated = sql`l.queued_update IS NOT NULL AND (SELECT true FROM updates u
    WHERE u.tenant_id = ${this.tenantId} AND u.id = l.queued_update AND ${isOfferedSql(this.tenantId)} LIMIT 1) IS NULL`;

  async lock({ deviceId, integrationId }: LinkKey): Promise<DeviceLink | undefined> {
    return (await this.lockExisting(integrationId, [deviceId]))[0];
  }

  /** The devices' links by device, locked in order of id. Those of `needed` are made if they are missing. */
  async lockAll(integrationId: string, deviceIds: readonly number[], needed: ReadonlySet<number>) {
    const inOrder = [...new Set(deviceIds)].sort((a, b) => a - b);
    const links = indexBy(await this.lockExisting(integrationId, inOrder), (link) => link.deviceId);
    const missing = inOrder.filter((id) => needed.has(id) && !links.has(id));
    if (missing.length === 0) return links;
    // The update locks and returns a link that another transaction has made meanwhile.
    const made = await this.tx.entities(
      DeviceLink,
      sql`INSERT INTO device_links AS l (tenant_id, device_id, integration_id, address, memory, heard, served, has_work_in_hand)
          SELECT ${this.tenantId}, id, ${integrationId}, '{}', '{}', 0, 0, false FROM unnest(${arrayOf('int4', missing)}) wanted (id)
          ON CONFLICT (tenant_id, device_id, integration_id) DO UPDATE SET heard = l.heard RETURNING *`,
    );
    for (const link of made) links.set(link.deviceId, link);
    return links;
  }

  save(link: DeviceLink): Promise<void> {
    return this.saveAll([link]);
  }

  /** For links that are locked. */
  saveAll(links: readonly DeviceLink[]): Promise<void> {
    return this.tx.updateAll(
      DeviceLink,
      links.map((link) => ({
        ...link,
        hasWorkInHand: hasWorkInHand(link.memory),
        queuedUpdate: queuedUpdateOf(link.memory),
      })),
    );
  }

  /**
   * Looks at the `limit` links that have been owed longest, and takes those whose devices have been refitted. Refits go
   * oldest first too, so looking further would find little. Links with nothing to send or withdraw are done with, and
   * each of the others gets a job, which has it until `untilMs`.
   */
  takeOwed(limit: number, untilMs: number): Promise<(LinkKey & { job: string | null })[]> {
    const own = sql`tenant_id = ${this.tenantId} AND device_id = l.device_id`;
    const nowMs = Date.now();
    const isFree = sql`owed_since IS NOT NULL AND (job IS NULL OR job_until < ${timestamp(nowMs)})`;
    return this.tx.rows(sql`
      UPDATE device_links l SET (job, job_until, owed_since, served) = (
        SELECT CASE WHEN needs_job THEN gen_random_uuid() END, ${timestamp(untilMs)},
          CASE WHEN needs_job THEN l.owed_since END, CASE WHEN needs_job THEN l.served ELSE l.heard END
        FROM (SELECT l.has_work_in_hand OR (SELECT true FROM updates u WHERE ${own} AND ${isOfferedSql(this.tenantId)}
          LIMIT 1) IS NOT NULL AS needs_job OFFSET 0) need)
      WHERE ctid = ANY(ARRAY(
        SELECT free.ctid FROM (
          SELECT ctid FROM (SELECT ctid, device_id, owed_since FROM device_links
            WHERE tenant_id = ${this.tenantId} AND ${isFree} ORDER BY owed_since LIMIT ${limit}) l
          WHERE owed_since < ${timestamp(nowMs - REFIT_WAIT_MS)} OR (SELECT true FROM pending_marks WHERE ${own} LIMIT 1) IS NULL
          OFFSET 0) ready,
        LATERAL (SELECT ctid FROM device_links WHERE ctid = ready.ctid FOR NO KEY UPDATE SKIP LOCKED) free))
      RETURNING device_id AS "deviceId", integration_id AS "integrationId", job`);
  }

  /** Counts no further than `most`. */
  countOwed(most: number): Promise<number> {
    return this.tx.run(
      sql`SELECT FROM device_links WHERE tenant_id = ${this.tenantId} AND owed_since IS NOT NULL LIMIT ${most}`,
    );
  }

  /** Finds every update that was answered, replaced, withdrawn or paused while it may be in a queue. */
  async oweOutdated(integrationId: string): Promise<void> {
    await this.tx.run(sql`
      UPDATE device_links SET owed_since = ${timestamp(Date.now())} WHERE ctid = ANY(ARRAY(
        SELECT ctid FROM device_links l WHERE tenant_id = ${this.tenantId} AND integration_id = ${integrationId}
          AND owed_since IS NULL AND ${this.isOutdated} FOR NO KEY UPDATE SKIP LOCKED))`);
  }

  async hasQueued(integrationId: string): Promise<boolean> {
    const found = await this.tx.run(sql`
      SELECT FROM device_links WHERE tenant_id = ${this.tenantId} AND integration_id = ${integrationId}
        AND queued_update IS NOT NULL LIMIT 1`);
    return found > 0;
  }

  async countWaiting(integrationId: string): Promise<number> {
    const own = sql`FROM device_links l WHERE tenant_id = ${this.tenantId} AND integration_id = ${integrationId}`;
    const [row] = await this.tx.rows<{ count: number }>(sql`
      SELECT (SELECT count(*) ${own} AND owed_since IS NOT NULL)
        + (SELECT count(*) ${own} AND owed_since IS NULL AND ${this.isOutdated}) AS count`);
    return row!.count;
  }

  private async lockExisting(integrationId: string, deviceIds: readonly number[]): Promise<DeviceLink[]> {
    if (deviceIds.length === 0) return [];
    return this.tx.entities(
      DeviceLink,
      sql`SELECT l.* FROM unnest(${arrayOf('int4', deviceIds)}) wanted (id), LATERAL (
            SELECT * FROM device_links WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id
              AND integration_id = ${integrationId} LIMIT 1 FOR NO KEY UPDATE) l`,
    );
  }
}
