import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

/** Samples that came as one file, in any number of requests, and can be taken back as one. */
@Entity('imports')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class Import {
  @PrimaryColumn('int4') tenantId!: number;
  /** A version 7 UUID, so ids sort by age. */
  @PrimaryColumn('uuid') id!: string;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('text') actor!: string;
  @Instant() createdAtMs!: number;
  /** The requests that have changed something. */
  @Column('int4') parts!: number;
  @Column('int8') accepted!: number;
  /** Those of the accepted samples that changed a stored reading. */
  @Column('int8') overwritten!: number;
  /** The devices that it registered. */
  @Column('int4') created!: number;
  /** The data times of its samples. */
  @Instant({ nullable: true }) firstAtMs!: number | null;
  @Instant({ nullable: true }) lastAtMs!: number | null;
  /** When its undoing began. That is complete once it has no changes left. */
  @Instant({ nullable: true }) undoneAtMs!: number | null;
}
