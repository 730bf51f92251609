import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const TENANT = `(SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;

/** Updates, calibrations and audit messages are stored packed, and can expire. No stored row is rewritten. */
export class PackedHistory1798210000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE updates ADD COLUMN packed bytea, ALTER config DROP NOT NULL, ALTER reason DROP NOT NULL;
      ALTER TABLE calibrations ADD COLUMN packed bytea, ALTER curves DROP NOT NULL;
      ALTER TABLE audit_log ADD COLUMN packed bytea, ALTER message DROP NOT NULL;

      -- Only recent updates are rewritten, and they are a small share of the table.
      ALTER TABLE updates SET (autovacuum_vacuum_scale_factor = 0.05);

      ALTER TABLE tenants ADD COLUMN history_retention_days integer, ADD COLUMN audit_retention_days integer,
        ADD COLUMN update_sweep json;
      CREATE INDEX alerts_cleared ON alerts (tenant_id, cleared_at) WHERE cleared_at IS NOT NULL;

      -- The one way in which the log loses an entry. With no setting the age is null, and nothing matches.
      CREATE POLICY expire ON audit_log FOR DELETE USING (
        tenant_id = ${TENANT} AND action <> 'tenant.retention-set'
        AND at < (SELECT now() - audit_retention_days * interval '24 hours' FROM tenants WHERE id = ${TENANT}))`);
  }
}
