import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { BY_MIGRATION, CASCADE } from './columns.js';
import { DeviceEntity } from './device.entity.js';

/** What a device can be found by, for searches by a part of it. Triggers write it, and only `names_holding` can read it. */
@Entity('device_names')
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@Index('device_names_pieces', BY_MIGRATION)
export class DeviceName {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  @Column({ type: 'text', collation: 'C' }) name!: string;
  /** Its title and labels. */
  @Column('text', { nullable: true }) words!: string | null;
}
