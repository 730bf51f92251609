import { commandDevice, controlDevices, finish, type Choice, type DeviceCommand } from '#control';
import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import { loadPeers } from '../records/batch.js';
import { deleteDevices } from '../records/corrections.js';
import { loadRecords, type StoredRecord } from '../records/load.js';
import { storeOutcomes } from '../records/store.js';
import type { DeviceFilter, ListedDevice } from '../repositories/device-list.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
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

export interface DeviceDetail {
  record: StoredRecord;
  listed: ListedDevice;
}

@Injectable()
export class DeviceService extends Service {
  register(caller: Caller, rows: readonly unknown[], { dryRun = false, keepExisting = false } = {}) {
    return this.transact(caller, (tx) => registerDevices(tx, caller, rows, keepExisting), dryRun);
  }

  list(caller: Caller, filter: DeviceFilter, page: PageRequest) {
    return this.transact(caller, (tx) => tx.deviceList.page(filter, page));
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

  /** Approves the wider setting that each of the profile's devices waits for, and counts them. */
  approveChargers(caller: Caller, profile: string) {
    return this.transact(caller, async (tx) => {
      const { id } = await tx.profiles.get(profile);
      const deviceIds = await tx.devices.approveChargers(id);
      await tx.pending.markDevices(deviceIds);
      const message = `Approved a wider charging window for ${deviceIds.length} devices`;
      await tx.audit.record(caller.actor, { action: 'charger.approved', profile, message });
      return deviceIds.length;
    });
  }

  delete(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => {
      await deleteDevices(tx, [(await tx.devices.get(name)).id]);
      await tx.audit.record(caller.actor, { action: 'device.deleted', device: name, message: 'Deleted' });
    });
  }
}
