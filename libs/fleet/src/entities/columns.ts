import { Column, DefaultNamingStrategy, type ColumnOptions } from 'typeorm';
import { timestampText } from '../sql/sql.js';

/** A timestamptz column that the code sees as milliseconds since 1970: `openedAtMs` is `opened_at`. */
export function Instant(options: ColumnOptions = {}): PropertyDecorator {
  return (target, property) =>
    Column('timestamptz', {
      name: String(property).replace(/Ms$/, ''),
      transformer: {
        to: (atMs: unknown) => (typeof atMs === 'number' ? timestampText(atMs) : atMs),
        from: (at: Date | number | null) => (at === null ? null : Number(at)),
      },
      ...options,
    })(target, property);
}

export const CASCADE = { onDelete: 'CASCADE' } as const;

/** For an index that an entity cannot describe, such as one on an expression. */
export const BY_MIGRATION = { synchronize: false } as const;

/** Snake-case columns, and constraints named after what they cover. */
export class ReadableNames extends DefaultNamingStrategy {
  override columnName(property: string, customName: string | undefined): string {
    return (customName ?? property).replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }

  override primaryKeyName(table: Parameters<DefaultNamingStrategy['primaryKeyName']>[0]): string {
    return `${this.getTableName(table)}_pkey`;
  }

  override foreignKeyName(
    table: Parameters<DefaultNamingStrategy['foreignKeyName']>[0],
    columns: string[],
  ): string {
    return `${this.getTableName(table)}_${columns.at(-1)}_fkey`;
  }
}
