import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const OWN = `tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;
const SYSTEM = `(SELECT current_setting('trimtab.system', true) = 'on')`;

/** Network servers and brokers: their settings, their last events, and what each knows of a device. */
export class Integrations1798160000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE integrations (
        tenant_id integer NOT NULL,
        id uuid NOT NULL,
        settings json NOT NULL,
        revision integer NOT NULL,
        registered integer NOT NULL,
        counted json NOT NULL,
        tidy_after timestamptz NOT NULL,
        created_at timestamptz NOT NULL,
        CONSTRAINT integrations_pkey PRIMARY KEY (tenant_id, id),
        CONSTRAINT integrations_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES tenants(id) ON DELETE CASCADE
      );

      CREATE TABLE integration_events (
        tenant_id integer NOT NULL,
        integration_id uuid NOT NULL,
        outcome text NOT NULL,
        id uuid NOT NULL,
        device text,
        detail text NOT NULL,
        uplink_at timestamptz,
        time_source text,
        created_at timestamptz NOT NULL,
        CONSTRAINT integration_events_pkey PRIMARY KEY (tenant_id, integration_id, outcome, id),
        CONSTRAINT integration_events_integration_id_fkey FOREIGN KEY (tenant_id, integration_id)
          REFERENCES integrations(tenant_id, id) ON DELETE CASCADE
      ) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);

      CREATE TABLE device_links (
        tenant_id integer NOT NULL,
        device_id integer NOT NULL,
        integration_id uuid NOT NULL,
        address json NOT NULL,
        memory json NOT NULL,
        heard integer NOT NULL,
        served integer NOT NULL,
        has_work_in_hand boolean NOT NULL,
        queued_update uuid,
        owed_since timestamptz,
        job uuid,
        job_until timestamptz,
        CONSTRAINT device_links_pkey PRIMARY KEY (tenant_id, device_id, integration_id),
        CONSTRAINT device_links_integration_id_fkey FOREIGN KEY (tenant_id, integration_id)
          REFERENCES integrations(tenant_id, id) ON DELETE CASCADE,
        CONSTRAINT device_links_device_id_fkey FOREIGN KEY (tenant_id, device_id)
          REFERENCES devices(tenant_id, id) ON DELETE CASCADE
      ) WITH (autovacuum_vacuum_scale_factor = 0.02);
      CREATE INDEX device_links_integration ON device_links (tenant_id, integration_id);
      CREATE INDEX device_links_owed ON device_links (tenant_id, owed_since) WHERE owed_since IS NOT NULL;
      CREATE INDEX device_links_queued ON device_links (tenant_id, integration_id) WHERE queued_update IS NOT NULL`);
    for (const table of ['integrations', 'integration_events', 'device_links']) {
      await runner.query(`
        ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY own ON ${table} USING (${OWN})`);
    }
    await runner.query(`
      CREATE POLICY system ON integrations FOR SELECT USING (${SYSTEM});
      CREATE POLICY system ON device_links FOR SELECT USING (${SYSTEM} AND owed_since IS NOT NULL)`);
  }
}
