// Conditions on a rollout's devices. The indexes of `device_states` have these very expressions.
import { stagingTimes, type Profile } from '#control';
import type { RolloutEntity } from '../entities/rollout.entity.js';
import { sql, timestamp, type Sql } from '../sql/sql.js';

/** For states and for updates. */
export function reached({ tenantId, id }: RolloutEntity): Sql {
  return sql`tenant_id = ${tenantId} AND rollout_id = ${id}`;
}

export function staged(rollout: RolloutEntity): Sql {
  return sql`${reached(rollout)} AND wave > 0`;
}

/**
 * Four indexes hold staged devices without an outcome. Each says "has a wave" in its own way, so that a query names its
 * index: to statistics that are older than the rollout they all look empty, and equally good.
 */
const HAS_WAVE = {
  joined: sql`wave <> -1`,
  heard: sql`wave <> -2`,
  unserved: sql`wave <> -3`,
  unread: sql`wave <> -4`,
};
export type UndecidedIndex = keyof typeof HAS_WAVE;

export function undecided(rollout: RolloutEntity, index: UndecidedIndex): Sql {
  return sql`${reached(rollout)} AND ${HAS_WAVE[index]} AND outcome IS NULL`;
}

/** Whether the device whose state is `s` has such an update of the rollout. */
export function hasUpdate(rollout: RolloutEntity, condition: Sql): Sql {
  return sql`((SELECT true FROM updates WHERE ${reached(rollout)} AND device_id = s.device_id AND ${condition} LIMIT 1)
    IS NOT NULL)`;
}

/** A device that is being taken back counts as served, since it must not lose that offer. */
export function isServed(rollout: RolloutEntity): Sql {
  return hasUpdate(rollout, sql`(pulled_at IS NOT NULL OR kind = 'restore')`);
}

/** The ranges of an index in which `column` is not after `limitMs`. */
export function notAfter(column: Sql, limitMs: number | undefined): Sql[] {
  return limitMs === undefined ? [] : [sql`${column} IS NULL`, sql`${column} <= ${timestamp(limitMs)}`];
}

export function isAfter(column: Sql, limitMs: number | undefined): Sql {
  return limitMs === undefined ? sql`true` : sql`coalesce(${column} > ${timestamp(limitMs)}, false)`;
}

export function standingIn(profile: Profile): Sql {
  const isRecent = (column: Sql) =>
    sql`${column} IS NOT NULL AND ${isAfter(column, stagingTimes(profile).heardAfterMs)}`;
  return sql`CASE WHEN ${isRecent(sql`clock_read_at`)} THEN 'read'
    WHEN ${isRecent(sql`newest_at`)} THEN 'heard' ELSE 'silent' END`;
}

/** The place in `STANDINGS` that a device has unless its data is old. */
export const BEST_STANDING = sql`CASE WHEN clock_read_at IS NOT NULL THEN 0 WHEN newest_at IS NOT NULL THEN 1 ELSE 2 END`;
