import {
  cleanIntervals,
  DAY_MS,
  daysOf,
  firstHole,
  isIn,
  loneExcess,
  meanRate,
  offsetLines,
  PER_PPM,
  standingOfEstimate,
  temperatureCoefficient,
  unseenExcess,
  wasOutside,
  worstRate,
  wrongBand,
  type Estimate,
  type Period,
  type Schedule,
  type Track,
} from '#calibration';
import { knownTrimPpm } from '#devices';
import { clockDevice, hardwareOf, tookEffect } from '#control';
import { CAUSES, causeOfOffset, type Cause } from './causes.js';
import type { MeterReport, TimeOfUseReport } from './schemas.js';
import { isoTime } from './series.js';
import type { Timeline } from './timeline.js';

const WEEK_DAYS = 7;
const MONTH = { days: 30, leastDays: 14 };
/** The share of the period through which the rate must have been measured. */
const LEAST_RATE_SHARE = 0.5;

export type Limits = Pick<MeterReport, 'maxOffsetS' | 'maxErrorSPerDay'>;

/** Why a meter is not within its limits. */
interface Fault {
  cause: Cause;
  reason: string;
}

const RATE_UNKNOWN: Fault = {
  cause: 'uncertain-rate',
  reason: 'The readings are too few or too noisy to tell whether the rate kept to its limit.',
};

export interface JudgedMeter {
  report: MeterReport;
  /** The figure that each of AN-949's targets is about. */
  figures: Record<TimeOfUseReport['targets'][number]['name'], Estimate | undefined>;
  /** Whether the readings cover the period. A meter with a hole can miss a target, but not meet it. */
  covered: boolean;
}

export const rounded = (value: number, digits = 3) => Number(value.toFixed(digits)) + 0;
export const figure = (value: number | null | undefined) => (value == null ? null : rounded(value));

function largest<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item | undefined {
  return items.reduce<Item | undefined>(
    (best, item) => (best === undefined || Math.abs(valueOf(item)) > Math.abs(valueOf(best)) ? item : best),
    undefined,
  );
}

const seconds = (ms: number) => `${rounded(ms / 1000)} s`;

/** Why the readings say too little of the period, if they do. */
function lackOf(track: Track, period: Period, limitMs: number): Fault | undefined {
  if (!track.readings.some(({ atMs, trust }) => trust === 'inlier' && isIn(period, atMs)))
    return { cause: 'no-readings', reason: 'No usable reading in the period.' };
  const intervals = cleanIntervals(track, period);
  const hole = firstHole(track, period, limitMs, meanRate(intervals, track.noiseMs)?.value ?? 0);
  if (hole)
    return {
      cause: 'gaps',
      reason: `No usable reading from ${isoTime(hole.fromMs)} to ${isoTime(hole.toMs)}.`,
    };
  if (daysOf(intervals) * DAY_MS < LEAST_RATE_SHARE * (period.toMs - period.fromMs))
    return { cause: 'gaps', reason: 'Its rate was measured through less than half of the period.' };
  return undefined;
}

/** Why the offset may have been beyond its limit, though no inlier was. */
function doubtOf(track: Track, period: Period, limitMs: number): string | undefined {
  const lone = loneExcess(track, period, limitMs);
  if (lone)
    return `No other reading confirms or refutes the reading of ${seconds(lone.offsetMs)} at ${isoTime(lone.atMs)}.`;
  const unseen = unseenExcess(track, period, limitMs);
  return (
    unseen &&
    `No reading shows it, but the offset at ${isoTime(unseen.atMs)} works out at ${seconds(unseen.offsetMs)}.`
  );
}

function tariffEffect(
  { record, track, firstAtMs }: Timeline,
  period: Period,
  schedule: Schedule,
): MeterReport['tariff'] {
  const lines = offsetLines(track, period, false);
  // Without the service, the factory's trim would have stayed in force.
  const found = hardwareOf(record).map(({ record: hardware, fromMs }) => ({
    fromMs,
    sinceMs: hardware.state.summary?.sinceMs ?? Math.max(firstAtMs, fromMs),
    ppm: knownTrimPpm(clockDevice(hardware)) ?? 0,
  }));
  const factoryMs = (atMs: number) => {
    const { ppm, sinceMs } = found.findLast(({ fromMs }) => fromMs <= atMs)!;
    return ppm * PER_PPM * (atMs - sinceMs);
  };
  const without = offsetLines(track, period, true).map((line) => ({
    ...line,
    fromOffsetMs: line.fromOffsetMs + factoryMs(line.fromMs),
    toOffsetMs: line.toOffsetMs + factoryMs(line.toMs),
  }));
  return {
    coveredDays: lines.reduce((sum, { fromMs, toMs }) => sum + (toMs - fromMs), 0) / DAY_MS,
    withTrimtab: wrongBand(schedule, lines),
    withoutTrimtab: wrongBand(schedule, without),
  };
}

