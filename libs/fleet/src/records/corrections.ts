// Devices and profiles after an admin has taken back some of what they rest on.
import { groupBy, indexBy } from '#calibration';
import { correctDevice, type AuditNote } from '#control';
import type { Actor } from '../common/actor.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { loadRecords, type StoredRecord } from './load.js';
import { storeOutcomes } from './store.js';

/** Each device comes with its whole history of updates. */
const DEVICES_AT_ONCE = 200;

/** The first and the last of a device's samples that were deleted or overwritten, and what the audit log says of it. */
export interface Removal {
  deviceId: number;
  firstAtMs: number;
  lastAtMs: number;
  note: AuditNote;
}

type Teacher = Pick<StoredRecord['state'], 'deviceId' | 'profileId' | 'crystalEvidence' | 'sensorEvidence'>;

/** Has each profile learn, and find its time, again without what these devices had told it. */
export async function unlearn(tx: FleetTransaction, states: readonly Teacher[]): Promise<void> {
  // Profiles are locked in order of id, against deadlock.
  for (const [id, members] of [...groupBy(states, (state) => state.profileId)].sort(([a], [b]) => a - b)) {
    const profile = await tx.profiles.lock(id);
    const ids = new Set(members.map(({ deviceId }) => deviceId));
    const hasLed = profile.front?.some(({ deviceId }) => ids.has(deviceId)) ?? true;
    const hasTaught = members.some((state) => state.crystalEvidence ?? state.sensorEvidence);
    if (!hasLed && !hasTaught && profile.corrections === profile.learnedCorrections) continue;
    // A profile learns in the refit of one of its devices. With none, there is nothing left to know.
    const hasDevices = await tx.pending.markOneOf(id);
    await tx.profiles.save({
      ...profile,
      corrections: profile.corrections + Number(hasTaught),
      ...(hasLed && { front: null }),
      ...(!hasDevices && { crystal: null, sensor: null, newestAtMs: null, firstAtMs: null }),
    });
  }
}

/** For devices that the caller has locked, once their samples have been changed. */
export async function storeRemovals(tx: FleetTransaction, actor: Actor, removals: readonly Removal[]) {
  const teachers: Teacher[] = [];
  for (let first = 0; first < removals.length; first += DEVICES_AT_ONCE) {
    const byId = indexBy(removals.slice(first, first + DEVICES_AT_ONCE), (removal) => removal.deviceId);
    const records = await loadRecords(tx, [...byId.keys()], { fromMs: -Infinity, lock: true });
    const spans = records.map(({ device: { id } }) => ({ deviceId: id, fromMs: byId.get(id)!.firstAtMs }));
    const left = await tx.removal.around(spans);
    const devices = records.map((record, i) => {
      const { firstAtMs: fromMs, lastAtMs: toMs, note } = byId.get(record.device.id)!;
      const { lastBeforeMs, newestAtMs } = left[i]!;
      const isEmptied = (newestAtMs ?? -Infinity) < fromMs;
      const outcome = correctDevice(record, { fromMs, toMs, lastBeforeMs, isEmptied });
      const { deviceId, profileId, crystalEvidence, sensorEvidence, newestAtMs: fittedToMs } = record.state;
      if (outcome.state.newestAtMs !== fittedToMs)
        teachers.push({ deviceId, profileId, crystalEvidence, sensorEvidence });
      return { ...outcome, audit: [note, ...outcome.audit] };
    });
    await storeOutcomes(tx, actor, records, { devices });
  }
  await unlearn(tx, teachers);
}

/** Deletes devices with all that they have, and all that they have taught their profiles. */
export async function deleteDevices(tx: FleetTransaction, deviceIds: readonly number[]): Promise<void> {
  if (deviceIds.length === 0) return;
  const states = await tx.devices.states(deviceIds, true);
  await tx.signing.noteDeleted(deviceIds);
  await tx.devices.delete(deviceIds);
  await unlearn(tx, states);
}
