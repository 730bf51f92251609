// The time-of-use report: which meters kept to their limits through a period. It is added up a batch at a time.
import {
  noWrongBand,
  scheduleOf,
  standingOfEstimate,
  type Period,
  type Tariff,
  type WrongBand,
} from '#calibration';
import { CAUSE_NAMES, CAUSES } from './causes.js';
import { judgeMeter, rounded, type JudgedMeter, type Limits } from './meter.js';
import type { Findings, MeterReport } from './schemas.js';
import { isoTime, type PackedSeries } from './series.js';
import { timelineOf } from './timeline.js';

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
  "Offsets are the meters' own readings against the gateways' reference. A lone reading that its neighbours refute is an outlier. A reading is usable if other readings agree with it.",
  'A meter counts as within its limits only if usable readings, at most 8 days apart, cover the period.',
  'Rates leave out shifts and steps. The rate limit applies to the worst 7 days of the period.',
  'A month is 30 days. If the readings cover only 14 to 30 days, their drift is scaled up to a month.',
  'Untrimmed offsets are estimates: the reading, less all that trims and shifts have done. Each trim is taken to have acted as written, and steps by others stay as they were.',
];
const TARIFF_ASSUMPTIONS = [
  'The tariff figures are estimates. The offset is taken to change evenly between usable readings; time with no readings is left out.',
  'Every meter draws the typical load, and follows the bands and summer time by its own clock.',
  "Without Trimtab, a meter would have kept its factory's trim. Where a head-end system sets the clocks anyway, the gain is overstated.",
];

/** What a report is about, and what it goes by. */
export interface Terms extends Period {
  zone: string;
  profile?: string;
  group?: string;
  tariff?: Tariff;
  /** By the profile's id. A profile that is not here goes by its present policy. */
  limits?: Record<number, Limits>;
}

export function judgeMeters(batch: readonly PackedSeries[], terms: Terms): JudgedMeter[] {
  const schedule = terms.tariff && scheduleOf(terms.tariff);
  return batch.map((series) =>
    judgeMeter(timelineOf(series), terms, schedule, terms.limits?.[series.record.profile.id]),
  );
}

const NONE = { within: 0, outside: 0, unknown: 0 };

export function noFindings({ fromMs, toMs, zone, profile, group, tariff }: Terms): Findings {
  return {
    from: isoTime(fromMs),
    to: isoTime(toMs),
    zone,
    profile: profile ?? null,
    group: group ?? null,
    summary: { meters: 0, ...NONE, updates: 0, shifts: 0 },
    limits: [],
    causes: [],
    targets: TARGETS.map((target) => ({ ...target, status: 'unknown', ...NONE, worst: null })),
    tariff: tariff
      ? { given: tariff, coveredDays: 0, withTrimtab: noWrongBand(), withoutTrimtab: noWrongBand() }
      : null,
    assumptions: [...ASSUMPTIONS, ...(tariff ? TARIFF_ASSUMPTIONS : [])],
  };
}

function addTo(total: WrongBand, more: WrongBand): void {
  for (const key of Object.keys(total) as (keyof WrongBand)[]) total[key] += more[key];
}

function addToLimits(
  { limits }: Findings,
  { profile, maxOffsetS, maxErrorSPerDay, standing }: MeterReport,
): void {
  let row = limits.find((each) => each.profile === profile);
  if (!row) {
    limits.push((row = { profile, maxOffsetS, maxErrorSPerDay, meters: 0, ...NONE }));
    limits.sort((a, b) => (a.profile < b.profile ? -1 : 1));
  }
  row.meters++;
  row[standing]++;
}

function addToCauses({ causes }: Findings, { cause, tariff }: MeterReport): void {
  if (cause === null) return;
  let row = causes.find((each) => each.cause === cause);
  if (!row) {
    causes.push((row = { cause, ...CAUSES[cause], meters: 0, money: null }));
    causes.sort((a, b) => CAUSE_NAMES.indexOf(a.cause) - CAUSE_NAMES.indexOf(b.cause));
  }
  row.meters++;
  if (tariff) row.money = (row.money ?? 0) + tariff.withTrimtab.money;
}

export function addMeter(findings: Findings, { report, figures, covered }: JudgedMeter): void {
  const { summary, targets, tariff } = findings;
  addToLimits(findings, report);
  addToCauses(findings, report);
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

export const STANDING_ORDER = { outside: 0, unknown: 1, within: 2 };
const shareOfLimit = (meter: MeterReport) =>
  Math.max(
    Math.abs(meter.worstOffsetMs ?? 0) / 1000 / meter.maxOffsetS,
    Math.abs(meter.worstRateSPerDay ?? 0) / meter.maxErrorSPerDay,
  );
export const worstFirst = (a: MeterReport, b: MeterReport) =>
  STANDING_ORDER[a.standing] - STANDING_ORDER[b.standing] || shareOfLimit(b) - shareOfLimit(a);
