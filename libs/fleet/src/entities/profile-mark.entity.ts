import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { ProfileEntity } from './profile.entity.js';

/**
 * What a whole profile's devices are to do: be planned for again, be fitted again as new hardware, or stop waiting for
 * a wave and be planned for again.
 */
export type ProfileTask = 'plan' | 'start-over' | 'release';

/** A task that has reached only some of a large profile's devices. It changes only under the profile's lock. */
@Entity('profile_marks')
@ForeignKey(() => ProfileEntity, ['tenantId', 'profileId'], ['tenantId', 'id'], CASCADE)
export class ProfileMark {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') profileId!: number;
  @PrimaryColumn('text') task!: ProfileTask;
  /** The task has reached the devices up to this name. */
  @Column({ type: 'text', collation: 'C' }) afterName!: string;
  /** An estimate, since devices come and go meanwhile. It is at least 1. */
  @Column('int4') devicesLeft!: number;
  @Instant() steppedAtMs!: number;
}
