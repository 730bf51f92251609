import { indexBy } from '#calibration';
import { applyPull } from '#control';
import type { UpdateEntity } from '../entities/update.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';

/** An update as a gateway or a device gets it. */
export function presentUpdate({ id, version, config, shiftMs }: UpdateEntity, device: string) {
  return { id, device, version, ...config, ...(shiftMs !== 0 && { shiftMs }) };
}

/** Records that due updates, which the caller has locked, may reach their devices from now on. */
export async function putInDoubt(tx: FleetTransaction, updates: readonly UpdateEntity[]): Promise<void> {
  const fresh = updates.filter((update) => !update.inDoubt);
  const byDevice = indexBy(fresh, (update) => update.deviceId);
  for (const { deviceId, deviceMs, profileMs } of await tx.offers.dataTimes([...byDevice.keys()]))
    applyPull(byDevice.get(deviceId)!, deviceMs, profileMs);
  await tx.updates.saveProgress(fresh);
}
