import type { RtcPart } from '../part.js';
import { evenScale, negated, twosComplement } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const AGING = { register: 'AGING', address: 0x10, mask: 0xff };
const STEP_PPM = 0.1;

export const ds3231: RtcPart = {
  name: 'ds3231',
  title: 'Analog Devices DS3231',
  family: /^ds323[12](?!\d)/,
  source: "Maxim's data sheet of its sibling, the DS3232",
  notes: [
    'The chip compensates temperature itself, so its curve is flat. Negative values speed the clock up.',
  ],
  unconfirmed: ["The step of 0.1 ppm, which is the DS3232's and only typical at 25 C."],
  crystal: { curvaturePpmPerC2: 0, tolerancePpm: 2 },
  ...oneRegister(AGING, evenScale(STEP_PPM, -127, 128), negated(twosComplement(8))),
};
