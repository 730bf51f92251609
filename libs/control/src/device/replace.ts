// Other hardware under the same id. The controller sees only the newest; the reports see each in its time.
import { formatTime, type Factory } from '#devices';
import { ConflictError } from '../conflict-error.js';
import { openUpdate, type DeviceRecord } from '../record.js';
import { fittedToMs, UNFITTED, UNSERVED, type Replaced } from '../state.js';
import { isOpen, type Update } from '../updates/update.js';
import { draftOf, note, outcomeOf, START_OVER, withdraw, type DeviceOutcome, type Draft } from './draft.js';

export type ReplacementOutcome = DeviceOutcome & { factory: Factory };

/** The updates that may have reached hardware that was put in at `fromMs`. One in doubt may still be delivered to it. */
export function updatesSince<Own extends Update>(updates: Own[], fromMs: number): Own[] {
  if (fromMs === -Infinity) return updates;
  return updates.filter(
    (update) => isOpen(update) || (update.latestAtMs ?? update.failedAtMs ?? -Infinity) >= fromMs,
  );
}

function startAfresh(record: DeviceRecord, draft: Draft, factory: Factory): ReplacementOutcome {
  const { state, updates } = draft;
  if (openUpdate(draft)) withdraw(draft, 'was made for other hardware');
  // Left as timed out, its state would be sent again.
  for (const update of updates) if (update.inDoubt) update.state = 'withdrawn';
  Object.assign(state, UNFITTED, UNSERVED, { forgivenVersion: state.lastVersion });
  draft.findings = [];
  return { ...outcomeOf(record, draft), againFromMs: START_OVER, factory };
}

/** A replacement at or after `atMs` is taken to have been a mistake. `record` must have all the device's updates. */
export function replaceDevice(record: DeviceRecord, atMs: number, factory: Factory): ReplacementOutcome {
  const draft = draftOf(record);
  const { state, device } = draft;
  const { summary, management, hold, lastVersion, replaced } = state;
  const outgoing = replaced?.find(({ untilMs }) => untilMs >= atMs) ?? {
    factory: device.factory,
    newestAtMs: fittedToMs(state),
    summary,
    management,
    hold,
    lastVersion,
  };
  state.replaced = [
    ...(replaced ?? []).filter(({ untilMs }) => untilMs < atMs),
    { ...outgoing, untilMs: atMs },
  ];
  // A pin is an admin's word about the id. The other holds are about the hardware.
  if (hold !== 'pinned') state.hold = null;
  note(
    draft,
    'device.replaced',
    `Other hardware from ${formatTime(atMs)} on, with the factory data ${JSON.stringify(factory)}`,
  );
  return startAfresh(record, draft, factory);
}

export function undoReplacement(record: DeviceRecord): ReplacementOutcome {
  const draft = draftOf(record);
  const { state } = draft;
  const last = state.replaced?.at(-1);
  if (!last) throw new ConflictError('The device has not been replaced');
  state.replaced = state.replaced!.length > 1 ? state.replaced!.slice(0, -1) : null;
  if (last.hold !== 'pinned') state.hold ??= last.hold;
  note(
    draft,
    'device.replacement-undone',
    `The hardware was not replaced at ${formatTime(last.untilMs)} after all`,
  );
  return startAfresh(record, draft, last.factory);
}

/** Each hardware that has had the id, oldest first, as a record of its own. `record` must have their updates too. */
export function hardwareOf<Own extends DeviceRecord>(
  record: Own,
): { fromMs: number; toMs: number; record: Own }[] {
  const replaced: Replaced[] = record.state.replaced ?? [];
  return [...replaced, undefined].map((old, i) => {
    const fromMs = replaced[i - 1]?.untilMs ?? -Infinity;
    const own = { ...record, updates: updatesSince(record.updates, fromMs) };
    if (!old) return { fromMs, toMs: Infinity, record: own };
    const { untilMs, factory, ...fitted } = old;
    const state = { ...record.state, ...UNFITTED, lapse: null, ...fitted };
    const updates = own.updates.filter(({ version }) => version <= old.lastVersion);
    return {
      fromMs,
      toMs: untilMs,
      record: { ...own, updates, device: { ...record.device, factory }, state },
    };
  });
}
