// When a clock leaves `maxOffsetS`, and so by when somebody must set it. The sync plan lists devices by these times.
import { clamp, dailySettingMs, DAY_MS, triggers, type OffsetEstimate, type SyncRule } from '#calibration';
import {
  forecastRate,
  MS_PER_DAY_PER_PPM,
  onMains,
  syncOf,
  type ClockEstimate,
  type Outlook,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { limitMs } from './aim.js';
import { nameOffset } from './not-drift.js';
import type { ClockSituation } from './situation.js';

const { due: DUE } = CONTROLLER;

export const DUE_CAUSES = ['drift', 'unknown', 'time-scale', 'mains', 'stopped'] as const;
export type DueCause = (typeof DUE_CAUSES)[number];

/** The times are absent where they are unknown, and for a clock that a daily setting keeps inside. */
export interface Due {
  /** At the newest sample, without the reference's error and after any setting that has just been made. */
  offsetMs: number;
  sigmaMs: number;
  /** The rate at recent temperatures, if the forecast could go by it. */
  rateSPerDay?: number;
  rateSigmaSPerDay?: number;
  /** Absent for `drift`. */
  cause?: Exclude<DueCause, 'drift'>;
  outsideAtMs?: number;
  setByMs?: number;
  /** A head-end keeps the clock inside as long as it reads it. The times hold if nothing more is heard by this time. */
  keptUntilMs?: number;
}

type Offset = Pick<Due, 'offsetMs' | 'sigmaMs'>;

/** The time between the latest readings: their median, and a day until there are two. */
function readingGapMs({ readAtMs }: ClockEstimate): number {
  const gapsMs = readAtMs.slice(1).map((atMs, i) => atMs - readAtMs[i]!);
  return gapsMs.sort((a, b) => a - b)[gapsMs.length >> 1] ?? DAY_MS;
}

/** The rule that can be relied on to set the clock. A head-end that missed its last setting is not relied on. */
function ruleOf({ device }: ClockSituation, { offsets }: ClockEstimate): SyncRule {
  return offsets.lastMissed ? { when: 'never' } : syncOf(device).rule;
}

/** The filter learns of a setting only from later samples, and a clock that has just been set must not be set again. */
function afterSetting(rule: SyncRule, estimate: ClockEstimate, offset: Offset, msPerDay: number): Offset {
  const { atMs, offsets, offsetNoiseMs } = estimate;
  const [readMs, readAtMs] = [estimate.readingsMs.at(-1), estimate.readAtMs.at(-1)];
  if (readMs === undefined || readAtMs === undefined) return offset;
  if (readAtMs === atMs && triggers(rule, readMs)) {
    const moves = rule.when === 'after-reading' && rule.wholeSeconds;
    return { ...offset, offsetMs: moves ? offset.offsetMs - 1000 * Math.trunc(readMs / 1000) : 0 };
  }

  // One reading that departs is an outlier to the filter. If it lands where a setting would have left it, it is believed.
  const sinceDays = (readAtMs - offsets.lastInlierMs) / DAY_MS;
  const nearMs = DUE.setWithinMs + DUE.sigmas * offsetNoiseMs + Math.abs(msPerDay) * sinceDays;
  const offsetMs = readMs + (msPerDay * (atMs - readAtMs)) / DAY_MS;
  const wasSet = sinceDays > 0 && Math.abs(readMs) < nearMs && Math.abs(offsetMs) < Math.abs(offset.offsetMs);
  return wasSet ? { offsetMs, sigmaMs: Math.max(offset.sigmaMs, offsetNoiseMs) } : offset;
}

/** When a clock that is outside left. It is never put before the first sample, of which nothing earlier is known. */
function leftAtMs(estimate: ClockEstimate, offsetMs: number, mostMs: number, msPerDay: number): number {
  const { bornMs, atMs, offsets } = estimate;
  const side = Math.sign(offsetMs);
  const timesMs = [...estimate.readAtMs.filter((readAtMs) => readAtMs <= offsets.lastInlierMs), atMs];
  const believedMs = [...estimate.readingsMs.slice(0, timesMs.length - 1), offsetMs];
  const beyondMs = believedMs.map((ms) => side * ms - mostMs);
  const inside = beyondMs.findLastIndex((ms) => ms <= 0);
  if (inside >= 0) {
    const share = beyondMs[inside]! / (beyondMs[inside]! - beyondMs[inside + 1]!);
    return timesMs[inside]! + share * (timesMs[inside + 1]! - timesMs[inside]!);
  }
  const earliestMs = Math.max(bornMs, offsets.lastSetMs || bornMs, offsets.steps.at(-1)?.toMs ?? bornMs);
  const outsideDays = side * msPerDay > 0 ? beyondMs[0]! / Math.abs(msPerDay) : Infinity;
  return clamp(timesMs[0]! - outsideDays * DAY_MS, earliestMs, timesMs[0]!);
}

const NO_GAIN: Offset = { offsetMs: 0, sigmaMs: 0 };

/** The share of an interval after which a room that shrinks evenly in it is used up. */
const shareUntilNone = (fromMs: number, toMs: number) => fromMs / Math.max(0, fromMs - toMs);

/** Gives the time that an offset takes to come within `sigmas` of a bound, under the trim in force and the coming weather. */
function forecaster(outlook: Outlook) {
  const { doubtPpm, blind, blindWalkPpm } = outlook.estimate;
  const gains: Offset[] = [];
  const gainIn = (days: number): Offset => {
    const { ppm, sigmaPpm } = forecastRate(outlook, days);
    const snapPpm = blind ? DUE.snap.ppm * Math.min(1, DUE.snap.days / days) : 0;
    const allPpm = Math.hypot(sigmaPpm, doubtPpm, blindWalkPpm * Math.sqrt(days / 3), snapPpm);
    return { offsetMs: ppm * days * MS_PER_DAY_PER_PPM, sigmaMs: allPpm * days * MS_PER_DAY_PER_PPM };
  };

  return (from: Offset, boundMs: number, sigmas = 0): number => {
    const roomMs = (side: number, gain: Offset) =>
      boundMs -
      side * (from.offsetMs + gain.offsetMs) -
      (sigmas && sigmas * Math.hypot(from.sigmaMs, gain.sigmaMs));
    let beforeDays = 0;
    let aheadMs = roomMs(1, NO_GAIN);
    let behindMs = roomMs(-1, NO_GAIN);
    if (Math.min(aheadMs, behindMs) <= 0) return 0;
    let reachedDays = Infinity;
    for (let i = 0; i < DUE.forecastDays.length; i++) {
      const days = DUE.forecastDays[i]!;
      const gain = (gains[i] ??= gainIn(days));
      const nextAheadMs = roomMs(1, gain);
      const nextBehindMs = roomMs(-1, gain);
      const share = Math.min(shareUntilNone(aheadMs, nextAheadMs), shareUntilNone(behindMs, nextBehindMs));
      reachedDays = beforeDays + share * (days - beforeDays);
      if (reachedDays <= days) break;
      beforeDays = days;
      aheadMs = nextAheadMs;
      behindMs = nextBehindMs;
    }
    return Math.min(reachedDays, DUE.neverDays) * DAY_MS;
  };
}

/** The first setting that the rule makes after `fromMs`. `msUntil` gives how long the clock then takes to reach an offset. */
function nextSettingMs(
  rule: SyncRule,
  estimate: ClockEstimate,
  fromMs: number,
  msUntil: (boundMs: number) => number,
): number {
  if (rule.when !== 'after-reading') return dailySettingMs(rule, fromMs, fromMs + DAY_MS + 1) ?? Infinity;
  const [lastMs, gapMs] = [estimate.readAtMs.at(-1) ?? estimate.atMs, readingGapMs(estimate)];
  const overMs = fromMs + Math.max(1, msUntil(1000 * rule.overS));
  return lastMs + Math.ceil((overMs - lastMs) / gapMs) * gapMs;
}

/** The times of a clock that is inside, and whose rate is known. */
function timesAhead(rule: SyncRule, outlook: Outlook, offset: Offset, mostMs: number): Partial<Due> {
  const { estimate } = outlook;
  const msUntil = forecaster(outlook);
  const courseFrom = (fromMs: number, from: Offset) => ({
    times: {
      outsideAtMs: Math.round(fromMs + msUntil(from, mostMs)),
      setByMs: Math.round(fromMs + msUntil(from, mostMs, DUE.sigmas)),
    },
    setAtMs: nextSettingMs(rule, estimate, fromMs, (boundMs) => msUntil(from, boundMs)),
  });

  const now = courseFrom(estimate.atMs, offset);
  if (now.times.outsideAtMs <= now.setAtMs) return now.times;
  // The head-end comes in time. A fast clock may still leave between that setting and the next.
  const next = courseFrom(now.setAtMs, { ...offset, offsetMs: 0 });
  if (next.times.outsideAtMs <= next.setAtMs) return next.times;
  if (rule.when === 'daily') return {};
  const silenceMs = Math.max(readingGapMs(estimate), estimate.contactDays * DAY_MS);
  return { ...now.times, keptUntilMs: Math.round(estimate.atMs + DUE.lostSilences * silenceMs) };
}

export function dueOf(
  situation: ClockSituation,
  outlook: Outlook,
  estimated: OffsetEstimate,
  { rateSPerDay, rateSigmaSPerDay }: Pick<Due, 'rateSPerDay' | 'rateSigmaSPerDay'>,
): Due {
  const { device, policy } = situation;
  const { estimate } = outlook;
  const { foreignMs = 0, unclear = false } = situation.reference ?? {};
  const own = { offsetMs: estimated.offsetMs - foreignMs, sigmaMs: estimated.sigmaMs };
  const since = (atMs: number) => ({ outsideAtMs: Math.round(atMs), setByMs: Math.round(atMs) });
  if (estimate.stoppedMs !== undefined) return { ...own, cause: 'stopped', ...since(estimate.stoppedMs) };

  const [mostMs, rule] = [limitMs(policy), ruleOf(situation, estimate)];
  const hasRate = rateSPerDay !== undefined && !onMains(device);
  const msPerDay = hasRate ? 1000 * rateSPerDay : 0;
  const offset = afterSetting(rule, estimate, own, msPerDay);
  const { offsetMs, sigmaMs } = offset;
  const known: Due = hasRate ? { offsetMs, sigmaMs, rateSPerDay, rateSigmaSPerDay } : { offsetMs, sigmaMs };
  if (Math.abs(offset.offsetMs) <= mostMs)
    return hasRate ? Object.assign(known, timesAhead(rule, outlook, offset, mostMs)) : known;

  // A clock must not be set from a reference that may be the one at fault.
  if (unclear) return known;
  const left = Object.assign(known, since(leftAtMs(estimate, offset.offsetMs, mostMs, msPerDay)));
  if (foreignMs === 0 && nameOffset(outlook, device.rtc)) return { ...left, cause: 'time-scale' };
  return hasRate ? left : { ...left, cause: onMains(device) ? 'mains' : 'unknown' };
}
