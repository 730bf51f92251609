import { MigrationExecutor, type DataSource } from 'typeorm';
import { withDataSource } from './data-source.js';
import { MIGRATIONS } from './migrations/index.js';
import { provideServiceRole } from './row-security.js';
import { NO_TIME_OUTS } from './time-outs.js';
import { Watchdog } from './watchdog.js';

async function refuseNewerSchema(executor: MigrationExecutor): Promise<void> {
  const known = MIGRATIONS.map((migration) => migration.name);
  const unknown = (await executor.getExecutedMigrations()).find(({ name }) => !known.includes(name));
  if (unknown) {
    throw new Error(
      `The database was migrated by a newer release of Trimtab (${unknown.name}). Run that release.`,
    );
  }
}

/** In one transaction. If that fails, closing the data source rolls it back. */
async function migrate(dataSource: DataSource): Promise<void> {
  const runner = dataSource.createQueryRunner();
  await runner.startTransaction('READ COMMITTED');
  await runner.query(NO_TIME_OUTS);
  await runner.query(`SELECT pg_advisory_xact_lock(hashtext('trimtab migrations'))`);
  const executor = new MigrationExecutor(dataSource, runner);
  await refuseNewerSchema(executor);
  await executor.executePendingMigrations();
  await provideServiceRole(runner);
  await runner.commitTransaction();
}

/** Brings the schema up to date. Several processes may call it at once: they take turns. */
export function prepareDatabase(databaseUrl: string): Promise<void> {
  return withDataSource(databaseUrl, migrate, new Watchdog(databaseUrl));
}
