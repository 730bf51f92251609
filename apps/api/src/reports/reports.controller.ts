import { InputError } from '#calibration';
import { mapPage, ReportService, TariffService } from '#fleet';
import { deviceHistorySchema, fleetReportSchema, syncPlanItemSchema, timeOfUseReportSchema } from '#reports';
import { Controller, Param, Query, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { csvDownload } from '../files/download.js';
import { Asking, type Asker } from '../heavy/asker.js';
import { ThreadPool } from '../heavy/pool.js';
import { Route } from '../http/route.js';
import { pageSchema } from '../http/schemas.js';
import { deviceHistory } from './device-history.js';
import { fleetReport } from './fleet.js';
import {
  historyQuerySchema,
  periodOf,
  scopeQuerySchema,
  standingsOf,
  syncPlanQuerySchema,
  tariffOf,
  timeOfUseQuerySchema,
  wantsCsv,
} from './report.queries.js';
import type { Source } from './source.js';
import { presentDue, syncPlanTable } from './sync-plan.js';
import { timeOfUseReport, timeOfUseTable } from './time-of-use.js';

@Controller()
export class ReportsController {
  constructor(
    private readonly reports: ReportService,
    private readonly tariffs: TariffService,
    private readonly pool: ThreadPool,
  ) {}

  @Route('GET /v1/reports/time-of-use', {
    access: 'read',
    lane: 'report',
    summary: 'Which meters kept time through a period, and what their offsets cost under a tariff',
    description:
      'It goes by the data and the limits as they are now; issue a report to keep one. The period is the 30 days up to the newest sample unless given. With `format=csv` the answer is text/csv, one row a meter.',
    returns: timeOfUseReportSchema,
    orFile: true,
  })
  async timeOfUseReport(
    @Who() caller: Caller,
    @Query({ schema: timeOfUseQuerySchema }) query: z.infer<typeof timeOfUseQuerySchema>,
    @Req() http: FastifyRequest,
    @Asking() asker: Asker,
  ) {
    const source = this.source(caller, asker);
    if (query.tariff && query.savedTariff)
      throw new InputError('savedTariff', 'cannot be given with `tariff`');
    const tariff = query.savedTariff
      ? (await this.tariffs.get(caller, query.savedTariff)).tariff
      : tariffOf(query.tariff);
    const zone = tariff?.zone ?? query.zone ?? 'UTC';
    const request = { ...query, ...periodOf(query, zone), zone, tariff, standings: standingsOf(query) };
    return wantsCsv(query, http)
      ? csvDownload('time-of-use', ...(await timeOfUseTable(source, request)))
      : timeOfUseReport(source, request, query.limit);
  }

  @Route('GET /v1/reports/fleet', {
    access: 'read',
    lane: 'report',
    summary: 'How the fleet stands now, with and without its trims, and the trend',
    description:
      '`from` and `to` bound the trend, which covers the 90 days up to the newest sample unless they are given.',
    returns: fleetReportSchema,
  })
  fleetReport(
    @Who() caller: Caller,
    @Query({ schema: scopeQuerySchema }) query: z.infer<typeof scopeQuerySchema>,
    @Asking() asker: Asker,
  ) {
    return fleetReport(this.source(caller, asker), { ...query, ...periodOf(query) });
  }

  @Route('GET /v1/reports/sync-plan', {
    access: 'read',
    lane: 'report',
    summary: 'Which clocks must be set, and by when',
    description:
      'Lists the devices that are outside `maxOffsetS`, or are expected to be within `days` of data time, soonest first. ' +
      'With `format=csv` the answer is text/csv, and holds the whole list.',
    returns: pageSchema(syncPlanItemSchema),
    orFile: true,
  })
  async syncPlan(
    @Who() caller: Caller,
    @Query({ schema: syncPlanQuerySchema }) query: z.infer<typeof syncPlanQuerySchema>,
    @Req() http: FastifyRequest,
  ) {
    return wantsCsv(query, http)
      ? csvDownload('sync-plan', ...syncPlanTable(await this.reports.wholeSyncPlan(caller, query)))
      : mapPage(await this.reports.syncPlan(caller, query, query), presentDue);
  }

  @Route('GET /v1/devices/:id/history', {
    access: 'read',
    lane: 'report',
    summary: "A device's offset, untrimmed offset and temperature, thinned for plotting",
    description: 'The period is the three years up to the newest sample unless given.',
    returns: deviceHistorySchema,
  })
  deviceHistory(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Query({ schema: historyQuerySchema }) query: z.infer<typeof historyQuerySchema>,
    @Asking() asker: Asker,
  ) {
    return deviceHistory(this.source(caller, asker), id, periodOf(query), query.points);
  }

  private source(caller: Caller, asker: Asker): Source {
    return { reports: this.reports, caller, pool: this.pool, asker };
  }
}
