import { join } from 'node:path';
import pg from 'pg';
import { eventually } from '../support/client.js';
import { addMeters, drifting } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { hasRedis } from '../support/redis.js';
import { HEALTHY, refusal, Scene } from './queue-scene.js';
import { startNode } from './redis-servers.js';

const withRedis = hasRedis ? test.concurrent : test.skip;

test.concurrent(
  'a busy worker is healthy, and answers neither for a frozen worker nor for an API',
  Scene.of(async (scene) => {
    const [api, frozen] = await Promise.all([
      scene.serve({}, '--role', 'api'),
      scene.serve({ TRIMTAB_WORKER_NAME: 'second: frozen' }, '--role', 'worker'),
    ]);
    void frozen.signal('SIGSTOP');
    expect(await api.health()).toEqual(HEALTHY);
    const busy = await scene.serve({}, '--role', 'worker');

    // Three tenants' refits take all of the worker's places, and wait for the audit log.
    const admins = [await scene.tenant(api), await scene.tenant(api), await scene.tenant(api)];
    for (const admin of admins) await addMeters(admin, ['M-1']);
    const blocker = new pg.Client(scene.databaseUrl);
    await blocker.connect();
    scene.atEnd(() => blocker.end());
    await blocker.query('BEGIN; LOCK audit_log IN SHARE MODE');
    const samples = drifting('M-1', { ratePpm: 40, toDay: 4 });
    for (const admin of admins) await admin.post('/v1/telemetry', { samples });
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'`;
    await eventually(async () => (await query(scene.databaseUrl, waiting)).length === 3);

    expect(await busy.health('--role', 'worker')).toEqual(HEALTHY);
    expect(await frozen.health('--role', 'worker', '--wait', '2')).toEqual(
      refusal(/did not take a job within 2 s/),
    );
    // Neither the trials at start nor the failed check leave a job behind.
    const left = `SELECT state FROM bullmq.job WHERE queue NOT IN ('refit', 'webhooks')`;
    expect(await query(scene.databaseUrl, left)).toEqual([]);
  }),
);

withRedis(
  'a worker whose database is read-only is not healthy, though its queue works',
  Scene.of(async (scene) => {
    const { address } = await startNode(scene);
    const worker = await scene.serve({ REDIS_URL: `redis://${address}` }, '--role', 'worker');
    expect(await worker.health('--role', 'worker')).toEqual(HEALTHY);
    const database = new URL(scene.databaseUrl).pathname.slice(1);
    await query(scene.databaseUrl, `ALTER DATABASE ${database} SET default_transaction_read_only = on`);
    const endSessions = 'SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = $1';
    await query(process.env.TEST_DATABASE_URL, endSessions, [database]);
    expect(await worker.health('--role', 'worker')).toEqual(refusal(/DATABASE_URL.*read-only/));
  }),
);

withRedis(
  'a worker that Redis refuses does not start, and an API does; neither shows the password',
  Scene.of(async (scene) => {
    const { address, call } = await startNode(scene, [], { password: 'right' });
    await call('ACL SETUSER noscripts on >hunter2 ~* +@all -@scripting');
    const start = (login) =>
      scene.spawn(['serve', '--role', 'worker'], { REDIS_URL: `redis://${login}@${address}` }).ended;
    const [wrong, confined, api] = await Promise.all([
      start(':hunter2'),
      start('noscripts:hunter2'),
      scene.serve({ REDIS_URL: `redis://:hunter2@${address}` }, '--role', 'api'),
    ]);
    expect([wrong, confined]).toEqual([
      refusal(/error: .*REDIS_URL.*WRONGPASS/),
      refusal(/error: .*REDIS_URL.*NOPERM/),
    ]);
    await api.logged(/WRONGPASS/);
    expect(await api.health()).toEqual(HEALTHY);
    expect(wrong.stderr + confined.stderr + api.output.stderr).not.toContain('hunter2');
  }),
);

withRedis(
  'a worker starts while Redis is away, and is not said to be running',
  Scene.of(async (scene) => {
    const { address, kill } = await startNode(scene);
    await kill();
    const worker = await scene.serve({ REDIS_URL: `redis://${address}` }, '--role', 'worker');
    expect(worker.output.stdout).toMatch(/^The worker is waiting for Redis.*ECONNREFUSED.*\nCtrl-C/);
    expect(await worker.health('--role', 'worker')).toEqual(refusal(/REDIS_URL.*ECONNREFUSED/));
  }),
);

test.concurrent(
  'with no role, health tries the worker that runs beside the API, on the embedded Postgres too',
  Scene.of(async (scene) => {
    const dataDir = join(scene.folder, 'data');
    const service = await scene.serve({ DATABASE_URL: '', TRIMTAB_DATA_DIR: dataDir });
    scene.atEnd(() => service.signal('SIGTERM'));
    expect(await service.health()).toEqual(HEALTHY);
    expect(await service.health('--role', 'worker')).toEqual(HEALTHY);

    const elsewhere = { DATABASE_URL: '', TRIMTAB_DATA_DIR: scene.folder, PORT: new URL(service.url).port };
    const unchecked = { ...HEALTHY, stderr: expect.stringMatching(/worker was not checked/) };
    expect(await scene.spawn(['health'], elsewhere).ended).toEqual(unchecked);
  }),
);
