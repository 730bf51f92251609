// A profile and its rollout, loaded and stored for the controller under the profile's lock.
import {
  CONTROLLER,
  controlRollout,
  frontWith,
  isStaging,
  mayStop,
  newRollout,
  overdueBeforeMs,
  PROFILE_ALERTS,
  profileFindings,
  storedRuns,
  type Front,
  type Lesson,
  type RolloutOutcome,
  type RolloutRecord,
} from '#control';
import { isDeepStrictEqual } from 'node:util';
import { v7 as uuidv7 } from 'uuid';
import { SERVICE_ACTOR } from '../common/actor.js';
import type { Alert } from '../entities/alert.entity.js';
import type { ProfileEntity } from '../entities/profile.entity.js';
import type { RolloutEntity } from '../entities/rollout.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { MarkProgress } from '../repositories/profile-mark.repository.js';
import { releaseWaiting, replanProfile } from './profile-marks.js';

type StoredRollout = RolloutRecord & {
  profile: ProfileEntity;
  rollout: RolloutEntity;
  alerts: Alert[];
  marking?: MarkProgress;
};

/** A front may name a device that has moved to another profile, and has been deleted from there. */
async function markIfThere(tx: FleetTransaction, deviceIds: readonly number[]): Promise<void> {
  if (deviceIds.length > 0)
    await tx.pending.markDevices((await tx.devices.byIds(deviceIds)).map(({ id }) => id));
}

export async function readFront(tx: FleetTransaction, profileId: number): Promise<Front> {
  return frontWith([], new Set(), (await tx.profiles.furthest(profileId)).flatMap(storedRuns));
}

/** Gives a locked profile its front if it has none, and gives the sensor panel that `applyLesson` needs. */
export async function completeProfile(tx: FleetTransaction, stored: ProfileEntity, { sensorRank }: Lesson) {
  const { id } = stored;
  if (!stored.front) {
    stored.front = await readFront(tx, id);
    // Whether these leap may have changed with whatever made the front unknown.
    await markIfThere(
      tx,
      stored.front.map(({ deviceId }) => deviceId),
    );
  }
  return sensorRank === undefined ? [] : (await tx.profiles.panels([id], 'sensor')).get(id)!;
}

/** Stores what follows from a change to a profile: its alerts, and its devices' marks. */
export async function followProfile(
  tx: FleetTransaction,
  stored: ProfileEntity,
  { profile, replanAll, replanIds }: { profile: ProfileEntity; replanAll: boolean; replanIds: number[] },
): Promise<void> {
  const findings = profileFindings(profile);
  if (findings.length + profileFindings(stored).length > 0) {
    const alerts = (await tx.alerts.activeOfProfile(profile.id)).filter(({ type }) =>
      PROFILE_ALERTS.includes(type),
    );
    await tx.alerts.reconcile([{ subject: { profileId: profile.id }, alerts, findings }]);
  }
  await (replanAll ? replanProfile(tx, profile.id) : markIfThere(tx, replanIds));
}

/**
 * Dates waits back if the profile's time is earlier than it was in any of the states `before`. Dating back passes over
 * what other batches hold, so each of those does it again for the time at which it found the profile.
 */
export async function followTimeBack(
  tx: FleetTransaction,
  profile: ProfileEntity,
  before: readonly Pick<ProfileEntity, 'newestAtMs'>[],
): Promise<void> {
  const nowMs = profile.newestAtMs ?? -Infinity;
  if (before.every(({ newestAtMs }) => nowMs >= (newestAtMs ?? -Infinity))) return;
  const rollout = await tx.rollouts.of(profile);
  await tx.staging.dateBack(rollout, nowMs);
  if ((rollout.resumedAtMs ?? -Infinity) > nowMs)
    await tx.rollouts.save({ ...rollout, resumedAtMs: profile.newestAtMs });
}

