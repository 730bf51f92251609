import { MINUTE_MS } from '../time.js';
import { oneRegister, type Chip } from './chip.js';

const DIGITAL_CAL = 0x08;
/** This bit shares the register but does not affect the trim. */
const OUT = 0x80;
const FASTER = 0x20;
const COUNT = 0x1f;

/** Each count shortens one second in 8 minutes by 1/512 s, or lengthens one in 16 (ST AN2678). */
export function m41t83(): Chip {
  const chip = oneRegister(DIGITAL_CAL, OUT, (byte) => {
    const seconds = (byte & COUNT) / 512;
    return 1e6 * (byte & FASTER ? seconds / (8 * 60) : -seconds / (16 * 60));
  });
  return { ...chip, settlingMs: 16 * MINUTE_MS };
}
