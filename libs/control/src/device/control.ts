// The controller's entry for devices. It takes a batch, because devices teach their profile and vouch for their
// group's time reference before any of them is decided for. One device is a batch of one.
import { groupBy, indexBy } from '#calibration';
import { isDeepStrictEqual } from 'node:util';
import { lessonOf, type Lesson, type PanelMember, type Witness } from '../profile/learn.js';
import type { DeviceRecord } from '../record.js';
import { absorbSamples, type News } from './absorb.js';
import { assessAlone, assessBesidePeers, type Assessment } from './assess.js';
import { decide, type Decision } from './decide.js';
import { nextRefitMs } from './defer.js';
import { draftOf, outcomeOf, PLAN_AGAIN, START_OVER, type DeviceOutcome, type Draft } from './draft.js';
import { followDelivery } from './follow-delivery.js';
import { carryOut } from './issue.js';
import { judge } from './judge.js';
import { lapseFinding, recordLapse } from './lapse.js';
import { followLeaps, leapFinding } from './leap.js';
import { followFoundRegisters, followPractice } from './management.js';
import { bestConfig, type Proposal } from './propose.js';
import { needsPeers, referenceOf, wanders, type Peer } from './reference.js';

export interface DeviceBatch {
  /** A device without news is decided for as it stands. */
  devices: (DeviceRecord & { news?: News })[];
  /** The stored crystal panel of each profile for which `mayLearnCrystal` holds, by its id. */
  panels: ReadonlyMap<number, PanelMember[]>;
  /** By `referenceOf`, for at least the devices for which `needsPeers` holds. */
  peers: ReadonlyMap<string | number, Peer[]>;
}

/** A decision, with the best state for the device whether or not that is worth sending. */
export type Choice = Decision & { best?: Omit<Proposal, 'kind'> };

export interface BatchOutcome {
  /** In the batch's order. There is no choice for a device that first needs another pass. */
  devices: (DeviceOutcome & { choice?: Choice })[];
  /** One for each profile, for `applyLesson`. */
  lessons: Lesson[];
  /** Devices outside the batch that must be planned for again. */
  replanIds: number[];
}

type BatchDraft = Draft & { news?: News };

function takeIn(draft: BatchDraft): Witness {
  const { news, state } = draft;
  if (!news) return { record: draft, teachesCrystal: false, teachesSensor: false };
  const { sensorEvidence } = state;
  const startsOver = news.changedFromMs === START_OVER;
  if (startsOver) state.crystalEvidence = null;
  // These come first, while a new device still has no history to fit again.
  if (startsOver || state.newestAtMs === null) followPractice(draft);
  followFoundRegisters(draft, news.samples);
  followDelivery(draft, news);
  absorbSamples(draft, news);
  return {
    record: draft,
    teachesCrystal: state.crystalEvidence !== null && (startsOver || news.samples.length > 0),
    teachesSensor:
      !isDeepStrictEqual(state.sensorEvidence, sensorEvidence) || (startsOver && sensorEvidence !== null),
  };
}

function choose(draft: BatchDraft, assessment: Assessment): Choice {
  const { clock, sensor, charger } = assessment;
  // An alert is open for as long as its cause is found. Silence is the exception: only being heard ends it.
  draft.findings = draft.alerts.filter(({ type }) => type === 'device-silent' && !draft.news?.heard);
  judge(draft, clock);
  if (clock.lost)
    draft.againFromMs = recordLapse(
      draft,
      clock.lost,
      `The clock runs as if it had lost version ${clock.lost.version}`,
    );
  const decision = decide(draft, assessment);
  carryOut(draft, decision, clock);

  draft.state.chargerAwaiting = charger?.awaitingApproval ?? null;
  draft.findings.push(...clock.findings, ...sensor.findings, ...(charger?.findings ?? []));
  draft.findings.push(
    ...[lapseFinding(draft), leapFinding(draft)].filter((finding) => finding !== undefined),
  );
  if (decision.obstacle && charger?.ifHeldBack) draft.findings.push(charger.ifHeldBack);
  const best = decision.proposal ?? (clock.plan && { config: bestConfig(assessment)!, ...clock.plan });
  return { best, ...decision };
}

/**
 * Takes devices from their new samples and acks to their next updates, and leaves its input as it was.
 * It yields after each device's heavy steps, so that a caller can let other work run.
 */
export function* controlDevices({ devices, panels, peers }: DeviceBatch): Generator<void, BatchOutcome> {
  const drafts = devices.map(draftOf);
  const runs = followLeaps(drafts);
  const witnesses: Witness[] = [];
  for (const draft of drafts) {
    witnesses.push(takeIn(draft));
    yield;
  }

  const lessons = [...groupBy(witnesses, ({ record }) => record.profile.id)].map(([id, members]) => {
    const lesson = lessonOf(members, panels.get(id), runs.get(id)!);
    const { profile, crystal = profile.crystal } = lesson;
    const taught = { ...profile, crystal };
    for (const { record } of members) record.profile = taught;
    return lesson;
  });

  const assessed: BatchDraft[] = [];
  const awaitingPeers = new Map<BatchDraft, Assessment>();
  const choices = new Map<Draft, Choice>();
  for (const draft of drafts) {
    if (draft.news && draft.againFromMs === undefined) followPractice(draft);
    if (draft.againFromMs === undefined) {
      assessed.push(draft);
      const assessment = assessAlone(draft);
      // An assessment holds the whole fit. Kept for every device until the batch ends, it would be most of the collector's work.
      if (needsPeers(draft.state)) awaitingPeers.set(draft, assessment);
      else {
        assessBesidePeers(draft, assessment, undefined);
        choices.set(draft, choose(draft, assessment));
      }
    }
    yield;
  }

  const byReference = groupBy(assessed, referenceOf);
  const replanIds = new Set<number>();
  for (const draft of assessed) {
    const assessment = awaitingPeers.get(draft);
    if (assessment) {
      const stored = peers.get(referenceOf(draft));
      if (!stored) {
        // Peers are loaded only for a stored move. The next pass will have them.
        draft.againFromMs = PLAN_AGAIN;
        continue;
      }
      const fresh = byReference.get(referenceOf(draft))!.map(({ state }) => state);
      const group = [...indexBy<Peer, number>([...stored, ...fresh], (peer) => peer.deviceId).values()];
      for (const id of assessBesidePeers(draft, assessment, group)) replanIds.add(id);
      choices.set(draft, choose(draft, assessment));
    }
    if (wanders(draft.state))
      lessons
        .find(({ profile }) => profile.id === draft.profile.id)!
        .mainsGroups.push(draft.device.groupName);
  }
  for (const { device } of choices.keys()) replanIds.delete(device.id);

  const outcomes = drafts.map((draft, i) => {
    const record = devices[i]!;
    if (draft.news) draft.state.refitDueMs = nextRefitMs(draft, record.state, draft.news);
    return Object.assign(outcomeOf(record, draft), { choice: choices.get(draft) });
  });
  return { devices: outcomes, lessons, replanIds: [...replanIds] };
}

/** Runs the controller to its end without a pause. */
export function finish<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs the controller to its end, and awaits `pause` between its steps. */
export async function paced<Result>(
  steps: Generator<void, Result>,
  pause: () => Promise<unknown>,
): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    await pause();
  }
}
