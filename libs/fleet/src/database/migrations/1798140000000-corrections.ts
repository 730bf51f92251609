import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const OWN = `tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;

/** What it takes to tell a leap in time, to replace a meter, and to take back samples and imports. */
export class Corrections1798140000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE device_states ADD COLUMN run_from timestamptz, ADD COLUMN leap json, ADD COLUMN replaced json;
      ALTER TABLE profiles ADD COLUMN front json,
        ADD COLUMN corrections integer NOT NULL DEFAULT 0, ADD COLUMN learned_corrections integer NOT NULL DEFAULT 0;
      ALTER TABLE updates ADD COLUMN judged_at timestamptz;

      CREATE TABLE imports (
        tenant_id integer NOT NULL,
        id uuid NOT NULL,
        name text,
        actor text NOT NULL,
        created_at timestamptz NOT NULL,
        parts integer NOT NULL,
        accepted bigint NOT NULL,
        overwritten bigint NOT NULL,
        created integer NOT NULL,
        first_at timestamptz,
        last_at timestamptz,
        undone_at timestamptz,
        CONSTRAINT imports_pkey PRIMARY KEY (tenant_id, id),
        CONSTRAINT imports_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES tenants(id) ON DELETE CASCADE
      );

      CREATE TABLE import_changes (
        tenant_id integer NOT NULL,
        import_id uuid NOT NULL,
        device_id integer NOT NULL,
        part integer NOT NULL,
        created boolean NOT NULL,
        first_at timestamptz NOT NULL,
        last_at timestamptz NOT NULL,
        kept_from timestamptz NOT NULL,
        count integer NOT NULL,
        brought bytea NOT NULL,
        overwritten bytea NOT NULL,
        CONSTRAINT import_changes_pkey PRIMARY KEY (tenant_id, import_id, device_id, part),
        CONSTRAINT import_changes_import_id_fkey FOREIGN KEY (tenant_id, import_id)
          REFERENCES imports(tenant_id, id) ON DELETE CASCADE,
        CONSTRAINT import_changes_device_id_fkey FOREIGN KEY (tenant_id, device_id)
          REFERENCES devices(tenant_id, id) ON DELETE CASCADE
      );
      CREATE INDEX import_changes_device ON import_changes (tenant_id, device_id, kept_from)`);
    for (const table of ['imports', 'import_changes']) {
      await runner.query(`
        ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY own ON ${table} USING (${OWN})`);
    }
  }
}
