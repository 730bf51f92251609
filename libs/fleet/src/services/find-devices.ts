import type { Integration } from '../entities/integration.entity.js';
import { isWithin, type DeviceKey } from '../repositories/device.repository.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { registerDevices } from './register.js';
import type { Caller } from './service.js';

/** A device that an event names. `hasNews` says whether the event is worth a registration. */
export interface Mention {
  name: string;
  hasNews: boolean;
}

/** The device, or why the integration has none of that name. */
export type Found = DeviceKey | string;

/** Registers as many of `names` as `maxDevices` allows, the first ones first. */
async function registerNew(
  tx: FleetTransaction,
  caller: Caller,
  { id, settings: { profile, group, maxDevices } }: Integration,
  names: string[],
): Promise<Map<string, Found>> {
  // The lock keeps the count exact, and lets another transaction's event of the same new device find it.
  const integration = await tx.integrations.get(id, true);
  const found = new Map<string, Found>();
  let { registered } = integration;
  // A name that is refused, or is registered already, leaves its place to the next.
  for (let next = 0; next < names.length && registered < maxDevices;) {
    const rows = names.slice(next, next + maxDevices - registered).map((id) => ({ id, profile, group }));
    const { created, rejected } = await registerDevices(tx, caller, rows, true);
    for (const { index, message } of rejected)
      found.set(rows[index]!.id, `The device cannot be registered: ${message}`);
    registered += created;
    next += rows.length;
  }
  if (registered > integration.registered) await tx.integrations.save(integration, { registered });
  const devices = await tx.devices.keysByName(names);
  const full = `The device is not registered, as the integration has reached its maxDevices of ${maxDevices}`;
  return new Map(names.map((name) => [name, devices.get(name) ?? found.get(name) ?? full]));
}

/** What each mention finds in its turn: a new device exists from its first mention with news. */
export async function findDevices(
  tx: FleetTransaction,
  caller: Caller,
  integration: Integration,
  mentions: readonly Mention[],
): Promise<Map<Mention, Found>> {
  if (mentions.length === 0) return new Map();
  const namesOf = (some: readonly Mention[]) => [...new Set(some.map(({ name }) => name))];
  const devices = await tx.devices.keysByName(namesOf(mentions));
  const unknown = namesOf(mentions.filter(({ name, hasNews }) => hasNews && !devices.has(name)));
  const mayRegister = integration.settings.autoRegister && unknown.length > 0;
  const registered = mayRegister ? await registerNew(tx, caller, integration, unknown) : undefined;

  function find({ name, hasNews }: Mention): Found {
    const device = devices.get(name) ?? (hasNews ? registered?.get(name) : undefined);
    if (typeof device !== 'object') return device ?? 'The device is not registered';
    devices.set(name, device);
    return isWithin(caller.group, device) ? device : "The device is not in the integration's group";
  }
  return new Map(mentions.map((mention) => [mention, find(mention)]));
}
