import { ESTIMATOR } from '../tuning.js';
import { DAY_MS, HOUR_MS } from '../units.js';
import {
  PER_PPM,
  ROOM_C,
  scaled,
  sheetErrorPpm,
  sheetSlopePpmPerC,
  type CrystalSetup,
  type CrystalSheet,
} from './model.js';
import {
  BLIND,
  DOUBT_ENDS,
  emptySpan,
  EXACT_STEP,
  RESET,
  SHIFT_IN_DOUBT,
  TRIM_UNKNOWN,
  type Epoch,
  type Span,
} from './span.js';
import { dailySettingMs, triggers } from './sync.js';
import { readThermometer, type Thermometer } from './temperatures.js';
import { carried, track, type Tracker } from './tracker.js';

const {
  gap: GAP,
  gapSlope: GAP_SLOPE,
  trimError: TRIM_ERROR,
  glitch: GLITCH,
  blind: BLINDNESS,
} = ESTIMATOR.crystal;
const BLIND_AFTER_MS = BLINDNESS.afterMs;

export interface CrystalSample {
  atMs: number;
  /** Absent where the sensor was silent or at fault. */
  tempC?: number;
  /** The sensor gave a value that was refused. Firmware still picks its table's entry by it. */
  sensorFault?: boolean;
  offsetMs?: number;
  /** The offset is already corrected for the round trip, but is uncertain by up to half of it. */
  roundTripMs?: number;
  errorPpm?: number;
  stepMs?: number;
  stepIsExact?: boolean;
  clockReset?: boolean;
}

/** What our updates did to the clock from one sample to the next. */
export interface TrimEffect {
  /** Trim and shifts together, as far as they are certain. */
  gainedMs: number;
  shiftedMs: number;
  /** What the newest update in doubt adds to `gainedMs`, if that update is in force. */
  pendingMs: number;
  /** The possible error of both figures, because yet another update may have been in force. */
  doubtMs: number;
  doubtEnds: boolean;
  shiftInDoubt: boolean;
  trimUnknown: boolean;
  /** Whether the trim follows the temperature. */
  compensated: boolean;
}

export type TrimsBetween = (fromMs: number, toMs: number, fromC: number, toC: number) => TrimEffect;

/** A sample, with the span since the one before. An offset that the tracker has not passed is left out. */
export interface Increment {
  sample: CrystalSample;
  elapsedMs: number;
  span: Span;
  thermometer: Thermometer;
  tracker: Tracker | undefined;
  /** Where trims, steps and the data sheet's curve would have taken the offset since the first increment. */
  expectedMs: number;
}

/** How far the mean temperature between two readings may lie from the mean of the two. */
function gapSigmaC(gapMs: number, changeC: number): number {
  const hours = gapMs / HOUR_MS;
  const quickC = GAP.leastC + GAP.perHourC * hours;
  return (
    Math.min(quickC, GAP.dailyC + hours / GAP.hoursPerC, GAP.mostC) + GAP.changeShare * Math.abs(changeC)
  );
}

function gapSigmaPpm(sheet: CrystalSheet, tempC: number, sigmaC: number, compensated: boolean): number {
  const slope =
    Math.abs(sheetSlopePpmPerC(sheet, tempC)) +
    Math.abs(sheet.curvaturePpmPerC2) * (GAP_SLOPE.turnoverC + sigmaC);
  return slope * sigmaC * (compensated ? GAP_SLOPE.tableShare : 1);
}

