import { clamp, CRYSTAL_HZ, type Chip } from './chip.js';

const RTCOCAL = 0x04;
const RTCTCMP = 0x06;
const UP = 0x8000;
const MAX_COUNTS = 240;

/** The two sign-and-magnitude words are added. Each count is two clock cycles a minute. */
export function msp430(): Chip {
  const registers = new Map([
    [RTCOCAL, 0],
    [RTCTCMP, 0],
  ]);
  function counts(address: number): number {
    const word = registers.get(address)!;
    return (word & UP ? 1 : -1) * Math.min(word & 0xff, MAX_COUNTS);
  }
  return {
    registers,
    correctionPpm: () =>
      (1e6 * 2 * clamp(counts(RTCOCAL) + counts(RTCTCMP), -MAX_COUNTS, MAX_COUNTS)) / (60 * CRYSTAL_HZ),
    afterWrite(address) {
      if (address === RTCOCAL) registers.set(RTCTCMP, 0);
    },
  };
}
