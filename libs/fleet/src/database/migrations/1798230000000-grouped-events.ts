import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

/**
 * One row of an integration's log can count for several events. A link is rewritten with every message, so its page
 * keeps room for the next version, and the index goes that served only the deletion of an integration.
 */
export class GroupedEvents1798230000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE integration_events ADD COLUMN counts_for integer NOT NULL DEFAULT '1';
      ALTER TABLE device_links SET (fillfactor = 50);
      DROP INDEX device_links_integration`);
  }
}
