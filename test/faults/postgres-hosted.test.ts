// Postgres as hosting firms give it: a login that is no superuser, a pooler in front, and a private authority.
import { prepareDatabase, sql, withDatabase } from '#fleet';
import { execFileSync } from 'node:child_process';
import { chownSync } from 'node:fs';
import { join } from 'node:path';
import { spawnCli, stopAllClis } from '../support/cli.js';
import { eventually } from '../support/client.js';
import { startPgBouncer, hasPgBouncer } from '../support/pgbouncer.js';
import { query } from '../support/postgres.js';
import { changed, expectRefit, serve, startPostgres, upload } from './postgres-stack.js';

let postgres;

beforeAll(async () => (postgres = await startPostgres()));
afterEach(stopAllClis);
afterAll(() => postgres?.remove());

const run = (DATABASE_URL, ...args) => spawnCli(args, { DATABASE_URL, PORT: '0' }).ended;

describe('a login with CREATEROLE and BYPASSRLS', () => {
  /** The URL of a new login, on a database that it owns. */
  async function login(name, rights = 'CREATEROLE BYPASSRLS') {
    await query(postgres.url, `CREATE ROLE ${name} LOGIN ${rights} PASSWORD 'secret'`);
    return changed(await postgres.database(name, name), { username: name, password: 'secret' });
  }

  /** Gives the role that the service works as, once row-level security is seen to bind it. */
  async function confinedRole(url) {
    await prepareDatabase(url);
    await query(url, "INSERT INTO service_totals VALUES ('hidden from tenants', 1)");
    const [{ role, seen }] = await withDatabase(url, (database) =>
      database.forTenant(1, (tx) =>
        tx.rows(sql`SELECT current_user AS role, count(*) AS seen FROM service_totals`),
      ),
    );
    expect(seen).toBe(0);
    return role;
  }

  test('works where an earlier start made the role and could not take it on', async () => {
    const url = await login('first');
    await query(url, 'CREATE ROLE trimtab_service NOLOGIN');
    expect(await confinedRole(url)).toBe('trimtab_service');
  });

  test("works where the role is another login's", async () => {
    const url = await login('second');
    await expectRefit(await (await serve(url)).tenant());
    expect(await confinedRole(url)).toMatch(/^trimtab_service_\w+$/);
  });

  test('finds its tables in a schema that is named after it', async () => {
    const url = await login('third');
    await query(url, 'CREATE SCHEMA third');
    expect(await confinedRole(url)).toMatch(/^trimtab_service_/);
  });

  test('without CREATEROLE is told what to ask for, which works', async () => {
    const url = await login('fourth', 'BYPASSRLS');
    const refusal = await prepareDatabase(url).catch((error) => error.message);
    await query(postgres.url, /GRANT trimtab_service TO \w+/.exec(refusal)[0]);
    expect(await confinedRole(url)).toBe('trimtab_service');
  });

  test('works on a server that has no such role yet', async () => {
    for (const name of ['first', 'fourth']) await query(postgres.url, `DROP DATABASE IF EXISTS ${name}`);
    await query(postgres.url, 'DROP ROLE trimtab_service');
    expect(await confinedRole(await login('fifth'))).toBe('trimtab_service');
  });
});

