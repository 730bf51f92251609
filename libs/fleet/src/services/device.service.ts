import { indexBy } from '#calibration';
import {
  commandDevice,
  controlDevices,
  finish,
  type Choice,
  type DeviceCommand,
  type DeviceOutcome,
} from '#control';
import { isName } from '#devices';
import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import { loadPeers } from '../records/batch.js';
import { deleteDevices } from '../records/corrections.js';
import { loadRecords, type StoredRecord } from '../records/load.js';
import { storeOutcomes } from '../records/store.js';
import type { DeviceFilter, ListedDevice } from '../repositories/device-list.js';
import type { DeviceKey } from '../repositories/device.repository.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { forEachId, textsIn } from './each-id.js';
import { registerDevices } from './register.js';
import { Service, type Caller } from './service.js';

async function recordOf(tx: FleetTransaction, name: string, options?: Parameters<typeof loadRecords>[2]) {
  const [record] = await loadRecords(tx, [(await tx.devices.get(name)).id], options);
  if (!record) throw new NotFoundError('device', name);
  return record;
}

export async function detailOf(tx: FleetTransaction, name: string): Promise<DeviceDetail> {
  const record = await recordOf(tx, name);
  return { record, listed: await tx.deviceList.one(record.device) };
}

async function remove(tx: FleetTransaction, { actor }: Caller, devices: readonly DeviceKey[]): Promise<void> {
  await deleteDevices(
    tx,
    devices.map(({ id }) => id),
  );
  const entries = devices.map(({ name }) => ({ action: 'device.deleted', device: name, message: 'Deleted' }));
  await tx.audit.record(actor, ...entries);
}

export interface DeviceDetail {
  record: StoredRecord;
  listed: ListedDevice;
}

@Injectable()
export class DeviceService extends Service {
  register(caller: Caller, rows: readonly unknown[], { dryRun = false, keepExisting = false } = {}) {
    return this.transact(caller, (tx) => registerDevices(tx, caller, rows, keepExisting), dryRun);
  }

  list(caller: Caller, filter: DeviceFilter, page: PageRequest, withCount = false) {
    return this.transact(caller, async (tx) => ({
      ...(await tx.deviceList.page(filter, page)),
      ...(withCount && (await tx.deviceList.count(filter))),
    }));
  }

  get(caller: Caller, name: string) {
    return this.transact(caller, (tx) => detailOf(tx, name));
  }

  record(caller: Caller, name: string) {
    return this.transact(caller, (tx) => recordOf(tx, name));
  }

  /** What the controller would decide now. Its outcome is not stored. */
  preview(caller: Caller, name: string): Promise<Choice> {
    return this.transact(caller, async (tx) => {
      const devices = [await recordOf(tx, name)];
      const batch = { devices, panels: new Map(), peers: await loadPeers(tx, devices) };
      return finish(controlDevices(batch)).devices[0]!.choice!;
    });
  }

  command(caller: Caller, name: string, command: DeviceCommand) {
    return this.transact(caller, async (tx) => {
      const record = await recordOf(tx, name, { fromMs: -Infinity, lock: true });
      await storeOutcomes(tx, caller.actor, [record], { devices: [commandDevice(record, command)] });
      return detailOf(tx, name);
    });
  }

  commandMany(caller: Caller, names: readonly unknown[], command: DeviceCommand) {
    return this.transact(caller, async (tx) => {
      const ids = await tx.devices.idsByName(textsIn(names).filter(isName), null);
      const loaded = await loadRecords(tx, [...new Set(ids.values())], { fromMs: -Infinity, lock: true });
      const byId = indexBy(loaded, ({ device }) => device.id);
      const [records, devices]: [StoredRecord[], DeviceOutcome[]] = [[], []];
      const rejected = forEachId(
        'device',
        names,
        (name) => byId.get(ids.get(name)!),
        (record) => {
          devices.push(commandDevice(record, command));
          records.push(record);
        },
      );
      await storeOutcomes(tx, caller.actor, records, { devices });
      return { accepted: records.length, rejected };
    });
  }

  deleteMany(caller: Caller, names: readonly unknown[]) {
    return this.transact(caller, async (tx) => {
      const keys = await tx.devices.keysByName(textsIn(names).filter(isName));
      const doomed: DeviceKey[] = [];
      const rejected = forEachId(
        'device',
        names,
        (name) => keys.get(name),
        (device) => doomed.push(device),
      );
      await tx.allowLongStatements();
      await remove(tx, caller, doomed);
      return { accepted: doomed.length, rejected };
    });
  }

  /** Approves the wider setting that each of the profile's devices waits for, and counts them. */
  approveChargers(caller: Caller, profile: string, dryRun = false) {
    return this.transact(
      caller,
      async (tx) => {
        const { id } = await tx.profiles.get(profile);
        const deviceIds = await tx.devices.approveChargers(id);
        await tx.pending.markDevices(deviceIds);
        const message = `Approved a wider charging window for ${deviceIds.length} devices`;
        await tx.audit.record(caller.actor, { action: 'charger.approved', profile, message });
        return deviceIds.length;
      },
      dryRun,
    );
  }

  delete(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => remove(tx, caller, [await tx.devices.get(name)]));
  }
}
