import {
  stagingTimes,
  type Profile,
  type RolloutOutcome,
  type RolloutTotals,
  type WaveTally,
} from '#control';
import type { RolloutEntity } from '../entities/rollout.entity.js';
import { sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

function isAfter(column: Sql, limitMs: number | undefined): Sql {
  return limitMs === undefined ? sql`true` : sql`coalesce(${column} > ${timestamp(limitMs)}, false)`;
}

function isHeard(column: Sql, profile: Profile): Sql {
  return isAfter(column, stagingTimes(profile).heardAfterMs);
}

function isExpected(profile: Profile): Sql {
  const isRecent = isAfter(sql`joined_at`, stagingTimes(profile).joinedAfterMs);
  return sql`(${isHeard(sql`greatest(newest_at, joined_at)`, profile)} AND ${isRecent})`;
}

type Admission = NonNullable<RolloutOutcome['admit']>;

function isIn(kind: Admission['from'][number], profile: Profile): Sql {
  return kind === 'any' ? sql`true` : isHeard(kind === 'read' ? sql`clock_read_at` : sql`newest_at`, profile);
}

/** Which devices a rollout has reached, and how they fared. Callers that change anything hold the profile's lock. */
export class StagingRepository extends TenantRepository {
  waves(rollout: RolloutEntity, profile: Profile): Promise<WaveTally[]> {
    const lapsed = sql`outcome IS NULL AND NOT ${isExpected(profile)}`;
    const watchedS = stagingTimes(profile).watchMs / 1000;
    const watched = this.hasApplied(
      rollout,
      sql`AND latest_at <= s.clock_read_at - ${watchedS} * interval '1 second'`,
    );
    return this.tx.rows(sql`
      SELECT wave, count(*) AS devices, count(*) FILTER (WHERE outcome = 'verified') AS verified,
        count(*) FILTER (WHERE outcome = 'ineffective') AS ineffective,
        count(*) FILTER (WHERE outcome IN ('failed', 'timed-out')) AS undelivered,
        count(*) FILTER (WHERE ${lapsed} AND ${watched}) AS inconclusive,
        count(*) FILTER (WHERE ${lapsed} AND ${this.hasApplied(rollout)} AND NOT ${watched}) AS unmeasured,
        count(*) FILTER (WHERE outcome IS NULL AND ${isExpected(profile)}) AS pending
      FROM device_states s WHERE ${this.reached(rollout)} AND wave IS NOT NULL GROUP BY wave ORDER BY wave`);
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
        count(canary_merit) AS waiting
      FROM device_states WHERE tenant_id = ${this.tenantId} AND profile_id = ${rollout.profileId}`);
    return row!;
  }

  /** The staged devices that have applied one of the rollout's updates. */
  async countDelivered(rollout: RolloutEntity): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(sql`
      SELECT count(*) FROM device_states s WHERE ${this.reached(rollout)} AND wave IS NOT NULL
        AND ${this.hasApplied(rollout)}`);
    return row!.count;
  }

  async anyWaiting(profile: Profile, among: Admission['from'][number]): Promise<boolean> {
    const first = sql`SELECT FROM device_states WHERE ${this.waiting(profile.id)} AND ${isIn(among, profile)} LIMIT 1`;
    return (await this.tx.run(first)) > 0;
  }

  /** Gives the ids of the devices that it lets in. */
  async admit(rollout: RolloutEntity, profile: Profile, { places, from }: Admission): Promise<number[]> {
    const joinedAt = profile.newestAtMs === null ? sql`NULL` : timestamp(profile.newestAtMs);
    const admitted: number[] = [];
    for (const kind of from) {
      if (admitted.length >= places) break;
      const ids = await this.change(
        sql`canary_merit = NULL, rollout_id = ${rollout.id}, wave = ${rollout.wave}, joined_at = ${joinedAt}, outcome = NULL`,
        sql`${this.waiting(profile.id)} AND ${isIn(kind, profile)} ORDER BY canary_merit DESC LIMIT ${places - admitted.length}`,
      );
      for (const id of ids) admitted.push(id);
    }
    return admitted;
  }

  /** Removes the staged devices that pulled nothing in their time, so that unproven offers do not pile up. */
  dismissUnserved(rollout: RolloutEntity, profile: Profile): Promise<number[]> {
    return this.change(
      sql`rollout_id = NULL, wave = NULL, joined_at = NULL`,
      sql`${this.reached(rollout)} AND wave IS NOT NULL AND outcome IS NULL AND NOT ${isExpected(profile)}
          AND NOT EXISTS (SELECT FROM updates WHERE ${this.reached(rollout)} AND device_id = s.device_id
            AND (pulled_at IS NOT NULL OR state = 'awaiting-approval'))`,
    );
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

  private hasApplied(rollout: RolloutEntity, when = sql``): Sql {
    return sql`EXISTS (SELECT FROM updates WHERE ${this.reached(rollout)} AND device_id = s.device_id AND state = 'applied' ${when})`;
  }

  private reached(rollout: RolloutEntity): Sql {
    return sql`tenant_id = ${this.tenantId} AND rollout_id = ${rollout.id}`;
  }

  private waiting(profileId: number): Sql {
    return sql`tenant_id = ${this.tenantId} AND profile_id = ${profileId} AND canary_merit IS NOT NULL`;
  }
}
