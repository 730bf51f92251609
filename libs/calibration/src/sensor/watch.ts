import { ESTIMATOR } from '../tuning.js';
import { clamp, HOUR_MS } from '../units.js';

const { jump: JUMP, stuck: STUCK, episode: EPISODE, reference: REFERENCE } = ESTIMATOR.sensor;

const { abs, fround, max, min, sign } = Math;

const SENSOR_FAULTS = ['rail', 'sentinel', 'stuck', 'jump'] as const;
export type SensorFault = (typeof SENSOR_FAULTS)[number];

/** A reading that could be true, taken by itself. */
interface WatchedReading {
  atMs: number;
  /** The code or temperature as it was reported. */
  raw: number;
  tempC: number;
  /** NaN without a reference. */
  refC: number;
  /** Instruments are attached, so the unit may well be in a chamber. */
  onBench: boolean;
  /** One step of `raw`, where that is a code; NaN for a temperature, which firmware may have rounded. */
  codeStepC: number;
}

/** Readings from `fromMs` until just before `toMs` were false. */
export interface FaultSpan {
  fromMs: number;
  toMs: number;
}

/**
 * All that is remembered to judge the next reading. It is stored in the order of these fields: times, which end in
 * Ms, in double precision, and the rest in single.
 */
export function newSensorWatch() {
  return {
    acceptedMs: -Infinity,
    acceptedC: NaN,
    /** Reading minus reference, when the two last came together. */
    gapC: NaN,
    previousC: NaN,

    readings: 0,
    lowC: Infinity,
    highC: -Infinity,
    resolutionC: Infinity,
    largestStepC: 0,
    direction: 0,
    turns: 0,
    longestRepeats: 0,

    /** The run of identical readings that the last one belongs to. */
    raw: NaN,
    flatMs: -Infinity,
    flatC: NaN,
    flatRefC: NaN,
    repeats: 0,
    leftBehind: 0,
    contradictions: 0,
    stuck: 0,

    /** When the jump that is now in doubt was made. */
    jumpMs: Infinity,
    refuted: 0,

    /** The present episode of faults: the latest, as an index of `SENSOR_FAULTS`, and their number. */
    fault: 0,
    faults: 0,
    firstFaultMs: Infinity,
    lastFaultMs: -Infinity,
    validSince: 0,
  };
}

export type SensorWatch = ReturnType<typeof newSensorWatch>;

export function recordSensorFault(watch: SensorWatch, fault: SensorFault, atMs: number): void {
  if (watch.faults === 0) watch.firstFaultMs = atMs;
  watch.fault = SENSOR_FAULTS.indexOf(fault);
  watch.faults = min(watch.faults + 1, EPISODE.faults);
  watch.lastFaultMs = atMs;
  watch.validSince = 0;
}

/** How far the reading should have moved since it last did, by the reference or else by the supply. */
function unfollowedC(watch: SensorWatch, { tempC, refC }: WatchedReading): number {
  return abs((refC - watch.flatRefC || 0) - (tempC - watch.flatC));
}

function restsTooLong(watch: SensorWatch, { atMs, codeStepC }: WatchedReading): boolean {
  if (watch.repeats < max(STUCK.repeats, STUCK.timesLongest * watch.longestRepeats)) return false;
  const restMs = atMs - watch.flatMs;
  if (codeStepC <= STUCK.fineCodeC && restMs >= STUCK.fineLastsMs) return true;
  return (
    restMs >= STUCK.lastsMs &&
    watch.turns >= STUCK.turns &&
    watch.highC - watch.lowC >= max(STUCK.rangeC, STUCK.rangeSteps * watch.resolutionC)
  );
}

/** Checks a repeated reading against the reference and the supply. */
function checkRepeat(watch: SensorWatch, reading: WatchedReading): void {
  const { tempC, refC, onBench } = reading;
  const hasReference = !Number.isNaN(refC);
  const movedC = clamp(STUCK.referenceSteps * watch.resolutionC, ...STUCK.referenceC);
  // Where the reference has moved to agree with the sensor, it was the earlier reference that was wrong.
  const wasWrong = unfollowedC(watch, reading) >= movedC && abs(tempC - refC) < movedC / 2;
  const isFirst = Number.isNaN(watch.flatRefC);
  if (isFirst || wasWrong) watch.flatRefC = fround(refC);

  const behindC = unfollowedC(watch, reading);
  if (behindC >= movedC) watch.contradictions++;
  else if (hasReference) watch.contradictions = 0;
  if (behindC > REFERENCE.stillC) watch.leftBehind = 1;
  // A constant stretch that instruments confirm shows how long this unit may stay constant.
  if (!watch.leftBehind && (onBench || (hasReference && !isFirst)))
    watch.longestRepeats = max(watch.longestRepeats, watch.repeats);
}

function followRepeats(watch: SensorWatch, reading: WatchedReading, spans: FaultSpan[]): void {
  const { atMs, raw, tempC, refC } = reading;
  if (fround(raw) !== watch.raw) {
    if (watch.stuck) spans.push({ fromMs: watch.flatMs, toMs: atMs });
    else watch.longestRepeats = max(watch.longestRepeats, watch.repeats);
    watch.raw = fround(raw);
    watch.flatMs = atMs;
    watch.flatC = fround(tempC);
    watch.flatRefC = fround(refC);
    watch.repeats = watch.leftBehind = watch.contradictions = watch.stuck = 0;
    return;
  }

  watch.repeats++;
  if (watch.stuck) return;
  checkRepeat(watch, reading);
  if (watch.contradictions < STUCK.contradictions && !restsTooLong(watch, reading)) return;
  watch.stuck = 1;
  watch.firstFaultMs = watch.faults > 0 ? min(watch.firstFaultMs, watch.flatMs) : watch.flatMs;
  watch.faults = EPISODE.faults;
}