function appliedIn(
  { record }: Timeline,
  { fromMs, toMs }: Period,
): Pick<MeterReport, 'updates' | 'shifts' | 'shiftedMs'> {
  const applied = record.updates.filter(
    (update) => tookEffect(update) && update.latestAtMs! >= fromMs && update.latestAtMs! < toMs,
  );
  const shiftsMs = applied.map(({ shiftMs }) => shiftMs).filter((shiftMs) => shiftMs !== 0);
  return {
    updates: applied.length,
    shifts: shiftsMs.length,
    shiftedMs: shiftsMs.reduce((sum, shiftMs) => sum + shiftMs, 0),
  };
}

export function judgeMeter(
  timeline: Timeline,
  period: Period,
  schedule: Schedule | undefined,
  limits: Limits = timeline.record.profile.settings.policy,
): JudgedMeter {
  const { record, track } = timeline;
  const { maxOffsetS, maxErrorSPerDay } = limits;
  const readings = track.readings.filter(({ atMs }) => isIn(period, atMs));
  const inliers = readings.filter(({ trust }) => trust === 'inlier');

  const intervals = cleanIntervals(track, period);
  const rate = meanRate(intervals, track.noiseMs);
  const weekRate = worstRate(intervals, WEEK_DAYS, track.noiseMs);
  const monthRate =
    daysOf(intervals) >= MONTH.leastDays ? worstRate(intervals, MONTH.days, track.noiseMs) : undefined;
  const month = monthRate && { value: MONTH.days * monthRate.value, sigma: MONTH.days * monthRate.sigma };
  const temperature = temperatureCoefficient(intervals);

  const limitMs = 1000 * maxOffsetS;
  const isOffsetOut = wasOutside(track, period, limitMs);
  const rateStanding = standingOfEstimate(weekRate, maxErrorSPerDay);
  const breaches = [
    isOffsetOut && `Offset beyond ${maxOffsetS} s.`,
    rateStanding === 'outside' && `Rate beyond ${maxErrorSPerDay} s/day.`,
  ].filter(Boolean);
  const lack = lackOf(track, period, limitMs);

  // An erratic clock is outside on readings that nothing confirms, and then those are what there is to show.
  const isErratic = isOffsetOut && inliers.every(({ offsetMs }) => Math.abs(offsetMs) <= limitMs);
  const shown = isErratic ? readings.filter(({ trust }) => trust !== 'outlier') : inliers;
  const worst = largest(shown, ({ offsetMs }) => offsetMs);

  function faultOf(): Fault | undefined {
    const reason = breaches.join(' ');
    if (isOffsetOut) return { cause: isErratic ? 'erratic' : causeOfOffset(track, worst!, limitMs), reason };
    if (reason) return { cause: 'rate', reason };
    const doubt = doubtOf(track, period, limitMs);
    if (doubt) return { cause: 'unconfirmed', reason: doubt };
    return lack ?? (rateStanding === 'unknown' ? RATE_UNKNOWN : undefined);
  }
  const { cause = null, reason = null } = faultOf() ?? {};
  const untrimmed = largest(
    shown.map(({ offsetMs, ownMs }) => offsetMs - ownMs),
    (offsetMs) => offsetMs,
  );
  const report: MeterReport = {
    device: record.device.name,
    profile: record.profile.name,
    group: record.device.groupName,
    standing: cause ? CAUSES[cause].standing : 'within',
    reason,
    cause,
    maxOffsetS,
    maxErrorSPerDay,
    readings: readings.length,
    strays: readings.length - shown.length,
    worstOffsetMs: figure(worst?.offsetMs),
    worstOffsetAt: worst ? isoTime(worst.atMs) : null,
    rateSPerDay: figure(rate?.value),
    worstRateSPerDay: figure(weekRate?.value),
    worstRateSigmaSPerDay: figure(weekRate?.sigma),
    sPerDayPerC: figure(temperature?.value),
    worstSPerMonth: figure(month?.value),
    ...appliedIn(timeline, period),
    untrimmedWorstOffsetMs: untrimmed === undefined ? null : rounded(untrimmed, 0),
    tariff: schedule ? tariffEffect(timeline, period, schedule) : null,
  };
  return { report, figures: { rate, temperature, month }, covered: lack === undefined };
}
