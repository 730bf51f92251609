// Work for all of a profile's devices. The first step is taken at once, and the workers take the rest between their
// batches, so no transaction grows with the fleet. Whoever gives a profile a task holds its lock.
import { PLAN_AGAIN, START_OVER } from '#control';
import type { ProfileTask } from '../entities/profile-mark.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { STEP_DEVICES } from '../repositories/profile-mark.repository.js';

async function markFor(tx: FleetTransaction, profileId: number, task: ProfileTask, deviceIds: number[]) {
  const marked = task === 'release' ? await tx.staging.release(profileId, deviceIds) : deviceIds;
  await tx.pending.markDevices(marked, task === 'start-over' ? START_OVER : PLAN_AGAIN);
}

/** A task that is under way begins again, since the devices that it has passed need it once more. */
export async function markProfile(tx: FleetTransaction, profileId: number, task: ProfileTask): Promise<void> {
  if (task === 'release') {
    // A few waiting devices are not worth a walk through all the others.
    const waitingIds = await tx.staging.someWaiting(profileId, STEP_DEVICES + 1);
    if (waitingIds.length <= STEP_DEVICES) return markFor(tx, profileId, task, waitingIds);
  }
  const devices = await tx.profileMarks.devices(profileId, '');
  await markFor(
    tx,
    profileId,
    task,
    devices.map(({ id }) => id),
  );
  if (devices.length < STEP_DEVICES) return;
  const devicesLeft = (await tx.profiles.countDevices(profileId)) - devices.length;
  await tx.profileMarks.save(profileId, { task, afterName: devices.at(-1)!.name, devicesLeft });
}

/**
 * Takes one profile's tasks a step on, if a step is due. A task that is ahead waits for the others, and they go on
 * together, so that one refit of a device serves them all.
 */
export async function stepProfileMarks(tx: FleetTransaction): Promise<boolean> {
  const profileId = await tx.profileMarks.lockDue();
  if (profileId === undefined) return false;
  let lastName: string | undefined;
  for (const [i, { task, afterName, devicesLeft }] of (await tx.profileMarks.of(profileId)).entries()) {
    const devices = await tx.profileMarks.devices(profileId, afterName, lastName);
    if (i === 0 && devices.length === STEP_DEVICES) lastName = devices.at(-1)!.name;
    await markFor(
      tx,
      profileId,
      task,
      devices.map(({ id }) => id),
    );
    if (lastName === undefined) {
      await tx.profileMarks.delete(profileId, task);
      // The rollout has waited for this, and only a refit brings its next review.
      if (devices.length === 0 || task === 'release') await tx.pending.markOneOf(profileId);
    } else if (devices.length > 0) {
      const progress = { afterName: devices.at(-1)!.name, devicesLeft: devicesLeft - devices.length };
      await tx.profileMarks.save(profileId, { task, ...progress });
    }
  }
  return true;
}
