import { ESTIMATOR } from '../tuning.js';
import { DAY_MS } from '../units.js';
import type { Transition } from './filter.js';
import { ageingTerms, PER_PPM } from './model.js';
import { EXACT_STEP, type Span } from './span.js';

const { processNoise: PROCESS_NOISE, trimError: TRIM_ERROR } = ESTIMATOR.crystal;

/** The time that a span covers, and what was known of the device in it. */
export interface Interval {
  bornMs: number;
  fromMs: number;
  toMs: number;
  blind: boolean;
  /** The offset's gain says nothing of the crystal. */
  trimUnknown: boolean;
  resolutionMs: number;
}

const FLICKER_MS_PER_PPM = PROCESS_NOISE.flickerDays * DAY_MS * PER_PPM;

/** The flicker is a first-order Gauss-Markov process. These are the moments of the process and of its integral. */
function flickerOver(days: number): Transition['flicker'] {
  const lives = days / PROCESS_NOISE.flickerDays;
  const lost = -Math.expm1(-lives);
  const ppm2 = PROCESS_NOISE.flickerPpm ** 2;
  return {
    kept: 1 - lost,
    ms2: ppm2 * FLICKER_MS_PER_PPM ** 2 * Math.max(0, 2 * (lives - lost) - lost * lost),
    msPpm: ppm2 * FLICKER_MS_PER_PPM * lost * lost,
    ppm2: ppm2 * lost * (2 - lost),
  };
}

export function transitionOver(span: Span, interval: Interval): Transition {
  const { bornMs, fromMs, toMs, blind, trimUnknown, resolutionMs } = interval;
  const { u1, u2, u3, trimMs, announcedMs } = span;
  const days = (toMs - fromMs) / DAY_MS;
  const msPerPpm = (toMs - fromMs) * PER_PPM;
  const ageing = ageingTerms(((fromMs + toMs) / 2 - bornMs) / DAY_MS);
  const flicker = flickerOver(days);
  const flickerMsPerPpm = FLICKER_MS_PER_PPM * (1 - flicker.kept);
  // An announced step that was worked out from a coarse reading is only as exact as that reading.
  const isCoarse = announcedMs !== 0 && announcedMs % resolutionMs === 0 && !(span.flags & EXACT_STEP);
  const announcedMs2 = isCoarse ? resolutionMs ** 2 / 12 : 0;
  return {
    msPerPpm,
    row: [
      0,
      msPerPpm,
      flickerMsPerPpm,
      trimMs,
      msPerPpm,
      u1,
      u2,
      u3,
      ageing[0] * msPerPpm,
      ageing[1] * msPerPpm,
    ],
    knownMs: span.ownMs + announcedMs + span.measuredMs,
    varianceMs2:
      span.varianceMs2 + announcedMs2 + (trimUnknown ? (TRIM_ERROR.unknownSigmaPpm * msPerPpm) ** 2 : 0),
    walkPpm2: days * PROCESS_NOISE.walkPpm2PerDay,
    blindDays: blind ? days : 0,
    flicker,
  };
}
