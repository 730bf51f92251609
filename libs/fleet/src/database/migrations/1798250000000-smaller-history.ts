import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

export class SmallerHistory1798250000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE updates ADD COLUMN packed_verdict bytea;

      -- Without the entry's id, the index stores a device's name once for all its entries.
      DROP INDEX audit_log_device;
      CREATE INDEX audit_log_device ON audit_log (tenant_id, device)`);
  }
}
