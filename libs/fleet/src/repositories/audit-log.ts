import type { AuditNote } from '#control';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { packJson, unpackJson } from '../common/packing/packed-json.js';
import { keyAfter, numberKey, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { AuditEntry } from '../entities/audit-entry.entity.js';

/** The actor of the service's own decisions. */
export const SERVICE_ACTOR = 'service';

/** Entries with this action never expire, so the log always says why older ones are missing. */
export const RETENTION_SET = 'tenant.retention-set';

export type NewAuditEntry = AuditNote & Partial<Pick<AuditEntry, 'device' | 'profile'>>;
export type AuditFilter = Partial<Record<'device' | 'profile' | 'action' | 'actor', string>>;

/** Append-only: the database's policies let no entry be changed, and none be deleted before it has expired. */
export class AuditLog extends TenantRepository {
  record(actor: string, ...entries: NewAuditEntry[]): Promise<void> {
    const atMs = Date.now();
    return this.tx.insertAll(
      AuditEntry,
      entries.map(({ message, ...entry }) => ({
        tenantId: this.tenantId,
        atMs,
        actor,
        device: null,
        profile: null,
        ...entry,
        ...(actor === SERVICE_ACTOR ? { packed: packJson(message) } : { message }),
      })),
    );
  }

  /** Newest first. */
  async list({ device, profile, action, actor }: AuditFilter, page: PageRequest): Promise<Page<AuditEntry>> {
    const before = keyAfter(page, numberKey);
    const entries = await this.tx.entities(
      AuditEntry,
      sql`SELECT * FROM audit_log WHERE tenant_id = ${this.tenantId}
          ${andIf(device, sql`device = ${device}`)} ${andIf(profile, sql`profile = ${profile}`)}
          ${andIf(action, sql`action = ${action}`)} ${andIf(actor, sql`actor = ${actor}`)}
          ${andIf(before, sql`id < ${before}`)}
          ORDER BY id DESC LIMIT ${page.limit + 1}`,
    );
    for (const entry of entries) if (entry.packed) entry.message = unpackJson(entry.packed) as string;
    return pageOf(entries, page, (entry) => entry.id);
  }
}
