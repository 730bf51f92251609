import type { EntityMetadata, EntityTarget, ObjectLiteral, QueryRunner, Repository } from 'typeorm';
import { arrayOf, type ArrayType } from './arrays.js';
import { joined, sql, trusted, type Sql } from './sql.js';

type ColumnMetadata = EntityMetadata['columns'][number];

/** The rows as one array a column, so that a statement's size does not depend on their number. */
function unnested(columns: ColumnMetadata[], entities: readonly ObjectLiteral[]): Sql {
  const arrays = columns.map(({ type, propertyName }) =>
    arrayOf(type as ArrayType, entities, (entity) => entity[propertyName]),
  );
  return sql`unnest(${joined(arrays)}) AS given (${namesOf(columns)})`;
}

function namesOf(columns: ColumnMetadata[], prefix = ''): Sql {
  return trusted(columns.map((column) => `${prefix}"${column.databaseName}"`).join(', '));
}

/** One database transaction. Row-level security decides what it can see. */
export class Transaction {
  constructor(private readonly runner: QueryRunner) {}

  repository<Entity extends ObjectLiteral>(entity: EntityTarget<Entity>): Repository<Entity> {
    return this.runner.manager.getRepository(entity);
  }

  async rows<Row>(query: Sql): Promise<Row[]> {
    return (await this.send(query)).records as Row[];
  }

  /** Runs a statement and gives the number of rows that it touched. */
  async run(query: Sql): Promise<number> {
    const { affected, records } = await this.send(query);
    return affected ?? records.length;
  }

  /** Reads the result of `SELECT t.*` as entities. Further selected columns keep their names. */
  async entities<Entity extends ObjectLiteral, Extra = unknown>(
    entity: EntityTarget<Entity>,
    query: Sql,
  ): Promise<(Entity & Extra)[]> {
    const rows = await this.rows<ObjectLiteral>(query);
    const { columns } = this.repository(entity).metadata;
    const fields = Object.keys(rows[0] ?? {}).map((name) => {
      const { propertyName = name, transformer } =
        columns.find((column) => column.databaseName === name) ?? {};
      return {
        name,
        propertyName,
        transformer: transformer && 'from' in transformer ? transformer : undefined,
      };
    });
    // An object that gets many fields one by one becomes a hash table, which is slow to read and to copy.
    const blank = Object.fromEntries(fields.map(({ propertyName }) => [propertyName, null]));
    return rows.map((row) => {
      const read: ObjectLiteral = { ...blank };
      for (const { name, propertyName, transformer } of fields)
        read[propertyName] = (transformer ? transformer.from(row[name]) : row[name]) as unknown;
      return read as Entity & Extra;
    });
  }

  /** Inserts in one statement the properties that the first row has. */
  async insertAll<Entity extends ObjectLiteral>(
    entity: EntityTarget<Entity>,
    rows: readonly Partial<Entity>[],
  ): Promise<void> {
    if (rows.length === 0) return;
    const { tableName, columns } = this.repository(entity).metadata;
    const given = columns.filter((column) => column.propertyName in rows[0]!);
    await this.run(
      sql`INSERT INTO ${trusted(tableName)} (${namesOf(given)}) SELECT * FROM ${unnested(given, rows)}`,
    );
  }

  /** Writes back, in one statement, the named properties of rows that exist; all of them if none is named. */
  async updateAll<Entity extends ObjectLiteral>(
    entity: EntityTarget<Entity>,
    rows: readonly Partial<Entity>[],
    properties?: readonly (keyof Entity)[],
  ): Promise<void> {
    if (rows.length === 0) return;
    const { tableName, columns, primaryColumns } = this.repository(entity).metadata;
    const written = columns.filter(
      (column) => !column.isPrimary && (properties?.includes(column.propertyName) ?? true),
    );
    await this.run(sql`
      UPDATE ${trusted(tableName)} stored SET (${namesOf(written)}) = ROW(${namesOf(written, 'given.')})
      FROM ${unnested([...primaryColumns, ...written], rows)}
      WHERE (${namesOf(primaryColumns, 'stored.')}) = (${namesOf(primaryColumns, 'given.')})`);
  }

  /** Lifts the statement time-out for the rest of this transaction, whose work grows with the size of a fleet. */
  async allowLongStatements(): Promise<void> {
    await this.run(sql`SET LOCAL statement_timeout = 0`);
  }

  /** Adds one tenant's rows to what this transaction sees. */
  async enterTenant(tenantId: number): Promise<TenantTransaction> {
    await this.run(sql`SELECT set_config('trimtab.tenant_id', ${tenantId}, true)`);
    return new TenantTransaction(this.runner, tenantId);
  }

  private send(query: Sql) {
    const parameters: unknown[] = [];
    return this.runner.query(query.render(parameters), parameters, true);
  }
}

/** A transaction that sees one tenant's rows and no others. */
export class TenantTransaction extends Transaction {
  /** It will be rolled back, so it must take no number from a 4-byte sequence: those are few, and do not come back. */
  isDryRun = false;

  constructor(
    runner: QueryRunner,
    readonly tenantId: number,
  ) {
    super(runner);
  }
}

/** A repository of tenants' rows. None can be made without a tenant. */
export abstract class TenantRepository {
  protected readonly tenantId: number;

  constructor(protected readonly tx: TenantTransaction) {
    this.tenantId = tx.tenantId;
  }
}
