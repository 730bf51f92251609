import type { RtcPart } from '../part.js';
import { evenScale, twosComplement } from '../steps.js';
import { twoRegisters } from '../trimmers.js';

const RTCCOMP = { register: 'RTCCOMP', address: 0xf6, mask: 0xff };
const TEMPCAL = { register: 'TEMPCAL', address: 0xf7, mask: 0xff };
const STEP_PPM = 2;

export const ade71xx: RtcPart = {
  name: 'ade71xx',
  title: 'Analog Devices ADE71xx and ADE75xx',
  family: /^ade7[15](16|56|66|69|xx)(?!\d)/,
  source: 'Analog Devices AN-949',
  notes: [
    "RTCCOMP holds the unit's offset and a table drives TEMPCAL. Their sum stays within 124 steps of zero.",
  ],
  unconfirmed: ["That both registers are two's complement.", 'That positive values speed the clock up.'],
  ...twoRegisters(RTCCOMP, TEMPCAL, evenScale(STEP_PPM, -124, 124), twosComplement(8)),
};
