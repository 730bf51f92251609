// Time-outs: what they end, and what they must leave alone.
import { prepareDatabase, sql, withDatabase } from '#fleet';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnCli, stopAllClis } from '../support/cli.js';
import { Client, eventually } from '../support/client.js';
import { alertTypes, pull } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startProxy } from '../support/tcp-proxy.js';
import {
  changed,
  expectRefit,
  hold,
  samplesOf,
  serve,
  startPostgres,
  untilWaiting,
  upload,
  within,
} from './postgres-stack.js';

let postgres;

beforeAll(async () => (postgres = await startPostgres()));
afterAll(async () => {
  await stopAllClis();
  await postgres?.remove();
});

/** A database whose owner has set time-outs that are far shorter than the service's own. */
async function impatientDatabase(name) {
  const url = await postgres.database(name);
  for (const limit of ['statement_timeout', 'lock_timeout'])
    await query(url, `ALTER DATABASE ${name} SET ${limit} = '2s'`);
  return url;
}

const pendingAt = async (url) =>
  (await query(url, 'SELECT DISTINCT name FROM pending_marks JOIN devices d ON d.id = device_id')).map(
    (row) => row.name,
  );

// Most of each test is a wait for a time-out, so they run at once, each on a database of its own.
test.concurrent(
  'an API that vanishes in mid-transaction holds up only the tenants it was serving',
  async () => {
    const url = await postgres.database('vanishing');
    const proxy = await startProxy(postgres.port);
    try {
      const [lost, other] = await Promise.all([
        serve(changed(url, { port: proxy.port }), { role: 'api' }),
        serve(url),
      ]);
      const [first, second, counted, bystander] = await Promise.all([1, 2, 3, 4].map(() => other.tenant()));
      // At so low a limit, every request writes the tenant's count.
      await other.root.succeed('PATCH', `/v1/tenants/${counted.id}`, { requestsPerMinute: 1000 });

      // The uploads have stored their samples, and the third request is counting, when the API goes.
      const release = await hold(
        url,
        `LOCK pending_marks IN SHARE MODE; SELECT FROM tenants WHERE public_id = '${counted.id}' FOR NO KEY UPDATE`,
      );
      const victims = [first, second, counted];
      for (const { key } of victims) upload(new Client(lost.url, key)).catch(() => undefined);
      const stuck = `SELECT FROM pg_stat_activity WHERE datname = 'vanishing' AND wait_event_type = 'Lock'
      AND query ~ 'INSERT INTO pending_marks|counted_minute'`;
      await eventually(async () => (await query(url, stuck)).length === 3);
      proxy.split();
      await lost.cli.signal('SIGKILL');
      await release();

      let answered = 0;
      const retries = victims.flatMap((admin) =>
        Array.from({ length: 12 }, () => upload(admin).finally(() => answered++)),
      );
      await untilWaiting(url, 6);
      await sleep(300);
      expect(await within(15_000, upload(bystander))).toMatchObject({ status: 202 });
      expect((await other.readiness()).status).toBe(200);
      expect(answered).toBe(0);

      const statuses = (await Promise.all(retries)).map(({ status }) => status);
      expect(statuses).toContain(503);
      expect(statuses.filter((status) => status !== 503 && status !== 202)).toEqual([]);
      for (const admin of victims) {
        await eventually(async () => (await upload(admin)).status === 202, 30_000);
        await expectRefit(admin);
      }
      // Once by the API, and perhaps once by the worker beside it.
      expect([1, 2]).toContain(other.logged(/is timing out/).length);
    } finally {
      await proxy.close();
    }
  },
);

