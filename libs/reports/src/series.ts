import type { DeviceRecord } from '#control';
import type { PackedSpan, TimedReadings } from '#devices';

export type NamedRecord = DeviceRecord & { device: { name: string }; profile: { name: string } };

/** A device's record with its samples still packed, which is how they cross to a thread. */
export interface PackedSeries {
  record: NamedRecord;
  samples: PackedSpan;
  firstAtMs: number;
}

/** A sample as reports need it. A reading that it lacks is NaN. */
export interface SeriesSample {
  atMs: number;
  tempC: number;
  offsetMs: number;
  /** Infinity for a step of unknown size. */
  stepMs: number;
  adc: number;
  vdd: number;
}

export interface Series {
  samples: SeriesSample[];
  /** The time of the device's first sample, in the period or before it; 0 if it has none. */
  firstAtMs: number;
}

export function seriesSample(sample: TimedReadings): SeriesSample {
  const { atMs, tempC = NaN, offsetMs = NaN, stepMs = NaN, clockReset, adc = NaN, vdd = NaN } = sample;
  return { atMs, tempC, offsetMs, stepMs: clockReset ? Infinity : stepMs, adc, vdd };
}

export const isoTime = (atMs: number) => new Date(atMs).toISOString();
