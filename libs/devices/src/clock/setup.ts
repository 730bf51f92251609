import { ROOM_C, type CrystalSetup, type FirstWrite } from '#calibration';
import { firstStepPpm, rtcPart, type RtcSettings } from '../rtc/index.js';
import { knownTrimPpm, onMains, syncOf } from './management.js';
import { sheetOf } from './sheet.js';
import type { ClockDevice } from './types.js';

function foundOf(device: ClockDevice): FirstWrite['found'] {
  if (device.rtc.builtIn === 'replaced') return 'table';
  if (device.management?.overwritten) return 'anything';
  if (knownTrimPpm(device) !== undefined) return 'known';
  return device.management?.trimsFound ? 'trim' : 'unknown';
}

/** The data sheet and the production line give true temperatures, which this puts on the fit scale. */
export function setupOf(device: ClockDevice, firstWriteMs = Infinity): CrystalSetup {
  const { rtc, scaleError, management } = device;
  const { errorPpm, tempC = ROOM_C } = device.factory;
  const sync = syncOf(device);
  const errorC = scaleError?.errorC ?? 0;
  return {
    sheet: sheetOf(rtc, errorC),
    resolutionMs: rtc.resolutionMs,
    factory: errorPpm === undefined ? undefined : { errorPpm, tempC: tempC + errorC },
    sync,
    roundingKnown: sync.truncates || rtc.truncates !== undefined,
    mains: onMains(device),
    firstWrite: { atMs: firstWriteMs, found: foundOf(device), gain: management?.gain },
  };
}

// Cached, since finding the step takes a search and every device of a profile needs it.
const steps = new WeakMap<RtcSettings, number>();

/** The part's step; where the two directions differ, speeding up has the larger. */
export function stepPpmOf(rtc: RtcSettings): number {
  if (!steps.has(rtc)) steps.set(rtc, firstStepPpm(rtcPart(rtc.part, rtc.trim), 1, rtc));
  return steps.get(rtc)!;
}