/** The span from `fromMs` to a sample, by the trapezoid rule, given the thermometer at the sample before and at this one. */
function spanOf(
  fromMs: number,
  sample: CrystalSample,
  before: Thermometer,
  after: Thermometer,
  trims: TrimsBetween,
  sheet: CrystalSheet,
): Span {
  const durationMs = sample.atMs - fromMs;
  const toC = after.tempC;
  const fromC = before.ageMs < Infinity ? before.tempC : toC;
  const blind = after.ageMs > BLIND_AFTER_MS && durationMs > 0;
  const trim = trims(fromMs, sample.atMs, fromC, toC);
  const half = (durationMs * PER_PPM) / 2;
  const a = scaled(fromC);
  const b = scaled(toC);
  // A blind device's weather goes into the walk. Only its day-to-day part is noise on the offset.
  const weatherMs = blind || before.ageMs === Infinity ? DAY_MS : before.ageMs + durationMs;
  const sigmaPpm = gapSigmaPpm(sheet, (fromC + toC) / 2, gapSigmaC(weatherMs, toC - fromC), trim.compensated);
  const failed = sample.sensorFault === true && durationMs > 0 && after.ageMs > GLITCH.lastsMs;
  // The walk holds the weather only through whole epochs. Before those and after them, any weather may have passed unseen.
  const unseenMs = before.ageMs > BLIND_AFTER_MS && before.ageMs < Infinity && after.ageMs === 0 ? DAY_MS : 0;
  const unseenMs2 = unseenMs ** 2 + (failed && !blind ? 2 * durationMs * after.ageMs : 0);

  const span = emptySpan();
  span.u1 = half * (a + b);
  span.u2 = half * (a * a + b * b);
  span.u3 = half * (a * a * a + b * b * b);
  span.ownMs = trim.gainedMs;
  span.trimMs = trim.gainedMs - trim.shiftedMs;
  span.pendingMs = trim.pendingMs;
  span.announcedMs = sample.stepMs ?? 0;
  span.varianceMs2 = (sigmaPpm * PER_PPM) ** 2 * durationMs * Math.max(weatherMs, durationMs);
  span.varianceMs2 += (BLINDNESS.changePpm * PER_PPM) ** 2 * unseenMs2;
  if (trim.doubtMs > 0)
    span.varianceMs2 += trim.doubtMs ** 2 * Math.max(1, TRIM_ERROR.persistsMs / durationMs);
  if (after.ageMs === 0) span.lowC = span.highC = toC;
  span.flags =
    (sample.clockReset ? RESET : 0) |
    (sample.stepIsExact && sample.stepMs ? EXACT_STEP : 0) |
    (trim.shiftInDoubt ? SHIFT_IN_DOUBT : 0) |
    (trim.doubtEnds ? DOUBT_ENDS : 0) |
    (trim.trimUnknown || (failed && trim.compensated) ? TRIM_UNKNOWN : 0) |
    (blind ? BLIND : 0);
  return span;
}

/** What trims, steps and the data sheet's curve add to the offset in a span. */
function expectedGainMs(
  span: Span,
  durationMs: number,
  before: Thermometer,
  after: Thermometer,
  sheet: CrystalSheet,
): number {
  const fromC = before.ageMs < Infinity ? before.tempC : after.tempC;
  const half = (durationMs * PER_PPM) / 2;
  return (
    span.ownMs + span.announcedMs + half * (sheetErrorPpm(sheet, fromC) + sheetErrorPpm(sheet, after.tempC))
  );
}

/** Integrates temperature and trims from each sample to the next, starting at `from`. */
export function integrate(
  from: Epoch | undefined,
  samples: readonly CrystalSample[],
  trims: TrimsBetween,
  { sheet, resolutionMs, sync: { rule } }: CrystalSetup,
): Increment[] {
  let atMs = from?.atMs ?? samples[0]?.atMs ?? 0;
  let thermometer = from?.thermometer ?? { tempC: ROOM_C, ageMs: Infinity, jitterC: 0 };
  let tracker = from?.tracker;
  let expectedMs = 0;

  const increments: Increment[] = [];
  for (let index = 0; index < samples.length; index++) {
    let sample = samples[index]!;
    const elapsedMs = sample.atMs - atMs;
    const before = thermometer;
    thermometer = readThermometer(before, elapsedMs, samples, index);
    const span = spanOf(atMs, sample, before, thermometer, trims, sheet);
    const gainMs = expectedGainMs(span, elapsedMs, before, thermometer, sheet);
    const setMs = dailySettingMs(rule, atMs, sample.atMs);
    if (setMs !== undefined)
      span.tail = { ...spanOf(setMs, sample, before, thermometer, trims, sheet), fromMs: setMs };

    if (tracker) {
      const wasSet =
        span.tail !== undefined || sample.clockReset === true || triggers(rule, tracker.offsetMs);
      tracker = carried(tracker, wasSet ? NaN : gainMs);
    }
    const { offsetMs } = sample;
    if (offsetMs !== undefined) {
      const tracked = track(tracker, { atMs: sample.atMs, offsetMs }, resolutionMs, triggers(rule, offsetMs));
      tracker = tracked.tracker;
      span.measuredMs = tracked.step?.stepMs ?? 0;
      span.varianceMs2 += tracked.step?.varianceMs2 ?? 0;
      if (!tracked.passes) sample = { ...sample, offsetMs: undefined };
    }
    expectedMs += gainMs + span.measuredMs;
    atMs = sample.atMs;
    increments.push({ sample, elapsedMs, span, thermometer, tracker, expectedMs });
  }
  return increments;
}
