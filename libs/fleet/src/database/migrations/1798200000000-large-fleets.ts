import type { QueryRunner } from 'typeorm';
import { ForwardOnly } from './forward-only.js';

const TENANT = `(SELECT nullif(current_setting('trimtab.tenant_id', true), '')::int4)`;

const LISTING = `CASE WHEN hold IS NULL THEN CASE WHEN urgency < 0 THEN 0 WHEN urgency > 1 THEN 2 ELSE 1 END
  ELSE CASE WHEN urgency < 0 THEN 3 WHEN urgency > 1 THEN 5 ELSE 4 END END`;
const UNSERVED = 'outcome IS NULL AND served_in IS DISTINCT FROM rollout_id';

interface Tallied {
  table: string;
  /** What its tallies tell rows apart by. */
  fields: Record<string, string>;
  /** Rows whose `owner` is null are not counted. */
  tallies: { kind: string; owner: string; cell: string[] }[];
}

const TALLIED: Tallied[] = [
  {
    table: 'device_states',
    fields: {
      profile_id: 'profile_id',
      group_name: 'group_name',
      listing: LISTING,
      has_data: 'newest_at IS NOT NULL',
      waiting: 'canary_merit IS NOT NULL AND wave IS NULL',
      rollout_id: 'rollout_id',
      wave: 'wave',
      outcome: 'outcome',
    },
    tallies: [
      { kind: 'devices', owner: 'profile_id', cell: ['profile_id', 'listing', 'waiting'] },
      { kind: 'groups', owner: 'profile_id', cell: ['profile_id', 'group_name', 'listing', 'has_data'] },
      { kind: 'reached', owner: 'rollout_id', cell: ['profile_id', 'wave', 'outcome'] },
    ],
  },
  {
    table: 'updates',
    fields: { rollout_id: 'rollout_id', state: 'state' },
    tallies: [{ kind: 'updates', owner: 'rollout_id', cell: ['rollout_id', 'state'] }],
  },
  {
    table: 'alerts',
    fields: { type: 'type', status: 'status' },
    tallies: [{ kind: 'alerts', owner: 'type', cell: ['type', 'status'] }],
  },
  {
    table: 'audit_log',
    fields: { action: 'action', profile: `coalesce(profile, '')`, by_service: `actor = 'service'` },
    tallies: [{ kind: 'audit', owner: 'action', cell: ['action', 'profile', 'by_service'] }],
  },
];

/** What follows `SELECT` or `PERFORM` to count the rows of each source, upward or downward. */
function counting({ fields, tallies }: Tallied, sources: Record<string, 1 | -1>): string {
  const names = Object.keys(fields).join(', ');
  const rows = Object.entries(sources).map(
    ([source, sign]) => `SELECT tenant_id, ${Object.values(fields).join(', ')}, ${sign} FROM ${source}`,
  );
  const cells = tallies.map(
    ({ kind, owner, cell }) =>
      `('${kind}', ${owner}::text, jsonb_build_object(${cell.map((name) => `'${name}', ${name}`).join(', ')})::text)`,
  );
  return `add_to_tally(tenant_id, t.kind, t.owner, t.cell, sum(change)::int8)
    FROM (SELECT tenant_id, ${names}, sum(sign) AS change FROM (${rows.join(' UNION ALL ')}) r (tenant_id, ${names}, sign)
        GROUP BY tenant_id, ${names} HAVING sum(sign) <> 0) changes,
      LATERAL (VALUES ${cells.join(', ')}) t (kind, owner, cell)
    WHERE t.owner IS NOT NULL GROUP BY tenant_id, t.kind, t.owner, t.cell HAVING sum(change) <> 0`;
}

function tallying(tallied: Tallied): string {
  const { table } = tallied;
  const trigger = (event: string, rows: string) =>
    `CREATE TRIGGER tally_${event} AFTER ${event} ON ${table} REFERENCING ${rows} EXECUTE FUNCTION tally_${table}()`;
  return `
    SELECT ${counting(tallied, { [table]: 1 })};
    CREATE FUNCTION tally_${table}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF TG_OP = 'INSERT' THEN PERFORM ${counting(tallied, { new_rows: 1 })};
      ELSIF TG_OP = 'UPDATE' THEN PERFORM ${counting(tallied, { new_rows: 1, old_rows: -1 })};
      ELSE PERFORM ${counting(tallied, { old_rows: -1 })};
      END IF;
      RETURN NULL;
    END $$;
    ${trigger('insert', 'NEW TABLE new_rows')};
    ${trigger('update', 'OLD TABLE old_rows NEW TABLE new_rows')};
    ${trigger('delete', 'OLD TABLE old_rows')}`;
}

