import { spawn } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedPostgres } from '../../apps/cli/src/postgres/index.js';
import { eventually } from '../support/client.js';
import { query } from '../support/postgres.js';

let home, dataDir;
let started = [];
const onLinux = process.platform === 'linux' ? test : test.skip;

async function start(options = {}) {
  const postgres = await EmbeddedPostgres.start({ dataDir, ...options });
  started.push(postgres);
  return postgres;
}

const lockFile = () => join(dataDir, 'postgres', 'postmaster.pid');
const serverPid = () => parseInt(readFileSync(lockFile(), 'utf8'));
const notes = async ({ url }) => (await query(url, 'SELECT text FROM note')).map((row) => row.text);

beforeAll(async () => {
  // Like root's home, this is a folder that no other user may enter.
  home = await mkdtemp(join(tmpdir(), 'trimtab home '));
  dataDir = join(home, `Zoë's "data" $folder`);
  const [first, second] = await Promise.all([start(), start()]);
  expect(second.url).toBe(first.url);
  await query(first.url, "CREATE TABLE note AS SELECT 'Größe 温度' AS text");
});
afterEach(async () => {
  await Promise.all(started.map((postgres) => postgres.stop()));
  started = [];
});
afterAll(() => rm(home, { recursive: true, force: true }));

test('is durable, UTF-8, on loopback and behind a private password', async () => {
  const { url } = await start();
  const [settings] = await query(
    url,
    `SELECT current_setting('fsync') AS fsync, current_setting('synchronous_commit') AS commit,
            current_setting('server_encoding') AS encoding, current_setting('listen_addresses') AS host`,
  );
  expect(settings).toEqual({ fsync: 'on', commit: 'on', encoding: 'UTF8', host: '127.0.0.1' });
  await expect(query(url.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow(/password/);
  expect(statSync(join(dataDir, 'postgres.password')).mode & 0o777).toBe(0o600);
  expect(statSync(home).mode & 0o777).toBe(0o700);
});

test('different roles share the server, and the last to leave stops it', async () => {
  const api = await start({ roles: ['api'] });
  const worker = await start({ roles: ['worker'] });
  const pid = serverPid();
  await expect(start({ roles: ['api', 'worker'] })).rejects.toThrow(/already running the api on/);
  await api.stop();
  expect(await notes(worker)).toEqual(['Größe 温度']);
  expect(serverPid()).toBe(pid);
  await worker.stop();
  expect(existsSync(lockFile())).toBe(false);
});

test('a stopped server leaves no process behind, not even a zombie', async () => {
  for (let round = 0; round < 5; round++) {
    const postgres = await start();
    const pid = serverPid();
    await postgres.stop();
    expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  }
});

test('a killed server comes back at the same address', async () => {
  const warn = jest.fn();
  const postgres = await start({ warn });
  const { url } = postgres;
  const pid = serverPid();
  process.kill(pid, 'SIGKILL');
  expect(await eventually(() => notes({ url }).catch(() => undefined))).toEqual(['Größe 温度']);
  expect(serverPid()).not.toBe(pid);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('went away'));
});

onLinux(
  'a stale lock whose process id was reused neither blocks the start nor harms that process',
  async () => {
    const { uid, gid } = statSync(join(dataDir, 'postgres'));
    const bystander = spawn('sleep', ['100'], { uid, gid, cwd: '/' });
    try {
      await writeFile(lockFile(), `${bystander.pid}\n${dataDir}\n0\n1\n\n127.0.0.1\n0 0\nready\n`);
      const postgres = await start();
      expect(await notes(postgres)).toEqual(['Größe 温度']);
      await postgres.stop();
      expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);
    } finally {
      bystander.kill();
    }
  },
);

onLinux('a copy of a folder in use gets a server of its own', async () => {
  // The lock file alone is copied from the running server, whose other files come and go.
  await cp(dataDir, join(home, 'copy'), { recursive: true });
  const original = await start();
  await cp(lockFile(), join(home, 'copy', 'postgres', 'postmaster.pid'));
  const copy = await start({ dataDir: join(home, 'copy') });
  await query(copy.url, 'DELETE FROM note');
  expect(await notes(original)).toEqual(['Größe 温度']);
});

test('a data folder that is a file is refused by name', async () => {
  await writeFile(join(home, 'file'), '');
  await expect(start({ dataDir: join(home, 'file') })).rejects.toThrow(/TRIMTAB_DATA_DIR/);
});
