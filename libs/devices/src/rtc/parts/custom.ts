import type { PartFacts } from '../../part-description.js';
import type { CustomTrim, RtcPart } from '../part.js';
import { evenScale, negated, signAndMagnitude, twosComplement } from '../steps.js';
import { oneRegister } from '../trimmers.js';

export const custom: PartFacts = {
  name: 'custom',
  title: 'Another chip (custom)',
  source: "The profile's own description",
  notes: [
    'ppmPerStep is what the value +1 does. It is positive if that speeds the clock up, and negative if it slows the clock down.',
  ],
  unconfirmed: ['The whole description. Check the sign on one unit, and leave staging on.'],
};

export function customPart({ register, address, bits, encoding, ppmPerStep }: CustomTrim): RtcPart {
  const topBit = 2 ** (bits - 1);
  const highest = topBit - 1;
  const [lowest, signed] =
    encoding === 'twos-complement'
      ? [-topBit, twosComplement(bits)]
      : [-highest, negated(signAndMagnitude(topBit, highest))];
  const field = { register, address, mask: 2 * topBit - 1 };
  return {
    ...custom,
    ...(ppmPerStep > 0
      ? oneRegister(field, evenScale(ppmPerStep, lowest, highest), signed)
      : oneRegister(field, evenScale(-ppmPerStep, -highest, -lowest), negated(signed))),
  };
}
