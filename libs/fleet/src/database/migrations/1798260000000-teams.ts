import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

/** People who sign in through an identity provider, their names in the audit log, and their time zone. */
export class Teams1798260000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE api_keys ADD COLUMN person json;
      ALTER TABLE audit_log ADD COLUMN actor_name text;
      ALTER TABLE tenants ADD COLUMN organisation text, ADD COLUMN zone text;
      CREATE UNIQUE INDEX tenants_organisation ON tenants (organisation);

      CREATE TABLE identity_providers (
        tenant_id int4 NOT NULL,
        settings json NOT NULL,
        client_secret text,
        CONSTRAINT identity_providers_pkey PRIMARY KEY (tenant_id),
        CONSTRAINT identity_providers_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES tenants (id) ON DELETE CASCADE
      );
      ALTER TABLE identity_providers ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON identity_providers
        USING (tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4))`);
  }
}
