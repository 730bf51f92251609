import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

export class BrokerSlots1798170000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE broker_slots (
        tenant_id int4 NOT NULL,
        integration_id uuid NOT NULL,
        slot int4 NOT NULL,
        revision int4 NOT NULL,
        is_wanted bool NOT NULL,
        filters json NOT NULL,
        holder uuid,
        held_until timestamptz NOT NULL,
        heir uuid,
        state text NOT NULL,
        since timestamptz NOT NULL,
        error text,
        CONSTRAINT broker_slots_pkey PRIMARY KEY (tenant_id, integration_id, slot),
        CONSTRAINT broker_slots_integration_id_fkey FOREIGN KEY (tenant_id, integration_id)
          REFERENCES integrations (tenant_id, id) ON DELETE CASCADE
      ) WITH (fillfactor = 50); -- Every lease is renewed each second.

      ALTER TABLE broker_slots ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON broker_slots
        USING (tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4));
      CREATE POLICY system ON broker_slots USING ((SELECT current_setting('trimtab.system', true) = 'on'))`);
  }
}
