import type { ClockStep } from '#calibration';
import type { ChargerMemory, ChargerSection, CrystalEvidence, Factory, Management } from '#devices';
import type { ClockSummary } from './clock/assess.js';
import type { Lapse } from './clock/lost-trim.js';

/** Why a device gets no new updates until an admin releases it. */
export const HOLDS = ['pinned', 'rolled-back', 'ineffective', 'undeliverable'] as const;
export type Hold = (typeof HOLDS)[number];

/** How a device counts in its rollout. */
export type Outcome = 'verified' | 'ineffective' | 'failed' | 'timed-out';

export interface Move extends ClockStep {
  /** Many of the device's group moved alike. */
  shared?: boolean;
  /** An admin has said that the clock moved, and not the reference. */
  accepted?: boolean;
}

/** Data that the device alone has dated far ahead. If it is `held`, it is kept out of the fits and the device's time. */
export interface Leap {
  fromMs: number;
  toMs: number;
  held: boolean;
}

/** Hardware that had the device's id before `untilMs`, with what the reports and an undo need of it. */
export interface Replaced extends Pick<
  DeviceState,
  'newestAtMs' | 'summary' | 'management' | 'hold' | 'lastVersion'
> {
  untilMs: number;
  factory: Factory;
}

/** What the controller has found out and decided about a device. */
export interface DeviceState {
  deviceId: number;
  /** A fixed pseudo-random number. A profile learns from its devices with the lowest. */
  panelRank: number;

  /** Data time of the newest sample that was refitted or deferred. */
  newestAtMs: number | null;
  /** The samples after this time wait for a refit, and the memories and the summary are for this time. Null if none wait. */
  deferredAfterMs: number | null;
  /** No sample from this data time on may be deferred. Null if none may. */
  refitDueMs: number | null;
  /** When the run of samples that ends with the newest began. */
  runFromMs: number | null;
  leap: Leap | null;
  /** Data time of the newest clock reading. */
  clockReadAtMs: number | null;
  /** Retention has deleted the samples before this time. */
  prunedBeforeMs: number | null;
  /** Oldest first. */
  replaced: Replaced[] | null;
  /** Set when a refit failed: the next refit starts here at the latest. */
  redoFromMs: number | null;

  clockMemory: Uint8Array | null;
  sensorMemory: Uint8Array | null;
  /** What the device's own data teaches its profile. */
  crystalEvidence: CrystalEvidence | null;
  sensorEvidence: number[] | null;
  management: Management | null;
  summary: ClockSummary | null;
  /** The larger of offset and rate as a share of its limit, so above 1 is out of tolerance. Sort keys are -1 if unknown. */
  urgency: number;
  absOffsetMs: number;
  absRateSPerDay: number;

  chargerMemory: ChargerMemory | null;
  /** A setting that would widen the charging window, and so waits for an admin. */
  chargerAwaiting: ChargerSection | null;
  /** Kept until it is applied, so that one approval widens the window once. */
  chargerApproved: ChargerSection | null;

  /** Where the clock has lately left its course, to compare with the rest of its group; oldest first. */
  moves: Move[] | null;

  /** The highest version that was issued, or that the device has reported. */
  lastVersion: number;
  /** The newest `configVersion`, and the time of its sample. */
  reportedVersion: number | null;
  reportedAtMs: number | null;
  /** The last time that the device lost the update that it had. */
  lapse: Lapse | null;
  /** An admin has released the device: failures up to this version no longer count. */
  forgivenVersion: number;
  hold: Hold | null;
  /** A version to go back to, 0 for the factory state, until the update that does so is issued. */
  restoreVersion: number | null;

  /** The rollout that has let this device in. */
  rolloutId: string | null;
  /** The wave that it joined; null if staging was over by then. */
  wave: number | null;
  /** The profile's data time when it joined. While it waits for a wave, its own when it began to wait. */
  joinedAtMs: number | null;
  outcome: Outcome | null;
  /** The change in rate, in ppm, that its update brings. Set while it is staged, or waits for a wave with `wave` null. */
  canaryMerit: number | null;
}

/** What a device's samples have put in its state, as it is before the first. */
export const UNFITTED = {
  newestAtMs: null,
  deferredAfterMs: null,
  refitDueMs: null,
  runFromMs: null,
  leap: null,
  clockReadAtMs: null,
  redoFromMs: null,
  clockMemory: null,
  sensorMemory: null,
  crystalEvidence: null,
  sensorEvidence: null,
  management: null,
  summary: null,
  urgency: -1,
  absOffsetMs: -1,
  absRateSPerDay: -1,
  chargerMemory: null,
  chargerAwaiting: null,
  moves: null,
} satisfies Partial<DeviceState>;

/** What a device's updates and its rollout have put in its state, as it is before the first. */
export const UNSERVED = {
  chargerApproved: null,
  reportedVersion: null,
  reportedAtMs: null,
  lapse: null,
  restoreVersion: null,
  rolloutId: null,
  wave: null,
  joinedAtMs: null,
  outcome: null,
  canaryMerit: null,
} satisfies Partial<DeviceState>;

/** The data time of the newest sample that was refitted, which the summary is for. */
export const fittedToMs = (state: Pick<DeviceState, 'deferredAfterMs' | 'newestAtMs'>) =>
  state.deferredAfterMs ?? state.newestAtMs;

/** When the present hardware was put in. */
export const installedAtMs = ({ replaced }: Pick<DeviceState, 'replaced'>) =>
  replaced?.at(-1)?.untilMs ?? -Infinity;

/** Earlier samples have been deleted by retention, or are those of other hardware. */
export function oldestUsableMs(state: DeviceState): number {
  return Math.max(state.prunedBeforeMs ?? -Infinity, installedAtMs(state));
}
