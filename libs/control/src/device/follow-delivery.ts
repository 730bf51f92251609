import { deviceNowMs, openUpdate, updateInForce } from '../record.js';
import { applyReportedVersions, isOverdue } from '../updates/delivery.js';
import { move } from '../updates/update.js';
import { absorbAgainFrom, type News } from './absorb.js';
import { isStale } from './decide.js';
import { note, withdraw, type Draft } from './draft.js';
import { followRegisters, recordLapse } from './lapse.js';
import { restoreAgain } from './restore.js';

/** Gives the time from which the clock's history has changed. */
function followReportedVersion(draft: Draft, { samples }: News): number {
  const { state } = draft;
  const report = samples.findLast((sample) => sample.configVersion !== undefined);
  if (!report || report.atMs <= (state.reportedAtMs ?? -Infinity)) return Infinity;
  const version = report.configVersion!;

  const inForce = updateInForce(draft);
  const fellBack = inForce && version < inForce.version && inForce.version <= (state.reportedVersion ?? 0);
  const changedFromMs = fellBack
    ? recordLapse(
        draft,
        { version: inForce.version, fromMs: state.reportedAtMs!, toMs: report.atMs },
        `The device fell back from version ${inForce.version} to ${version}`,
      )
    : Infinity;
  state.reportedVersion = version;
  state.reportedAtMs = report.atMs;
  // A device that was registered anew remembers its version, and would ignore any up to it.
  state.lastVersion = Math.max(state.lastVersion, version);
  return changedFromMs;
}

function closeOpenUpdate(draft: Draft, lastHeardMs: number): void {
  const open = openUpdate(draft);
  if (!open) return;
  if (isStale(open, draft) || open.version <= (draft.state.reportedVersion ?? 0)) {
    withdraw(draft, 'no longer applies');
    // A held device must still be taken back, by an update that fits its hardware.
    if (open.kind === 'restore' && draft.state.hold) restoreAgain(draft.state, open);
  } else if (isOverdue(open, deviceNowMs(draft), draft.profile, draft.rollout)) {
    move(open, 'timed-out');
    open.failedAtMs = lastHeardMs;
    note(draft, 'update.timed-out', `Version ${open.version} was pulled and not acked in time`);
  }
}

/** Brings the device's updates up to date with what its samples and the passing of time say of them. */
export function followDelivery(draft: Draft, news: News): void {
  const { state, updates } = draft;
  const { samples, truncated } = news;
  const lastHeardMs = state.newestAtMs ?? -Infinity;
  state.redoFromMs = state.deferredAfterMs = null;
  if (truncated) draft.againFromMs = Math.min(draft.againFromMs ?? Infinity, samples.at(-1)!.atMs + 1);
  if (samples.length > 0) state.newestAtMs = Math.max(lastHeardMs, samples.at(-1)!.atMs);
  const reading = samples.findLast((sample) => sample.offsetMs !== undefined);
  if (reading) state.clockReadAtMs = Math.max(state.clockReadAtMs ?? -Infinity, reading.atMs);

  const changedFromMs = Math.min(
    applyReportedVersions(updates, samples),
    followReportedVersion(draft, news),
    followRegisters(draft, samples),
  );
  absorbAgainFrom(draft, news, changedFromMs);
  if (draft.againFromMs === undefined) closeOpenUpdate(draft, lastHeardMs);
}
