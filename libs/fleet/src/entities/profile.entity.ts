import type { Front, LearnedCrystal, LearnedSensor, Profile } from '#control';
import type { ProfileSettings } from '#devices';
import { Column, Entity, ForeignKey, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

@Entity('profiles')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
@Index('profiles_name', ['tenantId', 'name'], { unique: true })
export class ProfileEntity implements Profile {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryGeneratedColumn('identity', { type: 'int4' }) id!: number;
  @Column('text') name!: string;
  @Column('json') settings!: ProfileSettings;
  @Column('json', { nullable: true }) crystal!: LearnedCrystal | null;
  @Column('json', { nullable: true }) sensor!: LearnedSensor | null;
  @Column('int4', { default: 0 }) refitsSinceLearning!: number;
  @Instant({ nullable: true }) newestAtMs!: number | null;
  @Instant({ nullable: true }) firstAtMs!: number | null;
  @Column('json', { nullable: true }) front!: Front | null;
  @Column('int4', { default: 0 }) corrections!: number;
  @Column('int4', { default: 0 }) learnedCorrections!: number;
  /** How often all its devices were to be planned for again, and which of those replans was for new hardware settings. */
  @Column('int4', { default: 0 }) replans!: number;
  @Column('int4', { default: 0 }) hardwareReplan!: number;
  @Instant() createdAtMs!: number;
}
