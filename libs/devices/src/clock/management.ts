// How a clock was managed before we came: who sets it, what corrects it, and how its trim really acts. What the profile
// declares is believed. What it leaves out is worked out from the data, and kept with each device as its `Management`.
import { NO_SYNC, sheetErrorPpm, type DeclaredSync, type Sync } from '#calibration';
import {
  hasTrim,
  rtcPart,
  sectionCorrection,
  sectionFacts,
  type PpmByTemperature,
  type RtcSettings,
} from '../rtc/index.js';
import type { RegisterValues } from '../telemetry/register-values.js';
import { sheetOf } from './sheet.js';
import type { ClockDevice } from './types.js';

export const declaredSync = ({ sync, truncates }: RtcSettings): DeclaredSync => ({ rule: sync, truncates });

export function syncOf({ rtc, management }: Pick<ClockDevice, 'rtc' | 'management'>): Sync {
  const { rule, truncates } = management?.sync ?? NO_SYNC;
  return { rule: rtc.sync ?? rule, truncates: rtc.truncates ?? truncates };
}

export function onMains({ rtc, management }: ClockDevice): boolean {
  return rtc.timeBase === undefined ? management?.mains === true : rtc.timeBase === 'mains';
}

/** What the registers do to the rate; undefined unless they tell the part's trim. */
export function registersPpm(rtc: RtcSettings, registers: RegisterValues): number | undefined {
  if (!hasTrim(rtc)) return undefined;
  const part = rtcPart(rtc.part, rtc.trim);
  const { writeOnly } = part;
  if (writeOnly && !writeOnly.isPlausible(registers[writeOnly.register] ?? NaN)) return undefined;
  const writes = part
    .fixed(0, rtc)
    .writes.flatMap((write) =>
      Object.hasOwn(registers, write.register)
        ? { ...write, value: registers[write.register]! & write.mask }
        : [],
    );
  if (writes.length === 0) return undefined;
  return sectionCorrection({ part: part.name, mode: 'fixed', writes, ...sectionFacts(rtc) })(0);
}

/** The trim as found, if the registers or the production line have told it. */
export function knownTrimPpm({ rtc, factory, management }: ClockDevice): number | undefined {
  const found = management?.found;
  return (typeof found === 'object' ? registersPpm(rtc, found) : undefined) ?? factory.correctionPpm;
}

/** Firmware's own compensation, if it is declared to be of this kind. It is taken to cancel the data sheet's curve. */
export function builtInPpm({ rtc }: ClockDevice, kind: 'replaced' | 'adds'): PpmByTemperature | undefined {
  if (rtc.builtIn !== kind) return undefined;
  const sheet = sheetOf(rtc);
  return (tempC) => -sheetErrorPpm(sheet, tempC);
}
