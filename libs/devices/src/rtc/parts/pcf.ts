import type { RtcOptions, RtcPart } from '../part.js';
import { evenScale, negated, twosComplement } from '../steps.js';
import { oneRegister } from '../trimmers.js';

const MODE_BIT = 0x80;
const STEP_PPM = [1e6 / 230_400, 1e6 / 245_760] as const;
const OFFSET_BITS = negated(twosComplement(7));

/** The two chips differ only in where the register lies. */
function pcf(
  name: string,
  address: number,
  facts: Pick<RtcPart, 'family' | 'source' | 'unconfirmed'>,
): RtcPart {
  const register = { register: 'OFFSET', address, mask: 0xff };
  const inMode = (mode: 0 | 1) =>
    oneRegister(register, evenScale(STEP_PPM[mode], -63, 64), {
      ...OFFSET_BITS,
      encode: (steps) => (mode * MODE_BIT) | OFFSET_BITS.encode(steps),
    });
  const modes = [inMode(0), inMode(1)] as const;
  const trimmer = ({ offsetMode = 0 }: RtcOptions = {}) => modes[offsetMode];
  return {
    name,
    title: `NXP ${name.toUpperCase()}`,
    ...facts,
    notes: ['Negative values speed the clock up. Mode 1 corrects more often than mode 0.'],
    defaults: { offsetMode: 0 },
    register,
    fixed: (correctionPpm, options) => trimmer(options).fixed(correctionPpm),
    table: (correctionPpmAt, options) => trimmer(options).table(correctionPpmAt),
    decoder: () => (value) => OFFSET_BITS.decode(value) * STEP_PPM[value & MODE_BIT ? 1 : 0],
  };
}

export const pcf8523 = pcf('pcf8523', 0x0e, {
  family: /^pcf8523(?!\d)/,
  source: "NXP's data sheet, Rev. 6, section 8.8",
  unconfirmed: [],
});
export const pcf85063a = pcf('pcf85063a', 0x02, {
  family: /^pcf85063(?!\d)/,
  source: 'The Linux driver rtc-pcf85063',
  unconfirmed: [
    "The register, steps and sign rest on that driver, and were not checked against NXP's data sheet.",
  ],
});
