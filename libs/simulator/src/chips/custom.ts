import { oneRegister, signed, type Chip, type RtcSpec } from './chip.js';

/** A chip that is built from the same description as its profile. */
export function custom({ trim }: RtcSpec): Chip {
  const { register, address, bits, encoding, ppmPerStep } = trim!;
  const chip = oneRegister(address, 0, (contents) => {
    const magnitude = contents % 2 ** (bits - 1);
    const isNegative = (contents >> (bits - 1)) & 1;
    return (
      ppmPerStep *
      (encoding === 'twos-complement' ? signed(contents, bits) : isNegative ? -magnitude : magnitude)
    );
  });
  return { ...chip, trimRegister: register };
}
