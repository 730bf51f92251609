import { addMeters, drifting, report } from './fleet.js';
import { query } from './postgres.js';
import { storeUnpacked } from './unpacked.js';

export const LEFT_TRIM = { part: 'mcp79410', mode: 'fixed', writes: [] };

/** Registers a device, and rewrites its first update into a shift that leaves the trim as it was found. */
export async function addShiftOnly(service, admin, device, { shiftMs, mode = 'table' }) {
  await addMeters(admin, [device], { rtc: { mode, maxShiftMs: 5000 } });
  await report(admin, drifting(device.id, { ratePpm: 60, toDay: 5 }));
  const { dueUpdate } = await admin.get(`/v1/devices/${device.id}`);
  await storeUnpacked(service.config.databaseUrl);
  await query(service.config.databaseUrl, 'UPDATE updates SET config = $2, shift_ms = $3 WHERE id = $1', [
    dueUpdate.id,
    JSON.stringify({ rtc: LEFT_TRIM }),
    shiftMs,
  ]);
  return dueUpdate;
}
