import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

/** A device keeps what was worked out about its management, and a list of moves where it had one last step. */
export class ManagedClocks1798113600000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE device_states ADD COLUMN management json,
        ALTER COLUMN last_step TYPE json USING CASE WHEN json_typeof(last_step) = 'object' THEN json_build_array(last_step) END;
      ALTER TABLE device_states RENAME COLUMN last_step TO moves`);
  }
}
