// The service's tables and queries as arrays, so that the controller can run with no database. Every decision is the
// controller's own. test/replays/same-controller.test.ts checks that this and Postgres lead to the same updates.
// It is plain JavaScript so that unit tests and the accuracy benchmark can share it.
import { groupBy } from '#calibration';
import {
  applyAck,
  applyLesson,
  applyPull,
  caughtUp,
  commandDevice,
  commandRollout,
  controlDevices,
  controlRollout,
  deferSamples,
  finish,
  fittedToMs,
  isOffered,
  isOpen,
  isStaging,
  move,
  needsPeers,
  newProfile,
  newRollout,
  newState,
  overdueBeforeMs,
  panelOf,
  PLAN_AGAIN,
  PROFILE_ALERTS,
  profileFindings,
  referenceOf,
  samplesNeeded,
  START_OVER,
  withDeferred,
} from '#control';
import { profileSettingsSchema } from '#devices';
import { admit, dismiss, isWaiting, stagingOf, totalsOf } from './memory-staging.mjs';

/** As a json column gives it back. */
const stored = (value) => JSON.parse(JSON.stringify(value));
/** As in the update repository. */
const EARLIER_VERSIONS = 8;
const MOST_PASSES = 100;

export class MemoryFleet {
  /** Each is `{ profile, rollout, alerts, members }`, by name. */
  profiles = new Map();
  /** Each is `{ device, owner, state, updates, alerts, samples, audit }`, by name. Its owner is its profile's row. */
  devices = new Map();
  marks = new Map();
  /** A test switches this off to have every sample refitted at once. */
  defers = true;
  refits = 0;

  addProfile(name, settings) {
    const profile = newProfile(this.profiles.size + 1, stored(profileSettingsSchema.parse(settings)));
    this.profiles.set(name, { profile, rollout: newRollout(name), alerts: [], members: [] });
  }

  register({ id: name, profile, group = null, factory = {} }) {
    const id = this.devices.size + 1;
    const row = {
      device: { id, name, groupName: group, factory },
      owner: this.profiles.get(profile),
      state: newState(id),
      updates: [],
      alerts: [],
      samples: [],
      audit: [],
    };
    this.devices.set(name, row);
    row.owner.members.push(row);
    this.mark(row, START_OVER);
  }

  ingest(samples) {
    for (const { device, ...sample } of samples) {
      const row = this.devices.get(device);
      const before = row.samples.findLastIndex(({ atMs }) => atMs <= sample.atMs);
      if (row.samples[before]?.atMs === sample.atMs) continue;
      row.samples.splice(before + 1, 0, sample);
      this.mark(row, sample.atMs, true, false);
    }
  }

  /** The due updates as a gateway gets them; with `only`, that device's. */
  pull(only) {
    return [...this.devices].flatMap(([name, { updates, state, owner }]) => {
      const update = updates.at(-1);
      if (!update || name !== (only ?? name) || !isOffered(update, owner.rollout)) return [];
      applyPull(update, state.newestAtMs, owner.profile.newestAtMs);
      const { version, config, shiftMs } = update;
      return {
        id: `${version}/${name}`,
        device: name,
        version,
        ...config,
        ...(shiftMs !== 0 && { shiftMs }),
      };
    });
  }

  acknowledge(acks) {
    for (const ack of acks) {
      const [, version, name] = /^(\d+)\/(.*)/.exec(ack.update);
      const row = this.devices.get(name);
      const update = row.updates.find((candidate) => candidate.version === Number(version));
      this.mark(row, applyAck(update, row.updates, ack, row.owner.profile.settings.policy), true);
    }
  }

  command(name, command) {
    const row = this.devices.get(name);
    this.store(row, commandDevice(this.recordOf(row, -Infinity), command), false);
  }

  commandRollout(name, command) {
    const owner = this.profiles.get(name);
    owner.rollout = commandRollout({ ...owner, failures: 0 }, command).rollout;
    for (const row of owner.members) this.mark(row);
  }

  /** The device as the controller is given it, with its updates back to `fromMs`. */
  recordOf({ device, state, owner: { profile, rollout }, updates, alerts }, fromMs = Infinity) {
    const applied = updates.filter(({ state, latestAtMs }) => state === 'applied' && latestAtMs < fromMs);
    const oldest = applied.at(-1 - EARLIER_VERSIONS)?.version ?? 0;
    const isRecent = (update) => update.version >= oldest && (update.pulledAtMs !== null || isOpen(update));
    const fallbacks = updates.filter((update) => !isRecent(update));
    return { device, state, profile, rollout, alerts, updates: updates.filter(isRecent), fallbacks };
  }

  /** Does what the workers do, until nothing is pending. */
  settle() {
    for (let passes = 0; this.marks.size > 0; passes++) {
      if (passes > MOST_PASSES) throw new Error('The controller does not come to rest');
      const taken = [...this.marks];
      this.marks.clear();
      const deferred = taken.filter(([row, mark]) => this.defer(row, mark));
      const marks = taken.filter((entry) => !deferred.includes(entry));
      this.refits += marks.length;
      const devices = marks.map(([row, mark]) => this.load(row, mark));
      const outcome = finish(controlDevices({ devices, panels: this.panels(), peers: this.peers(devices) }));
      marks.forEach(([row, { heard }], i) => this.store(row, outcome.devices[i], heard));
      this.replan(outcome.replanIds);
      const moved = deferred.map(([row]) => this.recordOf(row));
      for (const lesson of withDeferred(outcome.lessons, moved))
        this.review([...this.profiles.values()][lesson.profile.id - 1], lesson);
    }
  }

