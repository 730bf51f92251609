import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

/** What the keys of a tenant's devices are derived from. */
@Entity('signing_secrets')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class SigningSecret {
  @PrimaryColumn('int4') tenantId!: number;
  /** Counted from 1. */
  @PrimaryColumn('int4') generation!: number;
  /** Kept as it is, since signing needs it, and erased when it is retired. */
  @Column('bytea', { nullable: true }) secret!: Buffer | null;
  @Instant() createdAtMs!: number;
  @Instant({ nullable: true }) retiredAtMs!: number | null;
}
