import { DAY_MS } from '#calibration';
import { mostShiftMs, shiftWindowOf, type RtcSettings } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { deviceNowMs, failuresInARow, lastPulledUpdate, openUpdate, type DeviceRecord } from '../record.js';
import { isAdmitted, isStaging } from '../rollout/waves.js';
import { CONTROLLER } from '../tuning.js';
import { isUndelivered, tookEffect, type Update } from '../updates/update.js';
import type { Assessment } from './assess.js';
import { proposeBesideClock, proposePlan, touchesClock, type Proposal } from './propose.js';
import { failedRestoration, restorationOf } from './restore.js';

const { ackLagMs, backOffMs } = CONTROLLER.delivery;

/** What can keep back an update that is worth sending. */
export const OBSTACLES = ['held', 'rollout-halted', 'silent', 'back-off', 'spacing', 'staging'] as const;
export type Obstacle = (typeof OBSTACLES)[number];

export interface Decision {
  /** The open update should no longer be offered. */
  withdraw: boolean;
  /** What is worth sending, if anything is. */
  proposal?: Proposal;
  obstacle?: Obstacle;
}

/** The wait that follows the last pulled update, and the data time at which it ends. It may be over already. */
export function waitOf(record: DeviceRecord): { obstacle: Obstacle; untilMs: number } | undefined {
  const last = lastPulledUpdate(record);
  if (!last) return undefined;
  const { minUpdateIntervalDays } = record.profile.settings.policy;
  const nowMs = deviceNowMs(record);
  const failures = failuresInARow(record).length;
  // A time that lies ahead of the device's own came from samples that have been taken back.
  const past = (atMs: number) => (atMs > nowMs ? -Infinity : atMs);

  if (failures > 0) {
    if (last.state === 'mismatched') return undefined;
    if (last.state === 'timed-out') return { obstacle: 'silent', untilMs: past(last.failedAtMs!) + 1 };
    const untilMs = last.failedAtMs! + backOffMs * 2 ** (failures - 1);
    if (isUndelivered(last) && nowMs < untilMs) return { obstacle: 'back-off', untilMs };
  }
  const sentMs = tookEffect(last)
    ? Math.max(past(last.plannedAtMs), last.latestAtMs! - ackLagMs)
    : past(last.pulledAtMs!);
  return { obstacle: 'spacing', untilMs: sentMs + minUpdateIntervalDays * DAY_MS };
}

function timingObstacle(record: DeviceRecord): Obstacle | undefined {
  const wait = waitOf(record);
  if (!wait) return undefined;
  const nowMs = deviceNowMs(record);
  // A device that has no time yet has not been heard since its update timed out.
  const isSilent = wait.obstacle === 'silent' && nowMs === -Infinity;
  return nowMs < wait.untilMs || isSilent ? wait.obstacle : undefined;
}

function obstacleTo(record: DeviceRecord, { leavesClock, awaitsFleet }: Proposal): Obstacle | undefined {
  const { state, rollout, profile } = record;
  if (state.hold) return 'held';
  if (rollout.state !== 'running') return 'rollout-halted';
  const { policy } = profile.settings;
  const admitted = awaitsFleet
    ? !isStaging(rollout, policy)
    : isAdmitted(state, rollout, policy) || (leavesClock && rollout.deliveryProven);
  return timingObstacle(record) ?? (admitted ? undefined : 'staging');
}

function allowsShift(rtc: RtcSettings, { shiftMs, config }: Update): boolean {
  return (
    Math.abs(shiftMs) <= mostShiftMs(rtc) &&
    (rtc.shiftStepMs === undefined || shiftMs % rtc.shiftStepMs === 0) &&
    isDeepStrictEqual(config.shiftWindow, shiftWindowOf(rtc, shiftMs))
  );
}

/** Whether the rollout, the hold or the limits that the open update was made under have changed since. */
export function isStale(open: Update, { state, profile, rollout, updates }: DeviceRecord): boolean {
  if (open.rolloutId !== rollout.id) return true;
  if (open.kind === 'restore') return false;
  const settled = updates.some(
    ({ version, state }) => version === open.settlesVersion && state === 'applied',
  );
  return state.hold !== null || !allowsShift(profile.settings.rtc, open) || (settled && !open.inDoubt);
}

/** What to offer a device next. It changes nothing. */
export function decide(record: DeviceRecord, assessment: Assessment): Decision {
  const restoration = restorationOf(record, assessment.clock.foundPpm);
  const back = restoration ?? failedRestoration(record);
  if (back) {
    // The charger never goes back: an earlier setting may be wider, and nobody has approved that.
    const config = { ...back.config, charger: assessment.charger?.section };
    const proposal = { kind: 'restore', config, shiftMs: 0, reason: back.reason } as const;
    return { withdraw: false, proposal, obstacle: restoration ? undefined : timingObstacle(record) };
  }

  const offered = openUpdate(record);
  const withdraw =
    offered?.kind === 'plan' && assessment.clock.action === 'withdraw' && touchesClock(offered, record);
  const open = withdraw ? undefined : offered;
  const proposal = proposePlan(record, open, assessment);
  const obstacle = proposal && obstacleTo(record, proposal);
  // A trim that waits for its wave does not hold up the sensor or the charger.
  const meanwhile = obstacle === 'staging' && proposeBesideClock(record, open, assessment);
  return meanwhile && !obstacleTo(record, meanwhile)
    ? { withdraw, proposal: meanwhile }
    : { withdraw, proposal, obstacle };
}
