import type { CrystalSample, Gain, Sync } from '#calibration';
import type { RtcSection, RtcSettings } from '../rtc/index.js';
import type { RegisterValues } from '../telemetry/register-values.js';

/**
 * Maps between two temperature scales. The crystal is fitted on one scale for the device's whole life, the
 * "fit scale", so that new sensor constants change only a mapping and never the meaning of old data.
 */
export type TemperatureMap = (tempC: number) => number;

/** A sample whose temperature is on the fit scale. */
export interface ClockSample extends CrystalSample {
  configVersion?: number;
}

export type Verdict = 'verified' | 'ineffective';

/** An update that took effect, or may have. An update that nobody pulled is never listed. */
export interface TrimEvent {
  version: number;
  rtc: RtcSection;
  shiftMs: number;
  /** False when it is in doubt, or was overtaken in doubt: it may never have been applied. */
  applied: boolean;
  /** It took effect within these times: equal when acked, `latestMs` Infinity while in doubt. */
  earliestMs: number;
  /** A sample at exactly an acked time was taken just before. */
  latestMs: number;
  /** When it was first pulled. A gateway that lost an ack may date the repeat wrongly, by its next delivery. */
  pulledMs?: number;
  /** The read-back differed: the shift happened, but the registers hold something unknown. */
  mismatched: boolean;
  verdict?: Verdict;
  /** From the fit scale to what firmware computes under this update; absent where they are the same. */
  toFirmwareC?: TemperatureMap;
}

/** What has been worked out for one device. Its history is fitted again whenever this changes. Plain JSON. */
export interface Management {
  sync?: Sync;
  /** The device's own readings chose `sync` against its fleet's. */
  ownSync?: true;
  mains?: true;
  gain?: Gain;
  /** Our first write has replaced a trim in other devices of its design. */
  trimsFound?: true;
  /** Its firmware compensated in some undeclared way, and we have written to it all the same. */
  overwritten?: true;
  /** What the trim registers held before our first write. They vary where firmware compensates. */
  found?: RegisterValues | 'varying';
}

export interface ClockDevice {
  /** Tells a profile's devices apart, so that none learns from its own data twice. */
  key: number;
  group?: string;
  rtc: RtcSettings;
  factory: { errorPpm?: number; tempC?: number; correctionPpm?: number };
  /** Absent until references have shown the fit scale to be off. */
  scaleError?: ScaleError;
  management?: Management;
  /** Stretches of time in which its time reference drifted, so that its readings say nothing of the crystal. */
  referenceDrifts?: readonly { fromMs: number; toMs: number }[];
  /** How far the rate may be off because another sync rule may be the true one. */
  syncDoubtPpm?: number;
}

/** The fit scale minus the true temperature, at room temperature. */
export interface ScaleError {
  errorC: number;
  /** False where it is only the average of the device's profile. */
  own: boolean;
}

/** The summary of a device's samples so far. Opaque, versioned, and bounded in size. */
export type ClockMemory = Uint8Array;

/** What a profile has learned of its crystals. Plain JSON. */
export type FleetCrystal = Record<string, unknown>;

export const METHODS = ['fleet-curve', 'fleet-offset', 'device-curve'] as const;
export type Method = (typeof METHODS)[number];