describe('the service, its migrations, backup and restore', () => {
  async function expectBackup(url, copyUrl) {
    const file = join(postgres.cluster.dataDir, 'backup.gz');
    expect(await run(url, 'backup', file)).toMatchObject({ status: 0 });
    expect(await run(copyUrl, 'restore', file)).toMatchObject({ status: 0 });
    expect(await query(copyUrl, 'SELECT state FROM updates')).toEqual([{ state: 'due' }]);
  }

  (hasPgBouncer ? test : test.skip)('work through PgBouncer in session mode', async () => {
    const bouncer = await startPgBouncer(await postgres.database('pooled'));
    try {
      const service = await serve(bouncer.url);
      const admin = await service.tenant(['M-1', 'M-2']);
      await expectRefit(admin);
      await postgres.database('pooled_copy');
      await expectBackup(bouncer.url, changed(bouncer.url, { pathname: 'pooled_copy' }));

      const refused = await run(changed(bouncer.url, { search: 'options=-cwork_mem%3D8MB' }), 'serve');
      expect(refused.stderr).toMatch(/unsupported startup parameter.*ALTER ROLE/);

      // PgBouncer hands the same read-only sessions out again, unless it is made to close them.
      await query(postgres.url, 'ALTER DATABASE pooled SET default_transaction_read_only = on');
      await query(
        postgres.url,
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = 'pooled'",
      );
      await eventually(async () => /read-only/.test((await service.readiness()).body.detail), 20_000);
      await Promise.all(Array.from({ length: 10 }, () => upload(admin, 'M-2')));
      await query(postgres.url, 'ALTER DATABASE pooled RESET default_transaction_read_only');
      await eventually(async () => (await upload(admin, 'M-2')).status === 202, 40_000);
      const pending = async () => (await admin.send('GET', '/v1/status')).body.pendingDevices;
      await eventually(async () => (await pending()) === 0, 40_000);
    } finally {
      await stopAllClis();
      await bouncer.stop();
    }
  });

  test('work with options in the URL, and keep to the schema that these name', async () => {
    const urls = [];
    for (const name of ['optioned', 'optioned_copy']) {
      const url = await postgres.database(name);
      await query(url, 'CREATE SCHEMA fleet');
      urls.push(changed(url, { search: 'options=-c%20search_path%3Dfleet%20-c%20timezone%3DAsia/Tokyo' }));
    }
    await expectRefit(await (await serve(urls[0])).tenant());
    await expectBackup(urls[0], urls[1]);
    expect(await query(urls[0], "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  });
});

describe('a certificate from a private authority', () => {
  let url, authority;

  beforeAll(async () => {
    const { clusterDir, account } = postgres.cluster;
    const openssl = (words) => execFileSync('openssl', words.split(' '), { cwd: clusterDir, stdio: 'pipe' });
    const issue = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';
    openssl(`${issue} -subj /CN=Authority -keyout ca.key -out ca.pem`);
    openssl(
      `${issue} -subj /CN=Database -keyout server.key -out server.crt -CA ca.pem -CAkey ca.key -addext subjectAltName=DNS:localhost`,
    );
    if (account) chownSync(join(clusterDir, 'server.key'), account.uid, account.gid);
    authority = join(clusterDir, 'ca.pem');
    url = changed(await postgres.database('encrypted'), { hostname: 'localhost' });
    await query(url, 'ALTER SYSTEM SET ssl = on');
    await query(url, 'SELECT pg_reload_conf()');
    await eventually(() => query(`${url}?sslmode=no-verify`, 'SELECT').catch(() => undefined));
  });

  /** The settings that an error names, with the authority's file filled in. */
  const adviceIn = ({ stderr }) =>
    [...stderr.matchAll(/"(\S*sslmode=\S+)"/g)].map(([, search]) =>
      search.replace('/path/to/ca.pem', authority),
    );

  test('is refused with two settings to choose from, and each works', async () => {
    const refused = await run(`${url}?sslmode=require`, 'serve');
    expect(refused.status).toBe(1);
    const [checked, unchecked] = adviceIn(refused);
    expect([checked, unchecked]).toEqual([
      `sslmode=verify-full&sslrootcert=${authority}`,
      'sslmode=no-verify',
    ]);
    expect(adviceIn(await run(`${url}?sslmode=require`, 'backup', '-'))).toEqual([checked, unchecked]);

    await expectRefit(await (await serve(`${url}?${checked}`)).tenant());
    const plain = `SELECT FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)
      WHERE datname = 'encrypted' AND backend_type = 'client backend' AND NOT ssl`;
    expect(await query(`${url}?${unchecked}`, plain)).toEqual([]);
    expect(await run(`${url}?${unchecked}`, 'tenant', 'list')).toMatchObject({ status: 0 });
  });

  test('for another host name is refused with a setting that works', async () => {
    const byAddress = changed(url, { hostname: '127.0.0.1' });
    const refused = await run(`${byAddress}?sslmode=verify-full&sslrootcert=${authority}`, 'tenant', 'list');
    expect(adviceIn(refused)).toEqual([`uselibpqcompat=true&sslmode=verify-ca&sslrootcert=${authority}`]);
    expect(await run(`${byAddress}?${adviceIn(refused)[0]}`, 'tenant', 'list')).toMatchObject({ status: 0 });
  });
});
