import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

/** What it takes to move a device's time on without a refit. */
export class DeferredSamples1798220000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE device_states ADD COLUMN deferred_after timestamptz, ADD COLUMN refit_due timestamptz;
      ALTER TABLE pending_marks ADD COLUMN replan boolean NOT NULL DEFAULT false,
        ADD COLUMN crowded boolean NOT NULL DEFAULT false;

      -- Most writes of a state change only its times. With the large values out of line, such a write copies none
      -- of them. They do not compress, so that is not tried.
      ALTER TABLE device_states SET (toast_tuple_target = 2032),
        ALTER clock_memory SET STORAGE EXTERNAL, ALTER sensor_memory SET STORAGE EXTERNAL,
        ALTER crystal_evidence SET STORAGE EXTERNAL, ALTER summary SET STORAGE EXTERNAL`);
  }
}
