import {
  stagingTimes,
  type Profile,
  STANDINGS,
  type Candidate,
  type Staging,
  type Standing,
  type RolloutTotals,
  type WaveTally,
} from '#control';
import type { RolloutEntity } from '../entities/rollout.entity.js';
import { sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

function isAfter(column: Sql, limitMs: number | undefined): Sql {
  return limitMs === undefined ? sql`true` : sql`coalesce(${column} > ${timestamp(limitMs)}, false)`;
}

function hasLapsed(profile: Profile): Sql {
  const { heardAfterMs, joinedAfterMs } = stagingTimes(profile);
  const isHeard = isAfter(sql`greatest(newest_at, joined_at)`, heardAfterMs);
  return sql`(outcome IS NULL AND NOT (${isHeard} AND ${isAfter(sql`joined_at`, joinedAfterMs)}))`;
}

function standingIn(profile: Profile): Sql {
  const isRecent = (column: Sql) =>
    sql`${column} IS NOT NULL AND ${isAfter(column, stagingTimes(profile).heardAfterMs)}`;
  return sql`CASE WHEN ${isRecent(sql`clock_read_at`)} THEN 'read'
    WHEN ${isRecent(sql`newest_at`)} THEN 'heard' ELSE 'silent' END`;
}

/** Which devices a rollout has reached, and how they fared. Callers that change anything hold the profile's lock. */
export class StagingRepository extends TenantRepository {
  waves(rollout: RolloutEntity, profile: Profile): Promise<WaveTally[]> {
    const lapsed = hasLapsed(profile);
    const watched = this.isWatched(rollout, profile);
    return this.tx.rows(sql`
      SELECT wave, count(*) AS devices, count(*) FILTER (WHERE outcome = 'verified') AS verified,
        count(*) FILTER (WHERE outcome = 'ineffective') AS ineffective,
        count(*) FILTER (WHERE outcome IN ('failed', 'timed-out')) AS undelivered,
        count(*) FILTER (WHERE ${lapsed} AND ${watched}) AS inconclusive,
        count(*) FILTER (WHERE ${lapsed} AND ${this.hasApplied(rollout)} AND NOT ${watched}) AS unmeasured,
        count(*) FILTER (WHERE outcome IS NULL AND NOT ${lapsed}) AS pending
      FROM device_states s WHERE ${this.staged(rollout)} GROUP BY wave ORDER BY wave`);
  }

  /** Why the staged devices that are past their time have given no verdict. */
  async lapses(
    rollout: RolloutEntity,
    profile: Profile,
  ): Promise<Pick<Staging, 'unread' | 'unserved' | 'inconclusiveMeritPpm'>> {
    const [served, watched] = [this.isServed(rollout), this.isWatched(rollout, profile)];
    const [row] = await this.tx.rows<Record<'unread' | 'unserved' | 'inconclusiveMeritPpm', number>>(sql`
      SELECT count(*) FILTER (WHERE ${standingIn(profile)} <> 'read' AND ${served} AND NOT ${watched}) AS unread,
        count(*) FILTER (WHERE NOT ${served}) AS unserved,
        coalesce(max(canary_merit) FILTER (WHERE ${watched}), 0) AS "inconclusiveMeritPpm"
      FROM device_states s WHERE ${this.staged(rollout)} AND ${hasLapsed(profile)}`);
    return row!;
  }

  async countFailures(rollout: RolloutEntity): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(
      sql`SELECT count(*) FROM device_states WHERE ${this.reached(rollout)} AND outcome <> 'verified'`,
    );
    return row!.count;
  }

  /** Over every device that the rollout has reached, staged or not. */
  async totals(rollout: RolloutEntity): Promise<RolloutTotals & { waiting: number }> {
    const own = sql`rollout_id = ${rollout.id}`;
    const [row] = await this.tx.rows<RolloutTotals & { waiting: number }>(sql`
      SELECT count(*) FILTER (WHERE ${own}) AS devices, count(*) FILTER (WHERE ${own} AND outcome = 'verified') AS verified,
        count(*) FILTER (WHERE ${own} AND outcome = 'ineffective') AS ineffective,
        count(*) FILTER (WHERE ${own} AND outcome IN ('failed', 'timed-out')) AS undelivered,
        count(canary_merit) FILTER (WHERE wave IS NULL) AS waiting
      FROM device_states WHERE tenant_id = ${this.tenantId} AND profile_id = ${rollout.profileId}`);
    return row!;
  }

  /** The staged devices that have applied one of the rollout's updates. */
  async countDelivered(rollout: RolloutEntity): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(sql`
      SELECT count(*) FROM device_states s WHERE ${this.staged(rollout)} AND ${this.hasApplied(rollout)}`);
    return row!.count;
  }

  /** The best of the waiting devices. Each standing has its own query, which can follow the index of merits. */
  async bestWaiting(profile: Profile, limit: number): Promise<Staging['waiting']> {
    const best: Staging['waiting'] = [];
    for (const standing of STANDINGS) {
      if (best.length >= limit) break;
      best.push(...(await this.waitingOf(profile, standing, limit - best.length)));
    }
    return best;
  }

  /** The weakest of the staged devices that have pulled nothing. */
  weakestUnpulled(rollout: RolloutEntity, profile: Profile, limit: number): Promise<Candidate[]> {
    const standing = standingIn(profile);
    return this.tx.rows(sql`
      SELECT device_id AS id, ${standing} AS standing, canary_merit AS "meritPpm" FROM device_states s
      WHERE ${this.staged(rollout)} AND outcome IS NULL AND NOT ${this.isServed(rollout)}
      ORDER BY canary_merit IS NOT NULL, array_position(${STANDINGS}::text[], ${standing}) DESC, canary_merit, device_id
      LIMIT ${limit}`);
  }

  /** Whether more than `devices` of the profile's devices are pending a refit and outside the rollout. */
  async hasBacklog(rollout: RolloutEntity, devices: number): Promise<boolean> {
    const found = await this.tx.run(sql`
      SELECT FROM (SELECT DISTINCT device_id FROM pending_marks WHERE tenant_id = ${this.tenantId}) m, LATERAL (
        SELECT profile_id, rollout_id FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = m.device_id LIMIT 1) s
      WHERE profile_id = ${rollout.profileId} AND rollout_id IS DISTINCT FROM ${rollout.id} OFFSET ${devices} LIMIT 1`);
    return found > 0;
  }

  /** Gives the ids of the devices that it lets in. */
  async admit(rollout: RolloutEntity, profile: Profile, deviceIds: readonly number[]): Promise<number[]> {
    if (deviceIds.length === 0) return [];
    const joinedAt = profile.newestAtMs === null ? sql`NULL` : timestamp(profile.newestAtMs);
    return this.change(
      sql`rollout_id = ${rollout.id}, wave = ${rollout.wave}, joined_at = ${joinedAt}, outcome = NULL`,
      sql`${this.waiting(profile.id)} AND device_id = ANY(${deviceIds})`,
    );
  }

  /**
   * Takes devices out of the rollout, and gives their ids. A device stays if a gateway has pulled its update meanwhile,
   * or is pulling it now. The others' updates are locked, so that none is pulled before it is withdrawn.
   */
  async dismiss(rollout: RolloutEntity, deviceIds: readonly number[]): Promise<number[]> {
    if (deviceIds.length === 0) return [];
    const own = sql`FROM updates WHERE ${this.reached(rollout)} AND device_id = ANY(${deviceIds})`;
    const locked = await this.tx.rows<{ id: string }>(sql`SELECT id ${own} FOR NO KEY UPDATE SKIP LOCKED`);
    return this.change(
      sql`rollout_id = NULL, wave = NULL, joined_at = NULL, canary_merit = NULL`,
      sql`${this.staged(rollout)} AND device_id = ANY(${deviceIds}) AND NOT ${this.isServed(rollout)}
          AND device_id <> ALL(ARRAY(SELECT device_id ${own} AND id <> ALL(${locked.map(({ id }) => id)}::uuid[])))`,
    );
  }

  /** Dates back the waits that began when the profile's time stood later than `nowMs`, or they would last until then. */
  async dateBack(rollout: RolloutEntity, nowMs: number): Promise<void> {
    const now = timestamp(nowMs);
    await this.change(sql`joined_at = ${now}`, sql`${this.staged(rollout)} AND joined_at > ${now}`);
    await this.tx.run(sql`
      UPDATE updates SET waiting_since = greatest(pulled_at, ${now}) WHERE ctid = ANY(ARRAY(SELECT ctid FROM updates
        WHERE ${this.reached(rollout)} AND state = 'due' AND in_doubt AND waiting_since > ${now} FOR NO KEY UPDATE SKIP LOCKED))`);
  }

  /** Ends every wait, and gives the devices' ids. */
  releaseWaiting(profileId: number): Promise<number[]> {
    return this.change(sql`canary_merit = NULL`, this.waiting(profileId));
  }

  /** A device that another transaction holds is passed over: that transaction will review the rollout itself. */
  private async change(assignments: Sql, chosen: Sql): Promise<number[]> {
    const rows = await this.tx.rows<{ id: number }>(sql`
      UPDATE device_states SET ${assignments} WHERE tenant_id = ${this.tenantId}
        AND device_id = ANY(ARRAY(SELECT device_id FROM device_states s WHERE ${chosen} FOR NO KEY UPDATE SKIP LOCKED))
      RETURNING device_id AS id`);
    return rows.map((row) => row.id);
  }

  private waitingOf(profile: Profile, standing: Standing, limit: number): Promise<Staging['waiting']> {
    return this.tx.rows(sql`
      SELECT device_id AS id, ${standing}::text AS standing, canary_merit AS "meritPpm",
        coalesce(newest_at > joined_at, false) AS "heardAgain"
      FROM device_states WHERE ${this.waiting(profile.id)} AND ${standingIn(profile)} = ${standing}
      ORDER BY canary_merit DESC, device_id LIMIT ${limit}`);
  }

  /** A device that is being taken back counts as served, since it must not lose that offer. */
  private isServed(rollout: RolloutEntity): Sql {
    return sql`EXISTS (SELECT FROM updates WHERE ${this.reached(rollout)} AND device_id = s.device_id
      AND (pulled_at IS NOT NULL OR kind = 'restore'))`;
  }

  private isWatched(rollout: RolloutEntity, profile: Profile): Sql {
    const watchS = stagingTimes(profile).watchMs / 1000;
    return this.hasApplied(rollout, sql`AND latest_at <= s.clock_read_at - ${watchS} * interval '1 second'`);
  }

  private hasApplied(rollout: RolloutEntity, when = sql``): Sql {
    return sql`EXISTS (SELECT FROM updates WHERE ${this.reached(rollout)} AND device_id = s.device_id AND state = 'applied' ${when})`;
  }

  private reached(rollout: RolloutEntity): Sql {
    return sql`tenant_id = ${this.tenantId} AND rollout_id = ${rollout.id}`;
  }

  private staged(rollout: RolloutEntity): Sql {
    return sql`${this.reached(rollout)} AND wave IS NOT NULL`;
  }

  private waiting(profileId: number): Sql {
    return sql`tenant_id = ${this.tenantId} AND profile_id = ${profileId} AND canary_merit IS NOT NULL AND wave IS NULL`;
  }
}
