import { unpackJson } from '../../libs/fleet/src/common/packing/packed-json.js';
import { query } from './postgres.js';

/** Rewrites all packed updates, calibrations and audit entries as release 0.1.0 stored them, which SQL can read and edit. */
export async function storeUnpacked(databaseUrl) {
  const assignments = {
    updates: `config = given.value -> 0, reason = given.value ->> 1`,
    calibrations: `curves = given.value`,
    audit_log: `message = given.value #>> '{}'`,
  };
  for (const [table, assignment] of Object.entries(assignments)) {
    const rows = await query(databaseUrl, `SELECT DISTINCT packed FROM ${table} WHERE packed IS NOT NULL`);
    await query(
      databaseUrl,
      `UPDATE ${table} stored SET packed = NULL, ${assignment}
       FROM unnest($1::bytea[], $2::json[]) given (packed, value) WHERE stored.packed = given.packed`,
      [rows.map(({ packed }) => packed), rows.map(({ packed }) => JSON.stringify(unpackJson(packed)))],
    );
  }
}
