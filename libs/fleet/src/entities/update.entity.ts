import type { Update, UpdateState } from '#control';
import type { Verdict } from '#devices';
import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { DeviceEntity } from './device.entity.js';

@Entity('updates')
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@Index('updates_id', ['tenantId', 'id'], { unique: true })
@Index('updates_listed', ['tenantId', 'rolloutId', 'state', 'id'], { where: 'device_id <> 0' })
@Index('updates_one_open', ['tenantId', 'deviceId'], {
  unique: true,
  where: `state IN ('due', 'awaiting-approval')`,
})
@Index('updates_unanswered', ['tenantId', 'rolloutId', 'waitingSinceMs'], {
  where: `state = 'due' AND in_doubt`,
})
export class UpdateEntity implements Update {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  @PrimaryColumn('int4') version!: number;
  /** A version 7 UUID, so ids sort by age. */
  @Column('uuid') id!: string;
  @Column('uuid') rolloutId!: string;
  @Column('text') kind!: Update['kind'];
  @Column('text') state!: UpdateState;
  /** Only rows of release 0.1.0 have these two in columns. `readUpdates` fills them in from `packed`. */
  @Column('json', { nullable: true }) config!: Update['config'];
  @Column('text', { nullable: true }) reason!: string;
  /** `[config, reason]`, as `packJson` writes it. */
  @Column('bytea', { nullable: true }) packed?: Buffer | null;
  @Column('float8') shiftMs!: number;
  @Column('int4', { nullable: true }) settlesVersion!: number | null;
  @Instant() createdAtMs!: number;
  @Instant() plannedAtMs!: number;
  @Column('bool') inDoubt!: boolean;
  @Instant({ nullable: true }) pulledAtMs!: number | null;
  @Instant({ nullable: true }) waitingSinceMs!: number | null;
  @Instant({ nullable: true }) earliestAtMs!: number | null;
  @Instant({ nullable: true }) latestAtMs!: number | null;
  @Column('int4') failedAttempts!: number;
  @Instant({ nullable: true }) failedAtMs!: number | null;
  @Column('text', { nullable: true }) failure!: string | null;
  @Column('text', { nullable: true }) verdict!: Verdict | null;
  /** Only older rows have it in this column. `readUpdates` fills it in from `packedVerdict`. */
  @Column('text', { nullable: true }) verdictReason!: string | null;
  @Column('bytea', { nullable: true }) packedVerdict?: Buffer | null;
  @Instant({ nullable: true }) judgedAtMs!: number | null;
}
