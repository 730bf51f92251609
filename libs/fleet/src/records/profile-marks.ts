// Work for all of a profile's devices. The first step is taken at once, and the workers take the rest between their
// batches, so no transaction grows with the fleet. Whoever begins such work holds the profile's lock.
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { STEP_DEVICES, type MarkProgress } from '../repositories/profile-mark.repository.js';

/** A step that gives the workers fewer new devices than this needs no pause after it. */
const FEW_DEVICES = STEP_DEVICES / 10;

/** Gives whether this was the last step. */
async function step(tx: FleetTransaction, profileId: number, progress: MarkProgress): Promise<boolean> {
  const { afterName, releases, devicesLeft } = progress;
  const devices = await tx.profileMarks.nextDevices(profileId, afterName);
  const ids = devices.map(({ id }) => id);
  const released = releases ? await tx.staging.release(profileId, ids) : [];
  await tx.pending.markDevices(released);
  const added = await tx.pending.markUnlessPending(ids.filter((_, i) => devices[i]!.isBehind));
  if (devices.length < STEP_DEVICES) {
    await tx.profileMarks.delete(profileId);
    return true;
  }
  const next = { afterName: devices.at(-1)!.name, releases, devicesLeft: devicesLeft - devices.length };
  await tx.profileMarks.save(profileId, next, released.length + added >= FEW_DEVICES);
  return false;
}

/** Marking that is under way begins again, since the devices that it has passed need it once more. */
async function begin(tx: FleetTransaction, profileId: number, releases: boolean): Promise<void> {
  const underWay = await tx.profileMarks.of(profileId);
  await step(tx, profileId, {
    afterName: '',
    releases: releases || underWay?.releases === true,
    devicesLeft: await tx.profiles.countDevices(profileId),
  });
}

/**
 * Has every device planned for again, or with `startsOver` fitted again as new hardware. The profile counts its replans
 * and a state has the count of its last refit, so any refit serves, also one that comes before the device's mark.
 */
export async function replanProfile(tx: FleetTransaction, profileId: number, startsOver = false) {
  await tx.profiles.countReplan(profileId, startsOver);
  await begin(tx, profileId, false);
}

/** Ends every wait for a wave, and has those devices planned for again. */
export async function releaseWaiting(tx: FleetTransaction, profileId: number): Promise<void> {
  const waitingIds = await tx.staging.someWaiting(profileId, STEP_DEVICES + 1);
  if (waitingIds.length > STEP_DEVICES) return begin(tx, profileId, true);
  await tx.pending.markDevices(await tx.staging.release(profileId, waitingIds));
}

/** Takes the marking of one profile a step on. False if no step is due. */
export async function stepProfileMarks(tx: FleetTransaction): Promise<boolean> {
  const profileId = await tx.profileMarks.lockDue();
  const progress = profileId === undefined ? undefined : await tx.profileMarks.of(profileId);
  if (profileId === undefined || !progress) return false;
  // The rollout may have waited for the last step, and only a refit brings its next review.
  if (await step(tx, profileId, progress)) await tx.pending.markOneOf(profileId);
  return true;
}
