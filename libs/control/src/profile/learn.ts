// What a profile learns from its devices.
import { DAY_MS, indexBy } from '#calibration';
import { learnFleetCrystal, learnFleetSensor, practiceOf, surveyOf, type CrystalEvidence } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { hasLearnedCurve } from '../clock/plan-average.js';
import { deviceNowMs, type DeviceRecord, type LearnedCrystal, type Profile } from '../record.js';
import { fleetSensorMoved } from '../sensor/assess.js';
import { CONTROLLER } from '../tuning.js';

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
  /** Present only if the batch learned the crystal anew. */
  crystal?: LearnedCrystal;
  /** The lowest rank among the devices with new evidence of their sensors; absent if there is none. */
  sensorRank?: number;
  /** The groups in which a device of the batch has found the clocks to wander together. */
  mainsGroups: (string | null)[];
  newestAtMs: number;
}

/** Whether it is time to learn the crystal again, once `news` more devices have brought evidence. */
export function mayLearnCrystal(
  { crystal, refitsSinceLearning, newestAtMs }: Profile,
  news: number,
): boolean {
  const count = refitsSinceLearning + news;
  if (news === 0) return false;
  if (!crystal || crystal.devices < panelDevices) return count >= (crystal?.devices ?? 0) / newsOneIn;
  return count >= ((newestAtMs ?? 0) >= crystal.atMs + DAY_MS ? refits.nextDay : refits.sameDay);
}

/** The batch is planned for with the crystal that it learns. The profile's other devices get it at their next refit. */
export function lessonOf(witnesses: readonly Witness[], stored: readonly PanelMember[] | undefined): Lesson {
  const { profile } = witnesses[0]!.record;
  const fresh = witnesses.flatMap(({ record: { state }, teachesCrystal }) =>
    teachesCrystal
      ? { key: state.deviceId, panelRank: state.panelRank, evidence: state.crystalEvidence! }
      : [],
  );
  const ranks = witnesses.flatMap(({ record, teachesSensor }) =>
    teachesSensor ? record.state.panelRank : [],
  );
  const newestAtMs = Math.max(...witnesses.map(({ record }) => deviceNowMs(record)));
  const lesson: Lesson = { profile, news: fresh.length, mainsGroups: [], newestAtMs };
  if (profile.settings.sensor && ranks.length > 0) lesson.sensorRank = Math.min(...ranks);
  if (!stored || !mayLearnCrystal(profile, fresh.length)) return lesson;

  const panel = [...indexBy([...stored, ...fresh], (member) => member.key).values()]
    .sort((a, b) => a.panelRank - b.panelRank)
    .slice(0, panelDevices);
  const atMs = Math.max(profile.newestAtMs ?? 0, newestAtMs);
  const { crystal: before } = profile;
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
  if (!isDeepStrictEqual(profile.settings, found.settings)) return {};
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
    ...new Set([...(stored.crystal?.mainsGroups ?? []), ...(isCurrent ? lesson.mainsGroups : [])]),
  ];
  return crystal && mainsGroups.length > 0 ? { ...crystal, mainsGroups } : crystal;
}

/**
 * Adds a lesson to the profile as it is now. `sensorPanel` is needed if the lesson has a `sensorRank`, and must have the
 * batch's own evidence: references are read once, on a production line, so none may be missed. For the same reason
 * `replanAll` asks for all the profile's devices to be planned for again when its sensor or its practice has moved,
 * or when its average table has become ready.
 */
export function applyLesson<Stored extends Profile>(
  stored: Stored,
  lesson: Lesson,
  sensorPanel: readonly PanelMember<number[]>[],
): { profile: Stored; replanAll: boolean } {
  const profile = { ...stored, ...crystalAfter(stored, lesson) };
  profile.crystal = withMainsGroups(profile, stored, lesson);
  const practiceMoved =
    assumptionsOf(profile.crystal) !== assumptionsOf(stored.crystal) ||
    readiness(profile) > readiness(stored);
  const newestAtMs = Math.max(profile.newestAtMs ?? -Infinity, lesson.newestAtMs);
  if (Number.isFinite(newestAtMs)) {
    profile.newestAtMs = newestAtMs;
    profile.firstAtMs ??= newestAtMs;
  }

  const { sensor: settings } = profile.settings;
  const lastRank = sensorPanel[panelDevices - 1]?.panelRank ?? Infinity;
  if (!settings || lesson.sensorRank === undefined || lesson.sensorRank > lastRank)
    return { profile, replanAll: practiceMoved };
  const fleet = learnFleetSensor(sensorPanel, settings);
  const plannedWith = profile.sensor?.plannedWith;
  const moved = fleetSensorMoved(plannedWith, fleet, settings);
  return {
    profile: { ...profile, sensor: { fleet, plannedWith: moved ? fleet : plannedWith } },
    replanAll: moved || practiceMoved,
  };
}