/** Undefined unless the rollout is running. The costly counts are made only where the controller will read them. */
export async function loadRollout(
  tx: FleetTransaction,
  profile: ProfileEntity,
): Promise<StoredRollout | undefined> {
  const rollout = await tx.rollouts.of(profile);
  if (rollout.state !== 'running') return undefined;
  const limitMs = overdueBeforeMs(profile, rollout);
  const failures = await tx.rolloutCounts.failures(rollout);
  const record = {
    profile,
    rollout,
    alerts: await tx.alerts.activeOfProfile(profile.id),
    marking: await tx.profileMarks.of(profile.id),
    overdueIds: limitMs === undefined ? [] : await tx.updates.overdueDevices(rollout.id, limitMs),
    failures,
    totals: mayStop(profile, rollout, failures) ? await tx.rolloutCounts.totals(rollout) : undefined,
  };
  // While waits are being ended, the merits of those that are left are out of date.
  const isStaged = isStaging(rollout, profile.settings.policy) && !record.marking?.releases;
  return { ...record, staging: isStaged ? await loadStaging(tx, record) : undefined };
}

async function loadStaging(tx: FleetTransaction, record: StoredRollout): Promise<RolloutRecord['staging']> {
  const { profile, rollout } = record;
  const { candidates, backlogShare } = CONTROLLER.rollout;
  const waiting = await tx.staging.bestWaiting(profile, candidates);
  if (waiting.length === 0) return undefined;
  const staging = {
    devices: await tx.profiles.countDevices(profile.id),
    waiting,
    ...(await tx.rolloutCounts.progress(rollout, profile)),
    unpulled: await tx.staging.weakestUnpulled(rollout, profile, candidates),
    delivered: rollout.deliveryProven ? 0 : await tx.updates.countOfRollout(rollout.id, 'applied'),
    hasBacklog: false,
  };
  // The last two are costly, and stand so far at the values that let the most happen. Each is worked out only if the
  // controller would then act on it.
  const boldest = controlRollout({ ...record, staging });
  if (boldest.rollout.deliveryProven && !rollout.deliveryProven)
    staging.delivered = await tx.rolloutCounts.delivered(rollout);
  if (boldest.moves?.admitIds.length && !waiting[0]!.heardAgain) {
    const most = Math.floor(backlogShare * staging.devices);
    staging.hasBacklog =
      (record.marking?.devicesLeft ?? 0) > most || (await tx.rolloutCounts.hasBacklog(rollout, most));
  }
  return staging;
}

/** The devices that are let in or released are only marked pending: their own refits issue their updates. */
export async function storeRollout(
  tx: FleetTransaction,
  record: StoredRollout,
  outcome: RolloutOutcome,
): Promise<void> {
  const { profile, alerts } = record;
  const { findings, audit, moves, release } = outcome;
  const rollout = { ...record.rollout, ...outcome.rollout };
  if (!isDeepStrictEqual(rollout, record.rollout)) await tx.rollouts.save(rollout);
  await tx.alerts.reconcile([{ subject: { profileId: profile.id }, alerts, findings }]);
  await tx.audit.record(SERVICE_ACTOR, ...audit.map((note) => ({ ...note, profile: profile.name })));

  const { dismissIds = [], admitIds = [] } = moves ?? {};
  const dismissed = await tx.staging.dismiss(rollout, dismissIds);
  await tx.updates.withdrawOpen(dismissed);
  const places = admitIds.length - dismissIds.length + dismissed.length;
  const admitted = await tx.staging.admit(rollout, profile, admitIds.slice(0, places));
  await tx.pending.markDevices([...outcome.replanIds, ...dismissed, ...admitted]);
  if (release && !record.marking?.releases) await releaseWaiting(tx, profile.id);
}

/** Starts a profile's rollout from its canaries. The alerts and the queue of the rollout before it are cleared. */
export async function beginRollout(tx: FleetTransaction, profileId: number): Promise<void> {
  await tx.rollouts.insert(profileId, newRollout(uuidv7()));
  await releaseWaiting(tx, profileId);
  await tx.alerts.clear(await tx.alerts.activeOfProfile(profileId));
}
