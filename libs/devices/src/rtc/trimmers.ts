import type { Register } from '../registers.js';
import type { Trimmer } from './part.js';
import { isBeyond, nearestSteps, TABLE_TEMPERATURES_C, tableOf, type Encoding, type Scale } from './steps.js';

/** A chip with one trim register. */
export function oneRegister(register: Register, scale: Scale, encoding: Encoding): Trimmer {
  return {
    register,
    fixed(correctionPpm) {
      const steps = nearestSteps(scale, correctionPpm);
      return {
        writes: [Object.assign({}, register, { value: encoding.encode(steps) })],
        correctionPpm: scale.toPpm(steps),
        saturated: isBeyond(scale, correctionPpm),
      };
    },
    table(correctionPpmAt) {
      const values = TABLE_TEMPERATURES_C.map((tempC) =>
        encoding.encode(nearestSteps(scale, correctionPpmAt(tempC))),
      );
      return { writes: [], table: tableOf(register, values) };
    },
    decoder: () => (value) => scale.toPpm(encoding.decode(value)),
  };
}

/**
 * A chip that adds a register for the unit's offset to one for temperature. Each of them, and their sum, has the
 * range of `scale`. The offset is always written first.
 */
export function twoRegisters(
  offset: Register,
  register: Register,
  scale: Scale,
  encoding: Encoding,
): Trimmer {
  const alone = oneRegister(offset, scale, encoding);
  return {
    register,
    fixed(correctionPpm) {
      const trim = alone.fixed(correctionPpm);
      return { ...trim, writes: [...trim.writes, { ...register, value: encoding.encode(0) }] };
    },
    table(correctionPpmAt) {
      const sums = TABLE_TEMPERATURES_C.map((tempC) => nearestSteps(scale, correctionPpmAt(tempC)));
      // The offset cancels the crystal's peak, unless the table could then not reach the far ends.
      const offsetSteps = Math.max(Math.min(...sums), Math.max(...sums) - scale.highest);
      const values = sums.map((sum) => encoding.encode(sum - offsetSteps));
      return {
        writes: [{ ...offset, value: encoding.encode(offsetSteps) }],
        table: tableOf(register, values),
      };
    },
    decoder(valueOf) {
      const offsetSteps = encoding.decode(valueOf(offset));
      return (value) => scale.toPpm(offsetSteps + encoding.decode(value));
    },
  };
}
