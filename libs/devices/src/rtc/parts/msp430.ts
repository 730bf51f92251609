import type { RtcPart } from '../part.js';
import { evenScale, signAndMagnitude } from '../steps.js';
import { twoRegisters } from '../trimmers.js';

const RTCOCAL = { register: 'RTCOCAL', address: 0x04, mask: 0x80ff };
const RTCTCMP = { register: 'RTCTCMP', address: 0x06, mask: 0x80ff };
const STEP_PPM = 1e6 / 983_040;

export const msp430: RtcPart = {
  name: 'msp430',
  title: 'TI MSP430 (RTC_C)',
  // Other MSP430s have the modules RTC_A, RTC_B or RTC_D, whose registers differ.
  family: /^msp430(rtcc|f67|fr599|fr6[89])/,
  source: "TI SLAU367, the MSP430FR58xx to FR6xx family user's guide",
  notes: [
    'Writing RTCOCAL needs the key in RTCKEY first.',
    "RTCOCAL holds the unit's offset and a table drives RTCTCMP. Their sum stays within 240 steps of zero.",
    'A write to RTCOCAL clears RTCTCMP, so firmware must keep the order of the writes, and write the table entry last.',
    "Addresses are offsets from the RTC's base.",
  ],
  unconfirmed: [
    'The step of 1.017 ppm; TI gives the values in ppm.',
    'That RTCTCMP reads back as the sum of both registers, as it does on the MSPM0. Leave it out of `readBack`.',
  ],
  ...twoRegisters(RTCOCAL, RTCTCMP, evenScale(STEP_PPM, -240, 240), signAndMagnitude(0x8000, 0xff)),
};
