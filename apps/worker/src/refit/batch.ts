import { applyLesson, controlDevices, controlRollout, paced } from '#control';
import {
  loadBatch,
  loadRollout,
  lockProfile,
  SERVICE_ACTOR,
  storeOutcomes,
  storeProfile,
  storeRollout,
  type FleetTransaction,
} from '#fleet';
import { setImmediate as letOthersRun } from 'node:timers/promises';

/** Takes locked devices to their next updates, and then their profiles and rollouts a step on, in one transaction. */
export async function refitBatch(tx: FleetTransaction, deviceIds: readonly number[]): Promise<void> {
  const batch = await loadBatch(tx, deviceIds);
  // The API may share this process, so requests are served between the controller's steps.
  const outcome = await paced(controlDevices(batch), letOthersRun);
  await storeOutcomes(tx, SERVICE_ACTOR, batch.devices, outcome);

  // Profiles are locked in order of id, against deadlock.
  for (const lesson of outcome.lessons.toSorted((a, b) => a.profile.id - b.profile.id)) {
    const { stored, sensorPanel } = await lockProfile(tx, lesson);
    const learned = applyLesson(stored, lesson, sensorPanel);
    await storeProfile(tx, stored, learned);

    const record = await loadRollout(tx, learned.profile);
    if (record) await storeRollout(tx, record, controlRollout(record));
  }
}
