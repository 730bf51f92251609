import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { EmbeddedPostgres } from '../../apps/cli/src/postgres/index.js';
import { spawnCli } from '../support/cli.js';
import { Client } from '../support/client.js';
import { ack, addMeters, day, drifting, pull, report } from '../support/fleet.js';
import { createDatabase, createOwnedDatabase, query } from '../support/postgres.js';
import { startService } from '../support/service.js';

// What COPY must escape, and what looks like the end of a section.
const ODD_NAME = '\\. Größe "温度" \\N';

let home, file, original, admin, contents;
const databases = [];
const trimtab = (env, ...args) => spawnCli(args, env).ended;
const success = { status: 0, stderr: '' };

/** A restore counts afresh, so it is the sums that must be the same. */
const SUMS = `(SELECT tenant_id, kind, owner, cell, sum(count) FROM tallies GROUP BY 1, 2, 3, 4 HAVING sum(count) <> 0)`;

async function newDatabase(create = createDatabase) {
  databases.push(await create());
  return databases.at(-1);
}

/** Every row of every table and the walls around it, by way of the catalogue and not the entities. */
async function readAll(url) {
  const all = {};
  const tables = `SELECT relname AS name, relforcerowsecurity AS walled FROM pg_class
                  WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'`;
  for (const { name, walled } of await query(url, tables)) {
    const rows = await query(
      url,
      `SELECT t::text AS row FROM ${name === 'tallies' ? SUMS : name} t ORDER BY 1`,
    );
    all[name] = { walled, rows: rows.map(({ row }) => row) };
  }
  const sequences = `SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = 'public' ORDER BY 1`;
  return { ...all, sequences: await query(url, sequences) };
}

beforeAll(async () => {
  home = await mkdtemp(join(tmpdir(), 'trimtab backup '));
  file = join(home, 'fleet.backup.gz');
  original = await newDatabase(createOwnedDatabase);
  const service = await startService({ config: { databaseUrl: original.ownerUrl } });
  for (const name of ['Northgrid', ODD_NAME]) {
    admin = await service.tenant(name);
    await addMeters(admin, ['M-1', ODD_NAME]);
    await report(admin, [
      ...drifting('M-1', { ratePpm: 60.123456789, toDay: 5 }),
      ...drifting(ODD_NAME, { ratePpm: -20, toDay: 5, vdd: 3.3 }),
    ]);
    await ack(admin, (await pull(admin, 'M-1'))[0], 'applied', day(5));
  }
  await service.stop();
  contents = await readAll(original.url);
  expect(await trimtab({ DATABASE_URL: original.ownerUrl }, 'backup', file)).toMatchObject(success);
});
afterAll(async () => {
  await Promise.all(databases.map((database) => database.drop()));
  await rm(home, { recursive: true, force: true });
});

test('a private backup goes from an outside database to an embedded one and back, row for row', async () => {
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(contents.updates.rows.length).toBeGreaterThanOrEqual(4);

  const embedded = { TRIMTAB_DATA_DIR: join(home, 'data') };
  expect(await trimtab(embedded, 'restore', file)).toMatchObject(success);
  const postgres = await EmbeddedPostgres.start({ dataDir: embedded.TRIMTAB_DATA_DIR, roles: ['api'] });
  const second = join(home, 'second.gz');
  try {
    expect(await readAll(postgres.url)).toEqual(contents);
    expect(await trimtab(embedded, 'backup', second)).toMatchObject(success);
  } finally {
    await postgres.stop();
  }

  const outside = await newDatabase(createOwnedDatabase);
  expect(await trimtab({ DATABASE_URL: outside.ownerUrl }, 'restore', second)).toMatchObject(success);
  expect(await readAll(outside.url)).toEqual(contents);

  const service = await startService({ config: { databaseUrl: outside.ownerUrl } });
  try {
    const restored = new Client(service.url, admin.key);
    await addMeters(restored, ['M-2']);
    await report(restored, drifting('M-2', { ratePpm: 30, toDay: 5 }));
    expect(await pull(restored, 'M-2')).toHaveLength(1);
  } finally {
    await service.stop();
  }
});

test('a database that has tenants is not overwritten', async () => {
  const { status, stderr } = await trimtab({ DATABASE_URL: original.ownerUrl }, 'restore', file);
  expect([status, stderr]).toEqual([1, expect.stringContaining('already has tenants')]);
  expect(await readAll(original.url)).toEqual(contents);
});

const edited = (from, to) => (bytes) => gzipSync(gunzipSync(bytes).toString().replace(from, to));

test.each([
  ['something else', () => 'device,at\n', /not a Trimtab backup/],
  ['cut short', edited(/\{"complete.*\n/, ''), /Nothing was restored.*cut short/],
  ['of a newer release', edited('"migrations":[', '"migrations":["Later1999999999999",'), /newer release/],
  [
    'damaged',
    (bytes) => bytes.fill(0, bytes.length - 8, bytes.length - 4),
    /Nothing was restored|not a Trimtab/,
  ],
])('a file that is %s restores nothing', async (_, spoil, message) => {
  const [spoiled, { url }] = [join(home, randomUUID()), await newDatabase()];
  await writeFile(spoiled, spoil(await readFile(file)));
  const { status, stderr } = await trimtab({ DATABASE_URL: url }, 'restore', spoiled);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(await readAll(url)).toEqual({ sequences: [] });
});

test('a folder without a database is not backed up, and an earlier file outlives a failure', async () => {
  const [nowhere, before] = [join(home, 'nowhere'), await readFile(file)];
  expect((await trimtab({ TRIMTAB_DATA_DIR: nowhere }, 'backup', file)).stderr).toMatch(/no database in/);
  expect(existsSync(nowhere)).toBe(false);
  const empty = await newDatabase();
  expect((await trimtab({ DATABASE_URL: empty.url }, 'backup', file)).stderr).toMatch(/no Trimtab tables/);
  expect(await readFile(file)).toEqual(before);
});
