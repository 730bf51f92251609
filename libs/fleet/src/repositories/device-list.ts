import { spellingsOf } from '#devices';
import { z } from 'zod';
import { andIf, sql, trusted, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, textKey, type Page, type PageRequest } from '../common/paging.js';
import { DeviceStateEntity } from '../entities/device-state.entity.js';
import type { DeviceEntity } from '../entities/device.entity.js';

/** Ids sort upward; the others put the worst first. Each has an index. */
export const DEVICE_SORTS = ['id', 'urgency', 'offset', 'rate'] as const;
export const STANDINGS = ['within', 'outside', 'unknown'] as const;

export interface DeviceFilter {
  /** Part of the id, in any case. */
  search?: string;
  profile?: string;
  group?: string;
  standing?: (typeof STANDINGS)[number];
  held?: boolean;
  sort?: (typeof DEVICE_SORTS)[number];
}

export type ListedDevice = Pick<DeviceEntity, 'name' | 'groupName' | 'factory'> &
  Pick<
    DeviceStateEntity,
    'deviceId' | 'newestAtMs' | 'deferredAfterMs' | 'heardAtMs' | 'summary' | 'urgency' | 'hold' | 'replaced'
  > & {
    profile: string;
    alerts: string[];
    sortKey: number;
  };

const SORT_COLUMNS = {
  urgency: 'urgency',
  offset: 'abs_offset_ms',
  rate: 'abs_rate_s_per_day',
};
export const STANDING_CONDITIONS = {
  within: sql`s.urgency BETWEEN 0 AND 1`,
  outside: sql`s.urgency > 1`,
  unknown: sql`s.urgency < 0`,
};

function nameHolds(search: string): Sql {
  const tests = spellingsOf(search).map(
    (part) => sql`strpos(lower(d.name COLLATE "default"), lower(${part})) > 0`,
  );
  return tests.reduce((any, test) => sql`(${any} OR ${test})`);
}

export function standingOf(urgency: number): (typeof STANDINGS)[number] {
  return urgency < 0 ? 'unknown' : urgency > 1 ? 'outside' : 'within';
}

/** Devices as people look for them. */
export class DeviceList extends TenantRepository {
  async one({ id, name }: DeviceEntity): Promise<ListedDevice> {
    const [device] = await this.select(sql`0`, sql`AND d.id = ${id}`);
    if (!device) throw new NotFoundError('device', name);
    return device;
  }

  async page(
    { search, profile, group, standing, held, sort = 'id' }: DeviceFilter,
    page: PageRequest,
  ): Promise<Page<ListedDevice>> {
    const filters = sql`
      ${andIf(search, nameHolds(search ?? ''))}
      ${andIf(profile, sql`d.profile_id = (SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} AND name = ${profile})`)}
      ${andIf(group, sql`d.group_name = ${group}`)} ${andIf(held, sql`(s.hold IS NOT NULL) = ${held}`)}
      ${andIf(standing, STANDING_CONDITIONS[standing ?? 'within'])}`;
    const limit = sql`LIMIT ${page.limit + 1}`;

    if (sort === 'id') {
      const after = keyAfter(page, textKey);
      const rows = await this.select(
        sql`0`,
        sql`${filters} ${andIf(after, sql`d.name > ${after}`)} ORDER BY d.name ${limit}`,
      );
      return pageOf(rows, page, (row) => row.name);
    }
    const column = trusted(`s.${SORT_COLUMNS[sort]}`);
    const after = keyAfter(page, z.tuple([z.number(), z.int32()]));
    const rows = await this.select(
      column,
      sql`${filters} ${andIf(after, sql`(${column}, s.device_id) < (${after?.[0]}, ${after?.[1]})`)}
          ORDER BY ${column} DESC, s.device_id DESC ${limit}`,
    );
    return pageOf(rows, page, (row) => [row.sortKey, row.deviceId]);
  }

  private select(sortKey: Sql, rest: Sql): Promise<ListedDevice[]> {
    return this.tx.entities<DeviceStateEntity, ListedDevice>(
      DeviceStateEntity,
      sql`SELECT d.name, d.group_name AS "groupName", d.factory, s.device_id, s.newest_at, s.deferred_after, s.heard_at, s.summary,
            s.urgency, s.hold, s.replaced, ${sortKey} AS "sortKey",
            (SELECT name FROM profiles WHERE tenant_id = d.tenant_id AND id = d.profile_id) AS profile,
            ARRAY(SELECT type FROM alerts WHERE tenant_id = d.tenant_id AND device_id = d.id AND status <> 'cleared'
              ORDER BY type) AS alerts
          FROM devices d JOIN device_states s ON s.tenant_id = d.tenant_id AND s.device_id = d.id
          WHERE d.tenant_id = ${this.tenantId} ${rest}`,
    );
  }
}
