import {
  noWrongBand,
  scheduleOf,
  standingOfEstimate,
  type Period,
  type Standing,
  type Tariff,
  type WrongBand,
} from '#calibration';
import type { ReportRequest } from '#fleet';
import { judgeMeter, rounded, type JudgedMeter } from './meter.js';
import type { MeterReport, TimeOfUseReport } from './schemas.js';
import { isoTime, type PackedSeries, type Source } from './source.js';
import { seriesOf, timelineOf } from './timeline.js';

const USUAL_DAYS = 30;

const TARGETS = [
  {
    name: 'rate',
    description: "Rate at a constant temperature, taken as the meter's mean",
    limit: 0.5,
    unit: 's/day',
  },
  { name: 'temperature', description: 'Change of rate with temperature', limit: 0.15, unit: 's/day per C' },
  { name: 'month', description: 'Drift in a month, at the temperatures met', limit: 30, unit: 's' },
] as const;

const ASSUMPTIONS = [
  "Offsets are the meters' own readings against the gateways' reference. A lone reading that its neighbours refute is an outlier, and is left out.",
  'A meter is within only if believed readings, at most 8 days apart, cover the period.',
  'Rates leave out shifts and steps. The limit is held against the worst 7 days.',
  'A month is 30 days; with 14 to 30 days of readings its drift is scaled up from them.',
  'Untrimmed offsets are estimates: the reading, less all that trims and shifts have done. Each trim is taken to have acted as written, and steps by others stay as they were.',
];
const TARIFF_ASSUMPTIONS = [
  'The tariff figures are estimates. The offset is taken to change evenly between believed readings; time with no readings is left out.',
  'Every meter draws the typical load, and follows the bands and summer time by its own clock.',
  "Without Trimtab, a meter would have kept its factory's trim. Where a head-end system sets the clocks anyway, the gain is overstated.",
];

export interface TimeOfUseRequest extends ReportRequest {
  tariff?: Tariff;
  /** Narrows the list of meters, and not the totals. */
  standing?: Standing;
}

export interface Survey {
  period: Period;
  /** In order of id. */
  batches: AsyncIterable<JudgedMeter[]>;
}

export function judgeMeters(
  batch: PackedSeries[],
  period: Period,
  tariff: Tariff | undefined,
): JudgedMeter[] {
  const schedule = tariff && scheduleOf(tariff);
  return batch.map((series) => judgeMeter(timelineOf(series), period, schedule));
}

/** Refuses a bad request at once, and reads the meters only as the batches are asked for. */
export async function surveyMeters(source: Source, request: TimeOfUseRequest): Promise<Survey> {
  // Throws if the bands contradict each other or leave a hole.
  if (request.tariff) scheduleOf(request.tariff);
  const { period, deviceIds } = await source.reports.devices(source.caller, request, USUAL_DAYS);
  async function* batches() {
    for await (const batch of seriesOf(source, deviceIds, period))
      yield source.pool.run(source.asker, judgeMeters, batch, period, request.tariff);
  }
  return { period, batches: batches() };
}

export function listedMeters(batch: readonly JudgedMeter[], { standing }: TimeOfUseRequest): MeterReport[] {
  return batch
    .map(({ report }) => report)
    .filter((meter) => standing === undefined || meter.standing === standing);
}

const STANDING_ORDER = { outside: 0, unknown: 1, within: 2 };
const shareOfLimit = (meter: MeterReport) =>
  Math.max(
    Math.abs(meter.worstOffsetMs ?? 0) / 1000 / meter.maxOffsetS,
    Math.abs(meter.worstRateSPerDay ?? 0) / meter.maxErrorSPerDay,
  );
const worstFirst = (a: MeterReport, b: MeterReport) =>
  STANDING_ORDER[a.standing] - STANDING_ORDER[b.standing] || shareOfLimit(b) - shareOfLimit(a);

function addTo(total: WrongBand, more: WrongBand): void {
  for (const key of Object.keys(total) as (keyof WrongBand)[]) total[key] += more[key];
}

function tally(
  totals: Pick<TimeOfUseReport, 'summary' | 'targets' | 'tariff'>,
  { report, figures, covered }: JudgedMeter,
): void {
  const { summary, targets, tariff } = totals;
  summary.meters++;
  summary[report.standing]++;
  summary.updates += report.updates;
  summary.shifts += report.shifts;
  for (const target of targets) {
    const estimate = figures[target.name];
    const standing = standingOfEstimate(estimate, target.limit);
    target[standing === 'within' && !covered ? 'unknown' : standing]++;
    if (estimate && standing !== 'unknown' && Math.abs(estimate.value) >= Math.abs(target.worst ?? 0))
      target.worst = rounded(estimate.value);
    target.status = target.outside > 0 ? 'not-met' : target.unknown > 0 ? 'unknown' : 'met';
  }
  if (!tariff || !report.tariff) return;
  tariff.coveredDays += report.tariff.coveredDays;
  addTo(tariff.withTrimtab, report.tariff.withTrimtab);
  addTo(tariff.withoutTrimtab, report.tariff.withoutTrimtab);
}

/** Totals over every meter, and the worst `limit` of them. */
export async function timeOfUseReport(
  source: Source,
  request: TimeOfUseRequest,
  limit: number,
): Promise<TimeOfUseReport> {
  const { period, batches } = await surveyMeters(source, request);
  const { profile = null, group = null, tariff } = request;
  const none = { within: 0, outside: 0, unknown: 0 };
  const report: TimeOfUseReport = {
    from: isoTime(period.fromMs),
    to: isoTime(period.toMs),
    profile,
    group,
    summary: { meters: 0, ...none, updates: 0, shifts: 0 },
    targets: TARGETS.map((target) => ({ ...target, status: 'unknown', ...none, worst: null })),
    tariff: tariff
      ? { given: tariff, coveredDays: 0, withTrimtab: noWrongBand(), withoutTrimtab: noWrongBand() }
      : null,
    assumptions: [...ASSUMPTIONS, ...(tariff ? TARIFF_ASSUMPTIONS : [])],
    meters: [],
    omitted: 0,
  };
  for await (const batch of batches) {
    for (const meter of batch) tally(report, meter);
    report.meters.push(...listedMeters(batch, request));
    report.omitted += report.meters.sort(worstFirst).splice(limit).length;
  }
  return report;
}
