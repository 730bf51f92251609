import { Column, Entity, ForeignKey, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { BY_MIGRATION, CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

/** Devices and profiles are named, not referred to, so that an entry outlives them. */
@Entity('audit_log')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
@Index('audit_log_device', ['tenantId', 'device'])
@Index('audit_log_actor', ['tenantId', 'actor', 'id'], { where: `actor <> 'service'` })
@Index('audit_log_listed', BY_MIGRATION)
export class AuditEntry {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryGeneratedColumn('identity', { type: 'int8' }) id!: number;
  @Instant() atMs!: number;
  /** An `Actor`'s id, and its name at that time. */
  @Column('text') actor!: string;
  @Column('text', { nullable: true }) actorName!: string | null;
  @Column('text') action!: string;
  @Column('text', { nullable: true }) device!: string | null;
  @Column('text', { nullable: true }) profile!: string | null;
  /** The service's own messages, which are nearly all, are stored in `packed`. `AuditLog.list` fills them in. */
  @Column('text', { nullable: true }) message!: string;
  @Column('bytea', { nullable: true }) packed?: Buffer | null;
}
