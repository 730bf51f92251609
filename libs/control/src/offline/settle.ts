// What the workers do after an upload, for one profile whose records are in memory and whose updates nobody pulls.
import type { Factory, ProfileSettings, TimedReadings } from '#devices';
import { samplesNeeded, type News } from '../device/absorb.js';
import { controlDevices, type BatchOutcome, type Choice } from '../device/control.js';
import { PLAN_AGAIN, START_OVER } from '../device/draft.js';
import { needsPeers } from '../device/reference.js';
import { applyLesson } from '../profile/learn.js';
import type { DeviceRecord } from '../record.js';
import { newRollout } from '../rollout/commands.js';
import { CONTROLLER } from '../tuning.js';
import { isOpen } from '../updates/update.js';
import { newProfile, newState, panelOf } from './records.js';

export interface LoggedDevice extends DeviceRecord {
  /** Oldest first. */
  samples: TimedReadings[];
  /** The controller's latest decision. */
  choice?: Choice;
}

/** The controller needs a handful, so more would be a fault of ours. */
const MOST_PASSES = 100;
const RESTLESS = 'The controller does not come to rest';

function newsOf({ state, samples }: LoggedDevice, changedFromMs: number, stepSamples: number): News {
  const needed = samplesNeeded(state, changedFromMs);
  const indexAt = (fromMs: number) => samples.findLastIndex(({ atMs }) => atMs < fromMs) + 1;
  // Samples that are only read again do not count: in a dense log they would fill every step.
  const end = indexAt(changedFromMs) + stepSamples;
  return {
    ...needed,
    heard: true,
    samples: samples.slice(indexAt(needed.resumeMs), end),
    truncated: end < samples.length,
    isOneUpload: true,
  };
}

function store(device: LoggedDevice, outcome: BatchOutcome['devices'][number]): void {
  const { state, updates, issued, findings, choice } = outcome;
  const moved = device.updates.map((old) => updates.find(({ version }) => version === old.version) ?? old);
  device.state = state;
  device.updates = [...moved, ...(issued ? [issued.update] : [])].filter(isOpen);
  device.alerts = findings;
  device.choice = choice;
}

/** Takes in all but the last step of a long history, and gives that step. The profile learns nothing meanwhile. */
function* lastNewsOf(
  device: LoggedDevice,
  changedFromMs: number,
  stepSamples: number,
): Generator<void, News> {
  let news = newsOf(device, changedFromMs, stepSamples);
  for (let steps = 0; news.truncated; steps++) {
    if (steps > (MOST_PASSES * device.samples.length) / stepSamples) throw new Error(RESTLESS);
    const batch = { devices: [{ ...device, news }], panels: new Map(), peers: new Map() };
    const outcome = (yield* controlDevices(batch)).devices[0]!;
    store(device, outcome);
    news = newsOf(device, outcome.againFromMs!, stepSamples);
  }
  return news;
}

/**
 * Runs the controller on each device's samples until nothing is pending. No update waits for a wave or an admin.
 * It yields at least once for every `stepSamples` new samples.
 */
export function* settle(
  settings: ProfileSettings,
  factory: Factory,
  logs: readonly TimedReadings[][],
  stepSamples: number,
): Generator<void, LoggedDevice[]> {
  const policy = { ...settings.policy, canaryPct: 0, requireApproval: false };
  let profile = newProfile(1, { ...settings, policy });
  const rollout = newRollout('offline');
  const all = logs.map((samples, i): LoggedDevice => {
    const device = { id: i + 1, groupName: null, factory };
    const state = newState(device.id);
    return { device, state, profile, rollout, updates: [], fallbacks: [], alerts: [], samples };
  });

  let pending = new Map(all.map((device) => [device, START_OVER]));
  for (let passes = 0; pending.size > 0; passes++) {
    if (passes > MOST_PASSES) throw new Error(RESTLESS);
    const batch = [...pending.keys()];
    const devices = [];
    for (const [device, fromMs] of pending) {
      const news = yield* lastNewsOf(device, fromMs, stepSamples);
      devices.push({ ...device, news });
    }
    const states = all.slice(0, CONTROLLER.reference.peers).map(({ state }) => state);
    const outcome = yield* controlDevices({
      devices,
      panels: new Map([[profile.id, panelOf(all, 'crystalEvidence')]]),
      peers: new Map(batch.some(({ state }) => needsPeers(state)) ? [[profile.id, states]] : []),
    });
    batch.forEach((device, i) => store(device, outcome.devices[i]!));

    const sensorPanel = panelOf(all, 'sensorEvidence').slice(0, CONTROLLER.learning.panelDevices);
    const learned = applyLesson(profile, outcome.lessons[0]!, sensorPanel);
    profile = learned.profile;
    for (const device of all) device.profile = profile;

    const replanned = learned.replanAll
      ? all
      : [...outcome.replanIds, ...learned.replanIds].map((id) => all[id - 1]!);
    pending = new Map(replanned.map((device) => [device, PLAN_AGAIN]));
    outcome.devices.forEach(({ againFromMs }, i) => {
      if (againFromMs !== undefined) pending.set(batch[i]!, againFromMs);
    });
  }
  return all;
}
