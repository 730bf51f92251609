import { indexBy, type Period } from '#calibration';
import type { ReportRequest, ReportService } from '#fleet';
import { isoTime, rounded, trendOffsets, trendTimes, type FleetReport } from '#reports';
import { seriesOf, type Source } from './source.js';

const SAMPLE = { spread: 5000, trend: 100 };
const USUAL_DAYS = 90;
const MOST_GROUPS = 200;

const signed = (sizes: number[]) => [...sizes.map((size) => -size).reverse(), 0, ...sizes];
const OFFSET_EDGES_MS = signed([
  100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 200_000, 500_000,
]);
const RATE_EDGES_S_PER_DAY = signed([0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10]);

/** A figure as it is, and as it would be with no trim. */
type Pair = [now: number, untrimmed: number];
type Standings = FleetReport['summary'];

function percentiles(pairs: readonly Pair[], side: 0 | 1): FleetReport['trend'][number]['offsetMs'] {
  const sizes = Float64Array.from(pairs, (pair) => Math.abs(pair[side])).sort();
  const at = (share: number) => rounded(sizes[Math.ceil(share * sizes.length) - 1]!);
  return { p50: at(0.5), p95: at(0.95), max: at(1) };
}

function spreadOf(
  figures: readonly (number | undefined)[][],
  edges: readonly number[],
): FleetReport['offsetMs'] {
  const pairs = figures.filter((pair): pair is Pair => !pair.includes(undefined));
  const bins = [null, ...edges].map((lower, i) => ({ lower, upper: edges[i] ?? null, now: 0, untrimmed: 0 }));
  const binOf = (value: number) => bins[edges.findLastIndex((edge) => edge <= value) + 1]!;
  for (const [now, untrimmed] of pairs) {
    binOf(now).now++;
    binOf(untrimmed).untrimmed++;
  }
  const some = pairs.length > 0;
  return {
    devices: pairs.length,
    bins,
    now: some ? percentiles(pairs, 0) : null,
    untrimmed: some ? percentiles(pairs, 1) : null,
  };
}

function standingsOf({ standings: rows, profiles: stored }: Awaited<ReturnType<ReportService['overview']>>) {
  const counts = ({ devices, within, outside, unknown }: Standings): Standings => ({
    devices,
    within,
    outside,
    unknown,
  });
  const byProfile = rows.filter(({ profileId }) => profileId !== null);
  const profiles = indexBy(stored, ({ id }) => id);
  return {
    withData: rows[0]!.withData,
    summary: counts(rows[0]!),
    profiles: byProfile.flatMap((row) => {
      const profile = profiles.get(row.profileId!);
      if (!profile) return [];
      const {
        rtc,
        policy: { maxOffsetS, maxErrorSPerDay },
      } = profile.settings;
      return { name: profile.name, part: rtc.part, maxOffsetS, maxErrorSPerDay, ...counts(row) };
    }),
    groups: rows
      .filter(({ group }) => group !== null)
      .slice(0, MOST_GROUPS)
      .map((row) => ({ name: row.group!, ...counts(row) })),
  };
}

async function trendOf(
  source: Source,
  deviceIds: readonly number[],
  period: Period,
): Promise<FleetReport['trend']> {
  const timesMs = trendTimes(period);
  const points = timesMs.map((atMs) => ({ atMs, pairs: [] as Pair[], within: 0, untrimmedWithin: 0 }));
  for await (const batch of seriesOf(source, deviceIds, period)) {
    for (const { limitMs, now, untrimmed } of await source.pool.run(
      source.asker,
      trendOffsets,
      batch,
      period,
    )) {
      points.forEach((point, i) => {
        const [nowMs, untrimmedMs] = [now[i], untrimmed[i]];
        if (nowMs === undefined || untrimmedMs === undefined) return;
        point.pairs.push([nowMs, untrimmedMs]);
        if (Math.abs(nowMs) <= limitMs) point.within++;
        if (Math.abs(untrimmedMs) <= limitMs) point.untrimmedWithin++;
      });
    }
  }
  // The last few devices to report would otherwise stand for the whole fleet.
  const mostDevices = Math.max(1, ...points.map(({ pairs }) => pairs.length));
  return points
    .slice(0, points.findLastIndex(({ pairs }) => pairs.length >= mostDevices / 2) + 1)
    .filter(({ pairs }) => pairs.length > 0)
    .map(({ atMs, pairs, ...counts }) => ({
      at: isoTime(atMs),
      devices: pairs.length,
      ...counts,
      offsetMs: percentiles(pairs, 0),
      untrimmedOffsetMs: percentiles(pairs, 1),
    }));
}

/** Counts are exact. Spreads and the trend come from a fixed pseudo-random sample, so their cost has a bound. */
export async function fleetReport(source: Source, request: ReportRequest): Promise<FleetReport> {
  const overview = await source.reports.overview(source.caller, request, USUAL_DAYS, SAMPLE.spread);
  const { period, sample } = overview;
  const summaries = sample.flatMap(({ summary }) => summary ?? []);
  const trendIds = sample.slice(0, SAMPLE.trend).map(({ id }) => id);
  const { withData, ...counts } = standingsOf(overview);
  return {
    from: isoTime(period.fromMs),
    to: isoTime(period.toMs),
    profile: request.profile ?? null,
    group: request.group ?? null,
    ...counts,
    sampled: { withData, spread: sample.length, trend: trendIds.length },
    offsetMs: spreadOf(
      summaries.map((clock) => [clock.offsetMs, clock.untrimmedOffsetMs]),
      OFFSET_EDGES_MS,
    ),
    rateSPerDay: spreadOf(
      summaries.map((clock) => [clock.rateSPerDay, clock.untrimmedRateSPerDay]),
      RATE_EDGES_S_PER_DAY,
    ),
    trend: await trendOf(source, trendIds, period),
  };
}
