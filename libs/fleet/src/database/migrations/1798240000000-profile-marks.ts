import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

/** What it takes to have a large profile's devices planned for again a step at a time. */
export class ProfileMarks1798240000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE profiles ADD COLUMN replans int4 NOT NULL DEFAULT 0,
        ADD COLUMN hardware_replan int4 NOT NULL DEFAULT 0;
      ALTER TABLE device_states ADD COLUMN replans int4 NOT NULL DEFAULT 0;

      CREATE TABLE profile_marks (
        tenant_id int4 NOT NULL,
        profile_id int4 NOT NULL,
        after_name text COLLATE "C" NOT NULL,
        releases bool NOT NULL,
        devices_left int4 NOT NULL,
        paused_at timestamptz,
        CONSTRAINT profile_marks_pkey PRIMARY KEY (tenant_id, profile_id),
        CONSTRAINT profile_marks_profile_id_fkey FOREIGN KEY (tenant_id, profile_id)
          REFERENCES profiles (tenant_id, id) ON DELETE CASCADE
      );

      ALTER TABLE profile_marks ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON profile_marks
        USING (tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4));
      CREATE POLICY system ON profile_marks FOR SELECT USING ((SELECT current_setting('trimtab.system', true) = 'on'))`);
  }
}
