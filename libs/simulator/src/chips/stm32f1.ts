import { CRYSTAL_HZ, type Chip } from './chip.js';

const BKP_RTCCR = 0x40006c2c;
const RTC_PRL = 0x4000280c;
const CAL = 0x7f;

/** The chip drops CAL of every 2^20 cycles, and counts PRL + 1 of the rest as a second (ST AN2604). */
export function stm32f1(): Chip {
  const registers = new Map([
    [BKP_RTCCR, 0],
    [RTC_PRL, CRYSTAL_HZ - 1],
  ]);
  return {
    registers,
    writeOnly: RTC_PRL,
    correctionPpm() {
      const passedHz = CRYSTAL_HZ * (1 - (registers.get(BKP_RTCCR)! & CAL) / 2 ** 20);
      return 1e6 * (passedHz / (registers.get(RTC_PRL)! + 1) - 1);
    },
  };
}
