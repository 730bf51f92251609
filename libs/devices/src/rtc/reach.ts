import { FINEST_STEP_PPM, type RtcOptions, type RtcPart } from './part.js';

/** The size of the part's first step from zero, to faster (1) or to slower (-1). */
export function firstStepPpm(part: RtcPart, sign: 1 | -1, options?: RtcOptions): number {
  const nonePpm = part.fixed(0, options).correctionPpm;
  for (let wantedPpm = (sign * FINEST_STEP_PPM) / 2; ; wantedPpm *= 2) {
    const stepPpm = Math.abs(part.fixed(wantedPpm, options).correctionPpm - nonePpm);
    if (stepPpm > 0) return stepPpm;
  }
}
