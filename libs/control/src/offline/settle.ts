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

/** Passes beyond those that a long history takes. The controller needs a handful, so more would be a fault of ours. */
const SPARE_PASSES = 100;

function newsOf({ state, samples: all }: LoggedDevice, changedFromMs: number): News {
  const needed = samplesNeeded(state, changedFromMs);
  const indexAt = (fromMs: number) => all.findLastIndex(({ atMs }) => atMs < fromMs) + 1;
  const first = indexAt(needed.resumeMs);
  // In a dense log the samples that must be read again can fill a pass, which would then never reach a new one.
  const end = Math.max(first + CONTROLLER.passSamples, indexAt(changedFromMs) + CONTROLLER.passSamples / 2);
  return { ...needed, heard: true, samples: all.slice(first, end), truncated: end <= all.length };
}

function store(device: LoggedDevice, outcome: BatchOutcome['devices'][number]): void {
  const { state, updates, issued, findings, choice } = outcome;
  const moved = device.updates.map((old) => updates.find(({ version }) => version === old.version) ?? old);
  device.state = state;
  device.updates = [...moved, ...(issued ? [issued.update] : [])].filter(isOpen);
  device.alerts = findings;
  device.choice = choice;
}

/** Runs the controller on each device's samples until nothing is pending. No update waits for a wave or an admin. */
export function* settle(
  settings: ProfileSettings,
  factory: Factory,
  logs: readonly TimedReadings[][],
): Generator<void, LoggedDevice[]> {
  const policy = { ...settings.policy, canaryPct: 0, requireApproval: false };
  let profile = newProfile(1, { ...settings, policy });
  const rollout = newRollout('offline');
  const all = logs.map((samples, i): LoggedDevice => {
    const device = { id: i + 1, groupName: null, factory };
    const state = newState(device.id);
    return { device, state, profile, rollout, updates: [], fallbacks: [], alerts: [], samples };
  });
  const longest = logs.reduce((most, { length }) => Math.max(most, length), 0);
  const mostPasses = SPARE_PASSES * (1 + longest / CONTROLLER.passSamples);

  let pending = new Map(all.map((device) => [device, START_OVER]));
  for (let passes = 0; pending.size > 0; passes++) {
    if (passes > mostPasses) throw new Error('The controller does not come to rest');
    const batch = [...pending.keys()];
    const states = all.slice(0, CONTROLLER.reference.peers).map(({ state }) => state);
    const outcome = yield* controlDevices({
      devices: [...pending].map(([device, fromMs]) => ({ ...device, news: newsOf(device, fromMs) })),
      panels: new Map([[profile.id, panelOf(all, 'crystalEvidence')]]),
      peers: new Map(batch.some(({ state }) => needsPeers(state)) ? [[profile.id, states]] : []),
    });
    batch.forEach((device, i) => store(device, outcome.devices[i]!));

    const sensorPanel = panelOf(all, 'sensorEvidence').slice(0, CONTROLLER.learning.panelDevices);
    const learned = applyLesson(profile, outcome.lessons[0]!, sensorPanel);
    profile = learned.profile;
    for (const device of all) device.profile = profile;

    const replanned = learned.replanAll ? all : outcome.replanIds.map((id) => all[id - 1]!);
    pending = new Map(replanned.map((device) => [device, PLAN_AGAIN]));
    outcome.devices.forEach(({ againFromMs }, i) => {
      if (againFromMs !== undefined) pending.set(batch[i]!, againFromMs);
    });
  }
  return all;
}
