import {
  distrustTrim,
  ESTIMATOR,
  PER_PPM,
  type CrystalHistory,
  type TrimEffect,
  type TrimsBetween,
} from '#calibration';
import { followsTemperature, leavesTrim, sectionCorrection, type PpmByTemperature } from '../rtc/index.js';
import { builtInPpm, knownTrimPpm } from './management.js';
import type { Remembered } from './memory.js';
import type { ClockDevice, ClockSample, TrimEvent } from './types.js';

const { ack: ACK, trimError: TRIM_ERROR } = ESTIMATOR.crystal;

/** What an update does to the rate, by temperature on the fit scale; without one, the trim as found. */
export function correctionOf(device: ClockDevice, event: TrimEvent | undefined): PpmByTemperature {
  if (!event || leavesTrim(event.rtc)) {
    const [foundPpm, builtIn] = [knownTrimPpm(device) ?? 0, builtInPpm(device, 'replaced')];
    return builtIn ? (tempC) => foundPpm + builtIn(tempC) : () => foundPpm;
  }
  const correctionPpm = sectionCorrection(event.rtc);
  const { toFirmwareC } = event;
  return toFirmwareC ? (tempC) => correctionPpm(toFirmwareC(tempC)) : correctionPpm;
}

export const eventInForce = (events: readonly TrimEvent[]) => events.findLast(({ applied }) => applied);

/** The first update that changed the trim: one of `events`, or the one that was remembered if that is older than they. */
export function firstWriteOf(
  events: readonly TrimEvent[],
  remembered: Remembered['firstWrite'],
): Remembered['firstWrite'] {
  const first = events.find(({ applied, rtc }) => applied && !leavesTrim(rtc));
  const isOlder = remembered && remembered.version < (first?.version ?? Infinity);
  return isOlder ? remembered : first && { version: first.version, atMs: first.earliestMs };
}

/** A verified shift says nothing of how firmware writes a trim. */
export const hasVerifiedTrim = (events: readonly TrimEvent[]) =>
  events.some(({ verdict, rtc }) => verdict === 'verified' && !leavesTrim(rtc));

export const isUntrusted = (event: TrimEvent) => event.mismatched || event.verdict === 'ineffective';

/**
 * The hypotheses try only the newest update in doubt. If an older update is in force instead, every reading errs
 * alike. The error allowed for therefore grows with time, so that many readings say no more than the first few.
 */
const growth = (forMs: number) => Math.min(1 + forMs / TRIM_ERROR.growsMs, TRIM_ERROR.mostGrowthRatio);

/** An update, and the time from which it may have been in force whatever its ack says. */
type Timed = TrimEvent & { possibleFromMs: number };

function timed(event: TrimEvent, samples: readonly ClockSample[]): Timed {
  const { version, earliestMs, latestMs, pulledMs = Infinity } = event;
  const fromMs = Math.max(pulledMs, earliestMs - ACK.latestMs);
  if (earliestMs !== latestMs || fromMs >= earliestMs) return { possibleFromMs: earliestMs, ...event };
  const meanwhile = samples.filter(({ atMs }) => atMs > fromMs && atMs <= earliestMs);
  const stillOlderMs =
    meanwhile.findLast(({ configVersion = Infinity }) => configVersion < version)?.atMs ?? fromMs;
  const readSince = meanwhile.some(({ atMs, offsetMs }) => atMs > stillOlderMs && offsetMs !== undefined);
  return { possibleFromMs: readSince ? stillOlderMs : earliestMs, ...event };
}

/** A stretch of time through which the same is known of the trim. */
interface Period {
  fromMs: number;
  certain: PpmByTemperature;
  /** The newest update in doubt, and those in doubt before it, each with the time at which it was overtaken. */
  pending: PpmByTemperature | undefined;
  overtaken: { trim: PpmByTemperature; sinceMs: number }[];
  /** A newer update that may already have been in force, although its ack gives a later time. */
  denied: PpmByTemperature | undefined;
  compensated: boolean;
  unknown: boolean;
}

