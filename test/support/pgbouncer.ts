import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../apps/cli/src/free-port.js';
import { accountFor } from '../../apps/cli/src/postgres/account.js';

// Debian installs it where an ordinary user's PATH does not look.
const env = { PATH: `${process.env.PATH}:/usr/sbin` };

/** Whether to run the tests that need PgBouncer. CI always does, so there a missing one fails them. */
export const hasPgBouncer = process.env.CI === 'true' || spawnSync('pgbouncer', ['-V'], { env }).status === 0;

/** PgBouncer in front of the server of `url`. Gives the URL that goes through it. */
export async function startPgBouncer(url: string, poolMode = 'session') {
  const [server, port] = [new URL(url), await freePort()];
  const folder = await mkdtemp(join(tmpdir(), 'trimtab-pgbouncer-'));
  await chmod(folder, 0o755);
  await writeFile(join(folder, 'users'), `"${server.username}" "${server.password}"\n`);
  const settings = [
    '[databases]',
    `* = host=127.0.0.1 port=${server.port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    `pool_mode = ${poolMode}`,
    'default_pool_size = 50',
    'auth_type = scram-sha-256',
    'auth_file = users',
  ];
  await writeFile(join(folder, 'pgbouncer.ini'), `${settings.join('\n')}\n`);
  // Like Postgres, it will not run as root.
  const child = spawn('pgbouncer', ['pgbouncer.ini'], { ...accountFor(folder), cwd: folder, env });
  await new Promise<void>((resolve, reject) => {
    let log = '';
    child.stderr.on('data', (chunk) => /process up/.test((log += chunk)) && resolve());
    child.on('error', (cause) => reject(new Error('This test needs pgbouncer.', { cause })));
    child.on('close', () => reject(new Error(`pgbouncer did not start:\n${log}`)));
  });
  const closed = once(child, 'close');
  return {
    url: Object.assign(server, { port }).href,
    async stop() {
      child.kill('SIGKILL');
      await closed;
      await rm(folder, { recursive: true });
    },
  };
}
