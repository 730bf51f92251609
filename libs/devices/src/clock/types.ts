import type { CrystalSample } from '#calibration';
import type { RtcSection, RtcSettings } from '../rtc/index.js';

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

export interface ClockDevice {
  /** Tells a profile's devices apart, so that none learns from its own data twice. */
  key: number;
  rtc: RtcSettings;
  factory: { errorPpm?: number; tempC?: number; correctionPpm?: number };
  /** Absent until references have shown the fit scale to be off. */
  scaleError?: ScaleError;
}

/** The fit scale minus the true temperature, at room temperature. */
export interface ScaleError {
  errorC: number;
  /** False where it is only the average of the device's profile. */
  own: boolean;
}

/** The summary of a device's samples so far. Opaque, versioned, and bounded in size. */
export type ClockMemory = Uint8Array;

/** What one device's own data says of its crystal, for its profile to learn from. Plain JSON. */
export type CrystalEvidence = number[];

/** What a profile has learned of its crystals. Plain JSON. */
export type FleetCrystal = Record<string, unknown>;

export const METHODS = ['fleet-curve', 'fleet-offset', 'device-curve'] as const;
export type Method = (typeof METHODS)[number];
