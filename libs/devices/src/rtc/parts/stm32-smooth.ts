import type { RtcPart } from '../part.js';
import type { Encoding, Scale } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const RTC_CALR = { register: 'RTC_CALR', address: 0x3c, mask: 0x81ff };
// Of every 2^20 cycles CALM masks up to 511, and CALP adds 512.
const CYCLES = 2 ** 20;
const CALP = { bit: 0x8000, steps: 512 };
const CALM_MASK = 0x1ff;

const scale: Scale = {
  lowest: -CALM_MASK,
  highest: CALP.steps,
  toPpm: (steps) => (1e6 * steps) / (CYCLES - steps),
  toSteps: (ppm) => CYCLES - CYCLES / Math.max(0, 1 + ppm / 1e6),
};

const encoding: Encoding = {
  encode: (steps) => (steps > 0 ? CALP.bit | (CALP.steps - steps) : Math.abs(steps)),
  decode: (value) => (value & CALP.bit ? CALP.steps : 0) - (value & CALM_MASK),
};

export const stm32Smooth: RtcPart = {
  name: 'stm32-smooth',
  title: 'ST STM32 with smooth calibration',
  // The families that have RTC_CALR at another address, such as G0, G4, L41x and WL, are left out.
  family: /^stm32(f[0347]|l0|l4([3-9ars]|xx|$)|wb(?!a|0))/,
  source: 'ST RM0090',
  notes: [
    'Writing RTC_CALR needs access to the backup domain, the unlocking of the RTC, and a wait until RECALPF is clear.',
    'The bits that shorten the 32 s calibration cycle lie outside the mask and must be clear.',
    "The address is an offset from the RTC's base. Some newer families have RTC_CALR at 0x28, so go by its name.",
    'The asynchronous prescaler PREDIV_A must be 3 or more, or the clock cannot be sped up.',
  ],
  unconfirmed: [],
  ...oneRegister(RTC_CALR, scale, encoding),
};
