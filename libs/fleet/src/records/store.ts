import type { DeviceOutcome, News } from '#control';
import type { Actor } from '../common/actor.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { StoredRecord } from './load.js';

/** The controller replaces a value and never changes one in place, but it packs a memory anew in every pass. */
function isSame(one: unknown, other: unknown): boolean {
  return (
    one === other ||
    (one instanceof Uint8Array && other instanceof Uint8Array && Buffer.compare(one, other) === 0)
  );
}

/** Stores what the controller decided for each of the locked `records`, and marks the devices to plan for again. */
export async function storeOutcomes(
  tx: FleetTransaction,
  actor: Actor,
  records: readonly (StoredRecord & { news?: News })[],
  { devices: outcomes, replanIds = [] }: { devices: DeviceOutcome[]; replanIds?: number[] },
): Promise<void> {
  const all = records.map((record, i) => ({
    record,
    outcome: outcomes[i]!,
    deviceId: record.device.id,
    heard: record.news?.heard ?? false,
  }));
  const states = all.map(({ record: { state, profile, news }, outcome, heard }) =>
    Object.assign(
      { ...state },
      outcome.state,
      heard && { heardAtMs: Date.now() },
      news && { replans: profile.replans },
    ),
  );
  const changed = (Object.keys(states[0] ?? {}) as (keyof StoredRecord['state'])[]).filter((field) =>
    states.some((state, i) => !isSame(state[field], records[i]!.state[field])),
  );
  if (changed.length > 0) await tx.devices.saveStates(states, changed);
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
