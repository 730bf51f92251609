// The controller's entry for a rollout: it stops it, widens it, and fills the places of its wave.
import { wholeAbove } from '#calibration';
import type { Finding } from '#devices';
import type { AuditNote, Profile, Rollout } from '../record.js';
import { CONTROLLER } from '../tuning.js';
import { awaitsBacklog, fillPlaces, type Moves } from './places.js';
import { isProven, isStuck, STALLED, stallOf } from './proof.js';
import { candidatesOf, countOf, type Staging } from './staging.js';
import { isStaging, wavePct, waveReach, type WaveTally } from './waves.js';

const { passShare, leastFailures } = CONTROLLER.rollout;

export type RolloutTotals = Pick<WaveTally, 'devices' | 'verified' | 'ineffective' | 'undelivered'>;

export interface RolloutRecord {
  profile: Profile;
  rollout: Rollout;
  /** The profile's own, open or acknowledged. */
  alerts: Finding[];
  /** Devices whose updates have waited since `overdueBeforeMs`. */
  overdueIds: number[];
  /** Devices that the rollout has reached and whose outcome is a failure. */
  failures: number;
  /** Over every device that the rollout has reached. Needed only if `mayStop`. */
  totals?: RolloutTotals;
  /** Present while the rollout is staging and devices wait for a wave. */
  staging?: Staging;
}

export interface RolloutOutcome {
  rollout: Rollout;
  /** The profile's alerts that are to be open from now on. */
  findings: Finding[];
  audit: AuditNote[];
  replanIds: number[];
  moves?: Moves;
  /** Every waiting device is planned for again. One that must still wait says so then. */
  release?: boolean;
}

/** Whether there are failures that no admin has seen. The automatic stop is part of staging, and goes off with it. */
export function mayStop({ settings }: Profile, rollout: Rollout, failures: number): boolean {
  return settings.policy.canaryPct > 0 && failures > rollout.forgivenFailures;
}

function reasonToStop({ profile, rollout, failures, totals }: RolloutRecord): string | undefined {
  if (!mayStop(profile, rollout, failures)) return undefined;
  const { devices, verified, ineffective, undelivered } = totals!;
  const unforgiven = failures - rollout.forgivenFailures;
  const telling = unforgiven >= leastFailures || (ineffective > 0 && verified === 0);
  if (!telling || unforgiven < (devices * profile.settings.policy.stopFailurePct) / 100) return undefined;
  return `Too many updates went wrong: ${ineffective} ineffective and ${undelivered} failed or timed out, of ${devices} reached.`;
}

/** Widens the rollout as far as its staged devices have proved it, and fills the free places of its wave. */
function stage(outcome: RolloutOutcome, { settings: { policy } }: Profile, staging: Staging): void {
  const { rollout } = outcome;
  // Places that no waiting device can take will stay empty, and must not keep the wave from being proven.
  const mostPlaces = candidatesOf(staging).length > 0 ? Infinity : countOf(staging, 'devices');
  const places = () =>
    Math.min(mostPlaces, wholeAbove((staging.devices * wavePct(rollout.wave, policy)) / 100));
  while (isStaging(rollout, policy) && isProven(staging, places())) {
    rollout.wave++;
    const message = `${countOf(staging, 'verified')} verified; ${waveReach(rollout, policy)}`;
    outcome.audit.push({ action: 'rollout.widened', message });
  }
  if (!isStaging(rollout, policy)) return;

  const moves = fillPlaces(staging, places());
  if (!awaitsBacklog(staging)) outcome.moves = moves;
  if (moves.admitIds.length === 0 && isStuck(staging, places())) outcome.findings.push(stallOf(staging));
  if (!rollout.deliveryProven && staging.delivered > passShare * places())
    rollout.deliveryProven = outcome.release = true;
}

/** Takes a running rollout one step on, and leaves its input as it was. */
export function controlRollout(record: RolloutRecord): RolloutOutcome {
  const { profile, alerts, overdueIds, failures, staging } = record;
  const rollout = { ...record.rollout };
  const outcome: RolloutOutcome = { rollout, findings: alerts, audit: [], replanIds: overdueIds };
  // Time-outs may stop the rollout, so it does not widen before the overdue devices have been refitted.
  if (overdueIds.length > 0) return outcome;

  outcome.findings = alerts.filter(({ type }) => type !== STALLED);
  const reason = reasonToStop(record);
  if (reason) {
    return {
      ...outcome,
      rollout: { ...rollout, state: 'stopped', reason },
      findings: [...outcome.findings, { type: 'rollout-stopped', message: reason }],
      audit: [{ action: 'rollout.stopped', message: reason }],
    };
  }
  // A device that recovered no longer counts as a forgiven failure, or it would hide a new one.
  rollout.forgivenFailures = Math.min(rollout.forgivenFailures, failures);
  if (staging) stage(outcome, profile, staging);
  outcome.release ||= !isStaging(rollout, profile.settings.policy);
  return outcome;
}
