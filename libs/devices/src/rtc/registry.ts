import { InputError } from '#calibration';
import type { CustomTrim, RtcPart } from './part.js';
import { ade71xx } from './parts/ade71xx.js';
import { custom, customPart } from './parts/custom.js';
import { ds3231 } from './parts/ds3231.js';
import { m41t83 } from './parts/m41t83.js';
import { mcp79410 } from './parts/mcp79410.js';
import { msp430 } from './parts/msp430.js';
import { none } from './parts/none.js';
import { pcf85063a, pcf8523 } from './parts/pcf.js';
import { pic24f } from './parts/pic24f.js';
import { s1c17w18 } from './parts/s1c17w18.js';
import { stm32Smooth } from './parts/stm32-smooth.js';
import { stm32f1 } from './parts/stm32f1.js';

/** The chips that are known by name. */
export const RTC_PARTS: readonly RtcPart[] = [
  mcp79410,
  m41t83,
  stm32f1,
  pic24f,
  ade71xx,
  s1c17w18,
  stm32Smooth,
  pcf8523,
  pcf85063a,
  ds3231,
  msp430,
];

export const TRIMMED_PART_NAMES = [...RTC_PARTS, custom].map(({ name }) => name);
export const RTC_PART_NAMES = [none.name, ...TRIMMED_PART_NAMES];

export const hasTrim = ({ part }: { part: string }): boolean => part !== none.name;

export const knownChip = (name: string): RtcPart | undefined => RTC_PARTS.find((part) => part.name === name);

/** A part that has a trim. `custom` needs the description of its register. */
export function rtcPart(name: string, trim?: CustomTrim): RtcPart {
  if (name === custom.name) {
    if (!trim) throw new InputError('trim', 'is required for the part custom');
    return customPart(trim);
  }
  const part = knownChip(name);
  if (!part) throw new InputError('part', `must be one of ${TRIMMED_PART_NAMES.join(', ')}`);
  return part;
}

/** The part that a name or a part number such as `MCP7940N-I/SN` stands for; the text itself if there is none. */
export function partNameOf(text: string): string {
  const plain = (name: string) => name.toLowerCase().replace(/[^a-z\d]/g, '');
  const wanted = plain(text);
  return (
    RTC_PART_NAMES.find((name) => plain(name) === wanted) ??
    RTC_PARTS.find(({ family }) => family?.test(wanted))?.name ??
    text
  );
}
