import { withAdvice } from './connection-advice.js';
import { failWith } from './describe-error.js';
import { EmbeddedPostgres, hasCluster, type EmbeddedOptions } from './postgres/index.js';
import { ROLES } from './serve/roles.js';
import { readSettings, type Settings } from './serve/settings.js';
import { stopSignal } from './serve/signals.js';

type Whereabouts = Pick<Settings, 'databaseUrl' | 'dataDir'>;

/** The database that the settings name: an outside one, or the data folder's own. */
export async function openDatabase(
  { databaseUrl, dataDir }: Whereabouts,
  options: Omit<EmbeddedOptions, 'dataDir'>,
): Promise<{ url: string; stop(): Promise<void> }> {
  if (databaseUrl) return { url: databaseUrl, stop: () => Promise.resolve() };
  return EmbeddedPostgres.start({ ...options, dataDir });
}

/** For messages, which must not hold the URL's password. */
export function nameDatabase({ databaseUrl, dataDir }: Whereabouts): string {
  return databaseUrl ? 'the database at DATABASE_URL' : `the database in ${dataDir}`;
}

/**
 * Runs a one-off command on the database. An `existing` embedded one is shared with a running service;
 * a `new` one is made if need be, and must be free. `work` should give up when the signal is aborted.
 */
export async function onDatabase<Result>(
  kind: 'existing' | 'new',
  work: (url: string, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const settings = readSettings();
  if (kind === 'existing' && !settings.databaseUrl && !hasCluster(settings.dataDir)) {
    throw new Error(`There is no database in ${settings.dataDir}. Set TRIMTAB_DATA_DIR or DATABASE_URL.`);
  }
  const signal = stopSignal();
  const database = await openDatabase(settings, { roles: kind === 'new' ? ROLES : [] });
  try {
    await pingPostgres(database.url, 10_000).catch(failWith(`Cannot use ${nameDatabase(settings)}`));
    return await work(database.url, signal);
  } finally {
    await database.stop();
  }
}

async function pingPostgres(connectionString: string, timeoutMs: number): Promise<void> {
  const { default: pg } = await import('pg');
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: timeoutMs });
  await client.connect().catch(withAdvice);
  await client.end();
}
