import { CRYSTAL_HZ, oneRegister, type Chip } from './chip.js';

const OSCTRIM = 0x08;
const ADD_CLOCKS = 0x80;
const TRIMVAL = 0x7f;

/** Once a minute the chip adds or drops two clock cycles for each count (Microchip AN1413). */
export function mcp79410(): Chip {
  const chip = oneRegister(OSCTRIM, 0, (byte) => {
    const clocks = 2 * (byte & TRIMVAL);
    return (1e6 * (byte & ADD_CLOCKS ? clocks : -clocks)) / (60 * CRYSTAL_HZ);
  });
  return { ...chip, trimRegister: 'OSCTRIM' };
}
