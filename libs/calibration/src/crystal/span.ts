import type { Thermometer } from './temperatures.js';
import type { Tracker } from './tracker.js';

/** What happened to a clock between two moments. Spans that follow each other add up. */
export interface Span {
  /** The integrals over time of u, u^2 and u^3 (see model.ts), in ms per ppm. */
  u1: number;
  u2: number;
  u3: number;
  /** What the trims and our shifts did to the offset, and the trims' part of that. */
  ownMs: number;
  trimMs: number;
  /** What an update in doubt would have added to `ownMs`, had it been in force. */
  pendingMs: number;
  /** Steps that the device announced, and steps that dense readings measured. */
  announcedMs: number;
  measuredMs: number;
  /** The variance of the gain, from gaps between temperatures and from acks that may be late. */
  varianceMs2: number;
  /** The temperatures read; infinite where there were none. */
  lowC: number;
  highC: number;
  flags: number;
  /** The part of the span since the last daily setting in it. */
  tail: (Span & { fromMs: number }) | undefined;
}

/** The clock was set by an unknown amount. */
export const RESET = 1;
/** A shift of ours may have taken effect here. */
export const SHIFT_IN_DOUBT = 2;
/** Nobody knows what trim was in force, so the span says nothing of the crystal. */
export const TRIM_UNKNOWN = 4;
/** The device was heard, but had reported no temperature for a long time. */
export const BLIND = 8;
/** It became known which update is in force, so any doubt after this is a new one. */
export const DOUBT_ENDS = 16;
/** The announced step is what the clock was really moved by, and was not worked out from a reading. */
export const EXACT_STEP = 32;

export function emptySpan(): Span {
  return {
    u1: 0,
    u2: 0,
    u3: 0,
    ownMs: 0,
    trimMs: 0,
    pendingMs: 0,
    announcedMs: 0,
    measuredMs: 0,
    varianceMs2: 0,
    lowC: Infinity,
    highC: -Infinity,
    flags: 0,
    tail: undefined,
  };
}

/** Adds the span that follows. */
export function extendSpan(span: Span, more: Span): void {
  if (more.tail) span.tail = { ...more.tail };
  else if (span.tail) extendSpan(span.tail, more);
  span.u1 += more.u1;
  span.u2 += more.u2;
  span.u3 += more.u3;
  span.ownMs += more.ownMs;
  span.trimMs += more.trimMs;
  span.measuredMs += more.measuredMs;
  span.pendingMs += more.pendingMs;
  span.announcedMs += more.announcedMs;
  span.varianceMs2 += more.varianceMs2;
  span.lowC = Math.min(span.lowC, more.lowC);
  span.highC = Math.max(span.highC, more.highC);
  span.flags |= more.flags;
}

/** A time at which the filter stops: the span that led to it, and what was read then. NaN stands for absent. */
export interface Epoch {
  atMs: number;
  span: Span;
  offsetMs: number;
  /** From the reply's round trip alone. */
  offsetVarianceMs2: number;
  /** A direct frequency measurement, and the temperature read with it. */
  errorPpm: number;
  errorTempC: number;
  thermometer: Thermometer;
  /** Absent before the first offset. */
  tracker: Tracker | undefined;
  /** Readings before this time are merged into this epoch. */
  closesMs: number;
  /** Samples after this time cannot change the epoch. */
  settledMs: number;
}

export function hasReading(epoch: Epoch): boolean {
  return !Number.isNaN(epoch.offsetMs) || !Number.isNaN(epoch.errorPpm);
}
