import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

/** A webhook can be disabled and have its secret rotated, and a delivery can be sent again. */
export class WebhookControls1798130000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE webhooks ADD COLUMN old_secrets json NOT NULL DEFAULT '[]', ADD COLUMN disabled json;
      ALTER TABLE webhook_deliveries ADD COLUMN earlier_attempts integer NOT NULL DEFAULT '0'`);
  }
}
