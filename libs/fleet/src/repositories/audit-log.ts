import type { AuditNote } from '#control';
import { isUuid } from '#devices';
import { SERVICE_ACTOR, type Actor } from '../common/actor.js';
import { andIf, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { packJson, unpackJson } from '../common/packing/packed-json.js';
import { keyAfter, numberKey, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { AuditEntry } from '../entities/audit-entry.entity.js';
import { newestWith, tally, total } from './tallies.js';

/** Entries with this action never expire, so the log always says why older ones are missing. */
export const RETENTION_SET = 'tenant.retention-set';
/** A filter that leaves no more entries than this is followed, rather than an actor's own index. */
const FEW_ENTRIES = 5000;

export type NewAuditEntry = AuditNote & Partial<Pick<AuditEntry, 'device' | 'profile'>>;
export type AuditFilter = Partial<Record<'device' | 'profile' | 'action' | 'actor', string>>;

/** Append-only: the database's policies let no entry be changed, and none be deleted before it has expired. */
export class AuditLog extends TenantRepository {
  record(actor: Actor, ...entries: NewAuditEntry[]): Promise<void> {
    const atMs = Date.now();
    return this.tx.insertAll(
      AuditEntry,
      entries.map(({ message, ...entry }) => ({
        tenantId: this.tenantId,
        atMs,
        actor: actor.id,
        actorName: actor.name,
        device: null,
        profile: null,
        ...entry,
        ...(actor.id === SERVICE_ACTOR.id ? { packed: packJson(message) } : { message }),
      })),
    );
  }

  /** Newest first. */
  async list({ device, profile, action, actor }: AuditFilter, page: PageRequest): Promise<Page<AuditEntry>> {
    const before = keyAfter(page, numberKey);
    const limit = page.limit + 1;
    const own = sql`SELECT * FROM audit_log WHERE tenant_id = ${this.tenantId}`;
    const ofProfile = andIf(profile, sql`profile = ${profile}`);
    const about = sql`${ofProfile} ${andIf(action, sql`action = ${action}`)}`;
    const byActor = andIf(actor, sql`actor = ${actor}`);

    const isService = actor === SERVICE_ACTOR.id;
    const cells = sql`${tally(this.tenantId, 'audit', action)}
      WHERE true ${ofProfile} ${andIf(actor, sql`by_service = ${isService}`)}`;

    const newest = sql`${andIf(before, sql`id < ${before}`)} ORDER BY id DESC LIMIT ${limit}`;
    let chosen = sql`${own} ${newest}`;
    if (device !== undefined) {
      chosen = sql`SELECT * FROM (${own} AND device = ${device} OFFSET 0) its WHERE true ${about} ${byActor} ${newest}`;
    } else if (actor !== undefined && !isService && (await this.areMany(cells))) {
      chosen = sql`${own} ${about} AND actor <> 'service' AND ${newestWith(sql`actor`, sql`${actor}`, before, limit)}`;
    } else if ((profile ?? action ?? actor) !== undefined) {
      chosen = sql`SELECT newest.* FROM (SELECT * FROM ${cells}) cell,
        LATERAL (${own} ${byActor} AND (actor = 'service') = cell.by_service
          AND CASE WHEN profile IS NULL THEN '' ELSE profile END = cell.profile
          AND ${newestWith(sql`action`, sql`cell.action`, before, limit)}) newest
        ORDER BY id DESC LIMIT ${limit}`;
    }
    const entries = await this.tx.entities(AuditEntry, chosen);
    for (const entry of entries) if (entry.packed) entry.message = unpackJson(entry.packed) as string;
    await this.nameKeys(
      entries.filter((entry) => entry.actorName === null && entry.actor.startsWith('key:')),
    );
    return pageOf(entries, page, (entry) => entry.id);
  }

  /** Release 0.1.0 stored no names, so its entries get those of the keys that still exist. */
  private async nameKeys(entries: AuditEntry[]): Promise<void> {
    if (entries.length === 0) return;
    const ids = [...new Set(entries.map(({ actor }) => actor.slice('key:'.length)))].filter(isUuid);
    const keys = await this.tx.rows<{ id: string; name: string | null }>(
      sql`SELECT id, name FROM api_keys WHERE tenant_id = ${this.tenantId} AND id = ANY(${ids}::uuid[])`,
    );
    const names = new Map(keys.map(({ id, name }) => [`key:${id}`, name]));
    for (const entry of entries) entry.actorName = names.get(entry.actor) ?? null;
  }

  private async areMany(cells: Sql): Promise<boolean> {
    return (await this.tx.run(sql`SELECT FROM ${cells} HAVING ${total()} > ${FEW_ENTRIES}`)) > 0;
  }
}
