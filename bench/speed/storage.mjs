// What an update and a device take on disk, after simulated meters have run in closed loop with the service.
import { ApiClient, Charger, createFleet, Gateway, withSensor } from '#simulator';
import pg from 'pg';
import { withStack } from './stack.mjs';

const DAYS = 36;
const OF_UPDATES = ['updates', 'calibrations', 'audit_log'];
const OF_DEVICES = ['devices', 'device_states'];
const TABLES = [...OF_UPDATES, ...OF_DEVICES];

const CHARGER = { part: 'bq25188', ntc: { r25: 10_000, beta: 3435 }, window: { minC: -2, maxC: 50 } };
const TABLE_MODE = [{ rtc: { mode: 'table' } }];

/** Simulated days pass faster than autovacuum wakes, so a run vacuums once in each of them, or never. */
const CASES = {
  'table mode': { design: TABLE_MODE },
  'table mode, never vacuumed': { design: TABLE_MODE, vacuums: false },
  'fixed mode': { design: [{ rtc: { mode: 'fixed' } }] },
  'table mode, sensor and charger': {
    design: [
      withSensor('s1c17w18', { slopePct: 4, referenceEveryHours: 24 }),
      { rtc: { part: 's1c17w18', mode: 'table' } },
    ],
    charger: CHARGER,
  },
};

function fleetOf(meters, { design, charger }) {
  const [{ profile, peripherals = [] }] = design;
  const withCharger = charger && {
    profile: { ...profile, charger },
    peripherals: [...peripherals, (random) => new Charger(charger, random)],
  };
  return createFleet({ meters }, ...design, withCharger ?? {});
}

async function bytesByTable(database) {
  const { rows } = await database.query(
    'SELECT name, pg_total_relation_size(name)::float8 AS bytes FROM unnest($1::text[]) name',
    [TABLES],
  );
  return Object.fromEntries(rows.map(({ name, bytes }) => [name, bytes]));
}

async function measure(stack, database, meters, { vacuums = true, ...fleet }) {
  const { url, key } = await stack.tenant();
  for (const table of TABLES) await database.query(`ALTER TABLE ${table} SET (autovacuum_enabled = off)`);
  const empty = await bytesByTable(database);
  const gateway = new Gateway(new ApiClient(url, key), fleetOf(meters, fleet));
  await gateway.install();
  await gateway.run(DAYS, () => vacuums && database.query(`VACUUM ${TABLES.join(', ')}`));

  const left = await bytesByTable(database);
  await database.query(`VACUUM FULL ${TABLES.join(', ')}`);
  const compacted = await bytesByTable(database);
  const { rows } = await database.query(
    'SELECT count(*)::int4 AS updates, count(verdict)::int4 AS judged FROM updates',
  );
  const [{ updates, judged }] = rows;
  const each = (sizes, tables, count) => {
    const parts = tables.map((table) => Math.round((sizes[table] - empty[table]) / count));
    return `${parts.reduce((sum, bytes) => sum + bytes)} B (${parts.join(' + ')})`;
  };
  return {
    counts: `${updates} updates, ${judged} with a verdict`,
    rows: [
      ['  an update, as the run left it', each(left, OF_UPDATES, updates)],
      ['  an update, without dead row versions', each(compacted, OF_UPDATES, updates)],
      ['  a device, as the run left it', each(left, OF_DEVICES, meters)],
      ['  a device, without dead row versions', each(compacted, OF_DEVICES, meters)],
    ],
  };
}

/** Gives rows of [what, figure], for a tenth of `devices`. Sizes include indexes, less those of the empty tables. */
export async function storage(devices, names = Object.keys(CASES)) {
  const all = [
    ['an update is', OF_UPDATES.join(' + ')],
    ['a device is', OF_DEVICES.join(' + ')],
  ];
  for (const name of names) {
    const { counts, rows } = await withStack('postgres', async (stack) => {
      await stack.serve();
      const database = new pg.Client(stack.databaseUrl);
      await database.connect();
      return measure(stack, database, devices / 10, CASES[name]).finally(() => database.end());
    });
    all.push([name, counts], ...rows);
  }
  return all;
}
