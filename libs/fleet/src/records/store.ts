import type { DeviceOutcome, News } from '#control';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { StoredRecord } from './load.js';

/** Stores what the controller decided for each of the locked `records`, and marks the devices to plan for again. */
export async function storeOutcomes(
  tx: FleetTransaction,
  actor: string,
  records: readonly (StoredRecord & { news?: News })[],
  { devices: outcomes, replanIds = [] }: { devices: DeviceOutcome[]; replanIds?: number[] },
): Promise<void> {
  const all = records.map((record, i) => ({
    record,
    outcome: outcomes[i]!,
    deviceId: record.device.id,
    heard: record.news?.heard ?? false,
  }));
  await tx.devices.saveStates(
    all.map(({ record: { state }, outcome, heard }) => ({
      ...state,
      ...outcome.state,
      heardAtMs: heard ? Date.now() : state.heardAtMs,
    })),
  );
  await tx.updates.saveProgress(outcomes.flatMap((outcome) => outcome.updates));
  await tx.updates.insert(outcomes.flatMap((outcome) => outcome.issued ?? []));
  await tx.alerts.reconcile(
    all.map(({ deviceId, record: { alerts }, outcome: { findings } }) => ({
      subject: { deviceId },
      alerts,
      findings,
    })),
  );
  const entries = all.flatMap(({ record: { device, profile }, outcome }) =>
    outcome.audit.map((note) => ({ ...note, device: device.name, profile: profile.name })),
  );
  await tx.audit.record(actor, ...entries);

  await tx.pending.markDevices(replanIds);
  await tx.pending.mark(
    all.flatMap(({ deviceId, heard, outcome: { againFromMs } }) =>
      againFromMs === undefined ? [] : { deviceId, heard, changedFromMs: againFromMs },
    ),
  );
}
