import { stagingTimes, type Profile, STANDINGS, type Candidate, type Staging, type Standing } from '#control';
import type { RolloutEntity } from '../entities/rollout.entity.js';
import { joined, sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import {
  BEST_STANDING,
  isServed,
  notAfter,
  reached,
  staged,
  standingIn,
  undecided,
  type UndecidedIndex,
} from './staged.js';

/** One review notes this many served devices at most, since it holds the profile's lock. */
const MOST_NOTED = 2000;

/** Which devices have the places of a rollout's waves. Callers hold the profile's lock. */
export class StagingRepository extends TenantRepository {
  /** The best of the waiting devices. Each standing has its own query, which can follow the index of merits. */
  async bestWaiting(profile: Profile, limit: number): Promise<Staging['waiting']> {
    const best: Staging['waiting'] = [];
    for (const standing of STANDINGS) {
      if (best.length >= limit) break;
      best.push(...(await this.waitingOf(profile, standing, limit - best.length)));
    }
    return best;
  }

  /**
   * The weakest of the staged devices that have pulled nothing. A pull does not wait for a device's state, so the served
   * devices that are passed on the way are noted here, which takes them out of the index.
   */
  async weakestUnpulled(rollout: RolloutEntity, profile: Profile, limit: number): Promise<Candidate[]> {
    for (let count = limit; ; count *= 4) {
      const weakest = await this.weakestNotKnownServed(rollout, profile, count);
      const unpulled = weakest.filter(({ served }) => !served);
      if (unpulled.length < limit && weakest.length === count) continue;
      const servedIds = weakest.flatMap(({ id, served }) => (served ? id : [])).slice(0, MOST_NOTED);
      if (servedIds.length > 0) await this.change(sql`served_in = ${rollout.id}`, sql`true`, servedIds);
      return unpulled.slice(0, limit).map(({ id, standing, meritPpm }) => ({ id, standing, meritPpm }));
    }
  }

  /** Gives the ids of the devices that it lets in. */
  async admit(rollout: RolloutEntity, profile: Profile, deviceIds: readonly number[]): Promise<number[]> {
    if (deviceIds.length === 0) return [];
    const joinedAt = profile.newestAtMs === null ? sql`NULL` : timestamp(profile.newestAtMs);
    return this.change(
      sql`rollout_id = ${rollout.id}, wave = ${rollout.wave}, joined_at = ${joinedAt}, outcome = NULL`,
      this.waiting(profile.id),
      deviceIds,
    );
  }

  /**
   * Takes devices out of the rollout, and gives their ids. A device stays if a gateway has pulled its update meanwhile,
   * or is pulling it now. The others' updates are locked, so that none is pulled before it is withdrawn.
   */
  async dismiss(rollout: RolloutEntity, deviceIds: readonly number[]): Promise<number[]> {
    if (deviceIds.length === 0) return [];
    const own = sql`FROM updates WHERE ${reached(rollout)} AND device_id = ANY(${deviceIds})`;
    const locked = await this.tx.rows<{ id: string }>(sql`SELECT id ${own} FOR NO KEY UPDATE SKIP LOCKED`);
    return this.change(
      sql`rollout_id = NULL, wave = NULL, joined_at = NULL, canary_merit = NULL`,
      sql`${staged(rollout)} AND NOT ${isServed(rollout)}
          AND device_id <> ALL(ARRAY(SELECT device_id ${own} AND id <> ALL(${locked.map(({ id }) => id)}::uuid[])))`,
      deviceIds,
    );
  }

  /** Dates back the waits that began when the profile's time stood later than `nowMs`, or they would last until then. */
  async dateBack(rollout: RolloutEntity, nowMs: number): Promise<void> {
    const now = timestamp(nowMs);
    await this.change(sql`joined_at = ${now}`, sql`${staged(rollout)} AND joined_at > ${now}`);
    await this.tx.run(sql`
      UPDATE updates SET waiting_since = greatest(pulled_at, ${now}) WHERE ctid = ANY(ARRAY(SELECT ctid FROM updates
        WHERE ${reached(rollout)} AND state = 'due' AND in_doubt AND waiting_since > ${now} FOR NO KEY UPDATE SKIP LOCKED))`);
  }

  async someWaiting(profileId: number, limit: number): Promise<number[]> {
    const rows = await this.tx.rows<{ id: number }>(
      sql`SELECT device_id AS id FROM device_states WHERE ${this.waiting(profileId)} LIMIT ${limit}`,
    );
    return rows.map(({ id }) => id);
  }

  /** Ends the waits of those of the devices that are waiting, and gives their ids. */
  async release(profileId: number, deviceIds: readonly number[]): Promise<number[]> {
    if (deviceIds.length === 0) return [];
    return this.change(sql`canary_merit = NULL`, this.waiting(profileId), deviceIds);
  }

  /** A device that another transaction holds is passed over: that transaction will review the rollout itself. */
  private async change(assignments: Sql, chosen: Sql, among?: readonly number[]): Promise<number[]> {
    const locked = among
      ? sql`SELECT device_id FROM unnest(${among}::int4[]) wanted (id), LATERAL (
          SELECT tenant_id, device_id, profile_id, rollout_id, wave, canary_merit FROM device_states
          WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED) s WHERE ${chosen}`
      : sql`SELECT device_id FROM device_states s WHERE ${chosen} FOR NO KEY UPDATE SKIP LOCKED`;
    const rows = await this.tx.rows<{ id: number }>(sql`
      UPDATE device_states SET ${assignments} WHERE tenant_id = ${this.tenantId} AND device_id = ANY(ARRAY(${locked}))
      RETURNING device_id AS id`);
    return rows.map((row) => row.id);
  }

  private waitingOf(profile: Profile, standing: Standing, limit: number): Promise<Staging['waiting']> {
    const place = STANDINGS.indexOf(standing);
    const bestPlace = stagingTimes(profile).heardAfterMs === undefined ? place : 0;
    const best = sql`ORDER BY canary_merit DESC, device_id LIMIT ${limit}`;
    return this.tx.rows(sql`
      SELECT device_id AS id, ${standing}::text AS standing, canary_merit AS "meritPpm",
        coalesce(newest_at > joined_at, false) AS "heardAgain"
      FROM generate_series(${bestPlace}::int4, ${place}::int4) place, LATERAL (
        SELECT device_id, canary_merit, newest_at, joined_at FROM device_states
        WHERE ${this.waiting(profile.id)} AND ${BEST_STANDING} = place AND ${standingIn(profile)} = ${standing} ${best}) s
      ${best}`);
  }

  /** Those with nothing on offer and those that are not being read are few, and come first. The rest follow an index. */
  private weakestNotKnownServed(rollout: RolloutEntity, profile: Profile, limit: number) {
    const standing = standingIn(profile);
    const within = (index: UndecidedIndex, range: Sql) =>
      sql`SELECT device_id, canary_merit, ${standing} AS standing FROM device_states
        WHERE ${undecided(rollout, index)} AND served_in IS DISTINCT FROM rollout_id AND ${range}`;
    const idle = within('unserved', sql`canary_merit IS NULL`);
    const unread = notAfter(sql`clock_read_at`, stagingTimes(profile).heardAfterMs ?? -Infinity).map(
      (range) => within('unread', sql`canary_merit IS NOT NULL AND ${range}`),
    );
    const read = sql`(${within('unserved', sql`canary_merit IS NOT NULL AND ${standing} = 'read'`)}
      ORDER BY canary_merit, device_id LIMIT ${limit})`;
    const weakestFirst = sql`ORDER BY canary_merit IS NOT NULL, array_position(${STANDINGS}::text[], standing) DESC,
      canary_merit, device_id`;
    return this.tx.rows<Candidate & { served: boolean }>(sql`
      SELECT device_id AS id, standing, canary_merit AS "meritPpm", ${isServed(rollout)} AS served FROM (
        SELECT * FROM (${joined([idle, ...unread, read], ' UNION ALL ')}) staged
        ${weakestFirst} LIMIT ${limit}) s
      ${weakestFirst}`);
  }

  private waiting(profileId: number): Sql {
    return sql`tenant_id = ${this.tenantId} AND profile_id = ${profileId} AND canary_merit IS NOT NULL AND wave IS NULL`;
  }
}
