import type { AlertType } from '#devices';
import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Actor } from '../common/actor.js';
import { CASCADE, Instant } from './columns.js';
import { DeviceEntity } from './device.entity.js';
import { ProfileEntity } from './profile.entity.js';

export const ALERT_STATUSES = ['open', 'acknowledged', 'cleared'] as const;
export type AlertStatus = (typeof ALERT_STATUSES)[number];

export interface AlertNote {
  atMs: number;
  actor: Actor;
  text: string;
}

/** About a device, or else about a profile. Times are wall times. */
@Entity('alerts')
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@ForeignKey(() => ProfileEntity, ['tenantId', 'profileId'], ['tenantId', 'id'], CASCADE)
@Index('alerts_device', ['tenantId', 'deviceId'])
@Index('alerts_cleared', ['tenantId', 'clearedAtMs'], { where: 'cleared_at IS NOT NULL' })
@Index('alerts_snoozed', ['tenantId', 'snoozedUntilMs'], { where: 'snoozed_until IS NOT NULL' })
@Index('alerts_listed', ['tenantId', 'status', 'type', 'id'], { where: `type <> ''` })
@Index('alerts_one_a_device', ['tenantId', 'deviceId', 'type'], {
  unique: true,
  where: `status <> 'cleared'`,
})
@Index('alerts_one_a_profile', ['tenantId', 'profileId', 'type'], {
  unique: true,
  where: `status <> 'cleared' AND profile_id IS NOT NULL`,
})
export class Alert {
  @PrimaryColumn('int4') tenantId!: number;
  /** A version 7 UUID, so ids sort by age. */
  @PrimaryColumn('uuid') id!: string;
  @Column('int4', { nullable: true }) deviceId!: number | null;
  @Column('int4', { nullable: true }) profileId!: number | null;
  @Column('text') type!: AlertType;
  @Column('text') status!: AlertStatus;
  @Column('text') message!: string;
  /** The latest notes, oldest first. The audit log has them all. */
  @Column('json', { nullable: true }) notes!: AlertNote[] | null;
  /** A snoozed alert is acknowledged until this time, and then open again. */
  @Instant({ nullable: true }) snoozedUntilMs!: number | null;
  @Instant() openedAtMs!: number;
  @Instant({ nullable: true }) clearedAtMs!: number | null;
}
