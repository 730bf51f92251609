import type { Meter } from './meter/meter.js';

/** A meter's true error over a period. All are magnitudes. */
export interface Timekeeping {
  /** The mean of each day's error, so a fast day does not excuse a slow one. */
  dailySPerDay: number;
  /** As `dailySPerDay`, had there been no trim. */
  untrimmedSPerDay: number;
}

/** Runs a meter for whole days with its link cut, and measures how it keeps time. */
export function coast(meter: Meter, days: number): Timekeeping {
  let dailyMs = 0;
  let untrimmedMs = 0;
  for (let day = 0; day < days; day++) {
    const { driftMs, untrimmedDriftMs } = meter;
    meter.runDays(1, { logging: false });
    dailyMs += Math.abs(meter.driftMs - driftMs);
    untrimmedMs += Math.abs(meter.untrimmedDriftMs - untrimmedDriftMs);
  }
  const sPerDay = (ms: number): number => ms / 1000 / days;
  return {
    dailySPerDay: sPerDay(dailyMs),
    untrimmedSPerDay: sPerDay(untrimmedMs),
  };
}

export interface Summary {
  mean: number;
  /** By nearest rank: at least 95% of the values are no larger. */
  p95: number;
  worst: number;
}

export function summarize(values: readonly number[]): Summary {
  const sorted = values.toSorted((a, b) => a - b);
  return {
    mean: sorted.reduce((sum, value) => sum + value, 0) / sorted.length,
    p95: sorted[Math.ceil((95 * sorted.length) / 100) - 1] ?? NaN,
    worst: sorted.at(-1) ?? NaN,
  };
}
