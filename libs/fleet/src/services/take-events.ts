// One integration's events: find their devices, store what they hold, and note that the devices were heard.
// `Object.assign` stands where a spread would add members, which is many times slower under Node 20.
import {
  afterJoin,
  contentsOf,
  hasReading,
  sendsDownlinks,
  type NetworkEvent,
  type Rows,
  type Uplink,
} from '#networks';
import { mapInSlices } from '../common/slices.js';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import type { DeviceKey } from '../repositories/device.repository.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Logged } from '../repositories/integration-log.js';
import { findDevices, type Found, type Mention } from './find-devices.js';
import type { IngestResult } from './ingest.js';
import { planRows } from './plan-rows.js';
import { planUplink } from './plan-uplink.js';
import { describeStored, type Planned } from './stored.js';
import { writeInTurn } from './write-in-turn.js';

export interface Taken {
  logged: Logged;
  stored?: IngestResult;
}

/** The group's locked links by device, as the events so far have left them. */
type Links = Map<number, DeviceLink>;

/** An event that needs its device. */
interface DeviceEvent extends Mention {
  /** Whether the device is given a link if it has none. */
  makesLink: boolean;
  plan(device: Found, links: Links): Taken | Planned<Taken> | Promise<Taken | Planned<Taken>>;
}

/** The device's downlinks are owed a look, which is the network's counterpart of a gateway's pull. */
function heardAgain(
  link: DeviceLink,
  { settings }: Integration,
  { address }: Uplink | Rows,
  atMs: number,
): DeviceLink {
  const memory = Object.assign({}, link.memory, { newestMs: Math.max(atMs, link.memory.newestMs ?? 0) });
  const heard = link.heard + 1;
  const owed = sendsDownlinks(settings) ? { owedSinceMs: link.owedSinceMs ?? Date.now() } : { served: heard };
  return Object.assign({}, link, { address, memory, heard }, owed);
}

function withoutReading({ port, decoded }: Uplink, { settings }: Integration): string {
  if (Object.keys(settings.fields).length === 0)
    return `Port ${port} brought no reading, and no fields are mapped`;
  if (!decoded) return `Port ${port} brought no decoded payload to map`;
  return `Port ${port} brought no mapped member, only: ${Object.keys(decoded).join(', ')}`;
}

function ofUplink(tx: FleetTransaction, integration: Integration, uplink: Uplink): DeviceEvent {
  const contents = contentsOf(uplink, integration.settings);
  const hasNews = hasReading(contents);
  const isEmpty = !hasNews && !contents.ack && contents.faults.length === 0;
  const about = { device: uplink.device, uplinkAtMs: uplink.atMs, timeSource: uplink.timeSource };
  const note = isEmpty ? withoutReading(uplink, integration) : undefined;

  async function plan(device: Found, links: Links): Promise<Taken | Planned<Taken>> {
    if (typeof device === 'string') {
      const detail = note ?? [...contents.faults, device].join('. ');
      return { logged: { ...about, outcome: isEmpty ? 'ignored' : 'dropped', detail } };
    }
    const before = links.get(device.id)!;
    const { memory, writes, conclude } = await planUplink(tx, integration.settings, before, uplink, contents);
    // A repeat, or an event that a later one has overtaken, is no new chance to send.
    const isNewest = uplink.atMs > (before.memory.newestMs ?? -Infinity);
    const link = { ...before, memory };
    links.set(device.id, isNewest ? heardAgain(link, integration, uplink, uplink.atMs) : link);
    return {
      writes,
      conclude(written) {
        const stored = conclude(written);
        return {
          logged: Object.assign(describeStored(Object.assign({ note }, stored)), about),
          stored: stored.samples,
        };
      },
    };
  }
  return { name: uplink.device, hasNews, makesLink: true, plan };
}

function ofRows(integration: Integration, event: Rows): DeviceEvent {
  function plan(device: Found, links: Links): Taken | Planned<Taken> {
    if (typeof device === 'string')
      return { logged: { device: event.device, outcome: 'dropped', detail: device } };
    const { writes, conclude } = planRows(device.id, event);
    return {
      writes,
      conclude(written) {
        const stored = conclude(written);
        links.set(device.id, heardAgain(links.get(device.id)!, integration, event, stored.newestMs));
        return { logged: { device: event.device, ...describeStored(stored) }, stored: stored.samples };
      },
    };
  }
  return { name: event.device, hasNews: event.samples.length > 0, makesLink: true, plan };
}

function ofJoin(name: string): DeviceEvent {
  function plan(device: Found, links: Links): Taken {
    const link = typeof device !== 'string' && links.get(device.id);
    if (link) links.set(link.deviceId, { ...link, memory: afterJoin(link.memory) });
    return { logged: { device: name, outcome: 'ignored', detail: 'The device has joined' } };
  }
  return { name, hasNews: false, makesLink: false, plan };
}

function openEvent(tx: FleetTransaction, integration: Integration, event: NetworkEvent): DeviceEvent | Taken {
  const { device } = event;
  switch (event.kind) {
    case 'uplink':
      return ofUplink(tx, integration, event);
    case 'rows':
      return ofRows(integration, event);
    case 'join':
      return ofJoin(event.device);
    case 'downlink':
      return { logged: { device, outcome: event.isLost ? 'failed' : 'ignored', detail: event.detail } };
    case 'other':
      return { logged: { device, outcome: 'ignored', detail: event.detail } };
  }
}

/** Gives each event what it would get in its turn. Ordinary events add no statement to those of the first. */
export async function takeEvents(
  tx: FleetTransaction,
  integration: Integration,
  events: readonly NetworkEvent[],
): Promise<Taken[]> {
  const { tenantId, id, settings } = integration;
  const caller = { tenantId, actor: { id: `integration:${id}`, name: null }, group: settings.group ?? null };
  const opened = await mapInSlices(events, (event) => openEvent(tx, integration, event));
  const ofDevices = opened.filter((event) => 'plan' in event);
  const found = await findDevices(tx, caller, integration, ofDevices);

  const devices = new Map<string, DeviceKey>();
  const needLinks = new Set<number>();
  for (const event of ofDevices) {
    const device = found.get(event)!;
    if (typeof device === 'string') continue;
    devices.set(event.name, device);
    if (event.makesLink) needLinks.add(device.id);
  }
  const deviceIds = [...devices.values()].map((device) => device.id);
  const links = await tx.links.lockAll(id, deviceIds, needLinks);

  const plans: (Taken | Planned<Taken>)[] = [];
  for (const event of opened)
    plans.push('plan' in event ? await event.plan(found.get(event)!, links) : event);
  const writes = plans.flatMap((plan) => ('writes' in plan ? [plan.writes] : []));
  const written = await writeInTurn(tx, caller, writes, devices);
  const taken = plans.map((plan) => ('writes' in plan ? plan.conclude(written.get(plan.writes)!) : plan));
  await tx.links.saveAll([...links.values()]);
  return taken;
}
