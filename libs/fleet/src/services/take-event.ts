// One event of a network: find its device, store what it holds, and note that the device was heard.
import { InputError } from '#calibration';
import { isObject, parseTimeMs, type RejectedRow } from '#devices';
import { afterJoin, contentsOf, hasReading, sendsDownlinks, type NetworkEvent, type Uplink } from '#networks';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Logged } from '../repositories/integration-log.js';
import { acknowledge } from './acknowledge.js';
import { ingest, type IngestResult } from './ingest.js';
import { registerDevices } from './register.js';
import type { Caller } from './service.js';
import { storeUplink, type Stored } from './store-uplink.js';

export interface Taken {
  logged: Logged;
  stored?: IngestResult;
}

type Rows = Extract<NetworkEvent, { kind: 'rows' }>;

const FAULTS_NAMED = 3;

/** The device's id, or why it has none here. `hasNews` says whether the event is worth a registration. */
async function findDevice(
  tx: FleetTransaction,
  caller: Caller,
  { id, settings }: Integration,
  name: string,
  hasNews: boolean,
): Promise<number | string> {
  const find = async (group: string | null) => (await tx.devices.idsByName([name], group)).get(name);
  const known = await find(caller.group);
  if (known !== undefined) return known;
  if (caller.group !== null && (await find(null)) !== undefined)
    return "The device is not in the integration's group";
  if (!settings.autoRegister || !hasNews) return 'The device is not registered';

  // The lock keeps the count exact, and lets a second event of the same new device find it.
  const integration = await tx.integrations.get(id, true);
  const raced = await find(caller.group);
  if (raced !== undefined) return raced;
  if (integration.registered >= settings.maxDevices)
    return `The device is not registered, as the integration has reached its maxDevices of ${settings.maxDevices}`;
  const row = { id: name, profile: settings.profile, group: settings.group };
  const { created, rejected } = await registerDevices(tx, caller, [row], true);
  await tx.integrations.save(integration, { registered: integration.registered + created });
  return (
    (await find(caller.group)) ??
    `The device cannot be registered: ${rejected[0]?.message ?? 'it is in another group'}`
  );
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function describe({ samples, acks, faults, note }: Stored): Pick<Logged, 'outcome' | 'detail'> {
  const { accepted, duplicates } = samples;
  const more = faults.length > FAULTS_NAMED ? [`${counted(faults.length - FAULTS_NAMED, 'more fault')}`] : [];
  const detail = [
    accepted > 0 && `Stored ${counted(accepted, 'sample')}`,
    duplicates > 0 && `Had ${counted(duplicates, 'sample')} already`,
    acks > 0 && `Took ${counted(acks, 'ack')}`,
    note,
    ...faults.slice(0, FAULTS_NAMED),
    ...more,
  ].filter(Boolean);
  const isNew = accepted > 0 || (acks > 0 && duplicates === 0);
  const outcome =
    faults.length > 0
      ? isNew
        ? 'partial'
        : 'dropped'
      : isNew
        ? 'stored'
        : duplicates > 0
          ? 'duplicate'
          : 'ignored';
  return { outcome, detail: detail.join('. ') };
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
  return { logged: { ...about, ...describe({ note, ...stored }) }, stored: stored.samples };
}

const named = (list: string, rejected: RejectedRow[]) =>
  rejected.map(({ index, message }) => `${list}[${index}]: ${message}`);

/** Of the rows that were taken; 0 if none has an RFC 3339 time. */
function newestMsOf(rows: readonly unknown[], rejected: RejectedRow[]): number {
  const bad = new Set(rejected.map(({ index }) => index));
  const times = rows.map((row, index) => (!bad.has(index) && isObject(row) ? row.at : undefined));
  return Math.max(0, ...times.map((at) => (/^\d{4}-/.test(String(at)) ? parseTimeMs(at, 'at') : 0)));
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
  const acks =
    event.acks.length > 0
      ? await acknowledge(tx, event.acks, caller.group, { deviceId })
      : { accepted: 0, rejected: [] };
  // A broker's rights confine a device to its topic, so the topic alone says whose a row is.
  const rows = event.samples.map((row) => {
    if (!isObject(row)) return row;
    return (row.device ?? device) === device
      ? { ...row, device }
      : new InputError('device', "is not the topic's device");
  });
  const samples = await ingest(tx, rows, caller);
  const newestMs = Math.max(newestMsOf(rows, samples.rejected), newestMsOf(event.acks, acks.rejected));
  await tx.links.save(heardAgain(link, integration, event, newestMs));

  const faults = [...named('samples', samples.rejected), ...named('acks', acks.rejected)];
  const ignored = samples.ignoredFields && `Ignored the fields ${samples.ignoredFields.join(', ')}`;
  const note = rows.length + event.acks.length === 0 ? 'The message has no row' : ignored;
  return { logged: { device, ...describe({ samples, acks: acks.accepted, faults, note }) }, stored: samples };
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
