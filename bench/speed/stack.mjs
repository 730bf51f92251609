// The service as an operator runs it: real processes on a Postgres with durability on.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../dist/apps/cli/src/free-port.js';
import { EmbeddedPostgres } from '../../dist/apps/cli/src/postgres/index.js';
import { Client } from './client.mjs';

const CLI = fileURLToPath(new URL('../../dist/apps/cli/src/main.js', import.meta.url));

/** Starts a program and waits for its first output that matches `ready`. */
async function launch(program, args, env, ready) {
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    cwd: tmpdir(),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => ready.test(text) && resolve());
    closed.then(() => reject(new Error(`${program} ${args.join(' ')} ended before it was ready`)), reject);
  });
  return {
    child,
    /** The most memory that it has had resident. Linux only. */
    async peakMb() {
      const status = await readFile(`/proc/${child.pid}/status`, 'utf8').catch(() => '');
      return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) / 1024;
    },
    /** The processor time that it has used. Linux only. */
    async cpuS() {
      const fields = (await readFile(`/proc/${child.pid}/stat`, 'utf8').catch(() => '')).split(' ');
      return (Number(fields[13]) + Number(fields[14])) / 100;
    },
    async stop() {
      child.kill('SIGTERM');
      await closed;
    },
  };
}

/** Gives `work` a fresh database, and `serve(role)` to start processes on it. All is stopped and removed afterwards. */
export async function withStack(queue, work) {
  const dataDir = await mkdtemp(join(tmpdir(), 'trimtab-bench-'));
  const running = [await EmbeddedPostgres.start({ dataDir })];
  const env = {
    DATABASE_URL: running[0].url,
    PORT: String(await freePort()),
    TRIMTAB_ROOT_KEY: randomUUID(),
    TRIMTAB_LOG_LEVEL: 'warn',
  };
  const start = async (...how) => running[running.push(await launch(...how)) - 1];
  try {
    if (queue === 'redis') {
      const port = String(await freePort());
      await start(
        'redis-server',
        ['--bind', '127.0.0.1', '--port', port, '--save', ''],
        {},
        /ready to accept/i,
      );
      env.REDIS_URL = `redis://127.0.0.1:${port}`;
    }
    const root = new Client(`http://127.0.0.1:${env.PORT}`, env.TRIMTAB_ROOT_KEY);
    return await work({
      databaseUrl: env.DATABASE_URL,
      serve: (role, more) =>
        start(
          process.execPath,
          [CLI, 'serve', ...(role ? ['--role', role] : [])],
          { ...env, ...more },
          /Trimtab/,
        ),
      /** Starts a Mosquitto and gives its address. It would drop what a sender puts more than 1,000 ahead. */
      async broker() {
        const port = await freePort();
        const file = join(dataDir, `mosquitto-${port}.conf`);
        const settings = [
          'allow_anonymous true',
          'max_queued_messages 0',
          'set_tcp_nodelay true',
          'log_dest stdout',
        ];
        await writeFile(file, [`listener ${port} 127.0.0.1`, ...settings, ''].join('\n'));
        // It is stopped after the service, which would report its loss.
        running.splice(1, 0, await launch('stdbuf', ['-oL', 'mosquitto', '-c', file], {}, /running/));
        return `mqtt://127.0.0.1:${port}`;
      },
      tenant: async () =>
        new Client(root.url, (await root.send('POST', '/v1/tenants', { name: 'Bench' })).key),
    });
  } finally {
    for (const part of running.reverse()) await part.stop();
    await rm(dataDir, { recursive: true, force: true });
  }
}
