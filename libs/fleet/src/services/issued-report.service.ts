import { InputError, type Period, type Standing } from '#calibration';
import { ConflictError } from '#control';
import { formatTime } from '#devices';
import { addMeter, judgeMeters, noFindings, type MeterReport } from '#reports';
import { Injectable } from '@nestjs/common';
import { createHash } from 'node:crypto';
import { v7 as uuidv7 } from 'uuid';
import { SERVICE_ACTOR } from '../common/actor.js';
import { allPages, mapPage, type PageRequest } from '../common/paging.js';
import type { IssuedReport } from '../entities/issued-report.entity.js';
import { readSeries } from '../records/series.js';
import { STANDINGS } from '../repositories/device-list.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { ReportScope } from '../repositories/report-scope.js';
import { Service, type Caller } from './service.js';
import { ownTenant } from './tenant.service.js';

interface ReportOrder {
  /** The period, which may be given in dates of the report's zone. */
  periodIn: (zone: string) => Period;
  zone?: string;
  profile?: string;
  group?: string;
  savedTariff?: string;
}

export type ReportJob = Pick<IssuedReport, 'tenantId' | 'id'>;

const MOST_RUNNING = 5;
const DEVICES_A_LOOK = 2000;
const LINES_A_PAGE = 2000;

const workerFor = ({ tenantId }: ReportJob): Caller => ({ tenantId, actor: SERVICE_ACTOR, group: null });

/** What the document's first line says. */
export function headingOf({ id, number, tenantName, author, tariffName, findings, ...times }: IssuedReport) {
  return {
    ...{ id, number, tenant: tenantName, author: author.id, authorName: author.name },
    orderedAt: formatTime(times.createdAtMs)!,
    issuedAt: formatTime(times.issuedAtMs),
    savedTariff: tariffName,
    ...findings,
  };
}

async function termsOf(
  tx: FleetTransaction,
  order: ReportOrder,
  tenantZone: string | null,
): Promise<IssuedReport['terms']> {
  const { profile, group, savedTariff } = order;
  const tariff = savedTariff === undefined ? undefined : (await tx.tariffs.get(savedTariff)).tariff;
  const zone = tariff?.zone ?? order.zone ?? tenantZone ?? 'UTC';
  const { fromMs, toMs } = order.periodIn(zone);
  if (fromMs >= toMs) throw new InputError('from', 'must be before `to`');
  if (toMs > Date.now())
    throw new InputError('to', 'lies in the future: a report is issued once its period is over');
  const profileId = profile === undefined ? undefined : (await tx.profiles.get(profile)).id;
  const limits: IssuedReport['terms']['limits'] = {};
  for await (const profiles of allPages((page) => tx.profiles.list(page), 1000))
    for (const {
      id,
      settings: { policy },
    } of profiles)
      limits[id] = { maxOffsetS: policy.maxOffsetS, maxErrorSPerDay: policy.maxErrorSPerDay };
  return { fromMs, toMs, zone, profile, profileId, group, tariff, limits };
}

