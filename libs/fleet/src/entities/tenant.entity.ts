import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Instant } from './columns.js';

@Entity('tenants')
export class Tenant {
  @PrimaryGeneratedColumn('identity', { type: 'int4' }) id!: number;
  @Index('tenants_public_id', { unique: true }) @Column('uuid') publicId!: string;
  @Column('text') name!: string;
  /** What its people type to sign in. Null while it has no identity provider. */
  @Index('tenants_organisation', { unique: true })
  @Column('text', { nullable: true })
  organisation!: string | null;
  /** The IANA zone in which its people read times; null is UTC. */
  @Column('text', { nullable: true }) zone!: string | null;
  /** Null keeps samples for ever. */
  @Column('int4', { nullable: true }) retentionDays!: number | null;
  /** The same for updates, cleared alerts and imports, and for the audit log. */
  @Column('int4', { nullable: true }) historyRetentionDays!: number | null;
  @Column('int4', { nullable: true }) auditRetentionDays!: number | null;
  /** How far retention has looked through the updates; null is not at all. */
  @Column('json', { nullable: true }) updateSweep!: { beganAtMs: number; lastId: string } | null;
  /** Null takes the service's default. */
  @Column('int4', { nullable: true }) requestsPerMinute!: number | null;
  /** The minute that `requestsCounted` belongs to, counted from 1970. */
  @Column('int4', { default: 0 }) countedMinute!: number;
  @Column('int4', { default: 0 }) requestsCounted!: number;
  /** When retention and the search for silent devices are next due; null is now. */
  @Instant({ nullable: true }) tidyAfterMs!: number | null;
  @Instant() createdAtMs!: number;
}
