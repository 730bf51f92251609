import type { Period } from '#calibration';
import { IssuedReportService, mapPage } from '#fleet';
import { meterReportSchema } from '#reports';
import { Body, Controller, Param, Query, Req, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Readable } from 'node:stream';
import type { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { csvDownload } from '../files/download.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { issuedReportSchema, presentIssued } from './issued.views.js';
import { meterTable } from './meter-table.js';
import { issuedMetersQuerySchema, issueSchema, periodOf, standingsOf, wantsCsv } from './report.queries.js';

@Controller()
export class IssuedReportsController {
  constructor(private readonly reports: IssuedReportService) {}

  @Route('POST /v1/issued-reports', {
    access: 'admin',
    summary: 'Issue a time-of-use report: a worker makes it, and it is then kept unchanged',
    description: 'Read the report until its `state` is no longer `running`. It cannot be deleted.',
    returns: issuedReportSchema,
    status: 202,
  })
  async issueReport(
    @Who() caller: Caller,
    @Body({ schema: issueSchema }) order: z.infer<typeof issueSchema>,
  ) {
    const periodIn = (zone: string) => periodOf(order, zone) as Period;
    return presentIssued(await this.reports.order(caller, { ...order, periodIn }));
  }

  @Route('GET /v1/issued-reports', {
    access: 'read',
    summary: 'List issued reports, newest first',
    returns: pageSchema(issuedReportSchema),
  })
  async listIssuedReports(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.reports.list(caller, page), presentIssued);
  }

  @Route('GET /v1/issued-reports/:id', {
    access: 'read',
    summary: "An issued report's progress and totals",
    returns: issuedReportSchema,
  })
  async getIssuedReport(@Who() caller: Caller, @Param('id') id: string) {
    return presentIssued(await this.reports.get(caller, id));
  }

  @Route('GET /v1/issued-reports/:id/meters', {
    access: 'read',
    summary: "An issued report's meters: outside, then unknown, then within, each in order of id",
    description: 'With `format=csv` the answer is text/csv, and holds the whole list.',
    returns: pageSchema(meterReportSchema),
    orFile: true,
  })
  async listIssuedMeters(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Query({ schema: issuedMetersQuerySchema }) query: z.infer<typeof issuedMetersQuerySchema>,
    @Req() http: FastifyRequest,
  ) {
    if (!wantsCsv(query, http)) return this.reports.meters(caller, id, standingsOf(query), query);
    const { report, batches } = await this.reports.allMeters(caller, id, standingsOf(query));
    return csvDownload(`report-${report.number}`, ...meterTable(report.findings, batches));
  }

  @Route('GET /v1/issued-reports/:id/document', {
    access: 'read',
    summary: 'The whole of an issued report as JSON Lines, of which its `sha256` is the checksum',
    description:
      'The first line has the heading and the totals, and each further line a meter. The bytes never change.',
    returns: 'application/x-ndjson',
  })
  async getIssuedDocument(@Who() caller: Caller, @Param('id') id: string) {
    const { report, text } = await this.reports.document(caller, id);
    return new StreamableFile(Readable.from(text, { objectMode: false }), {
      type: 'application/x-ndjson',
      disposition: `attachment; filename="report-${report.number}.jsonl"`,
    });
  }
}
