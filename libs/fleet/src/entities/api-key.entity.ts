import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

export const ROLES = ['admin', 'viewer', 'gateway'] as const;
export type Role = (typeof ROLES)[number];

@Entity('api_keys')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class ApiKey {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  @Index('api_keys_hash', { unique: true }) @Column('bytea') hash!: Buffer;
  /** An integration's key has that integration's id, and may only post its events. */
  @Column('text') role!: Role | 'integration';
  /** Confines a gateway key to one group of devices. */
  @Column('text', { nullable: true }) groupName!: string | null;
  @Column('text', { nullable: true }) name!: string | null;
  @Instant({ nullable: true }) expiresAtMs!: number | null;
  @Instant() createdAtMs!: number;
}

/** A key that an admin has made. */
export type UserKey = ApiKey & { role: Role };
