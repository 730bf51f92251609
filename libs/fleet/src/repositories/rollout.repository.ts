import { timedOutBeforeMs, type Rollout } from '#control';
import type { AlertType } from '#devices';
import { Not } from 'typeorm';
import { NotFoundError } from '../common/errors.js';
import type { ProfileEntity } from '../entities/profile.entity.js';
import { RolloutEntity } from '../entities/rollout.entity.js';
import { arrayOf } from '../sql/arrays.js';
import { sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { tally } from './tallies.js';

export class RolloutRepository extends TenantRepository {
  /** Stores a profile's new rollout, and marks the one before as superseded. */
  async insert(profileId: number, rollout: Rollout): Promise<void> {
    const { tenantId } = this;
    const rollouts = this.tx.repository(RolloutEntity);
    await rollouts.update({ tenantId, profileId, state: Not('superseded') }, { state: 'superseded' });
    await rollouts.insert({ ...rollout, tenantId, profileId, createdAtMs: Date.now() });
  }

  async of({ id, name }: Pick<ProfileEntity, 'id' | 'name'>): Promise<RolloutEntity> {
    const [rollout] = await this.current([id]);
    if (!rollout) throw new NotFoundError('profile', name);
    return rollout;
  }

  current(profileIds: readonly number[]): Promise<RolloutEntity[]> {
    return this.tx.entities(
      RolloutEntity,
      sql`SELECT * FROM rollouts WHERE tenant_id = ${this.tenantId} AND profile_id = ANY(${profileIds}) AND state <> 'superseded'`,
    );
  }

  /**
   * Those of the locked profiles whose rollouts may have a step to take. A running rollout has none without a failure,
   * an overdue update, a waiting device or a stall.
   */
  async toReview(profiles: readonly ProfileEntity[]): Promise<ProfileEntity[]> {
    const own = sql`WHERE tenant_id = ${this.tenantId}`;
    const rows = await this.tx.rows<{ id: number }>(sql`
      SELECT p.id FROM unnest(${arrayOf('int4', profiles, ({ id }) => id)},
          ${arrayOf('timestamptz', profiles, timedOutBeforeMs)}) AS p (id, overdue_before),
        LATERAL (SELECT id, forgiven_failures FROM rollouts ${own} AND profile_id = p.id
          AND state <> 'superseded' AND state = 'running' LIMIT 1) r
      WHERE r.forgiven_failures > 0 OR coalesce(
        (SELECT true FROM ${tally(this.tenantId, 'devices', sql`p.id::text`)} WHERE waiting LIMIT 1),
        (SELECT true FROM ${tally(this.tenantId, 'reached', sql`r.id::text`)} WHERE outcome <> 'verified' LIMIT 1),
        (SELECT true FROM updates ${own} AND rollout_id = r.id AND state = 'due' AND in_doubt
          AND waiting_since <= p.overdue_before LIMIT 1),
        (SELECT true FROM alerts ${own} AND profile_id = p.id AND type = ${'rollout-stalled' satisfies AlertType}
          AND status <> 'cleared' LIMIT 1))`);
    const ids = new Set(rows.map(({ id }) => id));
    return profiles.filter(({ id }) => ids.has(id));
  }

  save(rollout: RolloutEntity): Promise<void> {
    return this.tx.updateAll(RolloutEntity, [rollout]);
  }
}
