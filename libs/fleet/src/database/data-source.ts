import pg from 'pg';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { ReadableNames } from '../entities/columns.js';
import { Database } from './database.js';
import { ENTITIES } from '../entities/tables.js';
import { MIGRATIONS } from './migrations/index.js';

export function dataSourceOptions(databaseUrl: string): DataSourceOptions {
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
    poolSize: 10,
    connectTimeoutMS: 10_000,
    // The system's own first probe comes after two hours, and a query to a vanished host would wait for it.
    extra: { keepAlive: true, keepAliveInitialDelayMillis: 10_000 },
    // The pool drops a broken idle connection by itself, and the next query reports an outage.
    poolErrorHandler: () => undefined,
  };
}

export async function withDataSource<Result>(
  databaseUrl: string,
  work: (dataSource: DataSource) => Promise<Result>,
): Promise<Result> {
  const dataSource = await new DataSource(dataSourceOptions(databaseUrl)).initialize();
  try {
    return await work(dataSource);
  } finally {
    await dataSource.destroy();
  }
}

/** For commands that need the database without a running service. */
export function withDatabase<Result>(databaseUrl: string, work: (database: Database) => Promise<Result>) {
  return withDataSource(databaseUrl, async (dataSource) => {
    const database = new Database(dataSource);
    await database.onModuleInit();
    return work(database);
  });
}
