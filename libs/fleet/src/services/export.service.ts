import { indexBy, type Period } from '#calibration';
import type { TimedReadings } from '#devices';
import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import { allPages, type Page, type PageRequest } from '../common/paging.js';
import { loadRecords } from '../records/load.js';
import type { AlertFilter } from '../repositories/alert-list.js';
import { STANDINGS, type DeviceFilter } from '../repositories/device-list.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { alertFilterOf } from './alert.service.js';
import { integrationStatus } from './integration.service.js';
import { rolloutStatus } from './rollout.service.js';
import { Service, type Caller } from './service.js';
import { ownTenant } from './tenant.service.js';
import { updateFilterOf, type UpdateQuery } from './update.service.js';

const PAGE = { samples: 5000, devices: 100, calibrations: 200, others: 1000 };

type List<Item> = (tx: FleetTransaction, page: PageRequest) => Promise<Page<Item>>;
type Selection = DeviceFilter & { device?: string };

type Pages<Item> = AsyncIterable<Item[]> | Item[][];
type DevicePages = Pages<{ deviceId: number; name: string }>;

async function* each<Item>(pages: Pages<Item>) {
  for await (const items of pages) yield* items;
}

/** A stretch of a tenant's export. */
export type ExportPart =
  ReturnType<ExportService['everything']> extends AsyncGenerator<infer Part> ? Part : never;

/**
 * Reads a page in each transaction, so that a slow download holds no connection. An export is therefore no snapshot.
 * A device that does not exist is refused before the first page is asked for.
 */
@Injectable()
export class ExportService extends Service {
  async samples(caller: Caller, selection: Selection, period: Partial<Period>) {
    return this.samplesOf(caller, await this.devicePages(caller, selection), period);
  }

  async records(caller: Caller, selection: Selection) {
    return this.recordsOf(caller, await this.devicePages(caller, selection));
  }

  devices(caller: Caller, filter: DeviceFilter) {
    return this.pages(caller, (tx, page) => tx.deviceList.page(filter, page));
  }

  async updates(caller: Caller, query: UpdateQuery) {
    const filter = await this.transact(caller, (tx) => updateFilterOf(tx, query));
    return this.pages(caller, (tx, page) => tx.updates.list(filter, page));
  }

  async alerts(caller: Caller, filter: AlertFilter) {
    const wanted = await this.transact(caller, (tx) => alertFilterOf(tx, filter));
    return this.pages(caller, (tx, page) => tx.alertList.page(wanted, page));
  }

  /** What has been deleted since its page was read is left out. */
  async *everything(caller: Caller) {
    const pages = <Item>(list: List<Item>, limit?: number) => this.pages(caller, list, limit);
    const ifStillThere = <Found>(read: (tx: FleetTransaction) => Promise<Found>) =>
      this.transact(caller, read).catch((error: unknown) => {
        if (!(error instanceof NotFoundError)) throw error;
      });

    yield { kind: 'tenant', tenant: await this.transact(caller, ownTenant) } as const;
    for await (const keys of pages((tx, page) => tx.keys.list(page))) yield { kind: 'keys', keys } as const;
    const provider = await this.transact(caller, (tx) => tx.provider.find());
    if (provider) yield { kind: 'identity-provider', provider } as const;
    for await (const profile of each(pages((tx, page) => tx.profiles.list(page)))) {
      const status = await ifStillThere((tx) => rolloutStatus(tx, profile));
      if (status) yield { kind: 'profile', status } as const;
    }
    for await (const devices of pages((tx, page) => tx.deviceList.page({}, page), PAGE.devices)) {
      const deviceIds = devices.map(({ deviceId }) => deviceId);
      const records = indexBy(
        await this.transact(caller, (tx) => loadRecords(tx, deviceIds)),
        ({ device }) => device.id,
      );
      for (const listed of devices) {
        const record = records.get(listed.deviceId);
        if (!record) continue;
        yield { kind: 'device', listed, record } as const;
        for await (const page of this.samplesOf(caller, [[listed]], {}))
          yield { kind: 'samples', ...page } as const;
      }
    }
    const explainedUpdates = async (tx: FleetTransaction, page: PageRequest) => {
      const { items, next } = await tx.updates.list({}, page);
      return { items: await tx.updates.withCalibrations(items), next };
    };
    for await (const updates of pages(explainedUpdates, PAGE.calibrations))
      yield { kind: 'updates', updates } as const;
    for await (const alerts of await this.alerts(caller, { status: 'all' }))
      yield { kind: 'alerts', alerts } as const;
    for await (const webhook of each(pages((tx, page) => tx.webhooks.list(page)))) {
      yield { kind: 'webhook', webhook } as const;
      for await (const deliveries of pages((tx, page) => tx.webhooks.deliveries(webhook.id, page)))
        yield { kind: 'deliveries', deliveries } as const;
    }
    for await (const integration of each(pages((tx, page) => tx.integrations.list(page)))) {
      yield {
        kind: 'integration',
        status: await this.transact(caller, (tx) => integrationStatus(tx, integration)),
      } as const;
      for await (const events of pages((tx, page) => tx.integrationLog.list(integration.id, undefined, page)))
        yield { kind: 'events', events } as const;
    }
    for (const secret of await this.transact(caller, (tx) => tx.signing.counted())) {
      yield { kind: 'signing-secret', secret } as const;
      for await (const holders of pages((tx, page) => tx.signing.holders(secret.generation, page)))
        yield { kind: 'key-holders', holders } as const;
    }
    for await (const imports of pages((tx, page) => tx.imports.list(page)))
      yield { kind: 'imports', imports } as const;
    for await (const tariffs of pages((tx, page) => tx.tariffs.list(page)))
      yield { kind: 'tariffs', tariffs } as const;
    for await (const report of each(pages((tx, page) => tx.issuedReports.list(page)))) {
      yield { kind: 'issued-report', report } as const;
      if (report.state !== 'issued') continue;
      for await (const meters of pages((tx, page) => tx.issuedReports.lines(report.id, STANDINGS, page)))
        yield { kind: 'report-meters', reportId: report.id, meters } as const;
    }
    for await (const entries of pages((tx, page) => tx.audit.list({}, page)))
      yield { kind: 'audit', entries } as const;
    // A tenant that was deleted meanwhile reads as empty lists, which must not pass for a whole export.
    await this.transact(caller, ownTenant);
  }

  private pages<Item>(caller: Caller, list: List<Item>, limit = PAGE.others): AsyncGenerator<Item[]> {
    return allPages((page) => this.transact(caller, (tx) => list(tx, page)), limit);
  }

  private async devicePages(caller: Caller, { device: name, ...filter }: Selection): Promise<DevicePages> {
    if (name === undefined)
      return this.pages(caller, (tx, page) => tx.deviceList.page(filter, page), PAGE.devices);
    return [[{ name, deviceId: (await this.transact(caller, (tx) => tx.devices.get(name))).id }]];
  }

  private async *samplesOf(caller: Caller, devices: DevicePages, period: Partial<Period>) {
    for await (const { deviceId, name } of each(devices)) {
      const list: List<TimedReadings> = (tx, page) => tx.samples.list(deviceId, period, page);
      for await (const samples of this.pages(caller, list, PAGE.samples)) yield { device: name, samples };
    }
  }

  private async *recordsOf(caller: Caller, devices: DevicePages) {
    for await (const page of devices)
      yield this.transact(caller, (tx) =>
        loadRecords(
          tx,
          page.map(({ deviceId }) => deviceId),
        ),
      );
  }
}
