import { z } from 'zod';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { andIf, epochMs, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { namedUpdates, type NamedUpdate } from './update.repository.js';

/** A larger group's updates are found by reading all that are open. */
const SMALL_GROUP = 5000;

/** `isOffered`, for an update `u`. */
export function isOfferedSql(tenantId: number): Sql {
  const rolloutIds = (condition: Sql) =>
    sql`ARRAY(SELECT id FROM rollouts WHERE tenant_id = ${tenantId} AND ${condition})`;
  return sql`u.state = 'due' AND u.rollout_id = ANY(CASE u.kind WHEN 'restore'
    THEN ${rolloutIds(sql`state <> 'superseded'`)} ELSE ${rolloutIds(sql`state = 'running'`)} END)`;
}

/** The updates as gateways see them. */
export class Offers extends TenantRepository {
  /** The updates for which `isOffered` holds. With `lock`, no worker replaces one until this transaction ends. */
  async due(
    { deviceId, group }: { deviceId?: number; group: string | null },
    page: PageRequest,
    lock: boolean,
  ): Promise<Page<NamedUpdate>> {
    const after = keyAfter(page, z.int32());
    const members = group !== null && deviceId === undefined ? await this.ifSmall(group) : undefined;
    const updates = await namedUpdates(
      this.tx,
      sql`updates u`,
      sql`AND ${isOfferedSql(this.tenantId)}
          ${andIf(deviceId, sql`u.device_id = ${deviceId}`)} ${andIf(group, sql`d.group_name = ${group}`)}
          ${members ? sql`AND u.device_id = ANY(${members.filter((id) => id > (after ?? 0))})` : andIf(after, sql`u.device_id > ${after}`)}
          ORDER BY u.device_id LIMIT ${page.limit + 1} ${lock ? sql`FOR NO KEY UPDATE OF u` : sql``}`,
    );
    return pageOf(updates, page, (update) => update.deviceId);
  }

  /** The data time of each device, and of its profile. */
  async dataTimes(
    deviceIds: readonly number[],
  ): Promise<{ deviceId: number; deviceMs: number | null; profileMs: number | null }[]> {
    if (deviceIds.length === 0) return [];
    const ofProfile = sql`(SELECT newest_at FROM profiles WHERE tenant_id = ${this.tenantId} AND id = s.profile_id)`;
    return this.tx.rows(sql`
      SELECT wanted.id AS "deviceId", ${epochMs(sql`s.newest_at`)} AS "deviceMs", ${epochMs(ofProfile)} AS "profileMs"
      FROM unnest(${deviceIds}::int4[]) wanted (id), LATERAL (
        SELECT newest_at, profile_id FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id LIMIT 1) s`);
  }

  /** The ids of a group's devices. */
  private async ifSmall(group: string): Promise<number[] | undefined> {
    const [row] = await this.tx.rows<{ ids: number[] }>(sql`
      SELECT ARRAY(SELECT id FROM devices WHERE tenant_id = ${this.tenantId} AND group_name BETWEEN ${group} AND ${group}
        ORDER BY group_name, name LIMIT ${SMALL_GROUP + 1}) AS ids`);
    return row!.ids.length > SMALL_GROUP ? undefined : row!.ids;
  }
}
