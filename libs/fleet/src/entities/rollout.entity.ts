import type { Rollout, RolloutState } from '#control';
import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { ProfileEntity } from './profile.entity.js';

@Entity('rollouts')
@ForeignKey(() => ProfileEntity, ['tenantId', 'profileId'], ['tenantId', 'id'], CASCADE)
@Index('rollouts_current', ['tenantId', 'profileId'], { unique: true, where: `state <> 'superseded'` })
export class RolloutEntity implements Rollout {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  @Column('int4') profileId!: number;
  @Column('text') state!: RolloutState;
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('int4') wave!: number;
  @Column('bool', { default: false }) deliveryProven!: boolean;
  @Column('int4') forgivenFailures!: number;
  @Instant({ nullable: true }) resumedAtMs!: number | null;
  @Instant() createdAtMs!: number;
}
