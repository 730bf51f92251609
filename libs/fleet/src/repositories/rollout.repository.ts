import type { Rollout } from '#control';
import { Not } from 'typeorm';
import { NotFoundError } from '../common/errors.js';
import type { ProfileEntity } from '../entities/profile.entity.js';
import { RolloutEntity } from '../entities/rollout.entity.js';
import { sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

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

  save(rollout: RolloutEntity): Promise<void> {
    return this.tx.updateAll(RolloutEntity, [rollout]);
  }
}
