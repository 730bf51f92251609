import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { Webhook } from './webhook.entity.js';

export const WEBHOOK_EVENTS = ['alert.opened', 'alert.cleared', 'webhook.test'] as const;
export type WebhookEvent = (typeof WEBHOOK_EVENTS)[number];

export const DELIVERY_STATES = ['pending', 'delivered', 'failed'] as const;

export interface DeliveryAttempt {
  at: string;
  /** The HTTP status, if there was an answer. */
  status: number | null;
  error: string | null;
  /** When the next attempt was planned for, if one was. */
  retryAt?: string;
}

/** One event for one webhook. The row is the record of what is owed, and when; a job is one attempt. */
@Entity('webhook_deliveries')
@ForeignKey(() => Webhook, ['tenantId', 'webhookId'], ['tenantId', 'id'], CASCADE)
@Index('webhook_deliveries_log', ['tenantId', 'webhookId', 'id'])
@Index('webhook_deliveries_owed', ['queueAfterMs'], { where: `state = 'pending'` })
export class WebhookDelivery {
  @PrimaryColumn('int4') tenantId!: number;
  /** A version 7 UUID, and the `webhook-id` of every attempt. */
  @PrimaryColumn('uuid') id!: string;
  @Column('uuid') webhookId!: string;
  @Column('text') event!: WebhookEvent;
  /** The body, exactly as it is signed. */
  @Column('text') payload!: string;
  @Column('text') state!: (typeof DELIVERY_STATES)[number];
  @Column('json') attempts!: DeliveryAttempt[];
  /** How many of them came before it was last sent again. The retries count from there. */
  @Column('int4', { default: 0 }) earlierAttempts!: number;
  /** If it is pending then, it gets a job: its next attempt is due, or the queue may have lost the job for it. */
  @Instant() queueAfterMs!: number;
  @Instant() createdAtMs!: number;
}
