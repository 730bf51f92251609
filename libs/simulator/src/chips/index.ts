import { ade71xx } from './ade71xx.js';
import type { Chip, RtcSpec } from './chip.js';
import { custom } from './custom.js';
import { ds3231 } from './ds3231.js';
import { m41t83 } from './m41t83.js';
import { mcp79410 } from './mcp79410.js';
import { msp430 } from './msp430.js';
import { pcf85063a, pcf8523 } from './pcf85xx.js';
import { pic24f } from './pic24f.js';
import { s1c17w18 } from './s1c17w18.js';
import { stm32Smooth } from './stm32-smooth.js';
import { stm32f1 } from './stm32f1.js';

const CHIPS: Record<string, (rtc: RtcSpec) => Chip> = {
  ade71xx,
  custom,
  ds3231,
  m41t83,
  mcp79410,
  msp430,
  none: () => ({ registers: new Map(), correctionPpm: () => 0 }),
  pcf85063a,
  pcf8523,
  pic24f,
  s1c17w18,
  'stm32-smooth': stm32Smooth,
  stm32f1,
};

export function createChip(rtc: RtcSpec): Chip {
  const create = CHIPS[rtc.part];
  if (!create) throw new Error(`No simulated chip "${rtc.part}"; there are ${Object.keys(CHIPS).join(', ')}`);
  return create(rtc);
}
