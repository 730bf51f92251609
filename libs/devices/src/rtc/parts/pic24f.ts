import type { RtcPart } from '../part.js';
import { evenScale, twosComplement } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const RCFGCAL = { register: 'RCFGCAL', address: 0x0626, mask: 0xff };
// A step adds or drops four of a minute's 32,768 x 60 cycles.
const STEP_PPM = 1e6 / 491_520;

export const pic24f: RtcPart = {
  name: 'pic24f',
  title: 'Microchip PIC24F',
  family: /^pic24fj(\d+(g[ab][0-3]|da)|$)/,
  source: 'Microchip AN1155',
  notes: ['The high byte of RCFGCAL controls the clock and lies outside the mask.'],
  unconfirmed: [],
  ...oneRegister(RCFGCAL, evenScale(STEP_PPM, -128, 127), twosComplement(8)),
};
