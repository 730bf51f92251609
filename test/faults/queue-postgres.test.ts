import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/client.js';
import { hasPgBouncer, startPgBouncer } from '../support/pgbouncer.js';
import { query } from '../support/postgres.js';
import { startProxy } from '../support/tcp-proxy.js';
import { HEALTHY, refusal, Scene } from './queue-scene.js';

const withPgBouncer = hasPgBouncer ? test.concurrent : test.skip;
const OTHERS = 'FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';

/** A queue and its worker behind a proxy, once they have done a job. */
async function startTicking(scene: Scene, port = Number(new URL(scene.databaseUrl).port)) {
  const url = new URL(scene.databaseUrl);
  const proxy = await startProxy(port);
  scene.atEnd(proxy.close);
  url.port = `${proxy.port}`;
  const child = scene.spawn([], { DATABASE_URL: url.href }, join(__dirname, 'queue-process.mjs'));
  const listeners = async () =>
    (await query(scene.databaseUrl, `SELECT pid ${OTHERS} AND query ~ 'LISTEN'`)).map(({ pid }) => pid);
  async function expectJobDone() {
    const fromMs = Date.now();
    await eventually(() => child.output.stdout.split('\n').some((addedAtMs) => Number(addedAtMs) > fromMs));
  }
  await expectJobDone();
  await eventually(async () => (await listeners()).length > 0);
  return { ...child, proxy, listeners, expectJobDone };
}

test.concurrent(
  'the queue comes back after Postgres hangs, and SIGTERM ends it during a hang',
  Scene.of(async (scene) => {
    const ticking = await startTicking(scene);
    ticking.proxy.hang();
    await ticking.logged(/No answer.*queue is not reachable/);
    ticking.proxy.resume();
    await ticking.expectJobDone();
    await ticking.logged(/reachable again/);

    ticking.proxy.hang();
    await ticking.expectCleanStop();
  }),
);

test.concurrent(
  'the queue works and listens again after its connections go silent for good',
  Scene.of(async (scene) => {
    const ticking = await startTicking(scene);
    const lost = await ticking.listeners();
    ticking.proxy.split();
    await ticking.logged(/not reachable[^]*reachable again/);
    await ticking.expectJobDone();
    await eventually(async () => (await ticking.listeners()).some((pid) => !lost.includes(pid)));

    ticking.proxy.split();
    await ticking.expectCleanStop();
  }),
);

test.concurrent(
  'a worker listens again after only its listening connection goes silent',
  Scene.of(async (scene) => {
    const silencers = new Set<() => void>();
    const firewall = createServer((client) => {
      const server = connect(Number(new URL(scene.databaseUrl).port), '127.0.0.1');
      for (const socket of [client, server]) socket.on('error', () => undefined);
      client.pipe(server).pipe(client);
      client.on('data', (bytes) => bytes.includes('LISTEN') && silencers.add(() => server.unpipe(client)));
    }).listen(0, '127.0.0.1');
    scene.atEnd(() => firewall.close());
    await once(firewall, 'listening');

    const ticking = await startTicking(scene, firewall.address().port);
    const lost = await ticking.listeners();
    for (const silence of silencers) silence();
    await ticking.logged(/No answer/);
    await eventually(async () => (await ticking.listeners()).some((pid) => !lost.includes(pid)));
    await ticking.expectJobDone();
  }),
);

test.concurrent(
  'the queue comes back after a read-only spell, and logs no cause twice',
  Scene.of(async (scene) => {
    const ticking = await startTicking(scene);
    const database = new URL(scene.databaseUrl).pathname.slice(1);
    // A session keeps the setting that it began with, so those of the spell stay read-only after it.
    const setReadOnly = (value) =>
      query(
        process.env.TEST_DATABASE_URL,
        `ALTER DATABASE ${database} SET default_transaction_read_only = ${value}`,
      );
    await setReadOnly('on');
    await query(scene.databaseUrl, `SELECT pg_terminate_backend(pid) ${OTHERS}`);
    await ticking.logged(/read-only transaction/);
    await sleep(2000); // Long enough for several attempts.
    await setReadOnly('off');
    await ticking.expectJobDone();
    await ticking.logged(/reachable again/);
    const causes = ticking.output.stderr.match(/"cause":".*?"/g);
    expect(causes).toEqual([...new Set(causes)]);
    await ticking.expectCleanStop();
  }),
);

withPgBouncer(
  'the service works behind PgBouncer in session mode',
  Scene.of(async (scene) => {
    const pooler = await startPgBouncer(scene.databaseUrl);
    scene.atEnd(pooler.stop);
    const service = await scene.serve({ DATABASE_URL: pooler.url });
    await scene.expectWork(service);
    expect(await service.health()).toEqual(HEALTHY);
    await service.expectCleanStop();
  }),
);

withPgBouncer(
  'a pool in transaction mode is refused, with what to set',
  Scene.of(async (scene) => {
    const pooler = await startPgBouncer(scene.databaseUrl, 'transaction');
    scene.atEnd(pooler.stop);
    const { ended } = scene.spawn(['serve'], { DATABASE_URL: pooler.url });
    expect(await ended).toEqual(refusal(/DATABASE_URL.*session mode/));
  }),
);

test.concurrent(
  "options in DATABASE_URL hold for the queue too, and their search_path for the service's tables",
  Scene.of(async (scene) => {
    await query(scene.databaseUrl, 'CREATE SCHEMA fleet');
    const url = new URL(scene.databaseUrl);
    url.searchParams.set('options', '-c search_path=fleet -c application_name=mine');
    await scene.expectWork(await scene.serve({ DATABASE_URL: url.href }));
    expect(await query(scene.databaseUrl, 'SELECT name FROM fleet.devices')).toEqual([{ name: 'M-1' }]);
    expect(
      await query(scene.databaseUrl, `SELECT DISTINCT application_name ${OTHERS} AND query ~ 'LISTEN'`),
    ).toEqual([{ application_name: 'mine' }]);
  }),
);
