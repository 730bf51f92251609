import type { Finding } from '#devices';
import { openUpdate, type AuditNote, type DeviceRecord } from '../record.js';
import type { DeviceState } from '../state.js';
import { changedUpdates, move, type Update } from '../updates/update.js';
import type { Curves } from './curves.js';

/** As the time from which data has changed: no data has, but the decision may have. */
export const PLAN_AGAIN = Infinity;
/** As the time from which data has changed: the profile's hardware or the factory data are new, so all of it has. */
export const START_OVER = -Infinity;
/** As the time from which data has changed: none has, but what the fit assumes has, so all of it is fitted again. */
export const REFIT_ALL = 0;

/** What the controller has decided for a device. Whoever called it stores this. */
export interface DeviceOutcome {
  state: DeviceState;
  /** The updates whose progress has changed. */
  updates: Update[];
  issued?: { update: Update; curves: Curves };
  /** The alerts that are to be open from now on. */
  findings: Finding[];
  audit: AuditNote[];
  /** Set if the device stays pending: the data time from which it needs another pass. */
  againFromMs?: number;
}

/** A copy of a record that the controller's steps change, with what they have decided so far. */
export type Draft = DeviceRecord & DeviceOutcome;

export function draftOf<Input extends DeviceRecord>(record: Input): Input & Draft {
  const updates = record.updates.map((update) => ({ ...update }));
  // A spread followed by further keys would give each draft a shape of its own in V8, and make every use of it slow.
  return Object.assign({}, record, {
    state: { ...record.state },
    updates,
    findings: [...record.alerts],
    audit: [],
  });
}

export function outcomeOf(
  record: DeviceRecord,
  { state, updates, issued, findings, audit, againFromMs }: Draft,
): DeviceOutcome {
  return { state, updates: changedUpdates(record.updates, updates), issued, findings, audit, againFromMs };
}

export function note(draft: Draft, action: string, message: string): void {
  draft.audit.push({ action, message });
}

/** Takes the open update off offer. `why` goes in the audit log, unless an admin's own entry explains it. */
export function withdraw(draft: Draft, why?: string): void {
  const open = openUpdate(draft)!;
  move(open, 'withdrawn');
  if (why) note(draft, 'update.withdrawn', `Version ${open.version} ${why}`);
}
