// What a profile learns from its devices.
import { DAY_MS, indexBy } from '#calibration';
import { learnFleetCrystal, learnFleetSensor, practiceOf, surveyOf, type CrystalEvidence } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { hasLearnedCurve } from '../clock/plan-average.js';
import type { DeviceRecord, LearnedCrystal, Profile } from '../record.js';
import { fleetSensorMoved } from '../sensor/assess.js';
import { CONTROLLER } from '../tuning.js';
import { frontWith, leapingIds, timeOfFront, type Run } from './front.js';

const { panelDevices, newsOneIn, refits, practiceRounds } = CONTROLLER.learning;

/** A profile learns from its panel: the devices of lowest rank among those that have evidence. */
export interface PanelMember<Evidence = CrystalEvidence> {
  key: number;
  panelRank: number;
  evidence: Evidence;
}

/** A device of a batch, and whether it has new evidence. */
export interface Witness {
  record: DeviceRecord;
  teachesCrystal: boolean;
  teachesSensor: boolean;
}

/** What one batch of devices has to tell their profile. Other batches may have changed the profile meanwhile. */
export interface Lesson {
  /** The profile as the batch found it. */
  profile: Profile;
  /** The number of devices with new evidence of their crystals. */
  news: number;
  /** Present only if the batch learned the crystal anew; null if no evidence is left. */
  crystal?: LearnedCrystal | null;
  /** The lowest rank among the devices with new evidence of their sensors; absent if there is none. */
  sensorRank?: number;
  /** The groups in which a device of the batch has found the clocks to wander together. */
  mainsGroups: (string | null)[];
  /** The batch's devices, and what they add to the profile's front. */
  deviceIds: ReadonlySet<number>;
  runs: Run[];
  /** How far the devices have got whose samples were deferred. They are not among `deviceIds`. */
  deferredRuns?: Run[];
}

const isCorrected = ({ corrections, learnedCorrections }: Profile) => corrections !== learnedCorrections;

/** Whether it is time to learn the crystal again, once `news` more devices have brought evidence. */
export function mayLearnCrystal(profile: Profile, news: number): boolean {
  const { crystal, refitsSinceLearning, newestAtMs } = profile;
  if (isCorrected(profile)) return true;
  const count = refitsSinceLearning + news;
  if (news === 0) return false;
  if (!crystal || crystal.devices < panelDevices) return count >= (crystal?.devices ?? 0) / newsOneIn;
  return count >= ((newestAtMs ?? 0) >= crystal.atMs + DAY_MS ? refits.nextDay : refits.sameDay);
}

/** The batch is planned for with the crystal that it learns. The profile's other devices get it at their next refit. */
export function lessonOf(
  witnesses: readonly Witness[],
  stored: readonly PanelMember[] | undefined,
  runs: Run[],
): Lesson {
  const { profile } = witnesses[0]!.record;
  const fresh = witnesses.flatMap(({ record: { state }, teachesCrystal }) =>
    teachesCrystal
      ? { key: state.deviceId, panelRank: state.panelRank, evidence: state.crystalEvidence! }
      : [],
  );
  const ranks = witnesses.flatMap(({ record, teachesSensor }) =>
    teachesSensor ? record.state.panelRank : [],
  );
  if (isCorrected(profile)) ranks.push(-Infinity);
  const deviceIds = new Set(witnesses.map(({ record }) => record.device.id));
  const lesson: Lesson = { profile, news: fresh.length, mainsGroups: [], deviceIds, runs };
  if (profile.settings.sensor && ranks.length > 0) lesson.sensorRank = Math.min(...ranks);
  if (!stored || !mayLearnCrystal(profile, fresh.length)) return lesson;

  const panel = [...indexBy([...stored, ...fresh], (member) => member.key).values()]
    .sort((a, b) => a.panelRank - b.panelRank)
    .slice(0, panelDevices);
  if (panel.length === 0) return { ...lesson, crystal: null };
  const atMs = timeOfFront(frontWith(profile.front ?? [], deviceIds, runs), profile.settings.policy) ?? 0;
  // What a profile has concluded is slow to change, so it starts afresh when most of the evidence has been taken back.
  const startsAfresh = isCorrected(profile) && 2 * stored.length < (profile.crystal?.devices ?? 0);
  const before = startsAfresh ? null : profile.crystal;
  // A new practice makes the devices fit again, and their new evidence may change it once more. That must come to an end.
  const rounds = before?.atMs === atMs && before.devices === panel.length ? (before.rounds ?? 0) : 0;
  const fleet = learnFleetCrystal(panel, profile.settings.rtc, before?.fleet, rounds >= practiceRounds);
  const crystal = { ...before, fleet, devices: panel.length, atMs };
  return {
    ...lesson,
    crystal: { ...crystal, rounds: rounds + Number(assumptionsOf(crystal) !== assumptionsOf(before)) },
  };
}

