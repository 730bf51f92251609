import type { Period } from '#calibration';
import { Inject, Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { GroupCommit } from './group-commit.js';
import { ingest, ingestAll, type IngestOptions, type IngestResult, type Upload } from './ingest.js';
import { ServiceTotals } from './service-totals.js';
import { Service, type Caller } from './service.js';

/** A larger upload gains little from company, and would keep small ones waiting. */
const MOST_GROUPED_ROWS = 300;

@Injectable()
export class TelemetryService extends Service {
  @Inject() private readonly totals!: ServiceTotals;
  private readonly uploads = new GroupCommit<Upload & Caller, IngestResult>((uploads) =>
    this.transactGroup(uploads, (tx) => ingestAll(tx, uploads)),
  );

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
    const isPlain = !dryRun && !options.overwrite && options.registerIn === undefined && !options.import;
    const { tenantId, actor, group } = caller;
    const result = await (isPlain && rows.length <= MOST_GROUPED_ROWS
      ? this.uploads.submit(tenantId, { tenantId, actor, group, rows, zone: options.zone }, rows.length)
      : this.transact(caller, work, dryRun));
    if (!dryRun) this.totals.addSamples(result);
    return result;
  }

  list(caller: Caller, device: string, period: Partial<Period>, page: PageRequest) {
    return this.transact(caller, async (tx) =>
      tx.samples.list((await tx.devices.get(device)).id, period, page),
    );
  }
}
