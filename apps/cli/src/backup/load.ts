import { NO_TIME_OUTS } from '#fleet';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { MigrationExecutor, type DataSource, type QueryRunner } from 'typeorm';
import {
  END_OF_BACKUP,
  quoted,
  sectionSchema,
  SESSION_SETTINGS,
  type BackupReader,
  type Header,
} from './format.js';
import type pg from 'pg';

/** Loads a backup into a database that has no tenant, in one transaction: all of it, or nothing. */
export async function load(source: DataSource, header: Header, reader: BackupReader): Promise<void> {
  const runner = source.createQueryRunner();
  const client = (await runner.connect()) as pg.PoolClient;
  await runner.startTransaction();
  await client.query(`${SESSION_SETTINGS}; ${NO_TIME_OUTS}`);
  await client.query(`SELECT pg_advisory_xact_lock(hashtext('trimtab migrations'))`);
  await migrateTo(header.migrations, runner);

  // COPY cannot write under row-level security. The tables' owner lifts it, which no other transaction sees.
  const tables = await securedTables(client);
  const secure = async (how: 'FORCE' | 'NO FORCE') => {
    for (const table of tables)
      await client.query(`ALTER TABLE ${quoted([table])} ${how} ROW LEVEL SECURITY`);
  };
  await secure('NO FORCE');
  if ((await client.query('SELECT FROM tenants LIMIT 1')).rowCount) {
    throw new Error('the database already has tenants. Restore into a new database or data folder.');
  }
  await client.query(`TRUNCATE ${quoted(tables)}`);

  for (let line; (line = await reader.line()) !== END_OF_BACKUP;) {
    const { table, columns } = sectionSchema.parse(JSON.parse(line));
    if (!tables.includes(table)) throw new Error(`it has an unknown table, ${JSON.stringify(table)}`);
    const copy = copyFrom(`COPY ${quoted([table])} (${quoted(columns)}) FROM STDIN`);
    await pipeline(reader.rows(), client.query(copy));
  }
  await reader.finish();

  for (const { name, value } of header.sequences) {
    await client.query('SELECT setval(to_regclass($1), $2)', [quoted([name]), value]);
  }
  await secure('FORCE');
  await client.query(`ANALYZE ${quoted(tables)}`);
  await runner.commitTransaction();
}

/** Builds the schema that the backup was made from, which may be an earlier release's. */
async function migrateTo(names: string[], runner: QueryRunner): Promise<void> {
  const executor = new MigrationExecutor(runner.dataSource, runner);
  const [executed, pending] = [await executor.getExecutedMigrations(), await executor.getPendingMigrations()];
  if (names.some((name) => ![...executed, ...pending].some((migration) => migration.name === name))) {
    throw new Error('it was made by a newer release of Trimtab. Restore it with that release.');
  }
  if (executed.some(({ name }) => !names.includes(name))) {
    throw new Error('the database has a newer schema than the backup. Restore into a new database.');
  }
  for (const migration of pending.filter(({ name }) => names.includes(name))) {
    await executor.executeMigration(migration);
  }
}

/** Finds the tables by their row-level security policies, because the entities may describe a later schema. */
async function securedTables(client: pg.PoolClient): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(`
    SELECT DISTINCT tablename AS name FROM pg_policies
    WHERE schemaname = current_schema() AND coalesce(qual, with_check) LIKE '%''trimtab.%'`);
  return rows.map((row) => row.name);
}