function periodsOf(device: ClockDevice, events: readonly Timed[]): Period[] {
  const added = builtInPpm(device, 'adds');
  const trimOf = (event: Timed | undefined): PpmByTemperature => {
    const correction = correctionOf(device, event);
    return added ? (tempC) => correction(tempC) + added(tempC) : correction;
  };
  const times = new Set([-Infinity]);
  for (const { possibleFromMs, latestMs } of events) times.add(possibleFromMs).add(latestMs);
  return [...times]
    .filter((atMs) => atMs < Infinity)
    .sort((a, b) => a - b)
    .map((fromMs) => {
      const index = events.findLastIndex(({ applied, latestMs }) => applied && latestMs <= fromMs);
      const certain = events[index];
      const possible = events.filter(
        ({ possibleFromMs, latestMs }, i) => i > index && possibleFromMs <= fromMs && fromMs < latestMs,
      );
      const doubted = possible.filter(({ earliestMs }) => earliestMs <= fromMs);
      const pending = doubted.at(-1);
      const denied = possible.findLast(({ earliestMs }) => fromMs < earliestMs);
      return {
        fromMs,
        certain: trimOf(certain),
        pending: pending && trimOf(pending),
        overtaken: doubted
          .slice(1)
          .map(({ earliestMs }, i) => ({ trim: trimOf(doubted[i]), sinceMs: earliestMs })),
        denied: denied && trimOf(denied),
        compensated: certain !== undefined && followsTemperature(certain.rtc),
        unknown: [certain, possible.at(-1)].some((event) => event && isUntrusted(event)),
      };
    });
}

/** By the trapezoid rule, where `half` is half of what 1 ppm gains in the time. */
const gainMs = (trim: PpmByTemperature, half: number, fromC: number, toC: number) =>
  half * (trim(fromC) + trim(toC));

/** What the updates did to the clock between any two of the samples. */
export function trimsBetween(
  device: ClockDevice,
  events: readonly TrimEvent[],
  samples: readonly ClockSample[],
): TrimsBetween {
  const updates = events.map((event) => timed(event, samples));
  const periods = periodsOf(device, updates);
  // A shift can be taken out exactly if it is known which offsets were read before it and which after.
  const shifts = updates
    .filter(({ shiftMs }) => shiftMs !== 0)
    .map(({ shiftMs, applied, possibleFromMs, earliestMs, latestMs }) => {
      const between = ({ atMs, offsetMs }: ClockSample) =>
        offsetMs !== undefined && atMs > earliestMs && atMs < latestMs;
      return {
        shiftMs,
        possibleFromMs,
        earliestMs,
        latestMs,
        exact: applied && (earliestMs === latestMs || !samples.some(between)),
      };
    });

  return (fromMs, toMs, fromC, toC) => {
    // This runs for every sample, so it makes no closure and no list.
    const effect: TrimEffect = {
      gainedMs: 0,
      shiftedMs: 0,
      pendingMs: 0,
      doubtMs: 0,
      doubtEnds: false,
      shiftInDoubt: false,
      trimUnknown: false,
      compensated: true,
    };
    for (const { latestMs } of updates) effect.doubtEnds ||= fromMs <= latestMs && latestMs < toMs;
    for (let i = periods.length - 1, endMs = toMs; endMs > fromMs; i--) {
      const period = periods[i]!;
      if (period.fromMs >= endMs) continue;
      const startMs = Math.max(fromMs, period.fromMs);
      const half = ((endMs - startMs) * PER_PPM) / 2;
      const certainMs = gainMs(period.certain, half, fromC, toC);
      const newestMs = period.pending ? gainMs(period.pending, half, fromC, toC) : certainMs;
      effect.gainedMs += certainMs;
      effect.pendingMs += newestMs - certainMs;
      let overtakenMs = 0;
      for (const { trim, sinceMs } of period.overtaken) {
        const apartMs = Math.abs(gainMs(trim, half, fromC, toC) - newestMs);
        overtakenMs = Math.max(overtakenMs, (growth(startMs - sinceMs) * apartMs) / 2);
      }
      effect.doubtMs += overtakenMs;
      const deniedMs = period.denied ? Math.abs(gainMs(period.denied, half, fromC, toC) - newestMs) : 0;
      if (deniedMs > 2 * half * ACK.trustedPpm) effect.doubtMs += deniedMs;
      effect.trimUnknown ||= period.unknown;
      effect.compensated &&= period.compensated;
      endMs = startMs;
    }
    for (const { shiftMs, possibleFromMs, earliestMs, latestMs, exact } of shifts) {
      if (possibleFromMs >= toMs || latestMs < fromMs) continue;
      if (exact && earliestMs >= fromMs && earliestMs < toMs) effect.shiftedMs += shiftMs;
      if (possibleFromMs < earliestMs || (!exact && latestMs > fromMs)) effect.shiftInDoubt = true;
    }
    effect.gainedMs += effect.shiftedMs;
    return effect;
  };
}

/** Keeps the time under ineffective updates or a drifting reference out of the fit, also where that came to light later. */
export function distrustSpans(
  history: CrystalHistory,
  device: ClockDevice,
  events: readonly TrimEvent[],
): void {
  for (const { fromMs, toMs } of device.referenceDrifts ?? []) distrustTrim(history, fromMs, toMs);
  events.forEach((event, index) => {
    if (event.verdict !== 'ineffective') return;
    const next = events.slice(index + 1).find(({ applied }) => applied);
    distrustTrim(history, event.earliestMs, next?.latestMs ?? Infinity);
  });
}