function isConfirmed(watch: SensorWatch, { tempC, refC, onBench }: WatchedReading): boolean {
  if (Number.isNaN(refC)) return onBench;
  const toleranceC = JUMP.agreesWithinC + ESTIMATOR.sensor.slopeShare * abs(tempC - watch.acceptedC);
  return abs(tempC - refC) < JUMP.agreesWithinC || abs(tempC - refC - (watch.gapC || 0)) < toleranceC;
}

function isImpossible(watch: SensorWatch, reading: WatchedReading): boolean {
  const leapC = abs(reading.tempC - watch.acceptedC);
  if (!(leapC > JUMP.refutableC) || isConfirmed(watch, reading)) return false;
  if (!Number.isNaN(reading.refC + watch.gapC)) return true;
  const possibleC = JUMP.atOnceC + (JUMP.perHourC * (reading.atMs - watch.acceptedMs)) / HOUR_MS;
  return (
    watch.readings >= JUMP.afterReadings &&
    leapC > max(possibleC, JUMP.largestStep.ratio * watch.largestStepC)
  );
}

/** A faulty sensor leaps back. A sensor that was really moved drifts back, stays, or is confirmed by a reference. */
function followJump(watch: SensorWatch, reading: WatchedReading, spans: FaultSpan[]): void {
  const { atMs, tempC, refC } = reading;
  if (watch.jumpMs === Infinity) {
    if (!isImpossible(watch, reading)) return;
    watch.jumpMs = atMs;
    watch.refuted = Number(!Number.isNaN(refC));
    return;
  }

  const awayC = abs(tempC - watch.acceptedC);
  const leapsBack =
    abs(tempC - watch.previousC) > JUMP.refutableC && awayC < abs(watch.previousC - watch.acceptedC) / 2;
  const confirmed = isConfirmed(watch, reading);
  if (!leapsBack && !confirmed && !Number.isNaN(refC)) watch.refuted = 1;
  const [coldestC, hottestC] = JUMP.settlesWithinC;
  const settled = atMs - watch.jumpMs >= JUMP.settlesMs && tempC >= coldestC && tempC <= hottestC;
  if (!(leapsBack || confirmed || awayC <= JUMP.agreesWithinC || (settled && !watch.refuted))) return;

  if (leapsBack || watch.refuted) spans.push({ fromMs: watch.jumpMs, toMs: atMs });
  else if (!watch.stuck) watch.faults = 0;
  watch.jumpMs = Infinity;
}

function accept(watch: SensorWatch, { atMs, tempC, refC }: WatchedReading): void {
  const readingC = fround(tempC);
  const stepC = fround(abs(readingC - watch.acceptedC));
  if (stepC > 0 && watch.repeats === 0) {
    const direction = sign(readingC - watch.acceptedC);
    if (direction === -watch.direction) watch.turns = min(watch.turns + 1, STUCK.turns);
    watch.direction = direction;
    watch.resolutionC = min(watch.resolutionC, stepC);
  }
  const unchecked = Number.isNaN(refC) && atMs - watch.acceptedMs <= JUMP.largestStep.withinMs;
  watch.largestStepC = max(fround(watch.largestStepC * JUMP.largestStep.keptShare), unchecked ? stepC : 0);
  watch.readings = min(watch.readings + 1, JUMP.afterReadings);
  watch.lowC = min(watch.lowC, readingC);
  watch.highC = max(watch.highC, readingC);
  watch.acceptedMs = atMs;
  watch.acceptedC = readingC;
  if (!Number.isNaN(refC)) watch.gapC = fround(tempC - refC);
  watch.validSince = min(watch.validSince + 1, EPISODE.endsAfterReadings);
  if (watch.validSince === EPISODE.endsAfterReadings) watch.faults = 0;
}

/**
 * Judges the next reading, and adds any stretch of false readings that it ends to `spans`. Returns whether the
 * reading may calibrate the sensor. A repeated reading may not, once the reference has moved away from it.
 */
export function watchSensor(watch: SensorWatch, reading: WatchedReading, spans: FaultSpan[]): boolean {
  followRepeats(watch, reading, spans);
  followJump(watch, reading, spans);
  watch.previousC = fround(reading.tempC);
  if (watch.stuck || watch.jumpMs < Infinity) {
    recordSensorFault(watch, watch.stuck ? 'stuck' : 'jump', reading.atMs);
    return false;
  }
  accept(watch, reading);
  return watch.repeats === 0 || unfollowedC(watch, reading) <= REFERENCE.stillC;
}

/** The stretches of false readings that have not ended. A later reading may yet clear a jump. */
export function openFaultSpans({ stuck, flatMs, jumpMs }: SensorWatch): FaultSpan[] {
  return [stuck ? flatMs : Infinity, jumpMs]
    .filter((fromMs) => fromMs < Infinity)
    .map((fromMs) => ({ fromMs, toMs: Infinity }));
}

/** The fault that has gone on for long enough to tell someone, if there is one. */
export function lastingFault(watch: SensorWatch): { fault: SensorFault; sinceMs: number } | undefined {
  const lasts = watch.faults >= EPISODE.faults && watch.lastFaultMs - watch.firstFaultMs >= EPISODE.lastsMs;
  return lasts ? { fault: SENSOR_FAULTS[watch.fault]!, sinceMs: watch.firstFaultMs } : undefined;
}
