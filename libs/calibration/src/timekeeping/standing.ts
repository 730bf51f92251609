import { DAY_MS } from '../units.js';
import type { Estimate } from './rates.js';
import { INDEPENDENT_MS, type ClockReading } from './readings.js';
import { LONGEST_GAP_MS, offsetLines, type Period, type Track } from './track.js';

export type Standing = 'within' | 'outside' | 'unknown';

/** The share of a period that may lie before the first reading, and again after the last. */
const OPEN_END_SHARE = 0.25;
/** A line that ends on a reading at the very limit may pass it in its last digit. */
const ROUNDING_MS = 1e-3;

/**
 * A rate is outside only if it is two sigmas beyond the limit, and within only if it is precise enough to have shown
 * that.
 */
export function standingOfEstimate(estimate: Estimate | undefined, limit: number): Standing {
  if (!estimate) return 'unknown';
  const size = Math.abs(estimate.value);
  if (size - 2 * estimate.sigma > limit) return 'outside';
  return size <= limit && 2 * estimate.sigma <= limit ? 'within' : 'unknown';
}

export const isIn = ({ fromMs, toMs }: Period, atMs: number) => atMs >= fromMs && atMs <= toMs;

/** Whether the offset was beyond `limitMs` at an inlier in the period, or stayed so for hours. */
export function wasOutside({ readings }: Track, period: Period, limitMs: number): boolean {
  let beyondSinceMs: number | undefined;
  for (const { atMs, offsetMs, trust } of readings) {
    if (trust === 'outlier' || !isIn(period, atMs)) continue;
    if (Math.abs(offsetMs) <= limitMs) {
      beyondSinceMs = undefined;
      continue;
    }
    // A clock whose readings are too erratic to agree is still outside if they all stay beyond the limit.
    beyondSinceMs ??= atMs;
    if (trust === 'inlier' || atMs - beyondSinceMs >= INDEPENDENT_MS) return true;
  }
  return false;
}

/** A reading beyond `limitMs` that nothing bears out or refutes. */
export function loneExcess({ readings }: Track, period: Period, limitMs: number): ClockReading | undefined {
  return readings.find(
    ({ atMs, offsetMs, trust }) =>
      trust === 'unconfirmed' && isIn(period, atMs) && Math.abs(offsetMs) > limitMs,
  );
}

/** Where the offset works out to be beyond `limitMs` between readings: around a move, or at an end of the period. */
export function unseenExcess(
  track: Track,
  period: Period,
  limitMs: number,
): { atMs: number; offsetMs: number } | undefined {
  return offsetLines(track, period, false)
    .flatMap(({ fromMs, toMs, fromOffsetMs, toOffsetMs }) => [
      { atMs: fromMs, offsetMs: fromOffsetMs },
      { atMs: toMs, offsetMs: toOffsetMs },
    ])
    .find(({ offsetMs }) => Math.abs(offsetMs) > limitMs + ROUNDING_MS);
}

/** The largest size of offset that a clock reaches at `sPerDay` through an open end, which begins or ends at `known`. */
function reachMs({ moves, resetsAtMs }: Track, known: ClockReading, end: Period, sPerDay: number): number {
  const isInside = (atMs: number) => atMs >= end.fromMs && atMs < end.toMs;
  if (resetsAtMs.some(isInside)) return Infinity;
  const met = moves.filter(({ atMs }) => isInside(atMs));
  const isForward = known.atMs === end.fromMs;
  const stops = isForward
    ? [...met, { atMs: end.toMs, byMs: 0 }]
    : [{ atMs: end.fromMs, byMs: 0 }, ...met].reverse().map(({ atMs, byMs }) => ({ atMs, byMs: -byMs }));
  let [largestMs, baseMs] = [0, known.offsetMs];
  for (const { atMs, byMs } of stops) {
    const offsetMs = baseMs + (1000 * sPerDay * (atMs - known.atMs)) / DAY_MS;
    largestMs = Math.max(largestMs, Math.abs(offsetMs), Math.abs(offsetMs + byMs));
    baseMs += byMs;
  }
  return largestMs;
}

/**
 * The first stretch of the period that inliers do not cover. An open end is covered if it is short, and
 * neither `sPerDay` nor a move takes the clock past `limitMs` in it.
 */
export function firstHole(
  track: Track,
  period: Period,
  limitMs: number,
  sPerDay: number,
): Period | undefined {
  const inliers = track.readings.filter(({ trust }) => trust === 'inlier');
  const openEndMs = Math.min(LONGEST_GAP_MS, OPEN_END_SHARE * (period.toMs - period.fromMs));
  for (let i = 0; i <= inliers.length; i++) {
    const [before, after] = [inliers[i - 1], inliers[i]];
    const fromMs = Math.max(period.fromMs, before?.atMs ?? -Infinity);
    const toMs = Math.min(period.toMs, after?.atMs ?? Infinity);
    if (fromMs >= toMs || (before && after && after.atMs - before.atMs <= LONGEST_GAP_MS)) continue;
    const end = { fromMs, toMs };
    const known = before?.atMs === fromMs ? before : after;
    if (!known || toMs - fromMs > openEndMs || reachMs(track, known, end, sPerDay) > limitMs) return end;
  }
  return undefined;
}
