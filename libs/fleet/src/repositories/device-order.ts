// The orders of the device list. Each has an index in which the devices of one profile and listing lie together.
import { z } from 'zod';
import { keyAfter, textKey, type PageRequest } from '../common/paging.js';
import { andIf, sql, trusted, type Sql } from '../sql/sql.js';
import { tally } from './tallies.js';

/** Ids sort upward; the others put the worst first. */
export const DEVICE_SORTS = ['id', 'urgency', 'offset', 'rate'] as const;
export type DeviceSort = (typeof DEVICE_SORTS)[number];

const SORT_COLUMNS = { id: 'name', urgency: 'urgency', offset: 'abs_offset_ms', rate: 'abs_rate_s_per_day' };

/** A state's standing and whether it is held, as its place in `LISTINGS`. The indexes have this very expression. */
export const LISTING = sql`CASE WHEN hold IS NULL THEN CASE WHEN urgency < 0 THEN 0 WHEN urgency > 1 THEN 2 ELSE 1 END
  ELSE CASE WHEN urgency < 0 THEN 3 WHEN urgency > 1 THEN 5 ELSE 4 END END`;
export const LISTINGS = [false, true].flatMap((held) =>
  (['unknown', 'within', 'outside'] as const).map((standing) => ({ standing, held })),
);

export function listingsOf(standing?: (typeof LISTINGS)[number]['standing'], held?: boolean): number[] {
  return LISTINGS.flatMap((listing, place) =>
    listing.standing === (standing ?? listing.standing) && listing.held === (held ?? listing.held)
      ? place
      : [],
  );
}

/** One order, from a page's cursor on. Its SQL is for rows that have a state's `device_id`, `name` and `column`. */
export class DeviceOrder {
  readonly column: Sql;
  readonly by: Sql;
  /** `AND` the row comes after the cursor. */
  readonly pastCursor: Sql;
  readonly afterName?: string;

  constructor(
    readonly sort: DeviceSort,
    page: PageRequest,
  ) {
    const column = (this.column = trusted(SORT_COLUMNS[sort]));
    if (sort === 'id') {
      const after = (this.afterName = keyAfter(page, textKey));
      this.by = sql`ORDER BY name`;
      this.pastCursor = andIf(after, sql`name > ${after}`);
    } else {
      const after = keyAfter(page, z.tuple([z.number(), z.int32()]));
      this.by = sql`ORDER BY ${column} DESC, device_id DESC`;
      this.pastCursor = andIf(after, sql`(${column}, device_id) < (${after?.[0]}, ${after?.[1]})`);
    }
  }

  /**
   * The first `count` devices of some listings, merged from those of each profile and listing. A few from each show
   * how far the page can reach at most, so that many profiles do not give a whole page each.
   */
  first(tenantId: number, profileId: number | undefined, listings: number[], count: number): Sql {
    const { column } = this;
    // Always true, and stated by this order's index alone, so that no other is chosen.
    const indexed = sql`device_id <> 0 AND ${column} ${this.sort === 'id' ? sql`<> ''` : sql`>= '-infinity'`}`;
    const fromEach = (within: Sql, limit: Sql) => sql`cells, LATERAL (
      SELECT device_id, name ${this.sort === 'id' ? sql`` : sql`, ${column}`} FROM device_states
      WHERE tenant_id = ${tenantId} AND profile_id = cells.profile_id AND ${LISTING} = cells.listing
        AND ${indexed} ${this.pastCursor} ${within} ${this.by} LIMIT ${limit}) s`;
    const few = sql`(SELECT least(${count}, ${2 * count} / greatest(count(*), 1) + 1) FROM cells)`;
    const reach = sql`(SELECT ${column} FROM reach)`;
    return sql`
      WITH cells AS MATERIALIZED (
        SELECT DISTINCT profile_id, listing FROM ${tally(tenantId, 'devices', profileId)} WHERE listing = ANY(${listings})),
      reach AS MATERIALIZED (SELECT ${column} FROM ${fromEach(sql``, few)} ${this.by} OFFSET ${count - 1} LIMIT 1)
      SELECT s.* FROM ${fromEach(sql`AND ${column} ${this.sort === 'id' ? sql`<=` : sql`>=`} ${reach}`, sql`${count}`)}
      UNION ALL SELECT s.* FROM ${fromEach(sql``, sql`${count}`)} WHERE NOT EXISTS (SELECT FROM reach)
      ${this.by} LIMIT ${count}`;
  }
}
