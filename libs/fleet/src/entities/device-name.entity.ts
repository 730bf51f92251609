import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { BY_MIGRATION, CASCADE } from './columns.js';
import { DeviceEntity } from './device.entity.js';

/** A device's id, for searches by a part of it. A trigger writes it, and only `names_holding` can read it. */
@Entity('device_names')
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@Index('device_names_pieces', BY_MIGRATION)
export class DeviceName {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  @Column({ type: 'text', collation: 'C' }) name!: string;
}
