import { controlDevices, paced, withDeferred, type Lesson } from '#control';
import {
  deferWherePossible,
  loadBatch,
  SERVICE_ACTOR,
  storeLessons,
  storeOutcomes,
  type FleetTransaction,
  type Pending,
} from '#fleet';
import { setImmediate } from 'node:timers/promises';

/** Brokers' messages, webhooks and other batches share this thread, and get a turn this often. */
const SLICE_MS = 2;

async function refit(tx: FleetTransaction, marks: readonly Pending[]): Promise<Lesson[]> {
  if (marks.length === 0) return [];
  const batch = await loadBatch(tx, marks);
  let sliceEndMs = performance.now() + SLICE_MS;
  const outcome = await paced(controlDevices(batch), async () => {
    if (performance.now() < sliceEndMs) return;
    await setImmediate();
    sliceEndMs = performance.now() + SLICE_MS;
  });
  await storeOutcomes(tx, SERVICE_ACTOR, batch.devices, outcome);
  return outcome.lessons;
}

/** Takes locked devices to their next updates, and then their profiles and rollouts a step on, in one transaction. */
export async function refitBatch(tx: FleetTransaction, deviceIds: readonly number[]): Promise<void> {
  const marks = await tx.pending.take(deviceIds);
  const deferred = await deferWherePossible(tx, marks);
  const deferredIds = new Set(deferred.map(({ device }) => device.id));
  const lessons = await refit(
    tx,
    marks.filter(({ deviceId }) => !deferredIds.has(deviceId)),
  );
  await storeLessons(tx, withDeferred(lessons, deferred));
}
