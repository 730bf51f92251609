// Records what the requests of an import change, and takes that back.
import { groupBy, indexBy } from '#calibration';
import { ConflictError } from '#control';
import { changeOf, formatTime, takeBack, type TimedReadings } from '#devices';
import type { Actor } from '../common/actor.js';
import { mapInSlices, writeInSlices } from '../common/slices.js';
import { deleteDevices, storeRemovals } from '../records/corrections.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Change } from '../repositories/import.repository.js';
import { endOfDayMs } from '../repositories/sample.repository.js';
import type { SentSample } from './store-samples.js';

/** One transaction of an undo, small enough that no device is locked for long. */
const STEP = { changes: 200, samples: 5000, days: 200 };

/** The import that a request belongs to. Without an id, it begins one if it changes anything. */
export interface ImportRequest {
  id?: string;
  name?: string;
}

/** Of a sample that came twice in one request, the newest readings count, against those from before the request. */
function deviceChange(deviceId: number, rows: readonly SentSample[], created: boolean): Change {
  const [brought, overwritten]: [TimedReadings[], TimedReadings[]] = [[], []];
  const sorted = rows.toSorted((a, b) => a.sample.atMs - b.sample.atMs);
  for (let first = 0, last = 0; first < sorted.length; first = ++last) {
    const { before } = sorted[first]!;
    let { sample } = sorted[first]!;
    while (sorted[last + 1]?.sample.atMs === sample.atMs) sample = { ...sample, ...sorted[++last]!.sample };
    const change = before ? changeOf(before, sample) : { brought: sample };
    brought.push(change.brought);
    if (change.overwritten) overwritten.push(change.overwritten);
  }
  const [firstAtMs = Infinity, lastAtMs = -Infinity] = [brought[0]?.atMs, brought.at(-1)?.atMs];
  return { deviceId, created, firstAtMs, lastAtMs, brought, overwritten };
}

/** Gives the import's id, unless there is none yet. */
export async function recordImport(
  tx: FleetTransaction,
  actor: Actor,
  { id, name }: ImportRequest,
  accepted: readonly SentSample[],
  createdIds: ReadonlySet<number>,
): Promise<string | undefined> {
  const byDevice = groupBy(accepted, (row) => row.deviceId);
  const changes = await mapInSlices([...new Set([...byDevice.keys(), ...createdIds])], (deviceId) =>
    deviceChange(deviceId, byDevice.get(deviceId) ?? [], createdIds.has(deviceId)),
  );
  if (id === undefined && changes.length === 0) return undefined;
  const before = await (id === undefined
    ? tx.imports.begin(name ?? null, actor.id)
    : tx.imports.get(id, true));
  if (before.undoneAtMs !== null) throw new ConflictError('The import has been undone');
  const bounded = (atMs: number) => (Number.isFinite(atMs) ? atMs : null);
  await writeInSlices(changes, (slice) => tx.imports.addChanges(before.id, before.parts, slice));
  await tx.imports.save({
    ...before,
    parts: before.parts + 1,
    accepted: before.accepted + accepted.length,
    overwritten: changes.reduce((sum, change) => sum + change.overwritten.length, before.overwritten),
    created: before.created + createdIds.size,
    firstAtMs: bounded(Math.min(before.firstAtMs ?? Infinity, ...changes.map((change) => change.firstAtMs))),
    lastAtMs: bounded(Math.max(before.lastAtMs ?? -Infinity, ...changes.map((change) => change.lastAtMs))),
  });
  return before.id;
}

async function takeBackSamples(tx: FleetTransaction, changes: readonly Change[]): Promise<void> {
  const edits = changes.flatMap(({ deviceId, brought, overwritten }) => {
    const earlier = indexBy(overwritten, ({ atMs }) => atMs);
    return brought.map((sample) => ({
      deviceId,
      untilMs: endOfDayMs(sample.atMs),
      sample,
      was: earlier.get(sample.atMs),
    }));
  });
  const keyOf = ({ deviceId, untilMs }: { deviceId: number; untilMs: number }) => `${deviceId} ${untilMs}`;
  const byDay = groupBy(edits, keyOf);
  const days = [...byDay.values()]
    .map(([day]) => day!)
    .sort((a, b) => a.deviceId - b.deviceId || a.untilMs - b.untilMs);
  for (let first = 0; first < days.length; first += STEP.days) {
    await tx.removal.editDays(days.slice(first, first + STEP.days), (day) => {
      const samples = indexBy(day.samples, ({ atMs }) => atMs);
      for (const { sample, was } of byDay.get(keyOf(day))!) {
        const stored = samples.get(sample.atMs);
        const left = stored && takeBack(stored, sample, was);
        if (left) samples.set(sample.atMs, left);
        else samples.delete(sample.atMs);
      }
      return [...samples.values()];
    });
  }
}

/** Takes back some of an import's changes, for which the import must be locked. False if none was left. */
export async function undoStep(tx: FleetTransaction, actor: Actor, importId: string): Promise<boolean> {
  const changes = await tx.imports.takeChanges(importId, STEP.changes, STEP.samples);
  const byDevice = groupBy(changes, (change) => change.deviceId);
  await tx.devices.states([...byDevice.keys()], true);
  await takeBackSamples(tx, changes);

  const removals = [...byDevice].flatMap(([deviceId, own]) => {
    const firstAtMs = Math.min(...own.map((change) => change.firstAtMs));
    const lastAtMs = Math.max(...own.map((change) => change.lastAtMs));
    const message = `Took back what import ${importId} had brought from ${formatTime(firstAtMs)} to ${formatTime(lastAtMs)}`;
    return firstAtMs > lastAtMs
      ? []
      : { deviceId, firstAtMs, lastAtMs, note: { action: 'samples.taken-back', message } };
  });
  await storeRemovals(tx, actor, removals);

  const unused = await tx.devices.unused(
    changes.filter(({ created }) => created).map(({ deviceId }) => deviceId),
  );
  await deleteDevices(
    tx,
    unused.map(({ id }) => id),
  );
  const message = `Deleted, since only import ${importId} had made use of it`;
  await tx.audit.record(
    actor,
    ...unused.map(({ name }) => ({ action: 'device.deleted', device: name, message })),
  );
  return changes.length > 0;
}
