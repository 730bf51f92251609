import type { Address, LinkMemory } from '#networks';
import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { DeviceEntity } from './device.entity.js';
import { Integration } from './integration.entity.js';

/** One device, as one integration knows it. */
@Entity('device_links')
@ForeignKey(() => Integration, ['tenantId', 'integrationId'], ['tenantId', 'id'], CASCADE)
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@Index('device_links_owed', ['tenantId', 'owedSinceMs'], { where: 'owed_since IS NOT NULL' })
@Index('device_links_queued', ['tenantId', 'integrationId'], { where: 'queued_update IS NOT NULL' })
export class DeviceLink {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  @PrimaryColumn('uuid') integrationId!: string;
  @Column('json') address!: Address;
  @Column('json') memory!: LinkMemory;
  /** How often it has been heard, and how often it had been when its downlinks were last seen to. */
  @Column('int4') heard!: number;
  @Column('int4') served!: number;
  /** These two repeat the memory, for queries. */
  @Column('bool') hasWorkInHand!: boolean;
  @Column('uuid', { nullable: true }) queuedUpdate!: string | null;
  /** Since when its downlinks have needed a look; null if they need none. */
  @Instant({ nullable: true }) owedSinceMs!: number | null;
  /** The one job that may call the network for it, and when that job counts as lost. */
  @Column('uuid', { nullable: true }) job!: string | null;
  @Instant({ nullable: true }) jobUntilMs!: number | null;
}
