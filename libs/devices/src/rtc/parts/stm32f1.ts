import { clamp, CRYSTAL_HZ } from '#calibration';
import type { RtcPart } from '../part.js';
import { TABLE_TEMPERATURES_C, type Encoding, type Scale } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const BKP_RTCCR = { register: 'BKP_RTCCR', address: 0x4000_6c2c, mask: 0x7f };
const RTC_PRL = { register: 'RTC_PRL', address: 0x4000_280c, mask: 0xffff };

// CAL drops that many of every 2^20 cycles, so it only slows the clock. A lower PRL speeds it up by 30.5 ppm.
const CAL_CYCLES = 2 ** 20;
const MOST_CAL = 127;
const CAL: Encoding = { encode: (steps) => 0 - steps, decode: (value) => 0 - (value & MOST_CAL) };

/** AN2604's choice, which centres CAL's range on zero. */
const USUAL_PRL = 32_765;
/** About 1,000 ppm either way. The prescaler could go further, but a crystal that needs it is broken. */
const PRL = { lowest: 32_735, highest: 32_795 };
/** Room under a table for a peak that proves higher than it was thought to be. */
const PEAK_MARGIN_PPM = 2;

function scaleUnder(prl: number): Scale {
  const gain = CRYSTAL_HZ / (prl + 1);
  return {
    lowest: -MOST_CAL,
    highest: 0,
    toPpm: (steps) => (gain * (1 + steps / CAL_CYCLES) - 1) * 1e6,
    toSteps: (ppm) => ((1 + ppm / 1e6) / gain - 1) * CAL_CYCLES,
  };
}

const calUnder = (prl: number) => oneRegister(BKP_RTCCR, scaleUnder(prl), CAL);

/** The PRL, with its fraction, at which `cal` gives `correctionPpm`. */
function prlFor(correctionPpm: number, cal: number): number {
  const prl = (CRYSTAL_HZ * (1 - cal / CAL_CYCLES)) / Math.max(0, 1 + correctionPpm / 1e6) - 1;
  return clamp(prl, PRL.lowest, PRL.highest);
}

export const stm32f1: RtcPart = {
  name: 'stm32f1',
  title: 'ST STM32F101 and STM32F103',
  family: /^stm32f1(0[012357x]|xx|$)/,
  source: 'ST AN2604',
  notes: [
    'Both registers are always written. PRL stays at 32765 while CAL can reach the correction from there.',
    'A table drives CAL under one PRL, so it spans at most 121 ppm and clamps at extreme temperatures.',
    'Writing RTC_PRL needs a wait for RTOFF, and CNF set during the write. It cannot be read back, so a read-back of it is ignored.',
  ],
  unconfirmed: [],
  writeOnly: {
    register: RTC_PRL.register,
    // A read may give the reset value, 0x8000, whatever was written.
    isPlausible: (value) => value >= PRL.lowest && value <= PRL.highest && value !== CRYSTAL_HZ,
  },
  register: BKP_RTCCR,
  fixed(correctionPpm) {
    const prl = clamp(
      USUAL_PRL,
      Math.ceil(prlFor(correctionPpm, MOST_CAL + 0.5)),
      Math.floor(prlFor(correctionPpm, -0.5)),
    );
    const trim = calUnder(prl).fixed(correctionPpm);
    return { ...trim, writes: [...trim.writes, { ...RTC_PRL, value: prl }] };
  },
  table(correctionPpmAt) {
    // The lowest PRL that still cancels the peak: any other temperature can only need more speed-up.
    const leastPpm = Math.min(...TABLE_TEMPERATURES_C.map((tempC) => correctionPpmAt(tempC)));
    const forPeak = Math.ceil(prlFor(leastPpm - PEAK_MARGIN_PPM, MOST_CAL));
    // A curve that bends up peaks at an extreme, which matters less than room temperature.
    const prl = Math.min(forPeak, Math.floor(prlFor(correctionPpmAt(25) + PEAK_MARGIN_PPM, 0)));
    return { ...calUnder(prl).table(correctionPpmAt), writes: [{ ...RTC_PRL, value: prl }] };
  },
  decoder: (valueOf, timing) => calUnder(valueOf(RTC_PRL)).decoder(valueOf, timing),
};