/** Reports that a worker makes, and that are then kept unchanged. */
@Injectable()
export class IssuedReportService extends Service {
  /** Fixes the report's number, period, limits and tariff. The workers find it by themselves. */
  order(caller: Caller, order: ReportOrder) {
    return this.transact(caller, async (tx) => {
      const tenant = await ownTenant(tx);
      const terms = await termsOf(tx, order, tenant.zone);
      const { total } = await tx.deviceList.count({ profile: order.profile, group: order.group });
      if (total === 0) throw new ConflictError('No meter falls under this report');
      const { number, running } = await tx.issuedReports.nextInTurn();
      if (running >= MOST_RUNNING)
        throw new ConflictError(`${MOST_RUNNING} reports are being made already: wait until one is issued`);
      const report: IssuedReport = {
        ...{ tenantId: tx.tenantId, id: uuidv7(), number, state: 'running', terms, createdAtMs: Date.now() },
        ...{ author: caller.actor, tenantName: tenant.name, tariffName: order.savedTariff ?? null },
        ...{ expectedMeters: total, afterName: '', steps: 0, findings: noFindings(terms) },
        ...{ heading: null, sha256: null, issuedAtMs: null },
      };
      await tx.issuedReports.insert(report);
      const message = `Ordered report ${number}, for ${report.findings.from} to ${report.findings.to}`;
      await tx.audit.record(caller.actor, { action: 'report.ordered', message });
      return report;
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.issuedReports.list(page));
  }

  get(caller: Caller, id: string) {
    return this.transact(caller, (tx) => tx.issuedReports.get(id));
  }

  async meters(caller: Caller, id: string, standings: readonly Standing[], page: PageRequest) {
    return this.metersOf(await this.issued(caller, id), standings, page);
  }

  async allMeters(caller: Caller, id: string, standings: readonly Standing[]) {
    const report = await this.issued(caller, id);
    return { report, batches: allPages((page) => this.metersOf(report, standings, page), LINES_A_PAGE) };
  }

  /** The text that the report's checksum is of. */
  async document(caller: Caller, id: string) {
    const report = await this.issued(caller, id);
    return { report, text: this.textOf(report) };
  }

  /**
   * Takes a running report on for as long as `goesOn`, and issues it after its last meter. Each batch is stored as it is
   * judged, so any worker can carry on from there.
   */
  async work(job: ReportJob, goesOn: () => boolean): Promise<void> {
    const transact = <Result>(work: (tx: FleetTransaction) => Promise<Result>) =>
      this.transact(workerFor(job), work);
    const report = await transact((tx) => tx.issuedReports.get(job.id));
    const { terms } = report;
    while (report.state === 'running') {
      const ids = await transact((tx) =>
        new ReportScope(tx, terms).deviceIdsAfter(report.afterName, DEVICES_A_LOOK),
      );
      if (ids.length === 0) return this.issue(report);
      for await (const batch of readSeries(transact, ids, terms)) {
        const judged = judgeMeters(batch, terms);
        for (const meter of judged) addMeter(report.findings, meter);
        report.afterName = batch.at(-1)?.record.device.name ?? report.afterName;
        const [steps, meters] = [report.steps++, judged.map((meter) => meter.report)];
        const isStored = await transact((tx) => tx.issuedReports.advance(steps, report, meters));
        if (!isStored || !goesOn()) return;
      }
    }
  }

  /** A failed report keeps its number, so that the numbers have no gap. */
  giveUp(job: ReportJob): Promise<void> {
    return this.transact(workerFor(job), async (tx) => {
      const report = await tx.issuedReports.get(job.id);
      if (!(await tx.issuedReports.advance(report.steps, { ...report, state: 'failed' }))) return;
      const message = `Report ${report.number} could not be made. The service's log has the cause.`;
      await tx.audit.record(SERVICE_ACTOR, { action: 'report.failed', message });
    });
  }

  private async issue(running: IssuedReport): Promise<void> {
    const report: IssuedReport = { ...running, state: 'issued', issuedAtMs: Date.now() };
    report.heading = JSON.stringify(headingOf(report));
    const hash = createHash('sha256');
    for await (const text of this.textOf(report)) hash.update(text);
    report.sha256 = hash.digest('hex');
    await this.transact(workerFor(report), async (tx) => {
      if (!(await tx.issuedReports.advance(report.steps, report))) return;
      const message = `Issued report ${report.number}, with the SHA-256 ${report.sha256}`;
      await tx.audit.record(SERVICE_ACTOR, { action: 'report.issued', message });
    });
  }

  private async issued(caller: Caller, id: string): Promise<IssuedReport> {
    const report = await this.get(caller, id);
    if (report.state !== 'issued')
      throw new ConflictError(
        report.state === 'running' ? 'The report is still being made' : 'The report failed',
      );
    return report;
  }

  private linesOf(report: IssuedReport, standings: readonly Standing[], page: PageRequest) {
    return this.transact(workerFor(report), (tx) => tx.issuedReports.lines(report.id, standings, page));
  }

  private async metersOf(report: IssuedReport, standings: readonly Standing[], page: PageRequest) {
    return mapPage(await this.linesOf(report, standings, page), (line) => JSON.parse(line) as MeterReport);
  }

  private async *textOf(report: IssuedReport): AsyncGenerator<string> {
    yield `${report.heading}\n`;
    for await (const lines of allPages((page) => this.linesOf(report, STANDINGS, page), LINES_A_PAGE))
      yield lines.map((line) => `${line}\n`).join('');
  }
}
