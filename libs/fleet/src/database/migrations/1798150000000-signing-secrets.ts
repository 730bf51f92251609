import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const OWN = `tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;

/** The secrets that updates are signed under, and which of them each meter has its key from. */
export class SigningSecrets1798150000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE signing_secrets (
        tenant_id integer NOT NULL,
        generation integer NOT NULL,
        secret bytea,
        created_at timestamptz NOT NULL,
        retired_at timestamptz,
        CONSTRAINT signing_secrets_pkey PRIMARY KEY (tenant_id, generation),
        CONSTRAINT signing_secrets_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES tenants(id) ON DELETE CASCADE
      );

      CREATE TABLE key_holders (
        tenant_id integer NOT NULL,
        name text COLLATE "C" NOT NULL,
        generation integer NOT NULL,
        was_deleted boolean NOT NULL,
        CONSTRAINT key_holders_pkey PRIMARY KEY (tenant_id, name),
        CONSTRAINT key_holders_generation_fkey FOREIGN KEY (tenant_id, generation)
          REFERENCES signing_secrets(tenant_id, generation) ON DELETE CASCADE
      )`);
    for (const table of ['signing_secrets', 'key_holders']) {
      await runner.query(`
        ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY own ON ${table} USING (${OWN})`);
    }
  }
}
