import type { Device } from '#control';
import type { Factory } from '#devices';
import { Column, Entity, ForeignKey, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { BY_MIGRATION, CASCADE, Instant } from './columns.js';
import { ProfileEntity } from './profile.entity.js';

/** What the tenant said of a device. What the service found out is in `DeviceState`. */
@Entity('devices')
@ForeignKey(() => ProfileEntity, ['tenantId', 'profileId'], ['tenantId', 'id'], CASCADE)
@Index('devices_name', ['tenantId', 'name'], { unique: true })
@Index('devices_profile', ['tenantId', 'profileId', 'name'])
@Index('devices_group', ['tenantId', 'groupName', 'name'], { where: 'group_name IS NOT NULL' })
@Index('devices_uncomposed', BY_MIGRATION)
export class DeviceEntity implements Device {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryGeneratedColumn('identity', { type: 'int4' }) id!: number;
  /** The tenant's own id, which is the `id` of the API. */
  @Column({ type: 'text', collation: 'C' }) name!: string;
  @Column('int4') profileId!: number;
  @Column('text', { nullable: true }) groupName!: string | null;
  /** The `name` of the API: what people call the device. */
  @Column('text', { nullable: true }) title!: string | null;
  /** With commas between, which no label may hold. A search then needs no parsing. */
  @Column('text', { nullable: true }) labels!: string | null;
  @Column('json') factory!: Factory;
  @Instant() createdAtMs!: number;
}

export const labelsOf = ({ labels }: Pick<DeviceEntity, 'labels'>) => labels?.split(',') ?? [];
