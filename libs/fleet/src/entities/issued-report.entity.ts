import type { Findings, Terms } from '#reports';
import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Actor } from '../common/actor.js';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

export const REPORT_STATES = ['running', 'issued', 'failed'] as const;

/** Row-level security lets a report be changed only while it is running, and never be deleted. */
@Entity('issued_reports')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
@Index('issued_reports_number', ['tenantId', 'number'], { unique: true })
@Index('issued_reports_running', ['createdAtMs'], { where: `state = 'running'` })
export class IssuedReport {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  /** Counted from 1 in each tenant, with no gaps. */
  @Column('int4') number!: number;
  @Column('text') state!: (typeof REPORT_STATES)[number];
  @Column('json') author!: Actor;
  @Column('text') tenantName!: string;
  @Column('text', { nullable: true }) tariffName!: string | null;
  /** With the limits and the tariff as they were when it was ordered. */
  @Column('json') terms!: Terms & { profileId?: number };
  /** The meters in its scope when it was ordered. */
  @Column('int4') expectedMeters!: number;
  /** The findings cover the meters up to this id, which are stored in this many steps. */
  @Column('text') afterName!: string;
  @Column('int4') steps!: number;
  @Column('json') findings!: Findings;
  /** The document's first line, as text so that no later release can write it otherwise. */
  @Column('text', { nullable: true }) heading!: string | null;
  @Column('text', { nullable: true }) sha256!: string | null;
  @Instant() createdAtMs!: number;
  @Instant({ nullable: true }) issuedAtMs!: number | null;
}

/** The meters of one standing that one step judged. */
@Entity('report_parts')
@ForeignKey(() => IssuedReport, ['tenantId', 'reportId'], ['tenantId', 'id'], CASCADE)
export class ReportPart {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') reportId!: string;
  /** The standing's place in `STANDING_ORDER`. */
  @PrimaryColumn('int4') rank!: number;
  @PrimaryColumn('int4') step!: number;
  @Column('int4') meters!: number;
  /** Their lines of the document, gzipped. */
  @Column('bytea') lines!: Buffer;
}
