// A device that sends each temperature alone is not refitted for each. Such samples move the device's time on, and
// wait for its next refit, which folds them in exactly as if they had come with that refit's samples.
import { DAY_MS } from '#calibration';
import { isUneventful, type TimedReadings } from '#devices';
import type { Lesson } from '../profile/learn.js';
import { openUpdate, type DeviceRecord, type Profile } from '../record.js';
import { fittedToMs, type DeviceState } from '../state.js';
import { CONTROLLER } from '../tuning.js';
import { absorbSamples, sensorEvents, type News } from './absorb.js';
import { waitOf } from './decide.js';
import { draftOf, type Draft } from './draft.js';
import { followDelivery } from './follow-delivery.js';
import { needsPeers } from './reference.js';
import { sensorDevice } from './situations.js';

const { longestMs, mostSamples, marginC } = CONTROLLER.deferral;
const { settlesMs, patienceMs } = CONTROLLER.reference;

/** The fields of a state that deferring reads, and those that it changes. */
export type DeferringState = Progress &
  Pick<DeviceState, 'refitDueMs' | 'runFromMs' | 'sensorMemory' | 'reportedVersion'>;
export type Progress = Pick<DeviceState, 'deviceId' | 'newestAtMs' | 'deferredAfterMs' | 'reportedAtMs'>;

/** A device that has nothing new but samples from after its last refit, and no alert for its silence. */
export interface Arrival extends Pick<DeviceRecord, 'device' | 'profile'> {
  state: DeferringState;
  /** Needed only if the profile has a sensor. */
  updates: DeviceRecord['updates'];
  /** All those after `fittedToMs`, oldest first. */
  samples: TimedReadings[];
}

/** The data times at which a rule may decide otherwise with no new reading of the clock. */
function deadlinesMs(draft: Draft): number[] {
  const { state, profile, rollout } = draft;
  const open = openUpdate(draft);
  // A pull causes no refit, so an update that has not been pulled may yet be pulled at the device's present time.
  const pulledAtMs = open?.inDoubt ? open.pulledAtMs! : state.newestAtMs!;
  const timeOutMs =
    Math.max(pulledAtMs, rollout.resumedAtMs ?? -Infinity) + profile.settings.policy.timeoutDays * DAY_MS;
  return [
    open ? timeOutMs : Infinity,
    waitOf(draft)?.untilMs ?? Infinity,
    (state.lapse?.toMs ?? Infinity) + CONTROLLER.findings.lostTrimMs + 1,
    (state.clockReadAtMs ?? Infinity) + CONTROLLER.averageTable.unreadDays * DAY_MS,
    state.summary?.due?.outsideAtMs ?? Infinity,
    ...(state.moves ?? []).flatMap(({ toMs }) => [toMs + settlesMs, toMs + patienceMs]),
  ];
}

/** Gives a device's `refitDueMs` at the end of a pass. `before` is its state as the pass found it. */
export function nextRefitMs(draft: Draft, before: DeviceState, { samples }: News): number | null {
  const { state } = draft;
  const { newestAtMs, chargerMemory } = state;
  if (newestAtMs === null) return null;
  const advanceMs = newestAtMs - (before.newestAtMs ?? samples[0]?.atMs ?? newestAtMs);
  const sendsOften =
    newestAtMs === before.newestAtMs ? before.refitDueMs !== null : 2 * advanceMs <= longestMs;
  // What these rules decide depends on other devices, or on the age of each of many readings.
  const isWatched =
    state.leap !== null ||
    needsPeers(state) ||
    (chargerMemory !== null && chargerMemory.pins.length + chargerMemory.zoneFaults.length > 0);
  if (!sendsOften || isWatched) return null;
  return Math.min(newestAtMs + longestMs, ...deadlinesMs(draft).filter((atMs) => atMs > newestAtMs));
}

/** A sample that has no reading but the sensor's, and no version but the one that was reported last. */
function isPlain(sample: TimedReadings, { reportedVersion }: DeferringState): boolean {
  for (const name in sample) {
    if (name === 'atMs' || name === 'tempC' || name === 'adc' || name === 'vdd') continue;
    if (name !== 'configVersion' || sample.configVersion !== reportedVersion) return false;
  }
  return true;
}

/** What changes in the device's state if its samples can wait; undefined if it must be refitted. */
export function deferSamples(arrival: Arrival): Progress | undefined {
  const { state, samples, updates } = arrival;
  const { deviceId, refitDueMs, sensorMemory: memory } = state;
  const newestAtMs = samples.at(-1)?.atMs;
  if (newestAtMs === undefined || refitDueMs === null || !memory || samples.length > mostSamples)
    return undefined;
  const fittedMs = fittedToMs(state)!;
  // If the next upload is likely to come too late, this upload gets the refit.
  const nextAtMs = 2 * newestAtMs - state.newestAtMs!;
  if (newestAtMs >= refitDueMs || nextAtMs > fittedMs + longestMs) return undefined;
  if (!samples.every((sample) => isPlain(sample, state))) return undefined;

  const report = samples.findLast(({ configVersion }) => configVersion !== undefined);
  // A reported version tells which sensor constants a doubtful temperature was made with.
  if (report && arrival.profile.settings.sensor && updates.some(({ inDoubt }) => inDoubt)) return undefined;
  const events = sensorEvents(arrival);
  if (!isUneventful({ device: sensorDevice(arrival), memory, samples, events, marginC })) return undefined;
  return {
    deviceId,
    newestAtMs,
    deferredAfterMs: fittedMs,
    reportedAtMs: report?.atMs ?? state.reportedAtMs,
  };
}

/** Adds how far the devices that were deferred have got to a batch's lessons. Their states have their progress. */
export function withDeferred(
  lessons: readonly Lesson[],
  deferred: readonly { profile: Profile; state: DeferringState }[],
): Lesson[] {
  const byProfile = new Map(lessons.map((lesson) => [lesson.profile.id, { ...lesson }]));
  for (const { profile, state } of deferred) {
    let lesson = byProfile.get(profile.id);
    if (!lesson) {
      lesson = { profile, news: 0, mainsGroups: [], deviceIds: new Set(), runs: [] };
      byProfile.set(profile.id, lesson);
    }
    lesson.deferredRuns ??= [];
    lesson.deferredRuns.push({
      deviceId: state.deviceId,
      fromMs: state.runFromMs ?? 0,
      toMs: state.newestAtMs!,
    });
  }
  return [...byProfile.values()];
}

/** The record with its deferred samples in its memories, for whoever shows its curves. Nothing is decided. */
export function caughtUp<Own extends DeviceRecord>(record: Own, news: News): Own {
  const draft = draftOf(record);
  followDelivery(draft, news);
  absorbSamples(draft, news);
  const { clockMemory, sensorMemory, chargerMemory, crystalEvidence } = draft.state;
  return { ...record, state: { ...record.state, clockMemory, sensorMemory, chargerMemory, crystalEvidence } };
}
