// What the queue's fault tests share. They mostly wait, so they run side by side, each with servers of its own.
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../apps/cli/src/free-port.js';
import { spawnCli } from '../support/cli.js';
import { Client, eventually } from '../support/client.js';
import { addMeters, drifting, pull, report } from '../support/fleet.js';
import { createDatabase } from '../support/postgres.js';

const ROOT_KEY = 'root-key-of-the-queue-tests';

export const HEALTHY = { status: 0, stdout: 'ok\n', stderr: '' };
export const refusal = (pattern) => ({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });

export class Scene {
  private readonly endings = [];

  private constructor(
    readonly folder: string,
    readonly databaseUrl: string,
  ) {}

  /** The body of a test, which gets an empty folder and an empty database. */
  static of(play: (scene: Scene) => Promise<void>) {
    return async () => {
      const database = await createDatabase();
      const scene = new Scene(await mkdtemp(join(tmpdir(), 'trimtab-queue-')), database.url);
      try {
        await play(scene);
      } finally {
        for (const end of scene.endings.reverse()) await end();
        await Promise.all([database.drop(), rm(scene.folder, { recursive: true, force: true })]);
      }
    };
  }

  atEnd(end: () => unknown) {
    this.endings.push(end);
  }

  /** `trimtab`, or another program, on this scene's database. */
  spawn(args, env = {}, program?) {
    const settings = { DATABASE_URL: this.databaseUrl, TRIMTAB_ROOT_KEY: ROOT_KEY, PORT: '0', ...env };
    const cli = spawnCli(args, { TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: 'true', ...settings }, program);
    this.atEnd(() => cli.signal('SIGKILL'));
    return {
      ...cli,
      logged: (pattern) => eventually(() => pattern.test(cli.output.stderr)),
      async expectCleanStop() {
        const { status, stderr } = await cli.signal('SIGTERM');
        expect(status === 0 ? 'clean' : stderr).toBe('clean');
      },
    };
  }

  async serve(settings, ...args) {
    const env = { PORT: `${await freePort()}`, ...settings };
    const cli = this.spawn(['serve', ...args], env);
    await cli.printed(/Ctrl-C stops it/);
    return {
      ...cli,
      url: `http://127.0.0.1:${env.PORT}`,
      health: (...flags) => this.spawn(['health', ...flags], env).ended,
    };
  }

  async tenant({ url }) {
    const { key } = await new Client(url, ROOT_KEY).post('/v1/tenants', { name: 'Northgrid' });
    return new Client(url, key);
  }

  /** Takes a new tenant's meter through both queues: to its first update, and to a webhook of its alert. */
  async expectWork(service) {
    let deliveries = 0;
    const receiver = createServer((_, response) => response.end(`${++deliveries}`)).listen(0, '127.0.0.1');
    this.atEnd(() => receiver.close().closeAllConnections());
    await once(receiver, 'listening');
    const admin = await this.tenant(service);
    await admin.post('/v1/webhooks', { url: `http://127.0.0.1:${receiver.address().port}/` });
    await addMeters(admin, ['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 60, toDay: 4 }));
    expect(await pull(admin, 'M-1')).toHaveLength(1);
    await eventually(() => deliveries > 0);
  }
}
