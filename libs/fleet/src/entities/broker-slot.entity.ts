import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Integration } from './integration.entity.js';

export const CONNECTION_STATES = ['connected', 'connecting', 'failed', 'unserved'] as const;

/** One of an integration's connections to its broker: a session there, which one worker at a time holds a lease on. */
@Entity('broker_slots')
@ForeignKey(() => Integration, ['tenantId', 'integrationId'], ['tenantId', 'id'], CASCADE)
export class BrokerSlot {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') integrationId!: string;
  /** From 0. */
  @PrimaryColumn('int4') slot!: number;
  /** Rises whenever the integration's settings are saved. */
  @Column('int4') revision!: number;
  /** One that is not wanted stays until its session has been emptied and ended. */
  @Column('bool') isWanted!: boolean;
  /** What the session may be subscribed to, which MQTT gives no way to ask. */
  @Column('json') filters!: string[];
  @Column('uuid', { nullable: true }) holder!: string | null;
  /** By the database's clock. */
  @Instant() heldUntilMs!: number;
  /** A worker with fewer slots, which has asked the holder for this one. */
  @Column('uuid', { nullable: true }) heir!: string | null;
  /** Holds only while the lease does. */
  @Column('text') state!: Exclude<(typeof CONNECTION_STATES)[number], 'unserved'>;
  @Instant() sinceMs!: number;
  @Column('text', { nullable: true }) error!: string | null;
}
