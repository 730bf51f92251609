import { hasShown, hasTrim, onMains, readEvidence } from '#devices';
import type { ClockAssessment } from '../clock/assess.js';
import { failuresInARow } from '../record.js';
import type { Outcome } from '../state.js';
import { note, type Draft } from './draft.js';
import { restoreVerified } from './restore.js';
import { clockDevice } from './situations.js';

/** What the first write did counts once the firmware is verified, and the profile must learn it before the next wave is written. */
function teachFirstWrite(draft: Draft): void {
  const before = readEvidence(draft.state.crystalEvidence);
  const after = { ...before, verified: true };
  if (!before.verified && (hasShown(after, 'replacedLogRatio') || hasShown(after, 'gainLogRatio')))
    draft.againFromMs = draft.state.newestAtMs!;
}

function recordVerdicts(draft: Draft, { verdicts }: ClockAssessment): void {
  const { state } = draft;
  for (const { version, verdict, message } of verdicts) {
    const update = draft.updates.find((candidate) => candidate.version === version);
    if (!update || update.verdict === verdict) continue;
    update.verdict = verdict;
    update.verdictReason = message;
    update.judgedAtMs = state.newestAtMs;
    note(draft, `update.${verdict}`, `Version ${version}: ${message}`);
    if (verdict === 'verified') teachFirstWrite(draft);
    if (verdict !== 'ineffective' || state.hold || version <= state.forgivenVersion) continue;
    restoreVerified(draft, update);
    note(draft, 'device.held', `Held, since version ${version} did not work`);
  }
}

/** No trim shows in the offsets of a mains clock, so one that seemed to be ignored says nothing against its firmware. */
function acquitOnMains(draft: Draft): void {
  const { state } = draft;
  if (state.hold !== 'ineffective' || !onMains(clockDevice(draft))) return;
  Object.assign(state, { hold: null, forgivenVersion: state.lastVersion });
  note(draft, 'device.released', "Released from its hold, since its clock counts the grid's cycles");
}

function reportDelivery(draft: Draft): void {
  const { state, profile } = draft;
  const failures = failuresInARow(draft);
  const [last] = failures;
  if (!last) return;
  if (!state.hold && failures.length >= profile.settings.policy.maxAttempts) {
    state.hold = 'undeliverable';
    note(draft, 'device.held', `Held, since ${failures.length} updates in a row did not arrive`);
  }
  const detail = last.failure ? `: ${last.failure}` : '';
  const held = state.hold === 'undeliverable' ? ' No more are sent until an admin releases the device.' : '';
  draft.findings.push({
    type: 'update-failed',
    message: `Version ${last.version} ended as ${last.state}${detail}.${held}`,
  });
}

function rolloutOutcome(draft: Draft, { findings }: ClockAssessment): Outcome | null {
  const { state, rollout, updates } = draft;
  if (state.rolloutId !== rollout.id) return null;
  const shiftsFail = findings.some(({ type }) => type === 'shift-ineffective');
  if (state.hold === 'ineffective' || (shiftsFail && !hasTrim(draft.profile.settings.rtc)))
    return 'ineffective';
  const failure = failuresInARow(draft).find((update) => update.rolloutId === rollout.id);
  if (failure) return failure.state === 'timed-out' ? 'timed-out' : 'failed';
  const verified = updates.some(
    (update) => update.rolloutId === rollout.id && update.kind === 'plan' && update.verdict === 'verified',
  );
  return verified || state.outcome === 'verified' ? 'verified' : null;
}

/** Records whether the device's updates arrived and worked, and holds it if they did not. */
export function judge(draft: Draft, assessment: ClockAssessment): void {
  recordVerdicts(draft, assessment);
  acquitOnMains(draft);
  reportDelivery(draft);
  if (draft.state.hold === 'ineffective') {
    const cause = draft.updates.findLast((update) => update.verdict === 'ineffective')?.verdictReason ?? '';
    const message = `${cause} The device is taken back to its last good state and held until an admin releases it.`;
    draft.findings.push({ type: 'trim-ineffective', message: message.trim() });
  }
  draft.state.outcome = rolloutOutcome(draft, assessment);
}
