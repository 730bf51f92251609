// What an admin can do to one device.
import type { AlertType } from '#devices';
import { ConflictError } from '../conflict-error.js';
import { openUpdate, type DeviceRecord } from '../record.js';
import type { DeviceState } from '../state.js';
import { isStale } from './decide.js';
import { draftOf, note, outcomeOf, PLAN_AGAIN, withdraw, type DeviceOutcome, type Draft } from './draft.js';
import { restorePrevious } from './restore.js';

const COMMANDS = {
  pin(draft: Draft) {
    const { state } = draft;
    if (state.hold && state.hold !== 'pinned')
      throw new ConflictError(`The device is already held (${state.hold})`);
    state.hold = 'pinned';
    note(draft, 'device.pinned', 'Pinned in its present state');
  },

  release(draft: Draft) {
    const { state, alerts } = draft;
    if (!state.hold) throw new ConflictError('The device is not held');
    note(draft, 'device.released', `Released from its hold (${state.hold})`);
    state.hold = null;
    state.forgivenVersion = state.lastVersion;
    draft.findings = alerts.filter(({ type }) => type !== 'trim-ineffective' && type !== 'update-failed');
  },

  /** Undoes the newest update that may be in force, and holds the device so that the update is not sent again. */
  rollBack(draft: Draft) {
    const last = draft.updates.findLast((update) => update.earliestAtMs !== null);
    if (!last) throw new ConflictError('No update has reached the device');
    if (draft.state.hold === 'rolled-back' || draft.state.hold === 'ineffective')
      throw new ConflictError('The device has been taken back already');
    restorePrevious(draft, last);
    note(draft, 'device.rolled-back', `Rolled back from version ${last.version}`);
  },

  approveCharger(draft: Draft) {
    const { chargerAwaiting: section } = draft.state;
    if (!section) throw new ConflictError('No charger setting awaits approval');
    Object.assign(draft.state, { chargerApproved: section, chargerAwaiting: null });
    note(draft, 'charger.approved', `Approved a wider charging window: ${JSON.stringify(section.writes)}`);
  },
};

export type DeviceCommand = keyof typeof COMMANDS;

/** `record` must have the device's whole history of updates, since a roll-back may reach any way back. */
export function commandDevice(record: DeviceRecord, command: DeviceCommand): DeviceOutcome {
  const draft = draftOf(record);
  COMMANDS[command](draft);
  // Not left to the next pass: no gateway may pull the update once the admin has had an answer.
  const open = openUpdate(draft);
  if (open && isStale(open, draft)) withdraw(draft);
  return { ...outcomeOf(record, draft), againFromMs: PLAN_AGAIN };
}

/** The device's new state, if clearing an alert changes it. Clearing `reference-step` says that the clock did move. */
export function afterClearing(type: AlertType, state: DeviceState): DeviceState | undefined {
  if (type === 'trim-ineffective') throw new ConflictError('This alert ends when the device is released');
  if (type !== 'reference-step' || !state.moves) return undefined;
  return { ...state, moves: state.moves.map((move) => ({ ...move, accepted: true })) };
}
