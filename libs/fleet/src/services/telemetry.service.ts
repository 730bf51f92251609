import type { Period } from '#calibration';
import { Inject, Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { ingest, type IngestOptions } from './ingest.js';
import { ServiceTotals } from './service-totals.js';
import { Service, type Caller } from './service.js';

@Injectable()
export class TelemetryService extends Service {
  @Inject() private readonly totals!: ServiceTotals;

  /** Checks and commits samples as they were sent. */
  async ingest(
    caller: Caller,
    rows: readonly unknown[],
    { dryRun, ...options }: IngestOptions & { dryRun?: boolean } = {},
  ) {
    const work = async (tx: FleetTransaction) => {
      if (options.registerIn !== undefined) await tx.profiles.get(options.registerIn);
      return ingest(tx, rows, caller, dryRun ? { ...options, import: undefined } : options);
    };
    const result = await this.transact(caller, work, dryRun);
    if (!dryRun) this.totals.addSamples(result);
    return result;
  }

  list(caller: Caller, device: string, period: Partial<Period>, page: PageRequest) {
    return this.transact(caller, async (tx) =>
      tx.samples.list((await tx.devices.get(device)).id, period, page),
    );
  }
}