const TALLIES = `
  CREATE TABLE tallies (
    tenant_id integer NOT NULL,
    kind text COLLATE "C" NOT NULL,
    owner text COLLATE "C" NOT NULL,
    cell text COLLATE "C" NOT NULL,
    id uuid NOT NULL,
    count bigint NOT NULL,
    CONSTRAINT tallies_pkey PRIMARY KEY (tenant_id, kind, owner, cell, id)
  ) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

  -- It takes up the cell's rows that no other transaction has, so it never waits, and a cell keeps few rows.
  CREATE FUNCTION add_to_tally(tenant int4, of_kind text, of_owner text, of_cell text, change int8) RETURNS void
  LANGUAGE plpgsql AS $$ BEGIN
    WITH taken AS (
      DELETE FROM tallies WHERE ctid = ANY(ARRAY(SELECT ctid FROM tallies
        WHERE tenant_id = tenant AND kind = of_kind AND owner = of_owner AND cell = of_cell FOR UPDATE SKIP LOCKED))
      RETURNING count)
    INSERT INTO tallies SELECT tenant, of_kind, of_owner, of_cell, gen_random_uuid(), change + coalesce(sum(count), 0)
    FROM taken HAVING change + coalesce(sum(count), 0) <> 0;
  END $$`;

const NAMES = String.raw`
  CREATE TABLE device_names (
    tenant_id integer NOT NULL,
    device_id integer NOT NULL,
    name text COLLATE "C" NOT NULL,
    CONSTRAINT device_names_pkey PRIMARY KEY (tenant_id, device_id)
  );
  INSERT INTO device_names SELECT tenant_id, id, name FROM devices;
  ALTER TABLE device_names ADD CONSTRAINT device_names_device_id_fkey FOREIGN KEY (tenant_id, device_id)
    REFERENCES devices(tenant_id, id) ON DELETE CASCADE;

  CREATE FUNCTION list_device_names() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO device_names SELECT tenant_id, id, name FROM new_rows;
    RETURN NULL;
  END $$;
  CREATE TRIGGER list_names AFTER INSERT ON devices REFERENCING NEW TABLE new_rows EXECUTE FUNCTION list_device_names();

  -- The four characters from each place in a name on. A shorter part of the name is the start of one of them.
  CREATE FUNCTION name_pieces(tenant int4, name text) RETURNS tsvector LANGUAGE plpgsql IMMUTABLE AS $$
  DECLARE
    folded text := lower(name COLLATE "default");
    prefix text := tenant::text || ':';
    pieces text[];
  BEGIN
    FOR place IN 1..length(folded) LOOP pieces[place] := prefix || substr(folded, place, 4); END LOOP;
    RETURN array_to_tsvector(pieces);
  END $$;
  CREATE INDEX device_names_pieces ON device_names USING gin (name_pieces(tenant_id, name))
    WITH (gin_pending_list_limit = 256);

  -- Up to "most" devices, among which are all whose names hold one of the parts unless there are that many.
  CREATE FUNCTION names_holding(tenant int4, parts text[], most int4) RETURNS TABLE (device_id int4, name text)
  LANGUAGE plpgsql SET enable_bitmapscan = on SET enable_indexscan = off AS $$ BEGIN
    PERFORM set_config('trimtab.name_pieces', string_agg(pieces, ' | '), true) FROM (
      SELECT string_agg(format('''%s:%s''%s', tenant, replace(replace(substr(part, place, 4), E'\\', E'\\\\'), '''', ''''''),
        CASE WHEN length(part) < 4 THEN ':*' END), ' & ') AS pieces
      FROM unnest(parts) given, lower(given COLLATE "default") part, generate_series(1, greatest(1, length(part) - 3)) place
      GROUP BY part) spellings;
    RETURN QUERY EXECUTE 'SELECT device_id, name FROM device_names LIMIT $1' USING most;
  END $$;

  CREATE FUNCTION is_uncomposed(name text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$ BEGIN
    RETURN CASE WHEN getdatabaseencoding() = 'UTF8' THEN name IS NOT NFC NORMALIZED ELSE false END;
  END $$;
  CREATE INDEX devices_uncomposed ON devices (tenant_id, id) WHERE is_uncomposed(name)`;

