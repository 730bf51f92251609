import { CRYSTAL_HZ, oneRegister, signed, type Chip } from './chip.js';

const RCFGCAL = 0x0626;
/** This bit shares the register but does not affect the trim. */
const RTCEN = 0x8000;

/** Once a minute the chip adds four clock cycles for each count of the signed low byte (Microchip AN1155). */
export function pic24f(): Chip {
  return oneRegister(RCFGCAL, RTCEN, (word) => (1e6 * 4 * signed(word, 8)) / (60 * CRYSTAL_HZ));
}
