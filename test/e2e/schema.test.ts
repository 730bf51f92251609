import { prepareDatabase, sql, trusted, withDatabase, withDataSource } from '#fleet';
import { addMeters, drifting, report } from '../support/fleet.js';
import { createDatabase, createOwnedDatabase, query } from '../support/postgres.js';
import { startService } from '../support/service.js';

describe('migrations', () => {
  let database;
  beforeAll(async () => (database = await createDatabase()));
  afterAll(() => database.drop());

  test('run once when several processes start together', async () => {
    await Promise.all([1, 2, 3, 4].map(() => prepareDatabase(database.url)));
    const names = (await query(database.url, 'SELECT name FROM migrations')).map((row) => row.name);
    expect(names.length).toBeGreaterThan(0);
    expect(new Set(names).size).toBe(names.length);
  });

  test('give exactly the schema that the entities describe', async () => {
    const { upQueries } = await withDataSource(database.url, (source) =>
      source.driver.createSchemaBuilder().log(),
    );
    expect(upQueries.map((missing) => missing.query)).toEqual([]);
  });

  test('refuse a schema from a newer release', async () => {
    await query(
      database.url,
      `INSERT INTO migrations (timestamp, name) VALUES (1999999999999, 'Later1999999999999')`,
    );
    await expect(prepareDatabase(database.url)).rejects.toThrow(/newer release.*Later/);
  });
});

describe.each(['a superuser', 'an ordinary owner'])('row-level security, logged in as %s', (login) => {
  let database, service, url, tables, tenantIds;

  beforeAll(async () => {
    database = await createOwnedDatabase();
    url = login === 'a superuser' ? database.url : database.ownerUrl;
    service = await startService({ config: { databaseUrl: url } });
    for (const name of ['A', 'B']) {
      const admin = await service.tenant(name);
      await addMeters(admin, ['M-1']);
      await report(admin, drifting('M-1', { ratePpm: 60, toDay: 5 }));
    }
    tenantIds = (await query(database.url, 'SELECT id FROM tenants ORDER BY id')).map((row) => row.id);
    tables = await query(
      database.url,
      `SELECT relname AS name, relrowsecurity AND relforcerowsecurity AS walled FROM pg_class
       WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname <> 'migrations'`,
    );
  });
  afterAll(async () => {
    await service.stop();
    await database.drop();
  });

  const asFirst = (statement) =>
    withDatabase(url, (db) => db.forTenant(tenantIds[0], (tx) => tx.rows(statement)));

  test('covers every table', () => {
    expect(tables.filter((table) => !table.walled)).toEqual([]);
  });

  test('a query with no filter sees its own tenant alone, and with no tenant nothing', async () => {
    const owned = tables
      .map((table) => table.name)
      .filter((name) => !['tenants', 'root_key', 'service_totals'].includes(name));
    const seenIn = (names) => trusted(names.map((name) => `SELECT tenant_id FROM ${name}`).join(' UNION '));
    expect(await asFirst(seenIn(owned))).toEqual([{ tenant_id: tenantIds[0] }]);
    const fleetData = seenIn([
      'profiles',
      'devices',
      'device_states',
      'sample_blocks',
      'updates',
      'alerts',
      'audit_log',
      'identity_providers',
      'tariffs',
      'report_parts',
    ]);
    expect(await withDatabase(url, (db) => db.forSystem((tx) => tx.rows(fleetData)))).toEqual([]);
  });

  test("a row cannot be written in another tenant's name", async () => {
    await expect(
      asFirst(sql`INSERT INTO sample_blocks VALUES (${tenantIds[1]}, 1, now(), now(), now(), 0, '')`),
    ).rejects.toThrow(/row-level security/);
  });

  test('the audit log cannot be changed or deleted', async () => {
    expect((await asFirst(sql`SELECT id FROM audit_log`)).length).toBeGreaterThan(0);
    expect(await asFirst(sql`UPDATE audit_log SET actor = 'x' RETURNING id`)).toEqual([]);
    expect(await asFirst(sql`DELETE FROM audit_log RETURNING id`)).toEqual([]);
  });
});
