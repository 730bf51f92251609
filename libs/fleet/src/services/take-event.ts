// One event of a network: find its device, store what it holds, and note that the device was heard.
import {
  afterJoin,
  contentsOf,
  hasReading,
  sendsDownlinks,
  type NetworkEvent,
  type Rows,
  type Uplink,
} from '#networks';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Logged } from '../repositories/integration-log.js';
import { findDevice } from './find-device.js';
import type { IngestResult } from './ingest.js';
import type { Caller } from './service.js';
import { storeRows } from './store-rows.js';
import { storeUplink } from './store-uplink.js';
import { describeStored } from './stored.js';

export interface Taken {
  logged: Logged;
  stored?: IngestResult;
}

/** The device's downlinks are owed a look, which is the network's counterpart of a gateway's pull. */
function heardAgain(
  link: DeviceLink,
  { settings }: Integration,
  { address }: Uplink | Rows,
  atMs: number,
): DeviceLink {
  const memory = { ...link.memory, newestMs: Math.max(atMs, link.memory.newestMs ?? 0) };
  const heard = link.heard + 1;
  const owed = sendsDownlinks(settings) ? { owedSinceMs: link.owedSinceMs ?? Date.now() } : { served: heard };
  return { ...link, address, memory, heard, ...owed };
}

function withoutReading({ port, decoded }: Uplink, { settings }: Integration): string {
  if (Object.keys(settings.fields).length === 0)
    return `Port ${port} brought no reading, and no fields are mapped`;
  if (!decoded) return `Port ${port} brought no decoded payload to map`;
  return `Port ${port} brought no mapped member, only: ${Object.keys(decoded).join(', ')}`;
}

async function takeUplink(
  tx: FleetTransaction,
  caller: Caller,
  integration: Integration,
  uplink: Uplink,
): Promise<Taken> {
  const contents = contentsOf(uplink, integration.settings);
  const isEmpty = !hasReading(contents) && !contents.ack && contents.faults.length === 0;
  const about = { device: uplink.device, uplinkAtMs: uplink.atMs, timeSource: uplink.timeSource };
  const note = isEmpty ? withoutReading(uplink, integration) : undefined;
  const deviceId = await findDevice(tx, caller, integration, uplink.device, hasReading(contents));
  if (typeof deviceId === 'string') {
    const detail = note ?? [...contents.faults, deviceId].join('. ');
    return { logged: { ...about, outcome: isEmpty ? 'ignored' : 'dropped', detail } };
  }

  const before = await tx.links.lockOrCreate({ deviceId, integrationId: integration.id });
  const { memory, ...stored } = await storeUplink(tx, caller, integration.settings, before, uplink, contents);
  // A repeat, or an event that a later one has overtaken, is no new chance to send.
  const isNewest = uplink.atMs > (before.memory.newestMs ?? -Infinity);
  const link = { ...before, memory };
  await tx.links.save(isNewest ? heardAgain(link, integration, uplink, uplink.atMs) : link);
  return { logged: { ...about, ...describeStored({ note, ...stored }) }, stored: stored.samples };
}

async function takeRows(
  tx: FleetTransaction,
  caller: Caller,
  integration: Integration,
  event: Rows,
): Promise<Taken> {
  const { device } = event;
  const deviceId = await findDevice(tx, caller, integration, device, event.samples.length > 0);
  if (typeof deviceId === 'string') return { logged: { device, outcome: 'dropped', detail: deviceId } };

  const link = await tx.links.lockOrCreate({ deviceId, integrationId: integration.id });
  const stored = await storeRows(tx, caller, deviceId, event);
  await tx.links.save(heardAgain(link, integration, event, stored.newestMs));
  return { logged: { device, ...describeStored(stored) }, stored: stored.samples };
}

export async function takeEvent(
  tx: FleetTransaction,
  caller: Caller,
  integration: Integration,
  event: NetworkEvent,
): Promise<Taken> {
  const { device } = event;
  switch (event.kind) {
    case 'uplink':
      return takeUplink(tx, caller, integration, event);
    case 'rows':
      return takeRows(tx, caller, integration, event);
    case 'join': {
      const deviceId = await findDevice(tx, caller, integration, event.device, false);
      const link =
        typeof deviceId === 'number' && (await tx.links.lock({ deviceId, integrationId: integration.id }));
      if (link) await tx.links.save({ ...link, memory: afterJoin(link.memory) });
      return { logged: { device, outcome: 'ignored', detail: 'The device has joined' } };
    }
    case 'downlink':
      return { logged: { device, outcome: event.isLost ? 'failed' : 'ignored', detail: event.detail } };
    case 'other':
      return { logged: { device, outcome: 'ignored', detail: event.detail } };
  }
}
