import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const OWN = `tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;
const SYSTEM = `(SELECT current_setting('trimtab.system', true) = 'on')`;

/** Saved tariffs, and reports that are kept as they were issued. */
export class IssuedReports1798280000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE tariffs (
        tenant_id int4 NOT NULL,
        name text COLLATE "C" NOT NULL,
        tariff json NOT NULL,
        CONSTRAINT tariffs_pkey PRIMARY KEY (tenant_id, name),
        CONSTRAINT tariffs_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES tenants (id) ON DELETE CASCADE
      );

      CREATE TABLE issued_reports (
        tenant_id int4 NOT NULL,
        id uuid NOT NULL,
        number int4 NOT NULL,
        state text NOT NULL,
        author json NOT NULL,
        tenant_name text NOT NULL,
        tariff_name text,
        terms json NOT NULL,
        expected_meters int4 NOT NULL,
        after_name text NOT NULL,
        steps int4 NOT NULL,
        findings json NOT NULL,
        heading text,
        sha256 text,
        created_at timestamptz NOT NULL,
        issued_at timestamptz,
        CONSTRAINT issued_reports_pkey PRIMARY KEY (tenant_id, id),
        CONSTRAINT issued_reports_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES tenants (id) ON DELETE CASCADE
      );
      CREATE UNIQUE INDEX issued_reports_number ON issued_reports (tenant_id, number);
      CREATE INDEX issued_reports_running ON issued_reports (created_at) WHERE state = 'running';

      CREATE TABLE report_parts (
        tenant_id int4 NOT NULL,
        report_id uuid NOT NULL,
        rank int4 NOT NULL,
        step int4 NOT NULL,
        meters int4 NOT NULL,
        lines bytea NOT NULL,
        CONSTRAINT report_parts_pkey PRIMARY KEY (tenant_id, report_id, rank, step),
        CONSTRAINT report_parts_report_id_fkey FOREIGN KEY (tenant_id, report_id)
          REFERENCES issued_reports (tenant_id, id) ON DELETE CASCADE
      );

      ALTER TABLE tariffs ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON tariffs USING (${OWN});

      -- No policy lets a report be deleted, or be changed or added to once it is no longer running.
      ALTER TABLE issued_reports ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON issued_reports FOR SELECT USING (${OWN});
      CREATE POLICY system ON issued_reports FOR SELECT USING (${SYSTEM} AND state = 'running');
      CREATE POLICY append ON issued_reports FOR INSERT WITH CHECK (${OWN});
      CREATE POLICY advance ON issued_reports FOR UPDATE USING (${OWN} AND state = 'running') WITH CHECK (${OWN});

      ALTER TABLE report_parts ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON report_parts FOR SELECT USING (${OWN});
      CREATE POLICY append ON report_parts FOR INSERT WITH CHECK (${OWN} AND 'running' = (
        SELECT state FROM issued_reports r WHERE r.tenant_id = report_parts.tenant_id AND r.id = report_id))`);
  }
}
