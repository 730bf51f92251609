import { stagingTimes, type Profile, type RolloutTotals, type Staging, type WaveTally } from '#control';
import type { RolloutEntity } from '../entities/rollout.entity.js';
import { joined, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import {
  hasUpdate,
  isAfter,
  isServed,
  notAfter,
  staged,
  standingIn,
  undecided,
  type UndecidedIndex,
} from './staged.js';
import { tally, total } from './tallies.js';

type Lapses = Pick<Staging, 'unread' | 'unserved' | 'inconclusiveMeritPpm'>;

/** About this many marks are read in the time that it takes to look up one state. */
const MARKS_A_STATE = 10;

const BY_OUTCOME = sql`${total()} AS devices, ${total(sql`outcome = 'verified'`)} AS verified,
  ${total(sql`outcome = 'ineffective'`)} AS ineffective, ${total(sql`outcome IN ('failed', 'timed-out')`)} AS undelivered`;

/** The states of the staged devices that are past their time and have given no verdict. */
function lapsed(rollout: RolloutEntity, profile: Profile): Sql {
  const { heardAfterMs, joinedAfterMs } = stagingTimes(profile);
  const within = (index: UndecidedIndex, range: Sql) =>
    sql`SELECT device_id, wave, joined_at, newest_at, clock_read_at, canary_merit
      FROM device_states WHERE ${undecided(rollout, index)} AND ${range}`;
  const early = notAfter(sql`joined_at`, joinedAfterMs).map((range) => within('joined', range));
  const silent = notAfter(sql`greatest(newest_at, joined_at)`, heardAfterMs).map(
    (range) => sql`${within('heard', range)} AND ${isAfter(sql`joined_at`, joinedAfterMs)}`,
  );
  const none = within('joined', sql`false`);
  return joined([none, ...early, ...silent], ' UNION ALL ');
}

/** How the devices that a rollout has reached have fared. */
export class RolloutCounts extends TenantRepository {
  /** The waves, and why devices have given no verdict. Only those that are past their time are read one by one. */
  async progress(rollout: RolloutEntity, profile: Profile): Promise<Lapses & { waves: WaveTally[] }> {
    const watchS = stagingTimes(profile).watchMs / 1000;
    const isWatched = sql`state = 'applied' AND latest_at <= s.clock_read_at - ${watchS} * interval '1 second'`;
    const rows = await this.tx.rows<WaveTally & Lapses>(sql`
      WITH lapsed AS MATERIALIZED (
        SELECT wave, canary_merit, ${standingIn(profile)} AS standing, ${isServed(rollout)} AS served,
          ${hasUpdate(rollout, sql`state = 'applied'`)} AS applied, ${hasUpdate(rollout, isWatched)} AS watched
        FROM (${lapsed(rollout, profile)}) s)
      SELECT wave, devices, verified, ineffective, undelivered, undecided - lapsed AS pending,
        inconclusive, unmeasured, unread, unserved, "inconclusiveMeritPpm"
      FROM (SELECT wave, ${BY_OUTCOME}, ${total(sql`outcome IS NULL`)} AS undecided
          FROM ${this.reached(rollout)} WHERE wave IS NOT NULL GROUP BY wave) waves,
        LATERAL (SELECT count(*) AS lapsed, count(*) FILTER (WHERE watched) AS inconclusive,
            count(*) FILTER (WHERE applied AND NOT watched) AS unmeasured,
            count(*) FILTER (WHERE standing <> 'read' AND served AND NOT watched) AS unread,
            count(*) FILTER (WHERE NOT served) AS unserved,
            coalesce(max(canary_merit) FILTER (WHERE watched), '-infinity') AS "inconclusiveMeritPpm"
          FROM lapsed WHERE wave = waves.wave) lapses
      ORDER BY wave`);

    const lapses = { unread: 0, unserved: 0 };
    let meritPpm = -Infinity;
    const waves = rows.map(({ unread, unserved, inconclusiveMeritPpm, ...wave }) => {
      lapses.unread += unread;
      lapses.unserved += unserved;
      meritPpm = Math.max(meritPpm, inconclusiveMeritPpm);
      return wave;
    });
    return { waves, ...lapses, inconclusiveMeritPpm: meritPpm === -Infinity ? 0 : meritPpm };
  }

  async failures(rollout: RolloutEntity): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(
      sql`SELECT ${total(sql`outcome <> 'verified'`)} AS count FROM ${this.reached(rollout)}`,
    );
    return row!.count;
  }

  /** Over every device that the rollout has reached, staged or not. */
  async totals(rollout: RolloutEntity): Promise<RolloutTotals & { waiting: number }> {
    const [row] = await this.tx.rows<RolloutTotals & { waiting: number }>(sql`
      SELECT ${BY_OUTCOME},
        (SELECT ${total(sql`waiting`)} FROM ${tally(this.tenantId, 'devices', rollout.profileId)}) AS waiting
      FROM ${this.reached(rollout)} WHERE profile_id = ${rollout.profileId}`);
    return row!;
  }

  /** The staged devices that have applied one of the rollout's updates. It reads every staged device. */
  async delivered(rollout: RolloutEntity): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(sql`
      SELECT count(*) FROM device_states s WHERE ${staged(rollout)} AND ${hasUpdate(rollout, sql`state = 'applied'`)}`);
    return row!.count;
  }

  /** Whether more than `devices` of the profile's devices are pending a refit and outside the rollout. */
  async hasBacklog(rollout: RolloutEntity, devices: number): Promise<boolean> {
    const pending = sql`SELECT DISTINCT device_id FROM pending_marks WHERE tenant_id = ${this.tenantId} ORDER BY device_id`;
    const exceeds = (rows: Sql, count: Sql) => sql`EXISTS (SELECT FROM (${rows}) rows OFFSET ${count})`;
    const outside = sql`SELECT FROM (${pending}) m, LATERAL (
        SELECT profile_id, rollout_id FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = m.device_id LIMIT 1) s
      WHERE profile_id = ${rollout.profileId} AND rollout_id IS DISTINCT FROM ${rollout.id}`;
    // Marks are far cheaper to read than states, and settle it if there are more than the other devices could have.
    const [row] = await this.tx.rows<{ found: boolean }>(sql`
      SELECT CASE WHEN NOT ${exceeds(pending, sql`${devices}`)} THEN false
        WHEN others <= ${MARKS_A_STATE * devices} AND ${exceeds(pending, sql`${devices} + others`)} THEN true
        ELSE ${exceeds(outside, sql`${devices}`)} END AS found
      FROM (SELECT
        (SELECT ${total(sql`profile_id <> ${rollout.profileId}`)} FROM ${tally(this.tenantId, 'devices')})
        + (SELECT ${total(sql`profile_id = ${rollout.profileId}`)} FROM ${this.reached(rollout)}) AS others OFFSET 0) known`);
    return row!.found;
  }

  private reached(rollout: RolloutEntity): Sql {
    return tally(this.tenantId, 'reached', rollout.id);
  }
}
