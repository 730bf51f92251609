import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { registerDevices } from './register.js';
import type { Caller } from './service.js';

/** The device's id, or why it has none here. `hasNews` says whether the event is worth a registration. */
export async function findDevice(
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
