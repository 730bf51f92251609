import { DERIVED_ENTITIES, NO_TIME_OUTS } from '#fleet';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { MigrationExecutor, type DataSource, type EntityMetadata } from 'typeorm';
import {
  END_OF_BACKUP,
  END_OF_ROWS,
  FORMAT,
  quoted,
  SESSION_SETTINGS,
  type Header,
  type Section,
} from './format.js';

/** The text of a backup: one snapshot of every entity's table, taken without holding up the service. */
export async function* dump(source: DataSource): AsyncGenerator<string | Buffer> {
  const runner = source.createQueryRunner();
  const client = (await runner.connect()) as pg.PoolClient;
  await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${SESSION_SETTINGS}; ${NO_TIME_OUTS}`);
  await client.query('SET LOCAL trimtab.system = on');

  const executed = await new MigrationExecutor(source, runner).getExecutedMigrations();
  yield `${JSON.stringify(await header(client, checkedNames(source, executed)))}\n`;

  const derived = DERIVED_ENTITIES.map((entity) => source.getMetadata(entity));
  const tables = parentsFirst(source.entityMetadatas).filter((table) => !derived.includes(table));
  const isOwned = (table: EntityMetadata) => table.columns.some((c) => c.databaseName === 'tenant_id');
  for (const table of tables.filter((table) => !isOwned(table))) yield* section(client, table, 'true');

  // Row-level security binds the tables' owner too, so the rows are read tenant by tenant.
  for (const { id } of (await client.query<{ id: number }>('SELECT id FROM tenants ORDER BY id')).rows) {
    await client.query(`SET LOCAL trimtab.tenant_id = ${id}`);
    for (const table of tables.filter(isOwned)) yield* section(client, table, `tenant_id = ${id}`);
  }
  yield `${END_OF_BACKUP}\n`;
}

/** Refuses another release's schema: the entities describe only this release's, so a backup could miss data. */
function checkedNames(source: DataSource, executed: { name: string }[]): string[] {
  const known = source.migrations.map((migration) => migration.name ?? migration.constructor.name);
  if (executed.length === 0) throw new Error('The database has no Trimtab tables');
  if (executed.length !== known.length || executed.some(({ name }) => !known.includes(name))) {
    throw new Error("The database has another release's schema. Back it up with that release.");
  }
  return known;
}

async function header(client: pg.PoolClient, migrations: string[]): Promise<Header> {
  const { rows: sequences } = await client.query<Header['sequences'][number]>(`
    SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
    WHERE schemaname = current_schema() AND last_value IS NOT NULL AND sequencename <> 'migrations_id_seq'`);
  return { format: FORMAT, createdAt: new Date().toISOString(), migrations, sequences };
}

function parentsFirst(tables: EntityMetadata[]): EntityMetadata[] {
  const ordered = new Set<EntityMetadata>();
  const visit = (table: EntityMetadata) => {
    for (const key of table.foreignKeys) {
      if (key.referencedEntityMetadata !== table) visit(key.referencedEntityMetadata);
    }
    ordered.add(table);
  };
  tables.forEach(visit);
  return [...ordered];
}

async function* section(client: pg.PoolClient, entity: EntityMetadata, filter: string) {
  const columns = entity.columns.map((column) => column.databaseName);
  yield `${JSON.stringify({ table: entity.tableName, columns } satisfies Section)}\n`;
  const select = `SELECT ${quoted(columns)} FROM ${quoted([entity.tableName])} WHERE ${filter}`;
  yield* client.query(copyTo(`COPY (${select}) TO STDOUT`)) as AsyncIterable<Buffer>;
  yield END_OF_ROWS;
}
