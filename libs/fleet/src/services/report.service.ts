import type { Period } from '#calibration';
import { Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import { readSeries } from '../records/series.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { ReportScope } from '../repositories/report-scope.js';
import { SyncPlan, type PlanHorizon } from '../repositories/sync-plan.js';
import { Service, type Caller } from './service.js';

export interface ReportRequest extends Partial<Period> {
  profile?: string;
  group?: string;
  device?: string;
}

/** A whole sync plan is read this many devices at a time. */
const PLAN_BATCH = 2000;

/** Begins a query over all the devices that a report names, which may be millions. */
async function filterOf(tx: FleetTransaction, { profile, group, device }: ReportRequest) {
  await tx.allowLongStatements();
  const profileId = profile === undefined ? undefined : (await tx.profiles.get(profile)).id;
  return { profileId, group, deviceId: await tx.devices.idOf(device) };
}

async function scopeOf(tx: FleetTransaction, request: ReportRequest): Promise<ReportScope> {
  return new ReportScope(tx, await filterOf(tx, request));
}

/** What the reports are computed from. A period whose start is not given is `usualDays` long at most. */
@Injectable()
export class ReportService extends Service {
  devices(caller: Caller, request: ReportRequest, usualDays: number) {
    return this.transact(caller, async (tx) => {
      const scope = await scopeOf(tx, request);
      return { period: await scope.period(request, usualDays), deviceIds: await scope.deviceIds() };
    });
  }

  /** Exact counts by standing, and the summaries of up to `sampleSize` devices. */
  overview(caller: Caller, request: ReportRequest, usualDays: number, sampleSize: number) {
    return this.transact(caller, async (tx) => {
      const scope = await scopeOf(tx, request);
      const period = await scope.period(request, usualDays);
      const standings = await scope.standings();
      const profiles = await tx.profiles.byIds(standings.flatMap(({ profileId }) => profileId ?? []));
      return { period, standings, profiles, sample: await scope.sample(sampleSize) };
    });
  }

  syncPlan(caller: Caller, request: ReportRequest & PlanHorizon, page: PageRequest) {
    return this.transact(caller, async (tx) =>
      new SyncPlan(tx).page(await filterOf(tx, request), request, page),
    );
  }

  /** The order is settled at once, and the rows are read a batch in each transaction, so a slow download holds no connection. */
  async wholeSyncPlan(caller: Caller, request: ReportRequest & PlanHorizon) {
    const { deviceIds, times } = await this.transact(caller, async (tx) =>
      new SyncPlan(tx).order(await filterOf(tx, request), request),
    );
    const read = (ids: number[]) => this.transact(caller, (tx) => new SyncPlan(tx).rows(ids, times, request));
    return (async function* () {
      for (let first = 0; first < deviceIds.length; first += PLAN_BATCH)
        yield read(deviceIds.slice(first, first + PLAN_BATCH));
    })();
  }

  series(caller: Caller, deviceIds: readonly number[], period: Period) {
    return readSeries((work) => this.transact(caller, work), deviceIds, period);
  }
}
