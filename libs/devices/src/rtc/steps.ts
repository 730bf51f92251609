// What most trim registers share: a whole number of steps, counted positive where they speed the clock up.
import { clamp, COLDEST_C, temperatureGridC } from '#calibration';
import type { Register } from '../registers.js';
import type { TrimTable } from './part.js';

/** The corrections that a part can reach. */
export interface Scale {
  lowest: number;
  highest: number;
  toPpm(steps: number): number;
  /** The inverse of `toPpm`: not rounded, and not held to the range. */
  toSteps(correctionPpm: number): number;
}

export function evenScale(stepPpm: number, lowest: number, highest: number): Scale {
  return { lowest, highest, toPpm: (steps) => steps * stepPpm, toSteps: (ppm) => ppm / stepPpm };
}

export function nearestSteps(scale: Scale, correctionPpm: number): number {
  const below = Math.floor(clamp(scale.toSteps(correctionPpm), scale.lowest, scale.highest - 1));
  const middlePpm = (scale.toPpm(below) + scale.toPpm(below + 1)) / 2;
  // A tie goes away from zero, so that opposite corrections get opposite steps.
  const up = correctionPpm > middlePpm || (correctionPpm === middlePpm && below >= 0);
  return below + (up ? 1 : 0);
}

export function isBeyond(scale: Scale, correctionPpm: number): boolean {
  return correctionPpm < scale.toPpm(scale.lowest - 0.5) || correctionPpm > scale.toPpm(scale.highest + 0.5);
}

/** How steps are written in a register. */
export interface Encoding {
  encode(steps: number): number;
  decode(value: number): number;
}

export function twosComplement(bits: number): Encoding {
  const spare = 32 - bits;
  return { encode: (steps) => steps & (2 ** bits - 1), decode: (value) => (value << spare) >> spare };
}

/** A magnitude, and one bit that is set to speed the clock up. */
export function signAndMagnitude(speedUpBit: number, magnitudeMask: number): Encoding {
  return {
    encode: (steps) => (steps > 0 ? speedUpBit | steps : Math.abs(steps)),
    decode: (value) => (value & speedUpBit ? value & magnitudeMask : 0 - (value & magnitudeMask)),
  };
}

/** For a chip on which positive values slow the clock down. */
export function negated(encoding: Encoding): Encoding {
  return { encode: (steps) => encoding.encode(0 - steps), decode: (value) => 0 - encoding.decode(value) };
}

const TABLE_STEP_C = 1;
export const TABLE_TEMPERATURES_C: readonly number[] = temperatureGridC(TABLE_STEP_C);

/** `values` holds one entry for each of `TABLE_TEMPERATURES_C`. */
export function tableOf(register: Register, values: number[]): TrimTable {
  // Unlike a spread, this gives all tables one shape in V8, and entries are looked up hundreds of times in a refit.
  return Object.assign({}, register, { startC: COLDEST_C, stepC: TABLE_STEP_C, values });
}
