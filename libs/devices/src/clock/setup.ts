import { ROOM_C, TUNING_FORK, type CrystalSetup, type CrystalSheet } from '#calibration';
import { firstStepPpm, rtcPart, type RtcSettings } from '../rtc/index.js';
import type { ClockDevice } from './types.js';

export function sheetOf(
  { part, crystal }: Pick<RtcSettings, 'part' | 'crystal'>,
  scaleErrorC = 0,
): CrystalSheet {
  const usual = { ...TUNING_FORK, ...rtcPart(part).crystal };
  return {
    turnoverC: (crystal?.turnoverC ?? usual.turnoverC) + scaleErrorC,
    curvaturePpmPerC2: crystal?.curvaturePpmPerC2 ?? usual.curvaturePpmPerC2,
    tolerancePpm: crystal?.tolerancePpm ?? usual.tolerancePpm,
  };
}

/** The data sheet and the production line give true temperatures, which this puts on the fit scale. */
export function setupOf({
  rtc,
  factory: { errorPpm, tempC = ROOM_C },
  scaleError,
}: ClockDevice): CrystalSetup {
  const errorC = scaleError?.errorC ?? 0;
  return {
    sheet: sheetOf(rtc, errorC),
    resolutionMs: rtc.resolutionMs,
    factory: errorPpm === undefined ? undefined : { errorPpm, tempC: tempC + errorC },
  };
}

// Cached, since finding the step takes a search and every device of a profile needs it.
const steps = new WeakMap<RtcSettings, number>();

/** The part's step; where the two directions differ, speeding up has the larger. */
export function stepPpmOf(rtc: RtcSettings): number {
  if (!steps.has(rtc)) steps.set(rtc, firstStepPpm(rtcPart(rtc.part), 1, rtc));
  return steps.get(rtc)!;
}
