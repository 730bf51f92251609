import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

@Entity('webhooks')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class Webhook {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  @Column('text') url!: string;
  /** Kept as it is, unlike a key: signing needs it. */
  @Column('text') secret!: string;
  @Instant() createdAtMs!: number;
}