test.concurrent('devices whose refit times out stay pending, and hold up no others', async () => {
  const url = await impatientDatabase('refits');
  const service = await serve(url);
  const names = ['M-1', 'M-2', 'M-3', 'M-4'];
  const admin = await service.tenant([...names, 'M-5', 'M-6']);

  // Every batch with M-2 in it runs into the statement time-out.
  await query(
    url,
    `CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       PERFORM pg_sleep(60) FROM devices WHERE id = NEW.device_id AND name = 'M-2'; RETURN NEW; END $$;
     CREATE TRIGGER dawdle BEFORE UPDATE ON device_states FOR EACH ROW EXECUTE FUNCTION dawdle()`,
  );
  await admin.post('/v1/telemetry', { samples: names.flatMap(samplesOf) });
  await eventually(async () => (await pull(admin)).length === 3, 40_000);
  await upload(admin, 'M-5');
  await eventually(async () => (await pull(admin, 'M-5')).length === 1, 40_000);
  expect(await pendingAt(url)).toEqual(['M-2']);

  await query(
    url,
    'CREATE OR REPLACE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$',
  );
  await admin.settle();
  expect(await pull(admin, 'M-2')).toHaveLength(1);
  expect(await alertTypes(admin, 'M-2')).not.toContain('refit-failed');
});

test.concurrent('a refit that waits too long for a lock is done once the lock is free', async () => {
  const url = await postgres.database('locked');
  const service = await serve(url);
  const admin = await service.tenant();
  const release = await hold(url, 'SELECT FROM profiles FOR NO KEY UPDATE');
  try {
    await upload(admin);
    await eventually(() => service.logged(/lock timeout/).length > 0, 20_000);
    expect(await pendingAt(url)).toEqual(['M-1']);
  } finally {
    await release();
  }
  await admin.settle();
  expect(await pull(admin)).toHaveLength(1);
  expect(await alertTypes(admin, 'M-1')).not.toContain('refit-failed');
});

test.concurrent('a process may compute inside its transaction for longer than one may be idle', async () => {
  const url = await postgres.database('computing');
  await prepareDatabase(url);
  const [{ allowedS }] = await withDatabase(url, (database) =>
    database.forTenant(1, async (tx) => {
      const read = sql`SELECT setting::int4 / 1000 AS "allowedS" FROM pg_settings WHERE name = 'idle_in_transaction_session_timeout'`;
      await sleep((await tx.rows(read))[0].allowedS * 1000 + 2000);
      return tx.rows(read);
    }),
  );
  expect(allowedS).toBe(15);
});

test.concurrent('long work outlasts the time-outs that end an ordinary request', async () => {
  const url = await impatientDatabase('long_work');
  const service = await serve(url);
  const [admin, leaving] = [await service.tenant(), await service.tenant()];
  await expectRefit(admin);

  // A statement that waits for a lock stands in for one that has much to do.
  async function slowed(lock, forMs, start, at = url) {
    const release = await hold(at, lock);
    const work = start();
    await Promise.race([work, untilWaiting(at)]);
    await sleep(forMs);
    await release();
    return work;
  }
  const paths = ['/v1/devices', '/v1/reports/fleet', '/v1/reports/sync-plan'];
  const answers = await slowed('LOCK device_states', 3000, () =>
    Promise.all(paths.map((path) => admin.send('GET', path))),
  );
  expect(answers.map(({ status }) => status)).toEqual([503, 200, 200]);

  // Longer, too, than a connection may be silent.
  const deleted = await slowed('LOCK sample_blocks IN SHARE MODE', 12_000, () =>
    service.root.send('DELETE', `/v1/tenants/${leaving.id}`),
  );
  expect(deleted.status).toBe(204);

  await service.cli.signal('SIGTERM');
  const file = join(postgres.cluster.dataDir, 'long.backup.gz');
  const run = (DATABASE_URL, ...args) => spawnCli(args, { DATABASE_URL }).ended;
  const copy = await impatientDatabase('long_copy');
  const migrating = "SELECT pg_advisory_xact_lock(hashtext('trimtab migrations'))";
  const ends = [
    await slowed(`${migrating}; LOCK migrations`, 2500, () => prepareDatabase(url)),
    await slowed('LOCK sample_blocks', 2500, () => run(url, 'backup', file)),
    await slowed(migrating, 2500, () => run(copy, 'restore', file), copy),
  ];
  expect(ends).toMatchObject([undefined, { status: 0 }, { status: 0 }]);
});
