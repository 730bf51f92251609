// What pulls, acks, reported versions and the passing of time say about a device's updates. The functions change the
// updates that they are given. Those that return a time give the data time from which the clock's history has changed.
import { DAY_MS, InputError } from '#calibration';
import type { Policy, TimedReadings } from '#devices';
import type { Profile, Rollout } from '../record.js';
import { readBackFault } from './read-back.js';
import { canMove, move, tookEffect, type Update } from './update.js';

export const ACK_STATUSES = ['applied', 'failed', 'rejected'] as const;

export interface Ack {
  status: (typeof ACK_STATUSES)[number];
  atMs: number;
  reason?: string;
  readBack?: Record<string, number>;
}

const UNCHANGED = Infinity;

/** Whether gateways are offered the update. While a rollout is halted, only its restoring updates go out. */
export function isOffered({ state, kind, rolloutId }: Update, rollout: Rollout): boolean {
  return state === 'due' && rolloutId === rollout.id && (rollout.state === 'running' || kind === 'restore');
}

/** A gateway has pulled the update, so it may take effect at any time after the newest data of its device. */
export function applyPull(
  update: Update,
  deviceNewestMs: number | null,
  profileNewestMs: number | null,
): void {
  if (update.inDoubt) return;
  update.inDoubt = true;
  update.pulledAtMs = update.earliestAtMs = Math.max(
    deviceNewestMs ?? -Infinity,
    update.failedAtMs ?? -Infinity,
  );
  update.latestAtMs = Infinity;
  update.waitingSinceMs = Math.max(profileNewestMs ?? -Infinity, deviceNewestMs ?? -Infinity);
}

/** A device ignores versions below its own, so by `atMs` this update has taken effect or never will. */
function endDoubt(update: Update, atMs: number): number {
  if (update.earliestAtMs === null || update.latestAtMs! <= atMs) return UNCHANGED;
  const changedFromMs = update.earliestAtMs;
  update.inDoubt = false;
  update.latestAtMs = atMs;
  update.earliestAtMs = Math.min(update.earliestAtMs, atMs);
  return Math.min(changedFromMs, atMs);
}

function ackApplied(update: Update, updates: readonly Update[], { atMs, readBack }: Ack): number {
  const acked = tookEffect(update) && update.earliestAtMs === update.latestAtMs;
  if (acked || update.state === 'rejected') return UNCHANGED;
  // A higher version or a sample shows that the update took effect by this time, so a later ack is wrongly dated.
  const lastChanceMs = Math.min(
    (update.latestAtMs ?? Infinity) + 1,
    ...updates
      .filter((other) => other.version > update.version && tookEffect(other))
      .map((other) => other.latestAtMs!),
  );
  if (atMs > lastChanceMs && !tookEffect(update)) return UNCHANGED;

  const fault = readBack && readBackFault(update.config, readBack);
  const state = fault ? 'mismatched' : 'applied';
  if (canMove(update, state)) move(update, state);
  update.failure = fault ?? null;
  const changedFromMs = Math.min(atMs, update.earliestAtMs ?? Infinity);
  if (atMs > lastChanceMs) return changedFromMs;

  update.inDoubt = false;
  update.pulledAtMs ??= atMs;
  update.earliestAtMs = update.latestAtMs = atMs;
  return Math.min(
    changedFromMs,
    ...updates.filter((other) => other.version < update.version).map((other) => endDoubt(other, atMs)),
  );
}

function ackNotApplied(update: Update, { status, atMs, reason }: Ack, policy: Policy): number {
  const repeated = status === 'failed' && update.failedAttempts > 0 && atMs <= update.failedAtMs!;
  if (repeated || !canMove(update, 'rejected')) return UNCHANGED;

  const changedFromMs = update.earliestAtMs ?? UNCHANGED;
  update.inDoubt = false;
  update.pulledAtMs ??= atMs;
  update.earliestAtMs = update.latestAtMs = null;
  update.failedAtMs = atMs;
  update.failure = reason ?? null;
  if (status === 'rejected') move(update, 'rejected');
  else if (++update.failedAttempts >= policy.maxAttempts && update.state === 'due') move(update, 'failed');
  return changedFromMs;
}

/** `updates` are all the updates of the same device that the ack can affect. A repeated or late ack is harmless. */
export function applyAck(update: Update, updates: readonly Update[], ack: Ack, policy: Policy): number {
  if (update.state === 'awaiting-approval') throw new InputError('update', 'has not been approved');
  return ack.status === 'applied' ? ackApplied(update, updates, ack) : ackNotApplied(update, ack, policy);
}

/** A sample's `configVersion` stands in for a lost ack, and narrows down when the update took effect. */
export function applyReportedVersions(updates: readonly Update[], samples: readonly TimedReadings[]): number {
  const reports = samples.filter((sample) => sample.configVersion !== undefined);
  let changedFromMs = UNCHANGED;
  for (const update of updates) {
    const saidToHaveFailed =
      update.earliestAtMs === null && update.pulledAtMs !== null && canMove(update, 'applied');
    if (saidToHaveFailed && reports.some((report) => report.configVersion === update.version)) {
      // The gateway tried again by itself, and that ack was lost.
      update.earliestAtMs = update.pulledAtMs;
      update.latestAtMs = Infinity;
    }
    const { version, earliestAtMs, latestAtMs } = update;
    if (earliestAtMs === null || (tookEffect(update) && earliestAtMs === latestAtMs)) continue;

    const first = reports.find((report) => report.configVersion! >= version);
    const beforeMs = Math.min(latestAtMs!, first?.atMs ?? Infinity);
    const lastOlder = reports.findLast((report) => report.atMs < beforeMs && report.configVersion! < version);
    // This narrowing needs no further refit, since it only passes samples that are being refitted now.
    if (lastOlder) update.earliestAtMs = Math.max(earliestAtMs, lastOlder.atMs);
    if (!first) continue;

    // A sample at the very moment of an update counts as before it, and the reporting sample came after.
    let changed = endDoubt(update, first.atMs - 1) !== UNCHANGED;
    if (first.configVersion === version && canMove(update, 'applied')) {
      move(update, 'applied');
      changed = true;
    }
    if (changed) changedFromMs = Math.min(changedFromMs, earliestAtMs, update.earliestAtMs!);
  }
  return changedFromMs;
}

/** No update can have timed out unless it has waited since this profile time. */
export function timedOutBeforeMs({ newestAtMs, settings }: Profile): number {
  return (newestAtMs ?? -Infinity) - settings.policy.timeoutDays * DAY_MS;
}

/** Updates that have waited for an answer since before this profile time have timed out. */
export function overdueBeforeMs(profile: Profile, { resumedAtMs }: Rollout): number | undefined {
  const limitMs = timedOutBeforeMs(profile);
  return limitMs >= (resumedAtMs ?? profile.firstAtMs ?? Infinity) ? limitMs : undefined;
}

/** The wait goes by the device's time, or by its profile's for a silent device. Resuming a rollout restarts it. */
export function isOverdue(update: Update, deviceNowMs: number, profile: Profile, rollout: Rollout): boolean {
  if (!isOffered(update, rollout) || !update.inDoubt) return false;
  const sinceMs = Math.max(update.pulledAtMs!, rollout.resumedAtMs ?? -Infinity);
  if (Number.isFinite(sinceMs) && deviceNowMs - sinceMs >= profile.settings.policy.timeoutDays * DAY_MS)
    return true;
  const limitMs = overdueBeforeMs(profile, rollout);
  return limitMs !== undefined && update.waitingSinceMs! <= limitMs;
}
