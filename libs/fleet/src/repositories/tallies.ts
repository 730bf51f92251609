// Exact counts of rows, which triggers keep in the transaction that changes the rows.
import { andIf, sql, trusted, type Sql } from '../sql/sql.js';

/** The columns that tell a tally's cells apart. */
const CELLS = {
  /** Owned by a profile. */
  devices: 'profile_id int4, listing int4, waiting bool',
  /** The same devices, by group. */
  groups: 'profile_id int4, group_name text, listing int4, has_data bool',
  /** The devices that a rollout has reached. Owned by the rollout. */
  reached: 'profile_id int4, wave int4, outcome text',
  /** Owned by a rollout. */
  updates: 'rollout_id uuid, state text',
  /** Owned by a type. */
  alerts: 'type text, status text',
  /** Owned by an action. An entry without a profile has an empty one. */
  audit: 'action text, profile text, by_service bool',
};

/** A table `tally`, with the columns and the `count` of each cell that has rows. */
export function tally(tenantId: number, kind: keyof typeof CELLS, owner?: string | number | Sql): Sql {
  return sql`(SELECT fields.*, count FROM (
      SELECT cell, sum(count)::int8 AS count FROM tallies
      WHERE tenant_id = ${tenantId} AND kind = ${kind} ${andIf(owner, sql`owner = ${owner}`)}
      GROUP BY cell HAVING sum(count) <> 0) sums,
    jsonb_to_record(cell::jsonb) fields (${trusted(CELLS[kind])})) tally`;
}

/** How many rows the cells of `tally` that meet `condition` have together. */
export function total(condition = sql`true`): Sql {
  return sql`coalesce(sum(count) FILTER (WHERE ${condition}), 0)::int8`;
}

/**
 * Ends a query for the newest rows whose `column` is `value`, by an index that ends in that column and the id. Asked
 * for as equal, they might be sought by the id alone, through all of a tenant's rows if few have that value.
 */
export function newestWith(column: Sql, value: Sql, beforeId: unknown, limit: number): Sql {
  const below =
    beforeId == null ? sql`${column} <= ${value}` : sql`(${column}, id) < (${value}, ${beforeId})`;
  return sql`${column} >= ${value} AND ${below} ORDER BY ${column} DESC, id DESC LIMIT ${limit}`;
}
