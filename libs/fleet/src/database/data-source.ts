import pg from 'pg';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { ReadableNames } from '../entities/columns.js';
import { Database } from './database.js';
import { ENTITIES } from '../entities/tables.js';
import { MIGRATIONS } from './migrations/index.js';
import { POOL_SIZE } from './pool.js';
import { TIME_OUT_S } from './time-outs.js';
import { Watchdog } from './watchdog.js';

export function dataSourceOptions(databaseUrl: string, watchdog?: Watchdog): DataSourceOptions {
  return {
    type: 'postgres',
    driver: pg,
    url: databaseUrl,
    applicationName: 'trimtab',
    entities: ENTITIES,
    migrations: MIGRATIONS,
    namingStrategy: new ReadableNames(),
    installExtensions: false,
    parseInt8: true,
    poolSize: POOL_SIZE,
    connectTimeoutMS: TIME_OUT_S.connection * 1000,
    // The system's own first probe comes after two hours, and a query to a vanished host would wait for it.
    extra: { keepAlive: true, keepAliveInitialDelayMillis: 10_000, ...watchdog?.poolOptions() },
    // The pool drops a broken idle connection by itself, and the next query reports an outage.
    poolErrorHandler: () => undefined,
  };
}

/** A backup or a restore has no watchdog, which would take a slow pipe for a lost connection. */
export async function withDataSource<Result>(
  databaseUrl: string,
  work: (dataSource: DataSource) => Promise<Result>,
  watchdog?: Watchdog,
): Promise<Result> {
  const dataSource = await new DataSource(dataSourceOptions(databaseUrl, watchdog)).initialize();
  try {
    return await work(dataSource);
  } finally {
    await dataSource.destroy();
  }
}

/** For commands that need the database without a running service. */
export function withDatabase<Result>(databaseUrl: string, work: (database: Database) => Promise<Result>) {
  const watchdog = new Watchdog(databaseUrl);
  const open = async (dataSource: DataSource) => {
    const database = new Database(dataSource, watchdog);
    await database.onModuleInit();
    return work(database).finally(() => database.onModuleDestroy());
  };
  return withDataSource(databaseUrl, open, watchdog);
}
