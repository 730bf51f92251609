import { clamp, signed, type Chip } from './chip.js';

const RTCCOMP = 0xf6;
const TEMPCAL = 0xf7;
const PPM_PER_COUNT = 2;
const MAX_COUNTS = 124;

/** The two signed bytes are added, up to 248 ppm either way (Analog Devices AN-949). */
export function ade71xx(): Chip {
  const registers = new Map([
    [RTCCOMP, 0],
    [TEMPCAL, 0],
  ]);
  const counts = (address: number): number => signed(registers.get(address)!, 8);
  return {
    registers,
    correctionPpm: () => PPM_PER_COUNT * clamp(counts(RTCCOMP) + counts(TEMPCAL), -MAX_COUNTS, MAX_COUNTS),
  };
}
