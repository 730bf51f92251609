import { shiftWindowOf } from '#devices';
import type { ClockAssessment } from '../clock/assess.js';
import { deviceNowMs, openUpdate } from '../record.js';
import { NO_CANARY } from '../rollout/staging.js';
import { isStaging } from '../rollout/waves.js';
import { move, type Update } from '../updates/update.js';
import { curvesOf } from './curves.js';
import type { Decision } from './decide.js';
import { note, PLAN_AGAIN, withdraw, type Draft } from './draft.js';
import type { Proposal } from './propose.js';
import { endRestoration } from './restore.js';

/** Records how much the device has to gain, which is also how well its update can be measured. */
function rankAsCanary(draft: Draft, waits: boolean, { plan }: ClockAssessment): void {
  const { state, rollout, profile, updates, issued } = draft;
  const effectPpm = Math.abs(plan?.effectPpm ?? 0);
  const isStaged =
    state.rolloutId === rollout.id && state.wave !== null && isStaging(rollout, profile.settings.policy);
  if (waits) {
    const waitedSinceMs = state.canaryMerit !== null && state.wave === null ? state.joinedAtMs : null;
    Object.assign(state, {
      canaryMerit: plan?.isAverage ? NO_CANARY : effectPpm,
      wave: null,
      joinedAtMs: waitedSinceMs ?? state.newestAtMs,
    });
  } else if (!isStaged) {
    state.canaryMerit = null;
  } else if (updates.some((update) => update.rolloutId === rollout.id && update.pulledAtMs !== null)) {
    // What a written device has left to gain says nothing of how large its updates were.
    state.canaryMerit = Math.max(state.canaryMerit ?? 0, issued ? effectPpm : 0);
  } else {
    state.canaryMerit = issued || openUpdate(draft) ? effectPpm : null;
  }
}

function issue(draft: Draft, proposal: Proposal, clock: ClockAssessment): void {
  const { state, rollout, profile } = draft;
  const { kind, config, shiftMs, reason, settlesVersion, leavesClock } = proposal;
  const open = openUpdate(draft);
  if (open) move(open, 'replaced');
  if (kind === 'restore') endRestoration(state);
  else if (state.rolloutId !== rollout.id && !(leavesClock && isStaging(rollout, profile.settings.policy)))
    Object.assign(state, { rolloutId: rollout.id, wave: null, joinedAtMs: null, outcome: null });

  const needsApproval = kind === 'plan' && profile.settings.policy.requireApproval;
  const update: Update = {
    kind,
    config: { ...config, shiftWindow: shiftWindowOf(profile.settings.rtc, shiftMs) },
    shiftMs,
    reason,
    settlesVersion: settlesVersion ?? null,
    deviceId: state.deviceId,
    version: ++state.lastVersion,
    rolloutId: rollout.id,
    state: needsApproval ? 'awaiting-approval' : 'due',
    plannedAtMs: deviceNowMs(draft),
    inDoubt: false,
    pulledAtMs: null,
    waitingSinceMs: null,
    earliestAtMs: null,
    latestAtMs: null,
    failedAttempts: 0,
    failedAtMs: null,
    failure: null,
    verdict: null,
    verdictReason: null,
    judgedAtMs: null,
  };
  draft.issued = { update, curves: curvesOf(draft, clock) };
  note(draft, 'update.issued', `Version ${update.version}: ${update.reason}`);
}

export function carryOut(draft: Draft, decision: Decision, clock: ClockAssessment): void {
  const { proposal, obstacle } = decision;
  if (decision.withdraw) withdraw(draft, 'would no longer help');
  if (proposal && !obstacle) issue(draft, proposal, clock);
  rankAsCanary(draft, obstacle === 'staging', clock);
  // One more pass finds what the sensor and the charger need without the withdrawn update, or what still waits.
  if (proposal?.leavesClock ? !obstacle : decision.withdraw && !proposal) draft.againFromMs ??= PLAN_AGAIN;
}