// A condition that always holds, such as "device_id <> 0", keeps an index from the queries that do not state it.
const INDEXES = `
  CREATE INDEX device_states_name ON device_states (tenant_id, profile_id, (${LISTING}), name)
    WHERE device_id <> 0 AND name <> '';
  CREATE INDEX device_states_urgency ON device_states (tenant_id, profile_id, (${LISTING}), urgency, device_id)
    WHERE device_id <> 0 AND urgency >= '-infinity';
  CREATE INDEX device_states_offset ON device_states (tenant_id, profile_id, (${LISTING}), abs_offset_ms, device_id)
    WHERE device_id <> 0 AND abs_offset_ms >= '-infinity';
  CREATE INDEX device_states_rate ON device_states (tenant_id, profile_id, (${LISTING}), abs_rate_s_per_day, device_id)
    WHERE device_id <> 0 AND abs_rate_s_per_day >= '-infinity';
  CREATE INDEX device_states_newest ON device_states (tenant_id, profile_id, (leap IS NULL), newest_at)
    WHERE newest_at >= '-infinity';
  CREATE INDEX device_states_sample ON device_states (tenant_id, profile_id, panel_rank)
    WHERE newest_at IS NOT NULL AND device_id <> 0;
  CREATE INDEX device_states_waiting ON device_states (tenant_id, profile_id,
    (CASE WHEN clock_read_at IS NOT NULL THEN 0 WHEN newest_at IS NOT NULL THEN 1 ELSE 2 END), canary_merit DESC, device_id)
    WHERE canary_merit IS NOT NULL AND wave IS NULL;
  CREATE INDEX device_states_staged ON device_states (tenant_id, rollout_id) WHERE wave > 0;
  CREATE INDEX device_states_joined ON device_states (tenant_id, rollout_id, joined_at) WHERE wave <> -1 AND outcome IS NULL;
  CREATE INDEX device_states_heard ON device_states (tenant_id, rollout_id, greatest(newest_at, joined_at))
    WHERE wave <> -2 AND outcome IS NULL;
  CREATE INDEX device_states_unserved ON device_states (tenant_id, rollout_id, canary_merit, device_id)
    WHERE wave <> -3 AND ${UNSERVED};
  CREATE INDEX device_states_unread ON device_states (tenant_id, rollout_id, clock_read_at) WHERE wave <> -4 AND ${UNSERVED};
  CREATE INDEX updates_listed ON updates (tenant_id, rollout_id, state, id) WHERE device_id <> 0;
  CREATE INDEX alerts_listed ON alerts (tenant_id, status, type, id) WHERE type <> '';
  CREATE INDEX audit_log_listed ON audit_log (tenant_id, (actor = 'service'),
    (CASE WHEN profile IS NULL THEN '' ELSE profile END), action, id);
  CREATE INDEX audit_log_actor ON audit_log (tenant_id, actor, id) WHERE actor <> 'service'`;

/** Tallies and indexes, so that counts, lists and searches need not read a whole fleet. */
export class LargeFleets1798200000000 extends ForwardOnly {
  async up(runner: QueryRunner): Promise<void> {
    const secure = (how: string) =>
      ['devices', ...TALLIED.map(({ table }) => table)]
        .map((table) => `ALTER TABLE ${table} ${how} ROW LEVEL SECURITY`)
        .join('; ');
    await runner.query(`
      ${secure('NO FORCE')};
      DROP INDEX device_states_urgency, device_states_offset, device_states_rate, device_states_waiting,
        device_states_staged, device_states_failed, alerts_active;
      ALTER TABLE device_states ADD COLUMN name text COLLATE "C", ADD COLUMN group_name text,
        ADD COLUMN served_in uuid;
      UPDATE device_states s SET name = d.name, group_name = d.group_name FROM devices d
        WHERE d.tenant_id = s.tenant_id AND d.id = s.device_id;
      ALTER TABLE device_states ALTER COLUMN name SET NOT NULL;
      ${INDEXES};
      ${NAMES};
      ${TALLIES};
      ${TALLIED.map(tallying).join('; ')};
      ${secure('FORCE')};

      ALTER TABLE tallies ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY own ON tallies USING (tenant_id = ${TENANT});

      -- Under row-level security, only a policy's own conditions may use this index, so the search is part of the
      -- policy. Adding 0 keeps the planner from reading the whole tenant by the primary key instead.
      ALTER TABLE device_names ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY append ON device_names FOR INSERT WITH CHECK (tenant_id = ${TENANT});
      CREATE POLICY own ON device_names FOR SELECT USING (tenant_id + 0 = ${TENANT}
        AND name_pieces(tenant_id, name) @@ (SELECT nullif(current_setting('trimtab.name_pieces', true), '')::tsquery))`);
  }
}
