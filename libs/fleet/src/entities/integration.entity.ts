import type { IntegrationSettings } from '#networks';
import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

@Entity('integrations')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class Integration {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  /** With its credentials as they are, since Trimtab must present them. */
  @Column('json') settings!: IntegrationSettings;
  /** Rises with each change of the settings. */
  @Column('int4') revision!: number;
  /** How many devices it has registered. */
  @Column('int4') registered!: number;
  /** By outcome, the events that have left its log. */
  @Column('json') counted!: Record<string, number>;
  @Instant() tidyAfterMs!: number;
  @Instant() createdAtMs!: number;
}