function crystalAfter(profile: Profile, { profile: found, crystal, news }: Lesson): Partial<Profile> {
  if (!isDeepStrictEqual(profile.settings, found.settings) || profile.corrections !== found.corrections)
    return {};
  if (isCorrected(profile) && crystal !== undefined)
    return { crystal, refitsSinceLearning: 0, learnedCorrections: profile.corrections };
  // If another batch has learned meanwhile, the crystal from the larger panel stands, and the loser's news still count.
  const overtaken = !isDeepStrictEqual(profile.crystal, found.crystal);
  if (!crystal || (overtaken && (profile.crystal?.devices ?? 0) >= crystal.devices))
    return { refitsSinceLearning: profile.refitsSinceLearning + news };
  return { crystal, refitsSinceLearning: overtaken ? (profile.crystal?.devices ?? 0) : 0 };
}

/** What the profile's devices are fitted under and decided by, apart from their crystals. */
function assumptionsOf(crystal: LearnedCrystal | null): string {
  const { sync, groups, gain, trimsFound = false, shape } = practiceOf(crystal?.fleet);
  return JSON.stringify([
    sync.sync,
    groups.map(({ group, sync }) => [group, sync]),
    gain,
    trimsFound,
    shape === 'flat',
    crystal?.mainsGroups,
  ]);
}

/** Rises when the profile's average table may suit more of the devices that report no offset. */
function readiness({ settings, crystal }: Profile): number {
  const fleet = crystal?.fleet;
  if (settings.rtc.mode !== 'table' || !hasLearnedCurve(fleet)) return 0;
  return surveyOf(fleet).isFarOff || practiceOf(fleet).trimsFound === false ? 2 : 1;
}

/** A group stays on the list until the profile's settings change: on mains, its offsets are no longer looked at. */
function withMainsGroups(
  { crystal, settings }: Profile,
  stored: Profile,
  lesson: Lesson,
): Profile['crystal'] {
  const isCurrent = isDeepStrictEqual(settings, lesson.profile.settings) && !settings.rtc.timeBase;
  const mainsGroups = [
    ...new Set([
      ...((isCorrected(stored) ? crystal : stored.crystal)?.mainsGroups ?? []),
      ...(isCurrent ? lesson.mainsGroups : []),
    ]),
  ];
  return crystal && mainsGroups.length > 0 ? { ...crystal, mainsGroups } : crystal;
}

/** The profile's time with the batch's runs, and the devices of which it has changed whether they leap. */
function timeAfter(stored: Profile, { profile: found, deviceIds, runs, deferredRuns = [] }: Lesson) {
  const { policy } = stored.settings;
  const before = stored.front ?? [];
  // An ack may have taken a device further than its samples.
  const further = deferredRuns.filter(
    (run) => !before.some(({ deviceId, toMs }) => deviceId === run.deviceId && toMs >= run.toMs),
  );
  const movedIds = new Set([...deviceIds, ...further.map(({ deviceId }) => deviceId)]);
  const front = frontWith(before, movedIds, [...runs, ...further]);
  const newestAtMs = timeOfFront(front, policy);
  const firstAtMs = newestAtMs && Math.min(stored.firstAtMs ?? Infinity, newestAtMs);
  const leaping = leapingIds(front, policy);
  // The batch's own devices were judged by the front as the batch found it.
  const leapt = [
    ...leapingIds(before, policy).filter((id) => !deviceIds.has(id)),
    ...leapingIds(frontWith(found.front ?? [], deviceIds, runs), policy).filter((id) => deviceIds.has(id)),
  ];
  const replanIds = [...leaping, ...leapt].filter((id) => leaping.includes(id) !== leapt.includes(id));
  return { time: { front, newestAtMs, firstAtMs }, replanIds };
}

/**
 * Adds a lesson to the profile as it is now. `sensorPanel` is needed if the lesson has a `sensorRank`, and must have the
 * batch's own evidence: references are read once, on a production line, so none may be missed. For the same reason
 * `replanAll` asks for all the profile's devices to be planned for again when its sensor or its practice has moved,
 * when its average table has become ready, or when a correction has changed a curve that few devices have taught it.
 */
export function applyLesson<Stored extends Profile>(
  stored: Stored,
  lesson: Lesson,
  sensorPanel: readonly PanelMember<number[]>[],
): { profile: Stored; replanAll: boolean; replanIds: number[] } {
  const { time, replanIds } = timeAfter(stored, lesson);
  const profile = { ...stored, ...crystalAfter(stored, lesson), ...time };
  profile.crystal = withMainsGroups(profile, stored, lesson);
  const crystalMoved =
    assumptionsOf(profile.crystal) !== assumptionsOf(stored.crystal) ||
    readiness(profile) > readiness(stored) ||
    (profile.learnedCorrections !== stored.learnedCorrections &&
      (profile.crystal?.devices ?? 0) < panelDevices &&
      JSON.stringify(profile.crystal?.fleet) !== JSON.stringify(stored.crystal?.fleet));

  const { sensor: settings } = profile.settings;
  const lastRank = sensorPanel[panelDevices - 1]?.panelRank ?? Infinity;
  if (!settings || lesson.sensorRank === undefined || lesson.sensorRank > lastRank)
    return { profile, replanAll: crystalMoved, replanIds };
  const fleet = learnFleetSensor(sensorPanel, settings);
  const plannedWith = profile.sensor?.plannedWith;
  const moved = fleetSensorMoved(plannedWith, fleet, settings);
  return {
    profile: { ...profile, sensor: { fleet, plannedWith: moved ? fleet : plannedWith } },
    replanAll: moved || crystalMoved,
    replanIds,
  };
}
