/** A profile's `rtc` section, which is also how the simulated hardware is built. */
export interface RtcSpec {
  part: string;
  mode: 'fixed' | 'table';
  maxShiftMs: number;
  /** The clock is read in whole multiples of this. */
  resolutionMs: number;
  /** `s1c17w18`: the time between two regulations. */
  periodS?: number;
  /** `custom`: its one register. */
  trim?: { register: string; address: number; bits: number; encoding: string; ppmPerStep: number };
  /** Further settings, which matter to the service alone. */
  [setting: string]: unknown;
}

/** A clock chip as its firmware sees it. No simulated chip shares code with the service's encoders. */
export interface Chip {
  /** Contents by address, starting from the power-on values. No other address exists. */
  readonly registers: Map<number, number>;
  /** The name of the first register, for a chip whose firmware can report it. */
  readonly trimRegister?: string;
  /** The address of a register that always reads as 0. */
  readonly writeOnly?: number;
  /** What the registers do to the clock's rate; positive speeds it up. */
  correctionPpm(): number;
  /** For a chip on which a write does more than store its value. */
  afterWrite?(address: number): void;
  /** For a chip that must be left alone this long after a write. */
  readonly settlingMs?: number;
  /**
   * For a chip whose table holds crystal errors instead of register values: runs its firmware's
   * regulation for a while at this entry, and gives the milliseconds by which that moved the clock.
   */
  regulate?(errorMilliHz: number, elapsedMs: number): number;
}

export const CRYSTAL_HZ = 32_768;

/** The low `bits` bits, as two's complement. */
export function signed(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** A chip with one trim register. */
export function oneRegister(address: number, powerOn: number, ppmOf: (contents: number) => number): Chip {
  const registers = new Map([[address, powerOn]]);
  return { registers, correctionPpm: () => ppmOf(registers.get(address)!) };
}
