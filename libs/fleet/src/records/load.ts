import { groupBy, indexBy } from '#calibration';
import {
  caughtUp,
  installedAtMs,
  PLAN_AGAIN,
  samplesNeeded,
  updatesSince,
  type DeviceRecord,
} from '#control';
import { unpackSpan } from '#devices';
import { setImmediate } from 'node:timers/promises';
import type { Alert } from '../entities/alert.entity.js';
import type { DeviceStateEntity } from '../entities/device-state.entity.js';
import type { DeviceEntity } from '../entities/device.entity.js';
import type { ProfileEntity } from '../entities/profile.entity.js';
import type { UpdateEntity } from '../entities/update.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';

/** A record with what only the service knows, such as names and ids. */
export interface StoredRecord extends DeviceRecord {
  device: DeviceEntity;
  state: DeviceStateEntity;
  profile: ProfileEntity;
  updates: UpdateEntity[];
  alerts: Alert[];
}

type RecordHead = Omit<StoredRecord, 'updates' | 'fallbacks' | 'alerts'>;

/** Leaves out a device that is deleted before or between its reads. */
export async function loadHeads(tx: FleetTransaction, deviceIds: readonly number[]): Promise<RecordHead[]> {
  const devices = await tx.devices.byIds(deviceIds);
  const states = indexBy(await tx.devices.states(deviceIds), (state) => state.deviceId);
  const profileIds = [...new Set(devices.map((device) => device.profileId))];
  const profiles = indexBy(await tx.profiles.byIds(profileIds), (profile) => profile.id);
  const rollouts = indexBy(await tx.rollouts.current(profileIds), (rollout) => rollout.profileId);
  return devices.flatMap((device) => {
    const state = states.get(device.id);
    const profile = profiles.get(device.profileId);
    const rollout = rollouts.get(device.profileId);
    return state && profile && rollout ? { device, state, profile, rollout } : [];
  });
}

/**
 * Adds each device's alerts, and its updates back to `resumeMs`. With `lock`, no gateway pulls its open update.
 * The updates of hardware that has been replaced come only with `allHardware`.
 */
export async function completeRecords<Head extends RecordHead>(
  tx: FleetTransaction,
  heads: readonly Head[],
  resumeMs: (head: Head) => number,
  { lock = false, allHardware = false },
): Promise<(Head & StoredRecord)[]> {
  const byDevice = <Row extends { deviceId: number | null }>(rows: Row[]) =>
    groupBy(rows, (row) => row.deviceId);
  const starts = heads
    .filter(({ state }) => state.lastVersion > 0)
    .map((head) => ({ deviceId: head.device.id, fromMs: resumeMs(head) }));
  const updates = byDevice(await tx.updates.histories(starts, lock));
  const alerts = byDevice(await tx.alerts.activeOf(heads.map((head) => head.device.id)));
  const own = ({ device, state }: RecordHead, all: typeof updates) =>
    updatesSince(all.get(device.id) ?? [], allHardware ? -Infinity : installedAtMs(state));
  const records = heads.map((head) =>
    Object.assign({}, head, { updates: own(head, updates), alerts: alerts.get(head.device.id) ?? [] }),
  );
  const fallbacks = byDevice(await tx.updates.fallbacks(records));
  return records.map((record) => Object.assign(record, { fallbacks: own(record, fallbacks) }));
}

/** Bounds what a request reads again of one device's dense log. */
const CATCH_UP_SAMPLES = 50_000;

/** Records whose curves are at their newest samples, also where those have been deferred. Not for storing. */
async function currentRecords(
  tx: FleetTransaction,
  heads: readonly RecordHead[],
  fromMs: number,
): Promise<StoredRecord[]> {
  const behind = new Map(
    heads
      .filter(({ state }) => state.deferredAfterMs !== null)
      .map(({ state }) => [state.deviceId, samplesNeeded(state, PLAN_AGAIN)]),
  );
  const resumeMs = ({ device }: RecordHead) => behind.get(device.id)?.resumeMs ?? Infinity;
  const records = await completeRecords(tx, heads, (head) => Math.min(fromMs, resumeMs(head)), {});
  const late = records.filter(({ device }) => behind.has(device.id));
  if (late.length === 0) return records;
  const spans = late.map((record) => ({
    deviceId: record.device.id,
    fromMs: resumeMs(record),
    toMs: record.state.newestAtMs! + 1,
  }));
  const runs = await tx.samples.readPacked(spans, CATCH_UP_SAMPLES, late.length * 2 * CATCH_UP_SAMPLES);
  for (const [i, record] of late.entries()) {
    const samples = unpackSpan(runs[i]!, (sample) => sample);
    if (samples.at(-1)?.atMs !== record.state.newestAtMs) continue;
    const news = { ...behind.get(record.device.id)!, heard: false, samples, truncated: false };
    record.state = caughtUp(record, news).state;
    await setImmediate();
  }
  return records;
}

/**
 * Devices as they stand, with their updates back to `fromMs`. With `lock`, no worker or gateway changes them. With
 * neither option the records are for showing, and their deferred samples are folded in.
 */
export async function loadRecords(
  tx: FleetTransaction,
  deviceIds: readonly number[],
  { fromMs = Infinity, lock = false, allHardware = false } = {},
): Promise<StoredRecord[]> {
  if (lock) await tx.devices.states(deviceIds, true);
  const heads = await loadHeads(tx, deviceIds);
  return lock || allHardware
    ? completeRecords(tx, heads, () => fromMs, { lock, allHardware })
    : currentRecords(tx, heads, fromMs);
}
