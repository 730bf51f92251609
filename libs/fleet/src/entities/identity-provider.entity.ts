import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import type { PERSON_ROLES } from './api-key.entity.js';
import { CASCADE } from './columns.js';
import { Tenant } from './tenant.entity.js';

export interface ProviderSettings {
  organisation: string;
  issuer: string;
  clientId: string;
  /** The origin at which people open the console. */
  consoleUrl: string;
  scopes?: string;
  groupsClaim: string;
  /** The provider's groups that give each role. */
  roles: Partial<Record<(typeof PERSON_ROLES)[number], string[]>>;
  sessionHours: number;
}

/** A tenant's OpenID Connect provider. */
@Entity('identity_providers')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class IdentityProvider {
  @PrimaryColumn('int4') tenantId!: number;
  @Column('json') settings!: ProviderSettings;
  /** Kept as it is, since it is sent to the provider. Null for a public client. */
  @Column('text', { nullable: true }) clientSecret!: string | null;
}
