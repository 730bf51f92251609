import { groupBy } from '#calibration';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { EVENT_OUTCOMES, IntegrationEvent, type EventOutcome } from '../entities/integration-event.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

/** Of each outcome, so that a flood of good events does not push out the few that were dropped. */
const KEPT_EVENTS = 100;
const TEXT_CHARS = 600;
/** Of each outcome. */
const TRIMMED_AT_ONCE = 20_000;

export type Logged = Pick<IntegrationEvent, 'outcome' | 'detail'> &
  Partial<Pick<IntegrationEvent, 'device' | 'uplinkAtMs' | 'timeSource'>>;

type Counts = Record<EventOutcome, number>;

/** The text comes from outside, and Postgres stores no NUL. */
const printable = (text: string) => text.slice(0, TEXT_CHARS).replace(/[\p{Cc}\p{Cs}]/gu, ' ');

function plus(counted: Integration['counted'], more: readonly { outcome: EventOutcome; count: number }[]) {
  const counts = Object.fromEntries(
    EVENT_OUTCOMES.map((outcome) => [outcome, counted[outcome] ?? 0]),
  ) as Counts;
  for (const { outcome, count } of more) counts[outcome] += count;
  return counts;
}

/** An event only adds a row, so that requests do not queue for a counter. Rows are counted as they are trimmed. */
export class IntegrationLog extends TenantRepository {
  /** Oldest first. Events that the next trim would delete are not written: the oldest one that is kept counts for them. */
  add(integrationId: string, events: readonly Logged[]): Promise<void> {
    const counts = new Map<number, number>();
    for (const alike of groupBy(events.keys(), (index) => events[index]!.outcome).values()) {
      const kept = alike.slice(-KEPT_EVENTS);
      kept.forEach((index, place) => counts.set(index, place === 0 ? 1 + alike.length - kept.length : 1));
    }
    const createdAtMs = Date.now();
    const rows = events.flatMap(({ outcome, detail, device, uplinkAtMs, timeSource }, index) =>
      counts.has(index)
        ? {
            tenantId: this.tenantId,
            integrationId,
            outcome,
            id: uuidv7(),
            device: device && printable(device),
            detail: printable(detail),
            uplinkAtMs,
            timeSource,
            createdAtMs,
            countsFor: counts.get(index),
          }
        : [],
    );
    return this.tx.insertAll(IntegrationEvent, rows);
  }

  /** Newest first. */
  async list(
    id: string,
    outcome: EventOutcome | undefined,
    page: PageRequest,
  ): Promise<Page<IntegrationEvent>> {
    const before = keyAfter(page, z.uuid());
    const events = await this.tx.entities(
      IntegrationEvent,
      sql`SELECT e.* FROM unnest(${outcome ? [outcome] : EVENT_OUTCOMES}::text[]) wanted (outcome), LATERAL (
            SELECT * ${this.of(id)} AND outcome = wanted.outcome ${andIf(before, sql`id < ${before}`)}
            ORDER BY id DESC LIMIT ${page.limit + 1}) e
          ORDER BY e.id DESC LIMIT ${page.limit + 1}`,
    );
    return pageOf(events, page, (event) => event.id);
  }

  /** In one statement, so that a trim meanwhile neither hides an event nor doubles it. */
  async counts(id: string): Promise<Counts> {
    const [row] = await this.tx.rows<{
      counted: Integration['counted'];
      logged: Parameters<typeof plus>[1] | null;
    }>(sql`
      SELECT counted, (SELECT json_agg(c) FROM (SELECT outcome, sum(counts_for) AS count ${this.of(id)} GROUP BY outcome) c) AS logged
      FROM integrations WHERE tenant_id = ${this.tenantId} AND id = ${id}`);
    return plus(row?.counted ?? {}, row?.logged ?? []);
  }

  /** Deletes the older events of an integration that the caller has locked, and gives its new `counted` and whether more are left. */
  async trim({ id, counted }: Integration): Promise<{ counted: Counts; hasMore: boolean }> {
    const trimmed = await this.tx.rows<{ outcome: EventOutcome; count: number; rows: number }>(sql`
      WITH gone AS (DELETE FROM integration_events WHERE ctid = ANY(ARRAY(
        SELECT e.ctid FROM unnest(${EVENT_OUTCOMES}::text[]) wanted (outcome), LATERAL (
          SELECT ctid ${this.of(id)} AND outcome = wanted.outcome ORDER BY id DESC OFFSET ${KEPT_EVENTS} LIMIT ${TRIMMED_AT_ONCE}) e))
        RETURNING outcome, counts_for)
      SELECT outcome, sum(counts_for) AS count, count(*) AS rows FROM gone GROUP BY outcome`);
    return { counted: plus(counted, trimmed), hasMore: trimmed.some(({ rows }) => rows === TRIMMED_AT_ONCE) };
  }

  private of(id: string) {
    return sql`FROM integration_events WHERE tenant_id = ${this.tenantId} AND integration_id = ${id}`;
  }
}
