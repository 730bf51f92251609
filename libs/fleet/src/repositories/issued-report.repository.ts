import { groupBy, type Standing } from '#calibration';
import { isUuid } from '#devices';
import { STANDING_ORDER, type MeterReport } from '#reports';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { IssuedReport, ReportPart } from '../entities/issued-report.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';

/** A meter's line of the document, and its place: the part's rank and step, and the line in the part. */
const placeKey = z.tuple([z.int32(), z.int32(), z.int32().min(0)]);
type Line = { text: string; place: z.infer<typeof placeKey> };

/** The oldest running report of each tenant. */
export function runningReports(tx: Transaction): Promise<{ tenantId: number; id: string }[]> {
  return tx.rows(sql`SELECT DISTINCT ON (tenant_id) tenant_id AS "tenantId", id
    FROM (SELECT * FROM issued_reports WHERE state = 'running' OFFSET 0) running ORDER BY tenant_id, number`);
}

export class IssuedReportRepository extends TenantRepository {
  private readonly own = sql`issued_reports WHERE tenant_id = ${this.tenantId}`;

  /** Keeps other orders out until this transaction ends, so that numbers are given in turn. */
  async nextInTurn(): Promise<{ number: number; running: number }> {
    await this.tx.run(sql`SELECT pg_advisory_xact_lock(hashtext('trimtab reports'), ${this.tenantId})`);
    const [row] = await this.tx.rows<{ number: number; running: number }>(sql`
      SELECT coalesce(max(number), 0) + 1 AS number, count(*) FILTER (WHERE state = 'running') AS running FROM ${this.own}`);
    return row!;
  }

  insert(report: IssuedReport): Promise<void> {
    return this.tx.insertAll(IssuedReport, [report]);
  }

  async get(id: string): Promise<IssuedReport> {
    const query = sql`SELECT * FROM ${this.own} AND id = ${id}`;
    const [report] = isUuid(id) ? await this.tx.entities(IssuedReport, query) : [];
    if (!report) throw new NotFoundError('issued report', id);
    return report;
  }

  /** Newest first. */
  async list(page: PageRequest): Promise<Page<IssuedReport>> {
    const before = keyAfter(page, z.int32());
    const reports = await this.tx.entities(
      IssuedReport,
      sql`SELECT * FROM ${this.own} ${andIf(before, sql`number < ${before}`)} ORDER BY number DESC LIMIT ${page.limit + 1}`,
    );
    return pageOf(reports, page, ({ number }) => number);
  }

  /**
   * Stores the report's next state with the meters that it has gained, if it still stands after `steps` steps.
   * Otherwise another worker has got further, and nothing is stored.
   */
  async advance(steps: number, report: IssuedReport, meters: readonly MeterReport[] = []): Promise<boolean> {
    const { tenantId, id: reportId } = report;
    const locking = sql`SELECT FROM ${this.own} AND id = ${reportId} AND state = 'running' AND steps = ${steps} FOR UPDATE`;
    if ((await this.tx.run(locking)) === 0) return false;
    const parts: ReportPart[] = [];
    for (const [rank, own] of groupBy(meters, ({ standing }) => STANDING_ORDER[standing])) {
      const lines = await promisify(gzip)(own.map((meter) => JSON.stringify(meter)).join('\n'));
      parts.push({ tenantId, reportId, rank, step: steps, meters: own.length, lines });
    }
    await this.tx.insertAll(ReportPart, parts);
    await this.tx.updateAll(
      IssuedReport,
      [report],
      ['state', 'afterName', 'steps', 'findings', 'heading', 'sha256', 'issuedAtMs'],
    );
    return true;
  }

  /** The meters as lines of JSON: those outside, then the unknown, then those within, each in order of id. */
  async lines(reportId: string, standings: readonly Standing[], page: PageRequest): Promise<Page<string>> {
    const [rank, step, line] = keyAfter(page, placeKey) ?? [-1, 0, 0];
    // The first part is that of the cursor, which may have no line left.
    const parts = await this.tx.entities(
      ReportPart,
      sql`SELECT rank, step, lines FROM (
            SELECT *, sum(meters) OVER (ORDER BY rank, step) - meters AS before FROM report_parts
            WHERE tenant_id = ${this.tenantId} AND report_id = ${reportId} AND (rank, step) >= (${rank}, ${step})
              AND rank = ANY(${standings.map((standing) => STANDING_ORDER[standing])})
            ORDER BY rank, step LIMIT ${page.limit + 2}) parts
          WHERE before <= ${line + 1 + page.limit} ORDER BY rank, step`,
    );
    const lines: Line[] = [];
    for (const part of parts) {
      const texts = (await promisify(gunzip)(part.lines)).toString().split('\n');
      const placed = texts.map((text, i): Line => ({ text, place: [part.rank, part.step, i] }));
      lines.push(...placed.slice(part.rank === rank && part.step === step ? line + 1 : 0));
    }
    const { items, next } = pageOf(lines, page, ({ place }) => place);
    return { items: items.map(({ text }) => text), next };
  }
}
