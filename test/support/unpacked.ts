import { unpackJson } from '../../libs/fleet/src/common/packing/packed-json.js';
import { query } from './postgres.js';

/** Rewrites all packed updates, calibrations and audit entries as release 0.1.0 stored them, which SQL can read and edit. */
export async function storeUnpacked(databaseUrl) {
  const columns = [
    ['updates', 'packed', `config = given.value -> 0, reason = given.value ->> 1`],
    ['updates', 'packed_verdict', `verdict_reason = given.value #>> '{}'`],
    ['calibrations', 'packed', `curves = given.value`],
    ['audit_log', 'packed', `message = given.value #>> '{}'`],
  ];
  for (const [table, column, assignment] of columns) {
    const rows = await query(
      databaseUrl,
      `SELECT DISTINCT ${column} AS packed FROM ${table} WHERE ${column} IS NOT NULL`,
    );
    await query(
      databaseUrl,
      `UPDATE ${table} stored SET ${column} = NULL, ${assignment}
       FROM unnest($1::bytea[], $2::json[]) given (packed, value) WHERE stored.${column} = given.packed`,
      [rows.map(({ packed }) => packed), rows.map(({ packed }) => JSON.stringify(unpackJson(packed)))],
    );
  }
}
