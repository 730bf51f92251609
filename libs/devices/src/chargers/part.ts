import type { Spread } from '#calibration';
import type { PartFacts } from '../part-description.js';
import type { Register } from '../registers.js';

/** One threshold at which the charger can stop. */
export interface Limit {
  volts: Spread;
  /** Where a register picks the limit: the data sheet's name for it, and its bits in place. */
  code?: { nominalC: number; bits: number };
}

export const ENDS = ['cold', 'hot'] as const;
export type End = (typeof ENDS)[number];

/** A charger that senses its cell with a bias current. Each end's limits are listed widest first. */
export interface ChargerPart extends PartFacts, Record<End, readonly Limit[]> {
  biasMicroamps: Spread;
  /** The register that picks the limits. A charger without one is only watched. */
  control?: Register & { resetValue: number };
}

export const TS_NETWORK_NOTE =
  'TI, Designing the TS Pin Network for Battery Chargers with Current-Based Battery NTC Temperature Sensing';
