import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApiClient } from '#simulator';
import { freePort } from '../../apps/cli/src/free-port.js';
import { version } from '../../package.json';
import { spawnCli, stopAllClis } from '../support/cli.js';
import { createDatabase } from '../support/postgres.js';
import { hasRedis, startRedis } from '../support/redis.js';

async function serve(env, ...args) {
  const cli = spawnCli(['serve', ...args], { PORT: '0', ...env });
  await cli.printed(/Ctrl-C stops it/);
  const find = (pattern) => pattern.exec(cli.output.stdout)?.[1];
  const keys = { rootKey: find(/TRIMTAB_ROOT_KEY=(\S+)/), key: find(/TRIMTAB_KEY=(\S+)/) };
  return { ...cli, ...keys, url: find(/serving at (\S+)/) };
}

/** Takes a device through API, database, queue and worker to its first update. */
async function expectFirstUpdate(url, key, id) {
  const api = new ApiClient(url, key);
  await api.request('PUT', '/v1/profiles/p', { rtc: { part: 'mcp79410' }, policy: { canaryPct: 0 } });
  const devices = [{ id, profile: 'p', factory: { errorPpm: 30, tempC: 25 } }];
  await api.request('POST', '/v1/devices', { devices });
  await api.request('POST', '/v1/telemetry', {
    samples: [{ device: id, at: '2024-03-01T00:00:00Z', tempC: 25 }],
  });
  await api.settle();
  expect(await api.request('GET', `/v1/ota/updates?device=${id}`)).toMatchObject({ items: [{ device: id }] });
}

const refusal = (pattern) => ({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });

afterEach(stopAllClis);

describe('the command line', () => {
  test('tells its version and its settings', async () => {
    expect(await spawnCli(['--version']).ended).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    expect((await spawnCli(['serve', '--help']).ended).stdout).toMatch(/--role[^]*DATABASE_URL/);
  });

  test('refuses wrong words and settings on stderr', async () => {
    expect(await spawnCli(['serve', '--role', 'cook']).ended).toEqual(refusal(/api, worker/));
    expect(await spawnCli(['serve'], { PORT: 'eighty' }).ended).toEqual(refusal(/^error: PORT must/));
  });

  test('says so on a Node that cannot require ES modules, as those before 20.19 cannot', async () => {
    const env = { NODE_OPTIONS: '--no-experimental-require-module' };
    expect(await spawnCli(['serve'], env).ended).toEqual(refusal(/needs Node 20\.19/));
  });

  test('names a busy port and a database that is away', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const DATABASE_URL = `postgres://me:hunter2@127.0.0.1:${await freePort()}/db`;
    const busy = await spawnCli(['serve'], { PORT: `${server.address().port}`, DATABASE_URL }).ended;
    server.close();
    expect(busy).toEqual(refusal(/PORT \d+ is in use/));

    const away = await spawnCli(['serve'], { PORT: '0', DATABASE_URL }).ended;
    expect(away).toEqual(refusal(/DATABASE_URL.*ECONNREFUSED/));
    expect(away.stderr).not.toContain('hunter2');
  });
});

