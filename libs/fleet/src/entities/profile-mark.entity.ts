import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { ProfileEntity } from './profile.entity.js';

/** A large profile whose devices are being marked, in order of name. It changes only under the profile's lock. */
@Entity('profile_marks')
@ForeignKey(() => ProfileEntity, ['tenantId', 'profileId'], ['tenantId', 'id'], CASCADE)
export class ProfileMark {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') profileId!: number;
  /** The devices up to this name have been reached. */
  @Column({ type: 'text', collation: 'C' }) afterName!: string;
  /** The devices that wait for a wave also stop waiting. */
  @Column('bool') releases!: boolean;
  /** An estimate, since devices come and go meanwhile. It is at least 1. */
  @Column('int4') devicesLeft!: number;
  /** When the last step was taken, if the next must wait for the workers to catch up with it. */
  @Instant({ nullable: true }) pausedAtMs!: number | null;
}