  defer(row, { changedFromMs, replan }) {
    const { state, alerts } = row;
    const fittedMs = fittedToMs(state);
    if (!this.defers || replan || changedFromMs <= fittedMs) return false;
    if (alerts.some(({ type }) => type === 'device-silent')) return false;
    const samples = row.samples.slice(row.samples.findLastIndex(({ atMs }) => atMs <= fittedMs) + 1);
    const progress = deferSamples({ ...this.recordOf(row, fittedMs), samples });
    row.state = { ...state, ...progress };
    return progress !== undefined;
  }

  /** The device as a request is given it, with its deferred samples folded in. */
  currentRecordOf(row) {
    if (row.state.deferredAfterMs === null) return this.recordOf(row);
    const { news, ...record } = this.load(row, { changedFromMs: PLAN_AGAIN, heard: false });
    return caughtUp(record, news);
  }

  mark(row, changedFromMs = PLAN_AGAIN, heard = false, replan = true) {
    const before = this.marks.get(row) ?? { changedFromMs, heard, replan };
    this.marks.set(row, {
      changedFromMs: Math.min(changedFromMs, before.changedFromMs),
      heard: heard || before.heard,
      replan: replan || before.replan,
    });
  }

  replan(ids) {
    for (const row of this.devices.values()) if (ids.includes(row.device.id)) this.mark(row);
  }

  load(row, { changedFromMs, heard }) {
    const needed = samplesNeeded(row.state, changedFromMs);
    const samples = row.samples.slice(row.samples.findLastIndex(({ atMs }) => atMs < needed.resumeMs) + 1);
    return { ...this.recordOf(row, needed.resumeMs), news: { ...needed, heard, samples, truncated: false } };
  }

  panels() {
    return new Map(
      [...this.profiles.values()].map((owner) => [
        owner.profile.id,
        panelOf(owner.members, 'crystalEvidence'),
      ]),
    );
  }

  peers(records) {
    const wanted = records.filter(({ state }) => needsPeers(state)).map(referenceOf);
    const groups = groupBy(this.devices.values(), ({ device, owner }) => referenceOf({ device, ...owner }));
    return new Map(wanted.map((reference) => [reference, groups.get(reference).map(({ state }) => state)]));
  }

  store(row, { state, updates, issued, findings, audit, againFromMs }, heard) {
    const { chargerMemory, chargerAwaiting, chargerApproved, management, moves } = state;
    row.state = {
      ...state,
      ...stored({ chargerMemory, chargerAwaiting, chargerApproved, management, moves }),
    };
    row.updates = row.updates.map((old) => updates.find(({ version }) => version === old.version) ?? old);
    if (issued) row.updates.push({ ...issued.update, config: stored(issued.update.config) });
    row.alerts = findings;
    row.audit.push(...audit);
    if (againFromMs !== undefined) this.mark(row, againFromMs, heard);
  }

  review(owner, lesson) {
    const { members, rollout } = owner;
    const { profile, replanAll, replanIds } = applyLesson(
      owner.profile,
      lesson,
      panelOf(owner.members, 'sensorEvidence'),
    );
    owner.profile = profile;
    owner.alerts = [
      ...owner.alerts.filter(({ type }) => !PROFILE_ALERTS.includes(type)),
      ...profileFindings(profile),
    ];
    this.replan(replanIds);
    if (replanAll) members.forEach((row) => this.mark(row));
    if (rollout.state !== 'running') return;

    const limitMs = overdueBeforeMs(profile, rollout);
    const isLate = ({ state, inDoubt, waitingSinceMs }) =>
      state === 'due' && inDoubt && waitingSinceMs <= limitMs;
    const overdue = members.filter((row) => row.updates.some(isLate) && !this.marks.has(row));
    const totals = totalsOf(owner);
    const hasQueue = isStaging(rollout, profile.settings.policy) && members.some(isWaiting);
    const outcome = controlRollout({
      profile,
      rollout,
      alerts: owner.alerts,
      overdueIds: overdue.map(({ device }) => device.id),
      failures: totals.ineffective + totals.undelivered,
      totals,
      staging: hasQueue ? stagingOf(owner, [...this.marks.keys()]) : undefined,
    });

    Object.assign(owner, { rollout: outcome.rollout, alerts: outcome.findings });
    const dismissed = dismiss(owner, outcome.moves?.dismissIds ?? []);
    for (const update of dismissed.flatMap((row) => row.updates.filter(isOpen))) move(update, 'withdrawn');
    const admitted = admit(owner, outcome.moves?.admitIds ?? []);
    const released = outcome.release ? members.filter(isWaiting) : [];
    for (const { state } of released) state.canaryMerit = null;
    this.replan(outcome.replanIds);
    for (const row of [...dismissed, ...admitted, ...released]) this.mark(row);
  }
}
