import { DAY_MS } from '../units.js';
import type { Interval, Period, Track } from './track.js';

export interface Estimate {
  value: number;
  sigma: number;
}

const lengthMs = ({ from, to }: Interval) => to.atMs - from.atMs;
const sum = <Item>(items: readonly Item[], of: (item: Item) => number) =>
  items.reduce((total, item) => total + of(item), 0);
const perDayS = (gainedMs: number, spanMs: number) => (gainedMs / 1000) * (DAY_MS / spanMs);

/** The intervals that measure the rate and lie mostly in the period. */
export function cleanIntervals({ intervals }: Track, { fromMs, toMs }: Period): Interval[] {
  return intervals.filter(({ clean, from, to }) => {
    const insideMs = Math.min(to.atMs, toMs) - Math.max(from.atMs, fromMs);
    return clean && insideMs >= (to.atMs - from.atMs) / 2;
  });
}

export const daysOf = (intervals: readonly Interval[]) => sum(intervals, lengthMs) / DAY_MS;

/** In s/day: the rate furthest from zero over `windowDays` on end, or over all the intervals if they are shorter. */
export function worstRate(
  intervals: readonly Interval[],
  windowDays: number,
  noiseMs: number,
): Estimate | undefined {
  const windowMs = windowDays * DAY_MS;
  let worst: Estimate | undefined;
  let [first, gainedMs, spanMs] = [0, 0, 0];
  intervals.forEach((interval, last) => {
    gainedMs += interval.driftMs;
    spanMs += lengthMs(interval);
    for (; spanMs - lengthMs(intervals[first]!) >= windowMs; first++) {
      gainedMs -= intervals[first]!.driftMs;
      spanMs -= lengthMs(intervals[first]!);
    }
    if (spanMs < windowMs && last < intervals.length - 1) return;
    const value = perDayS(gainedMs, spanMs);
    if (!worst || Math.abs(value) > Math.abs(worst.value))
      worst = { value, sigma: perDayS(Math.SQRT2 * noiseMs, spanMs) };
  });
  return worst;
}

export const meanRate = (intervals: readonly Interval[], noiseMs: number) =>
  worstRate(intervals, Infinity, noiseMs);

/** Readings come at any pace, so intervals are joined until each point has about a day. */
const POINT_MS = 0.9 * DAY_MS;
const LEAST = { points: 5, spreadC: 1, measuredShare: 0.5 };

function dailyPoints(intervals: readonly Interval[]): { tempC: number; sPerDay: number }[] {
  const points = [];
  let day: Interval[] = [];
  for (const interval of intervals) {
    day.push(interval);
    if (interval.to.atMs - day[0]!.from.atMs < POINT_MS) continue;
    const spanMs = sum(day, lengthMs);
    const measuredMs = sum(day, ({ from, to }) => to.measuredMs - from.measuredMs);
    if (measuredMs >= LEAST.measuredShare * spanMs) {
      const tempC = sum(day, ({ from, to }) => to.degreeMs - from.degreeMs) / measuredMs;
      points.push({
        tempC,
        sPerDay: perDayS(
          sum(day, ({ driftMs }) => driftMs),
          spanMs,
        ),
      });
    }
    day = [];
  }
  return points;
}

/** In s/day per C: the least-squares slope of daily rate against daily mean temperature, if that varied. */
export function temperatureCoefficient(intervals: readonly Interval[]): Estimate | undefined {
  const points = dailyPoints(intervals);
  const count = points.length;
  const meanC = sum(points, ({ tempC }) => tempC) / count;
  const meanSPerDay = sum(points, ({ sPerDay }) => sPerDay) / count;
  const squaresC = sum(points, ({ tempC }) => (tempC - meanC) ** 2);
  if (count < LEAST.points || squaresC < count * LEAST.spreadC ** 2) return undefined;
  const value = sum(points, ({ tempC, sPerDay }) => (tempC - meanC) * sPerDay) / squaresC;
  const residual = sum(
    points,
    ({ tempC, sPerDay }) => (sPerDay - meanSPerDay - value * (tempC - meanC)) ** 2,
  );
  return { value, sigma: Math.sqrt(residual / (count - 2) / squaresC) };
}