describe('on embedded Postgres', () => {
  let home, env, first, firstEnd, firstPostgresPid;
  const lockFile = () => join(env.TRIMTAB_DATA_DIR, 'postgres', 'postmaster.pid');
  const postgresPid = () => parseInt(readFileSync(lockFile(), 'utf8'));
  const expectDataKept = async ({ url }) =>
    expect(await new ApiClient(url, first.key).request('GET', '/v1/devices/M-1/samples')).toMatchObject({
      items: [{ tempC: 25 }],
    });

  beforeAll(async () => {
    home = await mkdtemp(join(tmpdir(), 'trimtab home '));
    env = { TRIMTAB_DATA_DIR: join(home, 'data') };
    first = await serve(env);
    firstPostgresPid = postgresPid();
    await expectFirstUpdate(first.url, first.key, 'M-1');
    firstEnd = await first.signal('SIGTERM');
  });
  afterAll(() => rm(home, { recursive: true, force: true }));

  test('the first start shows each key once, and SIGTERM stops Postgres too', () => {
    expect(firstEnd.status).toBe(0);
    expect(firstEnd.stdout).toContain(`${first.url}/docs`);
    for (const key of [first.rootKey, first.key]) {
      expect(`${firstEnd.stdout}${firstEnd.stderr}`.split(key)).toHaveLength(2);
    }
    expect(() => process.kill(firstPostgresPid, 0)).toThrow('ESRCH');
  });

  test('the next start has the data and the keys, refuses a rival, and ends on Ctrl-C', async () => {
    const again = await serve(env);
    expect([again.rootKey, again.key]).toEqual([undefined, undefined]);
    expect(await spawnCli(['serve'], { ...env, PORT: '0' }).ended).toEqual(refusal(/already running/));
    await expectDataKept(again);
    const tenant = await new ApiClient(again.url, first.rootKey).request('POST', '/v1/tenants', {
      name: 'B',
    });
    expect(tenant).toMatchObject({ name: 'B' });

    // A browser opens connections ahead of need, and may never use them.
    const unused = connect(new URL(again.url).port, '127.0.0.1').on('error', () => undefined);
    await once(unused, 'connect');
    await expectDataKept(again);
    expect(await again.signal('SIGINT')).toMatchObject({ status: 0 });
    expect(existsSync(lockFile())).toBe(false);
  });

  test('it starts again after being killed, whether or not Postgres outlived it', async () => {
    await (await serve(env)).signal('SIGKILL');
    const survivor = postgresPid();
    const adopter = await serve(env);
    expect(postgresPid()).toBe(survivor);
    await expectDataKept(adopter);

    await adopter.signal('SIGKILL');
    process.kill(survivor, 'SIGKILL');
    await expectDataKept(await serve(env));
  });

  test('an API and a worker share the folder, and the last to leave stops Postgres', async () => {
    const [api, worker] = await Promise.all([serve(env, '--role', 'api'), serve(env, '--role', 'worker')]);
    await expectFirstUpdate(api.url, first.key, 'M-2');
    expect((await worker.signal('SIGTERM')).status).toBe(0);
    await expectDataKept(api);
    expect((await api.signal('SIGTERM')).status).toBe(0);
    expect(existsSync(lockFile())).toBe(false);
  });
});

(hasRedis ? test : test.skip)(
  'on outside servers, as in docker-compose.yml, with health checks',
  async () => {
    const [database, redis] = await Promise.all([createDatabase(), startRedis()]);
    const env = { DATABASE_URL: database.url, REDIS_URL: redis.url, TRIMTAB_ROOT_KEY: 'the-root-key' };
    const health = (role) => spawnCli(['health', '--role', role], env).ended;
    try {
      const [api, worker] = await Promise.all([serve(env, '--role', 'api'), serve(env, '--role', 'worker')]);
      env.PORT = new URL(api.url).port;
      expect(api.rootKey).toBeUndefined();
      const { key } = await new ApiClient(api.url, 'the-root-key').request('POST', '/v1/tenants', {
        name: 'A',
      });
      await expectFirstUpdate(api.url, key, 'M-1');
      expect(await Promise.all([health('api'), health('worker')])).toMatchObject([
        { status: 0 },
        { status: 0 },
      ]);

      await redis.stop();
      expect(await health('worker')).toEqual(refusal(/REDIS_URL/));
      expect(await Promise.all([api.signal('SIGTERM'), worker.signal('SIGTERM')])).toMatchObject([
        { status: 0 },
        { status: 0 },
      ]);
      expect(await health('api')).toEqual(refusal(/readyz/));
    } finally {
      await stopAllClis();
      await Promise.all([redis.stop(), database.drop()]);
    }
  },
);
