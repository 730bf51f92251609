import { spellingsOf } from '#devices';
import { andIf, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { NotFoundError } from '../common/errors.js';
import { pageOf, type Page, type PageRequest } from '../common/paging.js';
import { DeviceStateEntity } from '../entities/device-state.entity.js';
import type { DeviceEntity } from '../entities/device.entity.js';
import { DeviceOrder, LISTING, LISTINGS, listingsOf, type DeviceSort } from './device-order.js';
import { tally, total } from './tallies.js';

export const STANDINGS = ['within', 'outside', 'unknown'] as const;

export interface DeviceFilter {
  /** Part of the id, the title or a label, in any case. */
  search?: string;
  label?: string;
  profile?: string;
  group?: string;
  standing?: (typeof STANDINGS)[number];
  held?: boolean;
  sort?: DeviceSort;
}

export type ListedDevice = Pick<DeviceEntity, 'name' | 'groupName' | 'title' | 'labels' | 'factory'> &
  Pick<
    DeviceStateEntity,
    'deviceId' | 'newestAtMs' | 'deferredAfterMs' | 'heardAtMs' | 'summary' | 'urgency' | 'hold' | 'replaced'
  > & {
    profile: string;
    alerts: string[];
    sortKey: number;
  };

/** A filter as the tables have it. */
interface Wanted extends Pick<DeviceFilter, 'search' | 'label' | 'group'> {
  profileId?: number;
  listings: number[];
  order: DeviceOrder;
  count: number;
}

/** How many states each way to a page may read: at first, as a multiple of the page, and how that grows. */
const EFFORT = { first: 6, growth: 4 };
/** About this many names are read in the time that one state takes. */
const NAMES_A_STATE = 8;

/** No tally counts what a search finds, so such a count stops here. */
const MOST_COUNTED = 1000;

function holds(text: Sql, search: string): Sql {
  const tests = spellingsOf(search).map(
    (part) => sql`strpos(lower(${text} COLLATE "default"), lower(${part})) > 0`,
  );
  return tests.reduce((any, test) => sql`(${any} OR ${test})`);
}

export function standingOf(urgency: number): (typeof STANDINGS)[number] {
  return urgency < 0 ? 'unknown' : urgency > 1 ? 'outside' : 'within';
}

/** Devices as people look for them. */
export class DeviceList extends TenantRepository {
  async one({ id, name }: DeviceEntity): Promise<ListedDevice> {
    const [device] = await this.describe(sql`SELECT ${id}::int4 AS device_id`, sql`0`);
    if (!device) throw new NotFoundError('device', name);
    return device;
  }

  async page(filter: DeviceFilter, page: PageRequest): Promise<Page<ListedDevice>> {
    const wanted = await this.wanted(filter, page);
    if (!wanted) return { items: [], next: null };
    const { sort, column, by } = wanted.order;
    const rows = await this.describe(await this.find(wanted), sort === 'id' ? sql`0` : sql`s.${column}`, by);
    return pageOf(rows, page, (row) => (sort === 'id' ? row.name : [row.sortKey, row.deviceId]));
  }

  async count(filter: DeviceFilter): Promise<{ total: number; totalIsExact: boolean }> {
    const wanted = await this.wanted({ ...filter, sort: 'id' }, { limit: MOST_COUNTED });
    if (!wanted) return { total: 0, totalIsExact: true };
    const { search, profileId, group, listings } = wanted;
    const [row] = await this.tx.rows<{ count: number }>(
      search === undefined
        ? sql`SELECT ${total()} AS count FROM ${tally(this.tenantId, group === undefined ? 'devices' : 'groups', profileId)}
            WHERE listing = ANY(${listings}) ${andIf(group, sql`group_name = ${group}`)}`
        : sql`SELECT count(*) FROM (${await this.find(wanted)}) found`,
    );
    const totalIsExact = search === undefined || row!.count <= MOST_COUNTED;
    return { total: totalIsExact ? row!.count : MOST_COUNTED, totalIsExact };
  }

  /** Gives nothing if the profile does not exist. */
  private async wanted(filter: DeviceFilter, page: PageRequest): Promise<Wanted | undefined> {
    // The search's index has the labels too.
    const { label, search = label, profile, group, standing, held, sort = 'id' } = filter;
    const order = new DeviceOrder(sort, page);
    const profileId = profile === undefined ? undefined : await this.profileIdOf(profile);
    if (profileId === null) return undefined;
    return {
      search,
      label,
      group,
      profileId,
      listings: listingsOf(standing, held),
      order,
      count: page.limit + 1,
    };
  }

  /**
   * A query for the page's `device_id`s. Reading in order soon fills a page with what is common, and the index of a
   * search or a group soon gives all of what is rare. Nothing tells beforehand which it is, so they take turns with
   * more and more effort.
   */
  private async find(wanted: Wanted): Promise<Sql> {
    const { search, group, order, count } = wanted;
    const listOf = (ids: number[]) => sql`SELECT unnest(${ids}::int4[]) AS device_id`;
    if (search === undefined && (group === undefined || this.isInDevices(wanted)))
      return this.inOrder(wanted, count);

    const [inOrderRate, namedRate] = [this.isInDevices(wanted), order.sort === 'id'].map((needsNoState) =>
      needsNoState ? NAMES_A_STATE : 1,
    );
    let promising = count / EFFORT.growth ** 2;
    for (let effort = EFFORT.first * count; ; effort *= EFFORT.growth) {
      const first = await this.amongFirst(wanted, inOrderRate! * effort);
      if (first.isPage) return listOf(first.ids);
      // The search's index takes long over a common term, so it waits while reading in order keeps paying.
      const isPaying = first.ids.length >= promising;
      promising = Math.max(promising, (EFFORT.growth - 1) * first.ids.length);
      if (isPaying) continue;

      const most = EFFORT.growth * effort;
      let ids = group === undefined ? undefined : await this.amongGroup(wanted, group, most);
      if (search !== undefined) ids ??= await this.amongNamed(wanted, search, namedRate! * most);
      if (ids) return listOf(ids);
    }
  }

  /** Whether an index of the devices themselves has the order, and the profile or the group. */
  private isInDevices({ order, listings, profileId, group }: Wanted): boolean {
    return (
      order.sort === 'id' &&
      listings.length === LISTINGS.length &&
      (profileId === undefined || group === undefined)
    );
  }

  /** The first devices that meet all but the search, and perhaps the group. */
  private inOrder(wanted: Wanted, count: number): Sql {
    const { order, profileId, group, listings } = wanted;
    if (!this.isInDevices(wanted)) return order.first(this.tenantId, profileId, listings, count);
    // As a range, and in its order, since an equal value might be sought through every name.
    const [column, value] = group === undefined ? [sql`profile_id`, profileId] : [sql`group_name`, group];
    const from = sql`SELECT id AS device_id, name, title, labels FROM devices WHERE tenant_id = ${this.tenantId}`;
    return value === undefined
      ? sql`${from} ${order.pastCursor} ORDER BY name LIMIT ${count}`
      : sql`${from} AND (${column}, name) > (${value}, ${order.afterName ?? ''}) AND ${column} <= ${value}
          ORDER BY ${column}, name LIMIT ${count}`;
  }

  /** What is wanted of the first devices in order. They are the page if they fill it, or if no devices follow. */
  private async amongFirst(wanted: Wanted, most: number): Promise<{ ids: number[]; isPage: boolean }> {
    const { order, count } = wanted;
    const { seen, ids } = await this.sift(
      this.inOrder(wanted, most),
      sql`SELECT device_id FROM seen s WHERE true ${this.matches(wanted, this.isInDevices(wanted))} ${this.inGroup(wanted)}
          ${order.by} LIMIT ${count}`,
    );
    return { ids, isPage: ids.length === count || seen < most };
  }

  private amongNamed(wanted: Wanted, search: string, most: number): Promise<number[] | undefined> {
    const named = sql`SELECT device_id, name COLLATE "C" AS name
      FROM names_holding(${this.tenantId}, ${spellingsOf(search)}, ${most})`;
    return this.amongAll(wanted, named, most);
  }

  private amongGroup(wanted: Wanted, group: string, most: number): Promise<number[] | undefined> {
    const members = sql`SELECT id AS device_id, name FROM devices
      WHERE tenant_id = ${this.tenantId} AND group_name BETWEEN ${group} AND ${group} ORDER BY group_name, name LIMIT ${most}`;
    return this.amongAll(wanted, members, most);
  }

  /** The page's ids, if `candidates` has fewer than `most` rows, and so all the devices that may be on it. */
  private async amongAll(wanted: Wanted, candidates: Sql, most: number): Promise<number[] | undefined> {
    const { profileId, listings, order, count } = wanted;
    const isByName = order.sort === 'id';
    // By name, they are sorted first, so that only the page's states are read.
    const { seen, ids } = await this.sift(
      candidates,
      sql`SELECT device_id FROM (
            SELECT * FROM seen WHERE (SELECT count(*) FROM seen) < ${most} ${isByName ? sql`${order.pastCursor} ${order.by}` : sql``} OFFSET 0) s,
          LATERAL (SELECT profile_id, hold, urgency, abs_offset_ms, abs_rate_s_per_day FROM device_states
            WHERE tenant_id = ${this.tenantId} AND device_id = s.device_id LIMIT 1) state
          WHERE ${LISTING} = ANY(${listings}) ${andIf(profileId, sql`profile_id = ${profileId}`)}
            ${this.matches(wanted, false)} ${this.inGroup(wanted)} ${order.pastCursor} ${order.by} LIMIT ${count}`,
    );
    return seen < most ? ids : undefined;
  }

  /** Counts `candidates`, and gives the ids that `chosen` selects from them as `seen`. */
  private async sift(candidates: Sql, chosen: Sql): Promise<{ seen: number; ids: number[] }> {
    const [row] = await this.tx.rows<{ seen: number; ids: number[] }>(sql`
      WITH seen AS MATERIALIZED (${candidates}) SELECT (SELECT count(*) FROM seen) AS seen, ARRAY(${chosen}) AS ids`);
    return row!;
  }

  /** `AND` the row `s` meets the search and has the label. `isDevice` says that the row has its title and labels. */
  private matches({ search, label }: Wanted, isDevice: boolean): Sql {
    if (search === undefined) return sql``;
    const its = (value: Sql) =>
      isDevice
        ? value
        : sql`(SELECT ${value} FROM devices WHERE tenant_id = ${this.tenantId} AND id = s.device_id)`;
    const inWords = its(sql`(${holds(sql`title`, search)} OR ${holds(sql`labels`, search)})`);
    const hasLabel = its(sql`string_to_array(labels, ',') && ${spellingsOf(label ?? '')}::text[]`);
    return sql`AND (${holds(sql`name`, search)} OR ${inWords}) ${andIf(label, hasLabel)}`;
  }

  private inGroup({ group }: Wanted): Sql {
    return andIf(
      group,
      sql`(SELECT group_name FROM devices WHERE tenant_id = ${this.tenantId} AND id = s.device_id) = ${group}`,
    );
  }

  private async profileIdOf(name: string): Promise<number | null> {
    const [profile] = await this.tx.rows<{ id: number }>(
      sql`SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} AND name = ${name}`,
    );
    return profile?.id ?? null;
  }

  private describe(chosen: Sql, sortKey: Sql, orderBy = sql``): Promise<ListedDevice[]> {
    return this.tx.entities<DeviceStateEntity, ListedDevice>(
      DeviceStateEntity,
      sql`SELECT d.name, d.group_name AS "groupName", d.title, d.labels, d.factory, s.device_id, s.newest_at, s.deferred_after, s.heard_at, s.summary,
            s.urgency, s.hold, s.replaced, ${sortKey} AS "sortKey",
            (SELECT name FROM profiles WHERE tenant_id = d.tenant_id AND id = d.profile_id) AS profile,
            ARRAY(SELECT type FROM alerts WHERE tenant_id = d.tenant_id AND device_id = d.id AND status <> 'cleared'
              ORDER BY type) AS alerts
          FROM (SELECT device_id AS id FROM (${chosen}) devices) chosen,
            LATERAL (SELECT * FROM devices WHERE tenant_id = ${this.tenantId} AND id = chosen.id LIMIT 1) d,
            LATERAL (SELECT device_id, newest_at, deferred_after, heard_at, summary, urgency, abs_offset_ms, abs_rate_s_per_day, hold, replaced
              FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = chosen.id LIMIT 1) s
          ${orderBy}`,
    );
  }
}
