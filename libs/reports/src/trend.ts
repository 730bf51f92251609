import { DAY_MS, HOUR_MS, offsetLines, offsetOn, type OffsetLine, type Period } from '#calibration';
import type { PackedSeries } from './series.js';
import { timelineOf } from './timeline.js';

const MOST_POINTS = 120;

/** Whole days apart, or whole hours in a short period, back from its end. */
export function trendTimes({ fromMs, toMs }: Period): number[] {
  const spanMs = toMs - fromMs;
  const unitMs = spanMs > MOST_POINTS * HOUR_MS ? DAY_MS : HOUR_MS;
  const stepMs = Math.ceil(spanMs / MOST_POINTS / unitMs) * unitMs;
  const steps = Math.floor(spanMs / stepMs);
  return Array.from({ length: steps + 1 }, (_, i) => toMs - (steps - i) * stepMs);
}

function offsetsAt(timesMs: readonly number[], lines: readonly OffsetLine[]): (number | undefined)[] {
  let next = 0;
  return timesMs.map((atMs) => {
    while (next < lines.length && lines[next]!.toMs < atMs) next++;
    const line = lines[next];
    return line && line.fromMs <= atMs ? offsetOn(line, atMs) : undefined;
  });
}

/** Each device's offsets at the trend's times, as they were and as they would have been with no trim. */
export function trendOffsets(batch: PackedSeries[], period: Period) {
  const timesMs = trendTimes(period);
  return batch.map((series) => {
    const { record, track } = timelineOf(series);
    const offsets = (bare: boolean) => offsetsAt(timesMs, offsetLines(track, period, bare));
    return {
      limitMs: 1000 * record.profile.settings.policy.maxOffsetS,
      now: offsets(false),
      untrimmed: offsets(true),
    };
  });
}
