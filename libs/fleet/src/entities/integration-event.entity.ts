import type { TimeSource } from '#networks';
import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Integration } from './integration.entity.js';

/** The first five are of messages that came in, and the rest of downlinks. */
export const EVENT_OUTCOMES = [
  'stored',
  'duplicate',
  'ignored',
  'partial',
  'dropped',
  'queued',
  'withdrawn',
  'held',
  'failed',
] as const;
export type EventOutcome = (typeof EVENT_OUTCOMES)[number];

@Entity('integration_events')
@ForeignKey(() => Integration, ['tenantId', 'integrationId'], ['tenantId', 'id'], CASCADE)
export class IntegrationEvent {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') integrationId!: string;
  @PrimaryColumn('text') outcome!: EventOutcome;
  /** A version 7 UUID, so ids sort by age. */
  @PrimaryColumn('uuid') id!: string;
  /** As the network names it, registered or not. */
  @Column('text', { nullable: true }) device!: string | null;
  @Column('text') detail!: string;
  /** An uplink's true time, and where that came from. */
  @Instant({ nullable: true }) uplinkAtMs!: number | null;
  @Column('text', { nullable: true }) timeSource!: TimeSource | null;
  @Instant() createdAtMs!: number;
  /** Itself, and the events of its outcome just before it that were never written. */
  @Column('int4', { default: 1 }) countsFor!: number;
}
