// A Postgres whose settings, roles and files a test may change, and the built service on it.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { openCluster, SUPERUSER } from '../../apps/cli/src/postgres/cluster.js';
import { ensureRunning, shutDown } from '../../apps/cli/src/postgres/postmaster.js';
import { spawnCli } from '../support/cli.js';
import { Client, eventually } from '../support/client.js';
import { addMeters, drifting, pull, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';

const ROOT_KEY = 'root-key-of-the-postgres-tests';

/** The same URL with other parts, such as `port` or `search`. */
export const changed = (url, parts) => Object.assign(new URL(url), parts).href;

export async function startPostgres() {
  const cluster = await openCluster(await mkdtemp(join(tmpdir(), 'trimtab-faults-')), false);
  const port = await ensureRunning(cluster);
  const url = `postgres://${SUPERUSER}:${cluster.password}@127.0.0.1:${port}/postgres`;
  return {
    cluster,
    port,
    url,
    /** Gives the superuser's URL of a new database. */
    async database(name, owner = SUPERUSER) {
      await query(url, `CREATE DATABASE ${name} OWNER ${owner}`);
      return changed(url, { pathname: name });
    },
    async remove() {
      await shutDown(cluster);
      await rm(cluster.dataDir, { recursive: true, force: true });
    },
  };
}

/** Runs `trimtab serve`, with both roles unless one is named. */
export async function serve(DATABASE_URL, { role = undefined, ...env } = {}) {
  const settings = { DATABASE_URL, PORT: '0', TRIMTAB_ROOT_KEY: ROOT_KEY, ...env };
  const cli = spawnCli(['serve', ...(role ? ['--role', role] : [])], settings);
  await cli.printed(/Ctrl-C stops it/);
  const url = /serving at (\S+)/.exec(cli.output.stdout)?.[1];
  const root = new Client(url, ROOT_KEY);
  return {
    cli,
    url,
    root,
    readiness: () => root.send('GET', '/readyz'),
    untilReady: () => eventually(async () => (await root.send('GET', '/readyz')).status === 200, 40_000),
    logged: (pattern) => cli.output.stderr.split('\n').filter((line) => pattern.test(line)),
    /** A new tenant with these meters. */
    async tenant(meters = ['M-1']) {
      const { id, key } = await root.post('/v1/tenants', { name: 'Northgrid' });
      const admin = Object.assign(new Client(url, key), { id });
      await addMeters(admin, meters);
      return admin;
    },
  };
}

export const samplesOf = (device) => drifting(device, { ratePpm: 40, toDay: 4 });

export const upload = (admin, device = 'M-1') =>
  admin.send('POST', '/v1/telemetry', { samples: samplesOf(device) });

/** Takes a meter from its samples to an update, which needs the API, the queue and the worker. */
export async function expectRefit(admin, device = 'M-1') {
  await report(admin, samplesOf(device));
  expect(await pull(admin, device)).toHaveLength(1);
}

/** Runs `statement` in a transaction that stays open. Gives the function that ends it. */
export async function hold(url, statement) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  await client.query(`BEGIN; ${statement}`);
  return () => client.end();
}

export function untilWaiting(url, sessions = 1) {
  const waiting =
    "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  return eventually(async () => (await query(url, waiting)).length >= sessions, 30_000);
}

/** What `work` gives, or 'no answer' after `limitMs`. */
export function within(limitMs, work) {
  return Promise.race([work, new Promise((resolve) => setTimeout(resolve, limitMs, 'no answer').unref())]);
}
