import { ALERT_KINDS, SEVERITIES, type AlertType, type Severity } from '#devices';
import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

@Entity('webhooks')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class Webhook {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  @Column('text') url!: string;
  /** The alerts that it gets. Null is every type, also those of a later release. */
  @Column('json', { nullable: true }) types!: AlertType[] | null;
  @Column('text', { default: 'info' }) minSeverity!: Severity;
  /** Kept as it is, unlike a key: signing needs it. */
  @Column('text') secret!: string;
  /** Secrets that were rotated out, newest first. Each signs too until its time. */
  @Column('json', { default: [] }) oldSecrets!: { secret: string; untilMs: number }[];
  @Column('json', { nullable: true }) disabled!: { atMs: number; reason: string } | null;
  @Instant() createdAtMs!: number;
}

/** The old secrets that still sign. */
export function overlappingSecrets({ oldSecrets }: Pick<Webhook, 'oldSecrets'>, nowMs: number) {
  return oldSecrets.filter(({ untilMs }) => untilMs > nowMs);
}

export type WebhookChoice = Pick<Webhook, 'types' | 'minSeverity'>;

export function isWantedBy({ types, minSeverity }: WebhookChoice, type: AlertType): boolean {
  const isSevereEnough = SEVERITIES.indexOf(ALERT_KINDS[type].severity) >= SEVERITIES.indexOf(minSeverity);
  return isSevereEnough && (types?.includes(type) ?? true);
}
