import { connect } from 'mqtt';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../apps/cli/src/free-port.js';

const env = { PATH: `${process.env.PATH}:/usr/sbin:/usr/local/sbin` };

/** Whether to run the tests that need Mosquitto. CI always does, so there a missing one fails them. */
export const hasMosquitto = process.env.CI === 'true' || !spawnSync('mosquitto', ['-h'], { env }).error;

/**
 * A Mosquitto on loopback. `settings` are lines of its configuration, in which `DIR` is the folder that holds `files`.
 * With `users`, a map of names to passwords, nobody else is let in.
 */
export async function startMosquitto({ settings = [], files = {}, users = undefined } = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'trimtab-mosquitto-'));
  const port = await freePort();
  const lines = [
    `user ${userInfo().username}`,
    'set_tcp_nodelay true',
    `listener ${port} 127.0.0.1`,
    users ? 'password_file DIR/passwords' : 'allow_anonymous true',
    ...settings,
  ];
  const passwords = Object.entries(users ?? {}).map((user) => `${user.join(':')}\n`);
  const all = {
    ...files,
    passwords: passwords.join(''),
    'mosquitto.conf': `${lines.join('\n')}\n`.replaceAll('DIR', dir),
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(dir, name), text, { mode: 0o600 });
  if (users) execFileSync('mosquitto_passwd', ['-U', join(dir, 'passwords')], { env });

  const clients = [];
  let server, closed;
  const broker = {
    url: `mqtt://127.0.0.1:${port}`,
    port,
    dir,
    log: '',
    async start() {
      server = spawn('mosquitto', ['-c', join(dir, 'mosquitto.conf')], {
        env,
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      closed = new Promise((resolve) => server.on('close', resolve));
      broker.log = '';
      await new Promise<void>((resolve, reject) => {
        server.stderr.on('data', (chunk) => {
          broker.log += chunk;
          if (/ running\n/.test(broker.log)) resolve();
        });
        server.on('error', (cause) => reject(new Error('This test needs mosquitto on the PATH.', { cause })));
        server.on('close', () => reject(new Error(`mosquitto did not start:\n${broker.log}`)));
      });
    },
    async kill(signal = 'SIGKILL') {
      server.kill(signal);
      await closed;
    },
    /** A client, as a device or a network server would be. `heard` collects what it has subscribed to. */
    async client(options = {}) {
      const client = connect(broker.url, { protocolVersion: 5, reconnectPeriod: 0, ...options });
      clients.push(client);
      client.on('error', () => undefined).stream.setNoDelay(true);
      const heard = [];
      client.on('message', (topic, payload) => heard.push({ topic, body: JSON.parse(`${payload}`) }));
      await once(client, 'connect');
      const send = (topic, body, flags = {}) => {
        const payload = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
        return client.publishAsync(topic, payload, { qos: 1, ...flags });
      };
      return Object.assign(client, { heard, send });
    },
    /** Whether the broker holds a session for a client id. Asking takes over its connection, and ends the session. */
    async hasSession(clientId) {
      const client = await broker.client({ clientId, clean: false });
      await client.endAsync();
      return client.connackPacket.sessionPresent;
    },
    async stop() {
      await Promise.all(clients.map((client) => client.endAsync(true)));
      await broker.kill();
      rmSync(dir, { recursive: true });
    },
  };
  await broker.start();
  return broker;
}
