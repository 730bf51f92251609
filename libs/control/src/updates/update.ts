import type { DeviceConfig, ShiftWindow, Verdict } from '#devices';

// An ack or a `configVersion` may come however late, so no update that a gateway could hold is closed to one.
const ANSWERS = ['applied', 'mismatched', 'rejected'] as const;

/** Every state of an update, and where it may go from there. */
const MOVES = {
  'awaiting-approval': ['due', 'replaced', 'withdrawn'],
  due: [...ANSWERS, 'failed', 'timed-out', 'replaced', 'withdrawn', 'awaiting-approval'],
  /** A newer version took its place. */
  replaced: ANSWERS,
  /** No longer wanted, with nothing in its place. */
  withdrawn: ANSWERS,
  'timed-out': ANSWERS,
  /** Every attempt failed. */
  failed: ANSWERS,
  /** Known from a `configVersion`, it may yet get an ack with a read-back. */
  applied: ['mismatched'],
  /** Applied, but the registers read back wrong. */
  mismatched: [],
  rejected: [],
} as const;

export type UpdateState = keyof typeof MOVES;
export const UPDATE_STATES = Object.keys(MOVES) as UpdateState[];

/** `plan` follows from a calibration; `restore` goes back to an earlier state, even while a rollout is halted. */
export const UPDATE_KINDS = ['plan', 'restore'] as const;

/** Its times are data times. */
export interface Update {
  deviceId: number;
  version: number;
  rolloutId: string;
  kind: (typeof UPDATE_KINDS)[number];
  state: UpdateState;
  config: DeviceConfig & { shiftWindow?: ShiftWindow };
  shiftMs: number;
  reason: string;
  /** An earlier version that was unconfirmed. If that version turns out to be applied, this update is stale. */
  settlesVersion: number | null;
  /** -infinity if the device had sent nothing. */
  plannedAtMs: number;

  /** Pulled and not answered: a gateway may deliver it at any time. */
  inDoubt: boolean;
  /** The device's time when it was pulled: -infinity if it had sent nothing, null if nobody pulled it. */
  pulledAtMs: number | null;
  /** The profile's time when it was pulled, for a device that then stays silent. */
  waitingSinceMs: number | null;
  /** If it took effect, it did so between these times. An ack makes them equal; null if it cannot have. */
  earliestAtMs: number | null;
  latestAtMs: number | null;
  failedAttempts: number;
  /** When it last failed or was rejected. After a time-out, the time that the device had last been heard. */
  failedAtMs: number | null;
  /** What the gateway, or the read-back, said went wrong. */
  failure: string | null;

  verdict: Verdict | null;
  verdictReason: string | null;
  /** The device's time when the verdict was given. */
  judgedAtMs: number | null;
}

/** The fields of an update that change after it is issued. */
export const PROGRESS = [
  'state',
  'inDoubt',
  'pulledAtMs',
  'waitingSinceMs',
  'earliestAtMs',
  'latestAtMs',
  'failedAttempts',
  'failedAtMs',
  'failure',
  'verdict',
  'verdictReason',
  'judgedAtMs',
] as const satisfies (keyof Update)[];

/** The updates of `after`, a copy of `before`, whose progress has changed. */
export function changedUpdates(before: readonly Update[], after: readonly Update[]): Update[] {
  return after.filter((update, i) => PROGRESS.some((field) => update[field] !== before[i]![field]));
}

export function canMove(update: Pick<Update, 'state'>, to: UpdateState): boolean {
  return (MOVES[update.state] as readonly UpdateState[]).includes(to);
}

export function move(update: Pick<Update, 'state'>, to: UpdateState): void {
  if (!canMove(update, to)) throw new Error(`An update cannot go from ${update.state} to ${to}`);
  update.state = to;
}

/** A device has one open update at most. */
export function isOpen({ state }: Update): boolean {
  return state === 'due' || state === 'awaiting-approval';
}

export function tookEffect({ state }: Update): boolean {
  return state === 'applied' || state === 'mismatched';
}

export function isUndelivered({ state }: Update): boolean {
  return state === 'failed' || state === 'rejected' || state === 'timed-out' || state === 'mismatched';
}
