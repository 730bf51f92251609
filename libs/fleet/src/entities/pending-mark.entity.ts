import { Column, Entity, ForeignKey, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { DeviceEntity } from './device.entity.js';

/** A device has work waiting. Marks are never changed, so ingest and the workers never wait for each other. */
@Entity('pending_marks')
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
// The condition always holds. It keeps look-ups by device off this index while the table is thought to be empty.
@Index('pending_marks_age', ['tenantId', 'id'], { where: 'id > 0' })
export class PendingMark {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  @PrimaryGeneratedColumn('identity', { type: 'int8' }) id!: number;
  /** The earliest data time that is affected. */
  @Instant() changedFromMs!: number;
  @Instant({ default: () => 'now()' }) markedAtMs!: number;
  /** The device itself sent something. */
  @Column('bool') heard!: boolean;
  /** It is for more than an upload of samples, so the device's refit cannot be deferred. */
  @Column('bool', { default: false }) replan!: boolean;
  /** It was committed for several requests at once, so the API is under load. */
  @Column('bool', { default: false }) crowded!: boolean;
}
