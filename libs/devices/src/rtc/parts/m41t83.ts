import type { RtcPart } from '../part.js';
import { signAndMagnitude, type Scale } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const DIGITAL_CAL = { register: 'DIGITAL_CAL', address: 0x08, mask: 0x3f };
// Speeding up repeats every 8 minutes and slowing down every 16, so their steps differ.
const FASTER_STEP_PPM = 1e6 / 245_760;
const SLOWER_STEP_PPM = 1e6 / 491_520;
const CYCLE_S = 16 * 60;

const stepPpm = (direction: number) => (direction > 0 ? FASTER_STEP_PPM : SLOWER_STEP_PPM);
const scale: Scale = {
  lowest: -31,
  highest: 31,
  toPpm: (steps) => steps * stepPpm(steps),
  toSteps: (ppm) => ppm / stepPpm(ppm),
};

export const m41t83: RtcPart = {
  name: 'm41t83',
  title: 'ST M41T82, M41T83 and M41T93',
  family: /^m41t(82|83|93)(?!\d)/,
  source: 'ST AN2678',
  notes: [
    'Firmware must leave 16 minutes between two writes of DIGITAL_CAL.',
    'The analog register is set once, on the production line; updates leave it alone.',
  ],
  unconfirmed: ['The address of the analog register, 0x12.'],
  timing: () => ({ minRewriteS: CYCLE_S }),
  ...oneRegister(DIGITAL_CAL, scale, signAndMagnitude(0x20, 0x1f)),
};
