import { clamp, MHZ_PER_PPM, REGULATION } from '#calibration';
import type { RtcOptions, RtcPart } from '../part.js';
import { evenScale, TABLE_TEMPERATURES_C, tableOf, twosComplement } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const RTCTRM = { register: 'RTCTRM', address: 0x40c1, mask: 0x7f };
export const USUAL_PERIOD_S = 900;
export const TICKS = twosComplement(7);

// Each write moves the clock once, so the rate depends on how often firmware writes.
function scaleOf({ periodS = USUAL_PERIOD_S }: RtcOptions = {}) {
  return evenScale(1e6 / (REGULATION.ticksPerS * periodS), REGULATION.lowest, REGULATION.highest);
}

const trimmer = (options?: RtcOptions) => oneRegister(RTCTRM, scaleOf(options), TICKS);

export const s1c17w18: RtcPart = {
  name: 's1c17w18',
  title: 'Epson S1C17W18',
  family: /^s1c17w18(?!\d)/,
  source: 'Epson, S1C17W18 Temperature Compensation Application Note',
  notes: [
    'Each write moves the clock by value / 256 s. In fixed mode firmware repeats it every periodS.',
    'A table holds crystal errors in mHz, from which firmware computes each write and carries the remainder.',
  ],
  unconfirmed: ['The address of RTCTRM, 0x40C1.'],
  defaults: { periodS: USUAL_PERIOD_S },
  timing: ({ periodS = USUAL_PERIOD_S }) => ({ periodS }),
  register: RTCTRM,
  fixed: (correctionPpm, options) => trimmer(options).fixed(correctionPpm),
  table(correctionPpmAt, options) {
    // An error that the register cannot work off would make firmware's remainder grow without end.
    const scale = scaleOf(options);
    const slowestMHz = Math.ceil(-scale.toPpm(scale.highest) * MHZ_PER_PPM);
    const fastestMHz = Math.floor(-scale.toPpm(scale.lowest) * MHZ_PER_PPM);
    const values = TABLE_TEMPERATURES_C.map((tempC) =>
      clamp(0 - Math.round(correctionPpmAt(tempC) * MHZ_PER_PPM), slowestMHz, fastestMHz),
    );
    return { writes: [], table: { ...tableOf(RTCTRM, values), unit: 'mHz' } };
  },
  decoder: (valueOf, timing) => trimmer(timing).decoder(valueOf, timing),
};
