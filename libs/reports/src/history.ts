import { groupBy, HOUR_MS, isIn, type Period, type Track } from '#calibration';
import { rounded } from './meter.js';
import type { DeviceHistory } from './schemas.js';
import { isoTime, type PackedSeries, type SeriesSample } from './series.js';
import { isTemperature, TEMPERATURE_HOLDS_MS } from './temperatures.js';
import { timelineOf } from './timeline.js';

const MOST_STEPS = 100;

/** Groups into `count` equal stretches of the time that the items span, or one each if they are no more than that. */
function buckets<Item extends { atMs: number }>(items: readonly Item[], count: number): Item[][] {
  if (items.length <= count) return items.map((item) => [item]);
  const startMs = items[0]!.atMs;
  const widthMs = (items.at(-1)!.atMs - startMs + 1) / count;
  return [...groupBy(items, ({ atMs }) => Math.floor((atMs - startMs) / widthMs)).values()];
}

/** Keeps the extremes of each bucket, so that no peak is lost. */
function thinned(readings: Track['readings'], points: number): Track['readings'] {
  if (readings.length <= points) return readings;
  return buckets(readings, Math.floor(points / 2)).flatMap((bucket) => {
    const sorted = bucket.toSorted((a, b) => a.offsetMs - b.offsetMs);
    return bucket.filter((reading) => reading === sorted[0] || reading === sorted.at(-1));
  });
}

function temperatureRange(bucket: readonly SeriesSample[]): DeviceHistory['temperatures'][number] {
  const sorted = bucket.map(({ tempC }) => tempC).sort((a, b) => a - b);
  return {
    at: isoTime((bucket[0]!.atMs + bucket.at(-1)!.atMs) / 2),
    minC: sorted[0]!,
    meanC: rounded(sorted.reduce((sum, tempC) => sum + tempC, 0) / sorted.length, 2),
    maxC: sorted.at(-1)!,
  };
}

function temperatureHours(samples: readonly SeriesSample[]): DeviceHistory['temperatureHours'] {
  const hours = new Map<number, number>();
  samples.forEach(({ atMs, tempC }, i) => {
    const heldMs = (samples[i + 1]?.atMs ?? Infinity) - atMs;
    const degree = Math.round(tempC) + 0;
    if (heldMs <= TEMPERATURE_HOLDS_MS) hours.set(degree, (hours.get(degree) ?? 0) + heldMs / HOUR_MS);
  });
  return [...hours].sort(([a], [b]) => a - b).map(([tempC, sum]) => ({ tempC, hours: rounded(sum, 2) }));
}

function stepsOf({ moves, intervals }: Track, period: Period): DeviceHistory['steps'] {
  return [
    ...moves
      .filter(({ own }) => !own)
      .map(({ atMs, byMs }) => ({ atMs: atMs + 1, stepMs: byMs, announced: true })),
    ...intervals
      .filter(({ stepMs }) => stepMs !== 0)
      .map(({ from, to, stepMs }) => ({
        atMs: to.atMs,
        stepMs: Math.round(stepMs),
        announced: to.unknownMoves > from.unknownMoves,
      })),
  ]
    .filter(({ atMs }) => isIn(period, atMs))
    .sort((a, b) => a.atMs - b.atMs)
    .slice(-MOST_STEPS)
    .map(({ atMs, ...step }) => ({ at: isoTime(atMs), ...step }));
}

/** A device's offsets and temperatures, each thinned to `points` at most. */
export function historyOf(series: PackedSeries, period: Period, points: number): DeviceHistory {
  const { record, samples, track } = timelineOf(series);
  const { maxOffsetS, maxErrorSPerDay } = record.profile.settings.policy;
  const readings = track.readings.filter(({ atMs }) => isIn(period, atMs));
  const temperatures = samples.filter(({ atMs, tempC }) => isIn(period, atMs) && isTemperature(tempC));
  const whose = (inliers: boolean) =>
    thinned(
      readings.filter(({ trust }) => (trust === 'inlier') === inliers),
      points,
    );
  return {
    from: isoTime(period.fromMs),
    to: isoTime(period.toMs),
    maxOffsetS,
    maxErrorSPerDay,
    readings: readings.length,
    offsets: whose(true).map(({ atMs, offsetMs, ownMs }) => ({
      at: isoTime(atMs),
      offsetMs,
      untrimmedOffsetMs: rounded(offsetMs - ownMs, 0),
    })),
    strays: whose(false).map(({ atMs, offsetMs }) => ({ at: isoTime(atMs), offsetMs })),
    temperatures: buckets(temperatures, points).map(temperatureRange),
    temperatureHours: temperatureHours(temperatures),
    steps: stepsOf(track, period),
  };
}
