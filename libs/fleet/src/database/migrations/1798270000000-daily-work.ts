import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const TENANT = `(SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;

// No name and no search holds a line break, so nothing matches across one.
const WORDS = String.raw`nullif(concat_ws(E'\n', title, labels), '')`;
const PIECES = String.raw`name_pieces(tenant_id, name || coalesce(E'\n' || words, ''))`;

const SEARCH = String.raw`
  ALTER TABLE device_names ADD COLUMN words text;
  DROP POLICY own ON device_names;
  DROP INDEX device_names_pieces;
  CREATE INDEX device_names_pieces ON device_names USING gin (${PIECES}) WITH (gin_pending_list_limit = 256);
  CREATE POLICY own ON device_names FOR SELECT USING (tenant_id + 0 = ${TENANT}
    AND ${PIECES} @@ (SELECT nullif(current_setting('trimtab.name_pieces', true), '')::tsquery));

  CREATE OR REPLACE FUNCTION list_device_names() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO device_names SELECT tenant_id, id, name, ${WORDS} FROM new_rows;
    RETURN NULL;
  END $$;

  -- An update must be able to read its row, and the policy for reading is the search. This one matches every row.
  CREATE POLICY change ON device_names FOR UPDATE USING (tenant_id = ${TENANT});
  CREATE FUNCTION relist_device_name() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    PERFORM set_config('trimtab.name_pieces', '!none', true);
    UPDATE device_names SET words = (SELECT ${WORDS} FROM (SELECT NEW.title, NEW.labels) changed)
    WHERE tenant_id = NEW.tenant_id AND device_id = NEW.id;
    RETURN NULL;
  END $$;
  CREATE TRIGGER relist_name AFTER UPDATE ON devices FOR EACH ROW
    WHEN ((OLD.title, OLD.labels) IS DISTINCT FROM (NEW.title, NEW.labels)) EXECUTE FUNCTION relist_device_name()`;

/** Notes and snoozes of alerts, the alerts that a webhook gets, and titles and labels by which devices are found. */
export class DailyWork1798270000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE alerts ADD COLUMN notes json, ADD COLUMN snoozed_until timestamptz;
      CREATE INDEX alerts_snoozed ON alerts (tenant_id, snoozed_until) WHERE snoozed_until IS NOT NULL;
      ALTER TABLE webhooks ADD COLUMN types json, ADD COLUMN min_severity text NOT NULL DEFAULT 'info';
      ALTER TABLE devices ADD COLUMN title text, ADD COLUMN labels text;
      ${SEARCH}`);
  }
}
