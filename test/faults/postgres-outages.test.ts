// A Postgres that hangs, goes silent, takes no writes or has no room. The queue is in it too, as by default.
import { chmodSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stopAllClis } from '../support/cli.js';
import { eventually } from '../support/client.js';
import { alertTypes, pull } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startProxy } from '../support/tcp-proxy.js';
import {
  changed,
  expectRefit,
  hold,
  serve,
  startPostgres,
  untilWaiting,
  upload,
  within,
} from './postgres-stack.js';

const ANSWER_MS = 15_000;
let postgres;
const proxies = [];

beforeAll(async () => (postgres = await startPostgres()));
afterAll(async () => {
  await Promise.all(proxies.map((proxy) => proxy.close()));
  await stopAllClis();
  await postgres?.remove();
});

/** An API and a worker on a database of their own, behind a proxy. */
async function start(name) {
  const proxy = await startProxy(postgres.port);
  proxies.push(proxy);
  const url = await postgres.database(name);
  const [api, worker] = await Promise.all(
    ['api', 'worker'].map((role) => serve(changed(url, { port: proxy.port }), { role })),
  );
  const admin = await api.tenant(['M-1', 'M-2']);
  const fillPool = () => Promise.all(Array.from({ length: 30 }, () => admin.get('/v1/devices')));
  await fillPool();
  return { url, proxy, api, worker, admin, fillPool };
}

const statusesOf = (requests) =>
  Promise.all(requests.map(async (request) => (await within(ANSWER_MS, request)).status ?? 'no answer'));

// Most of each test is a wait for a time-out, so they run at once.
const check = test.concurrent;

check('while Postgres hangs every route gets 503 in time, and SIGTERM ends both sides', async () => {
  const { url, proxy, api, worker, admin } = await start('hanging');
  // A report has no statement time-out, and is under way when the hang begins.
  const release = await hold(url, 'LOCK device_states');
  const report = admin.send('GET', '/v1/reports/fleet');
  await untilWaiting(url);
  proxy.hang();
  await release();

  const requests = [
    report,
    api.readiness(),
    api.root.send('GET', '/metrics'),
    api.root.send('GET', '/v1/tenants'),
    ...Array.from({ length: 40 }, () => upload(admin)),
  ];
  const later = sleep(5000).then(() => statusesOf([admin.send('GET', '/v1/ota/updates')]));
  expect(new Set([...(await statusesOf(requests)), ...(await later)])).toEqual(new Set([503]));
  expect((await admin.send('GET', '/healthz')).status).toBe(200);
  await eventually(() => worker.logged(/database is not available/).length > 0, ANSWER_MS);
  expect(api.logged(/did not answer/)).toHaveLength(1);

  proxy.resume();
  await api.untilReady();
  await expectRefit(admin);

  proxy.hang();
  const ends = [api, worker].map(({ cli }) => within(30_000, cli.signal('SIGTERM')));
  expect(await Promise.all(ends)).toMatchObject([{ status: 0 }, { status: 0 }]);
});

check('when the old host goes silent, its connections are replaced and its refit is done again', async () => {
  const { url, proxy, api, worker, admin, fillPool } = await start('failover');
  const release = await hold(url, 'SELECT FROM profiles FOR NO KEY UPDATE');
  await upload(admin);
  await untilWaiting(url);
  await fillPool();
  proxy.split();
  // The new host has none of the old one's sessions.
  await query(
    postgres.url,
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'failover'",
  );
  await release();

  expect(await statusesOf([upload(admin, 'M-2')])).toEqual([503]);
  // One silent connection was enough to condemn the others.
  expect(await within(ANSWER_MS, fillPool())).toHaveLength(30);
  expect((await api.readiness()).status).toBe(200);
  await expectRefit(admin, 'M-2');
  expect(await pull(admin, 'M-1')).toHaveLength(1);
  expect(await alertTypes(admin, 'M-1')).not.toContain('refit-failed');
  expect(worker.logged(/database is not available/)).toHaveLength(1);
});

check('a read-only database gives 503, and sessions that stay read-only are replaced', async () => {
  const { url, api, worker, admin } = await start('read_only');
  const release = await hold(url, 'SELECT FROM profiles FOR NO KEY UPDATE');
  await upload(admin);
  // A session keeps the value that this had when it began.
  await query(postgres.url, 'ALTER DATABASE read_only SET default_transaction_read_only = on');
  await query(
    postgres.url,
    "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = 'read_only' AND application_name = 'trimtab'",
  );
  await release();

  await eventually(() => worker.logged(/read-only/).length > 0, 30_000);
  const refused = await Promise.all(Array.from({ length: 20 }, () => upload(admin, 'M-2')));
  expect(new Set(refused.map(({ status }) => status))).toEqual(new Set([503]));
  expect((await api.readiness()).body).toMatchObject({ status: 503, detail: 'The database is read-only' });

  await query(postgres.url, 'ALTER DATABASE read_only RESET default_transaction_read_only');
  await api.untilReady();
  await expectRefit(admin, 'M-2');
  expect(await pull(admin, 'M-1')).toHaveLength(1);
  for (const side of [api, worker]) expect(side.logged(/The database is read-only/)).toHaveLength(1);
});

// No disk is filled. Postgres's files are links to /dev/full, so its writes get the kernel's own ENOSPC.
check('a full disk is logged once, and /readyz tells until there is room', async () => {
  const { url, api, worker, admin } = await start('full_disk');
  const { clusterDir } = postgres.cluster;
  const fill = (path) => {
    rmSync(join(clusterDir, path), { force: true });
    symlinkSync('/dev/full', join(clusterDir, path));
  };
  async function fillTable(table) {
    await query(url, `TRUNCATE ${table}`);
    fill((await query(url, 'SELECT pg_relation_filepath($1) AS path', [table]))[0].path);
  }
  const temporary = 'base/pgsql_tmp';
  async function fillTemporaryFiles() {
    mkdirSync(join(clusterDir, temporary), { recursive: true });
    chmodSync(join(clusterDir, temporary), 0o777); // Under root, Postgres runs as another user.
    for (const { pid } of await query(url, "SELECT pid FROM pg_stat_activity WHERE datname = 'full_disk'"))
      for (let file = 0; file < 30; file++) fill(`${temporary}/pgsql_tmp${pid}.${file}`);
  }

  await fillTable('calibrations');
  await upload(admin);
  await eventually(() => worker.logged(/No space left on device/).length > 0, 20_000);

  await fillTable('audit_log');
  for (let i = 0; i < 5; i++)
    expect((await admin.send('POST', '/v1/keys', { role: 'viewer' })).status).toBe(503);
  const full = { status: 503, detail: "The database's disk is full" };
  expect((await api.readiness()).body).toMatchObject(full);

  // With no request to fail, as behind a load balancer, it still knows.
  for (const endMs = Date.now() + 12_000; Date.now() < endMs; await sleep(300)) await fillTemporaryFiles();
  expect((await api.readiness()).body).toMatchObject(full);

  await query(url, 'TRUNCATE calibrations, audit_log');
  rmSync(join(clusterDir, temporary), { recursive: true });
  await api.untilReady();
  await admin.settle();
  expect(await pull(admin, 'M-1')).toHaveLength(1);
  for (const side of [api, worker]) expect(side.logged(/No space left on device/)).toHaveLength(1);
  await eventually(() => api.logged(/has room again/).length === 1, 5000);
});
