import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

export class ProfileMarks1798240000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE profile_marks (
        tenant_id int4 NOT NULL,
        profile_id int4 NOT NULL,
        task text NOT NULL,
        after_name text COLLATE "C" NOT NULL,
        devices_left int4 NOT NULL,
        stepped_at timestamptz NOT NULL,
        CONSTRAINT profile_marks_pkey PRIMARY KEY (tenant_id, profile_id, task),
        CONSTRAINT profile_marks_profile_id_fkey FOREIGN KEY (tenant_id, profile_id)
          REFERENCES profiles (tenant_id, id) ON DELETE CASCADE
      );

      ALTER TABLE profile_marks ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON profile_marks
        USING (tenant_id = (SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4));
      CREATE POLICY system ON profile_marks FOR SELECT USING ((SELECT current_setting('trimtab.system', true) = 'on'))`);
  }
}
