import { ESTIMATOR } from '../tuning.js';
import { YEAR_DAYS } from '../units.js';
import { independent, plus, type Matrix, type Vector } from './matrix.js';
import type { Sync } from './sync.js';

const { ageingKneeDays: SETTLING_DAYS, prior: PRIOR } = ESTIMATOR.crystal;

/**
 * A crystal's error in ppm is a weighted sum of six terms: 1, u, u^2 and u^3 with u = (T - 25 C) / 25 C, and
 * two of ageing, a logarithmic and a linear one, each of which is 1 after a year.
 */
export const TERMS = 6;
export const ROOM_C = 25;
export const SCALE_C = 25;

const FIRST_YEAR_SETTLING = Math.log1p(YEAR_DAYS / SETTLING_DAYS);

/** Milliseconds gained in a millisecond at 1 ppm. */
export const PER_PPM = 1e-6;

export interface Gaussian {
  mean: Vector;
  covariance: Matrix;
}

export interface CrystalSheet {
  turnoverC: number;
  curvaturePpmPerC2: number;
  tolerancePpm: number;
}

/** The trim's real step as a multiple of its data sheet's. */
export interface Gain {
  mean: number;
  sigma: number;
}

export interface FirstWrite {
  /** Infinity until an update of ours has changed the trim. */
  atMs: number;
  /** `known`: the trim as found is counted already. `trim`: others of its design had one. `table`: firmware cancelled the data sheet's curve. `anything`: the readings before the write say nothing of the crystal. */
  found: 'known' | 'unknown' | 'trim' | 'table' | 'anything';
  /** As the device's profile has measured it. */
  gain?: Gain;
}

/** What is taken as known of a device, apart from its samples. */
export interface CrystalSetup {
  sheet: CrystalSheet;
  resolutionMs: number;
  factory?: { errorPpm: number; tempC: number };
  sync: Sync;
  /** Whether `sync.truncates` was declared or found, and is not merely the default. */
  roundingKnown: boolean;
  /** The clock counts the grid's cycles, so its offsets say nothing of the crystal. */
  mains: boolean;
  firstWrite: FirstWrite;
}

/** The usual 32.768 kHz tuning fork. */
export const TUNING_FORK: CrystalSheet = { turnoverC: 25, curvaturePpmPerC2: -0.034, tolerancePpm: 20 };

export const scaled = (tempC: number): number => (tempC - ROOM_C) / SCALE_C;

export function ageingTerms(ageDays: number): [number, number] {
  return [Math.log1p(ageDays / SETTLING_DAYS) / FIRST_YEAR_SETTLING, ageDays / YEAR_DAYS];
}

export function terms(tempC: number, ageDays: number): Vector {
  const u = scaled(tempC);
  const ageing = ageingTerms(ageDays);
  return [1, u, u * u, u * u * u, ageing[0], ageing[1]];
}

export function sheetErrorPpm(sheet: CrystalSheet, tempC: number): number {
  return sheet.curvaturePpmPerC2 * (tempC - sheet.turnoverC) ** 2;
}

export function sheetSlopePpmPerC(sheet: CrystalSheet, tempC: number): number {
  return 2 * sheet.curvaturePpmPerC2 * (tempC - sheet.turnoverC);
}

/** The data sheet's curve, with the covariance of a design's average about it, and of a unit about that average. */
export function sheetBelief(sheet: CrystalSheet): { mean: Vector; design: Matrix; unit: Matrix } {
  const curvature = sheet.curvaturePpmPerC2 * SCALE_C ** 2;
  const bend = Math.max(Math.abs(curvature), PRIOR.leastBendPpm);
  const peak = sheet.tolerancePpm * PRIOR.peakShare;
  const [design, unit] = [PRIOR.design, PRIOR.unit].map(({ turnoverC, bendShare, cubicShare, ageingPpm }) =>
    independent([peak, (2 * bend * turnoverC) / SCALE_C, bendShare * bend, cubicShare * bend, ...ageingPpm]),
  );
  return {
    mean: [sheetErrorPpm(sheet, ROOM_C), sheetSlopePpmPerC(sheet, ROOM_C) * SCALE_C, curvature, 0, 0, 0],
    design: design!,
    unit: unit!,
  };
}

/** Every device of a profile asks for the same few, and what is derived from a prior is kept for as long as that is. */
const recentPriors: { sheet: CrystalSheet; prior: Gaussian }[] = [];
const RECENT_PRIORS = 16;

/** The result is shared, and must not be changed. */
export function sheetPrior(sheet: CrystalSheet): Gaussian {
  for (const { sheet: other, prior } of recentPriors)
    if (
      other.turnoverC === sheet.turnoverC &&
      other.curvaturePpmPerC2 === sheet.curvaturePpmPerC2 &&
      other.tolerancePpm === sheet.tolerancePpm
    )
      return prior;
  const { mean, design, unit } = sheetBelief(sheet);
  const prior = { mean, covariance: plus(design, unit) };
  if (recentPriors.push({ sheet: { ...sheet }, prior }) > RECENT_PRIORS) recentPriors.shift();
  return prior;
}
