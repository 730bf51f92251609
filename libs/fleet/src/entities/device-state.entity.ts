import type { ClockSummary, DeviceState, Hold, Move, Outcome } from '#control';
import type { ChargerMemory, ChargerSection, CrystalEvidence, Management } from '#devices';
import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { BY_MIGRATION, CASCADE, Instant } from './columns.js';
import { DeviceEntity } from './device.entity.js';

/** A device belongs to the transaction that has locked this row. */
@Entity('device_states')
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@Index('device_states_crystal_panel', ['tenantId', 'profileId', 'panelRank'], {
  where: 'crystal_evidence IS NOT NULL',
})
@Index('device_states_sensor_panel', ['tenantId', 'profileId', 'panelRank'], {
  where: 'sensor_evidence IS NOT NULL',
})
@Index('device_states_name', BY_MIGRATION)
@Index('device_states_urgency', BY_MIGRATION)
@Index('device_states_offset', BY_MIGRATION)
@Index('device_states_rate', BY_MIGRATION)
@Index('device_states_newest', BY_MIGRATION)
@Index('device_states_sample', BY_MIGRATION)
@Index('device_states_staged', ['tenantId', 'rolloutId'], { where: 'wave > 0' })
@Index('device_states_waiting', BY_MIGRATION)
@Index('device_states_joined', BY_MIGRATION)
@Index('device_states_heard', BY_MIGRATION)
@Index('device_states_unserved', BY_MIGRATION)
@Index('device_states_unread', BY_MIGRATION)
export class DeviceStateEntity implements DeviceState {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  /** These three are as on the device, and here for the indexes and tallies. */
  @Column('int4') profileId!: number;
  @Column({ type: 'text', collation: 'C' }) name!: string;
  @Column('text', { nullable: true }) groupName!: string | null;
  @Column('int4') panelRank!: number;
  @Instant({ nullable: true }) newestAtMs!: number | null;
  @Instant({ nullable: true }) deferredAfterMs!: number | null;
  @Instant({ nullable: true }) refitDueMs!: number | null;
  @Instant({ nullable: true }) runFromMs!: number | null;
  @Column('json', { nullable: true }) leap!: DeviceState['leap'];
  @Instant({ nullable: true }) clockReadAtMs!: number | null;
  /** Wall time of the last sample or ack, or else of registration. */
  @Instant() heardAtMs!: number;
  @Instant({ nullable: true }) prunedBeforeMs!: number | null;
  @Column('json', { nullable: true }) replaced!: DeviceState['replaced'];
  @Instant({ nullable: true }) redoFromMs!: number | null;
  @Column('bytea', { nullable: true }) clockMemory!: Uint8Array | null;
  @Column('bytea', { nullable: true }) sensorMemory!: Uint8Array | null;
  @Column('json', { nullable: true }) crystalEvidence!: CrystalEvidence | null;
  @Column('json', { nullable: true }) sensorEvidence!: number[] | null;
  @Column('json', { nullable: true }) management!: Management | null;
  @Column('json', { nullable: true }) summary!: ClockSummary | null;
  @Column('float8', { default: -1 }) urgency!: number;
  @Column('float8', { default: -1 }) absOffsetMs!: number;
  @Column('float8', { default: -1 }) absRateSPerDay!: number;
  @Column('json', { nullable: true }) chargerMemory!: ChargerMemory | null;
  @Column('json', { nullable: true }) chargerAwaiting!: ChargerSection | null;
  @Column('json', { nullable: true }) chargerApproved!: ChargerSection | null;
  @Column('json', { nullable: true }) moves!: Move[] | null;
  @Column('int4', { default: 0 }) lastVersion!: number;
  @Column('int4', { nullable: true }) reportedVersion!: number | null;
  @Instant({ nullable: true }) reportedAtMs!: number | null;
  @Column('json', { nullable: true }) lapse!: DeviceState['lapse'];
  @Column('int4', { default: 0 }) forgivenVersion!: number;
  @Column('text', { nullable: true }) hold!: Hold | null;
  @Column('int4', { nullable: true }) restoreVersion!: number | null;
  @Column('uuid', { nullable: true }) rolloutId!: string | null;
  @Column('int4', { nullable: true }) wave!: number | null;
  @Instant({ nullable: true }) joinedAtMs!: number | null;
  @Column('text', { nullable: true }) outcome!: Outcome | null;
  @Column('float8', { nullable: true }) canaryMerit!: number | null;
  /** A rollout in which a review has seen that the device was served, so that later ones need not look. */
  @Column('uuid', { nullable: true }) servedIn!: string | null;
  /** The profile's `replans` at the device's last refit. */
  @Column('int4', { default: 0 }) replans!: number;
}
