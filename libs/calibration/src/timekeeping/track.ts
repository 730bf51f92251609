import { DAY_MS } from '../units.js';
import { driftMs, screenReadings, type ClockReading, type Trust } from './readings.js';

/** Nothing is said of the time between two readings further apart than this. A weekly reading is enough. */
export const LONGEST_GAP_MS = 8 * DAY_MS;

export interface Period {
  fromMs: number;
  toMs: number;
}

/** A move of the clock at a known time. */
export interface Move {
  atMs: number;
  byMs: number;
  /** A shift, as opposed to a step by somebody else. */
  own: boolean;
}

/** From one inlier to the next. */
export interface Interval {
  from: ClockReading;
  to: ClockReading;
  /** What the clock gained by its rate; an estimate where there is a step. */
  driftMs: number;
  /** A move that nobody announced, or not with its size. */
  stepMs: number;
  /** Whether `driftMs` is a measurement of the rate. */
  clean: boolean;
}

/** What a clock's readings show. */
export interface Track {
  readings: (ClockReading & { trust: Trust })[];
  intervals: Interval[];
  /** In order of time. One at the time of a reading came just after it. */
  moves: readonly Move[];
  /** When moves of unknown size were announced. */
  resetsAtMs: readonly number[];
  noiseMs: number;
}

/** The track takes the readings over, and adds to each how far it is trusted. */
export function trackOf(
  readings: readonly ClockReading[],
  moves: readonly Move[],
  resolutionMs: number,
  resetsAtMs: readonly number[] = [],
): Track {
  if (readings.length === 0) return { readings: [], intervals: [], moves, resetsAtMs, noiseMs: 0 };
  const screening = screenReadings(readings, resolutionMs);
  const intervals = screening.intervals.map(({ stepMs, ...ends }) => {
    const [from, to] = [readings[ends.from]!, readings[ends.to]!];
    return {
      from,
      to,
      driftMs: driftMs(from, to) - stepMs,
      stepMs,
      clean: stepMs === 0 && from.unknownMoves === to.unknownMoves,
    };
  });
  return {
    readings: readings.map((reading, i) => Object.assign(reading, { trust: screening.trust[i]! })),
    intervals,
    moves,
    resetsAtMs,
    noiseMs: screening.noiseMs,
  };
}

/** An offset that changes evenly. */
export interface OffsetLine extends Period {
  fromOffsetMs: number;
  toOffsetMs: number;
}

export function offsetOn({ fromMs, toMs, fromOffsetMs, toOffsetMs }: OffsetLine, atMs: number): number {
  return fromOffsetMs + ((toOffsetMs - fromOffsetMs) * (atMs - fromMs)) / (toMs - fromMs);
}

/**
 * The offset through a period, as straight lines between inliers, broken at every move and left out
 * across long gaps. `untrimmed` takes out all that trims and shifts have done.
 */
export function offsetLines({ intervals, moves }: Track, period: Period, untrimmed: boolean): OffsetLine[] {
  const lines: OffsetLine[] = [];
  const offsetOf = ({ offsetMs, ownMs }: ClockReading) => offsetMs - (untrimmed ? ownMs : 0);
  let next = 0;
  for (const { from, to, stepMs } of intervals) {
    const jumps: Move[] = stepMs === 0 ? [] : [{ atMs: (from.atMs + to.atMs) / 2, byMs: stepMs, own: false }];
    for (; next < moves.length && moves[next]!.atMs < to.atMs; next++) {
      const move = moves[next]!;
      if (move.atMs >= from.atMs && !(untrimmed && move.own)) jumps.push(move);
    }
    if (to.atMs - from.atMs > LONGEST_GAP_MS) continue;

    const jumpedMs = jumps.reduce((sum, { byMs }) => sum + byMs, 0);
    const rate = (offsetOf(to) - offsetOf(from) - jumpedMs) / (to.atMs - from.atMs);
    let [startMs, baseMs] = [from.atMs, offsetOf(from)];
    for (const { atMs, byMs } of [...jumps.sort((a, b) => a.atMs - b.atMs), { atMs: to.atMs, byMs: 0 }]) {
      const [fromMs, toMs] = [Math.max(startMs, period.fromMs), Math.min(atMs, period.toMs)];
      const offsetAt = (timeMs: number) => baseMs + rate * (timeMs - from.atMs);
      if (fromMs < toMs)
        lines.push({ fromMs, toMs, fromOffsetMs: offsetAt(fromMs), toOffsetMs: offsetAt(toMs) });
      startMs = atMs;
      baseMs += byMs;
    }
  }
  return lines;
}
