import type { Period } from '#calibration';
import { Inject, Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { deviceNames, ingest, type IngestResult } from './ingest.js';
import { registerDevices } from './register.js';
import { ServiceTotals } from './service-totals.js';
import { Service, type Caller } from './service.js';

interface IngestOptions {
  dryRun?: boolean;
  /** The profile that the rows' unknown devices join first. */
  registerIn?: string;
  /** Of DSMR times, in place of their profiles' zones. */
  zone?: string;
}

@Injectable()
export class TelemetryService extends Service {
  @Inject() private readonly totals!: ServiceTotals;

  /** Checks and commits samples as they were sent. */
  async ingest(caller: Caller, rows: readonly unknown[], { dryRun, registerIn, zone }: IngestOptions = {}) {
    const work = async (tx: FleetTransaction): Promise<IngestResult> => {
      if (registerIn === undefined) return ingest(tx, rows, caller.group, zone);
      const devices = deviceNames(rows).map((id) => ({ id, profile: registerIn }));
      const { created } = await registerDevices(tx, caller, devices, true);
      return { ...(await ingest(tx, rows, caller.group, zone)), created };
    };
    const result = await this.transact(caller, work, dryRun);
    const { accepted: samples_accepted, duplicates: samples_duplicate, rejected } = result;
    if (!dryRun) this.totals.add({ samples_accepted, samples_duplicate, samples_rejected: rejected.length });
    return result;
  }

  list(caller: Caller, device: string, period: Partial<Period>, page: PageRequest) {
    return this.transact(caller, async (tx) =>
      tx.samples.list((await tx.devices.get(device)).id, period, page),
    );
  }
}
