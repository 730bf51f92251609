import { isUuid, packSamples, unpackSamples, type TimedReadings } from '#devices';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { ImportChange } from '../entities/import-change.entity.js';
import { Import } from '../entities/import.entity.js';
import { andIf, sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export type ListedImport = Import & { hasChanges: boolean };

/** An `ImportChange` with its samples unpacked, oldest first. */
export interface Change extends Pick<ImportChange, 'deviceId' | 'created' | 'firstAtMs' | 'lastAtMs'> {
  brought: TimedReadings[];
  overwritten: TimedReadings[];
}

const PRUNED_AT_ONCE = 100;

const packed = ({ brought, overwritten }: Pick<Change, 'brought' | 'overwritten'>) => ({
  keptFromMs: brought[0]?.atMs ?? Infinity,
  count: brought.length,
  brought: packSamples(brought),
  overwritten: packSamples(overwritten),
});

const unpacked = (row: ImportChange): Change => ({
  ...row,
  brought: unpackSamples(row.brought),
  overwritten: unpackSamples(row.overwritten),
});

export class ImportRepository extends TenantRepository {
  /** With `lock`, nothing is added to it or taken back meanwhile. */
  async get(id: string, lock = false): Promise<ListedImport> {
    const [found] = isUuid(id)
      ? await this.select(sql`AND id = ${id} ${lock ? sql`FOR NO KEY UPDATE` : sql``}`)
      : [];
    if (!found) throw new NotFoundError('import', id);
    return found;
  }

  /** Newest first. */
  async list(page: PageRequest): Promise<Page<ListedImport>> {
    const before = keyAfter(page, z.uuid());
    const rest = sql`${andIf(before, sql`id < ${before}`)} ORDER BY id DESC LIMIT ${page.limit + 1}`;
    return pageOf(await this.select(rest), page, ({ id }) => id);
  }

  async begin(name: string | null, actor: string): Promise<Import> {
    const begun = {
      ...{ tenantId: this.tenantId, id: uuidv7(), name, actor, createdAtMs: Date.now() },
      ...{
        parts: 0,
        accepted: 0,
        overwritten: 0,
        created: 0,
        firstAtMs: null,
        lastAtMs: null,
        undoneAtMs: null,
      },
    };
    await this.tx.insertAll(Import, [begun]);
    return begun;
  }

  save(changed: Import): Promise<void> {
    return this.tx.updateAll(Import, [changed]);
  }

  addChanges(importId: string, part: number, changes: readonly Change[]): Promise<void> {
    return this.tx.insertAll(
      ImportChange,
      changes.map((change) => ({ ...change, ...packed(change), tenantId: this.tenantId, importId, part })),
    );
  }

  /** Removes and gives the next changes, up to `most` of them or about `samples`. A device's newest come first. */
  async takeChanges(importId: string, most: number, samples: number): Promise<Change[]> {
    const own = sql`tenant_id = ${this.tenantId} AND import_id = ${importId}`;
    const order = sql`ORDER BY device_id DESC, part DESC`;
    const rows = await this.tx.entities(
      ImportChange,
      sql`WITH taken AS (
            DELETE FROM import_changes WHERE ctid = ANY(ARRAY(SELECT ctid FROM (
              SELECT ctid, sum(count) OVER (${order}) - count AS earlier
              FROM (SELECT ctid, device_id, part, count FROM import_changes WHERE ${own} ${order} LIMIT ${most} FOR UPDATE) next
            ) summed WHERE earlier < ${samples})) RETURNING *)
          SELECT * FROM taken ${order}`,
    );
    return rows.map(unpacked);
  }

  /** Retention reaches these copies of samples too. The changes stay, so that an undo still knows its devices. */
  async prune(deviceIds: readonly number[], beforeMs: number): Promise<void> {
    const isKept = ({ atMs }: TimedReadings) => atMs >= beforeMs;
    for (let count = PRUNED_AT_ONCE; count === PRUNED_AT_ONCE;) {
      const rows = await this.tx.entities(
        ImportChange,
        sql`SELECT * FROM import_changes WHERE tenant_id = ${this.tenantId} AND device_id = ANY(${deviceIds})
            AND kept_from < ${timestamp(beforeMs)} LIMIT ${PRUNED_AT_ONCE} FOR UPDATE SKIP LOCKED`,
      );
      const pruned = rows.map((row) => {
        const { brought, overwritten } = unpacked(row);
        return {
          ...row,
          ...packed({ brought: brought.filter(isKept), overwritten: overwritten.filter(isKept) }),
        };
      });
      await this.tx.updateAll(ImportChange, pruned);
      count = rows.length;
    }
  }

  private select(rest: Sql): Promise<ListedImport[]> {
    return this.tx.entities<Import, ListedImport>(
      Import,
      sql`SELECT *, EXISTS (SELECT FROM import_changes WHERE tenant_id = ${this.tenantId} AND import_id = i.id) AS "hasChanges"
          FROM imports i WHERE tenant_id = ${this.tenantId} ${rest}`,
    );
  }
}
