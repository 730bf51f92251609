import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../apps/cli/src/free-port.js';

// Debian installs it outside an ordinary user's PATH.
const env = { PATH: `${process.env.PATH}:/usr/sbin` };

/** Whether to run the tests that need PgBouncer. CI always does, so there a missing one fails them. */
export const hasPgBouncer =
  process.env.CI === 'true' || spawnSync('pgbouncer', ['--version'], { env }).status === 0;

/** A PgBouncer on loopback in front of `databaseUrl`, in session mode unless `settings` say otherwise. */
export async function startPgBouncer(databaseUrl: string, settings = {}) {
  const url = new URL(databaseUrl);
  const folder = await mkdtemp(join(tmpdir(), 'trimtab-pgbouncer-'));
  await chmod(folder, 0o755);
  const all = {
    listen_addr: '127.0.0.1',
    listen_port: await freePort(),
    unix_socket_dir: '',
    pool_mode: 'session',
    auth_type: 'scram-sha-256',
    auth_file: join(folder, 'users.txt'),
    ...(process.getuid() === 0 && { user: 'nobody' }), // It refuses to run as root.
    ...settings,
  };
  const lines = ['[databases]', `* = host=${url.hostname} port=${url.port || 5432}`, '[pgbouncer]'];
  lines.push(...Object.entries(all).map(([name, value]) => `${name} = ${value}`));
  await writeFile(all.auth_file, `"${url.username}" "${decodeURIComponent(url.password)}"\n`);
  await writeFile(join(folder, 'pgbouncer.ini'), `${lines.join('\n')}\n`);

  const server = spawn('pgbouncer', [join(folder, 'pgbouncer.ini')], { env, stdio: 'pipe' });
  await new Promise<void>((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (chunk) => /process up/.test((log += chunk)) && resolve());
    server.on('error', (cause) => reject(new Error('This test needs pgbouncer.', { cause })));
    server.on('close', () => reject(new Error(`pgbouncer did not start:\n${log}`)));
  });
  const closed = once(server, 'close');
  url.host = `127.0.0.1:${all.listen_port}`;
  return {
    url: url.href,
    async stop() {
      server.kill('SIGKILL');
      await closed;
      await rm(folder, { recursive: true, force: true });
    },
  };
}
