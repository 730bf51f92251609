import {
  averagePpm,
  QUANTILES,
  DAY_MS,
  ESTIMATOR,
  PER_PPM,
  recentTemperatures,
  temperatureForecast,
  triggers,
  type CrystalCurve,
  type OffsetEstimate,
  type Temperatures,
} from '#calibration';
import { leavesTrim, sectionCorrection, type PpmByTemperature, type RtcSection } from '../rtc/index.js';
import type { ClockEstimate } from './estimate.js';
import { builtInPpm, syncOf } from './management.js';
import { correctionOf, eventInForce } from './trims.js';
import type { ClockDevice, TrimEvent } from './types.js';

export const MS_PER_DAY_PER_PPM = DAY_MS * PER_PPM;

/** Where the clock stands and where it is heading, under the trim in force. */
export interface Outlook {
  estimate: ClockEstimate;
  /** What our trim has to cancel, at the latest sample and later: the crystal, with any compensation that adds to ours. */
  curve: CrystalCurve;
  curveIn: (days: number) => CrystalCurve;
  /** What a section would really do to the rate, by the temperature that firmware computes. */
  effectOf: (section: RtcSection) => PpmByTemperature;
  /** The trim that is known to be in force. Plans go by it, so that an update is offered until it is answered. */
  inForce: PpmByTemperature;
  /** `inForce`, unless the readings show that an update in doubt has taken effect. Rates and forecasts use this trim. */
  running: PpmByTemperature;
  recent: Temperatures;
  /** The temperatures of the next `days`. */
  coming: (days: number) => Temperatures;
  /** With the shifts that were applied after the latest sample. */
  offset: OffsetEstimate | undefined;
  /** Somebody else keeps the offset small, or has just set the clock. A shift of ours would come on top of theirs. */
  setByOthers: boolean;
}

export interface Rate {
  ppm: number;
  sigmaPpm: number;
}

function isSetByOthers(device: ClockDevice, { offsets, readingsMs, atMs }: ClockEstimate): boolean {
  const { keptForDays, keepsWithinS, habitCount } = ESTIMATOR.crystal.setting;
  const isNear = Math.abs(readingsMs.at(-1) ?? Infinity) <= 1000 * keepsWithinS;
  if (isNear && atMs - offsets.lastExactStepMs < keptForDays * DAY_MS) return true;
  const { rule } = syncOf(device);
  if (rule.when === 'never') return offsets.settingsInARow >= habitCount;
  const keepsNear = rule.when === 'daily' || rule.overS <= keepsWithinS;
  return !offsets.lastMissed && (keepsNear || triggers(rule, readingsMs.at(-1)));
}

export function outlookOf(
  device: ClockDevice,
  estimate: ClockEstimate,
  events: readonly TrimEvent[],
): Outlook {
  const unseenShiftMs = events
    .filter(({ applied, earliestMs }) => applied && earliestMs >= estimate.atMs)
    .reduce((sum, { shiftMs }) => sum + shiftMs, 0);
  const known = eventInForce(events);
  const likely = estimate.pendingApplied > ESTIMATOR.crystal.pending.likelyChance;
  const pending = likely ? events.findLast(({ latestMs }) => latestMs === Infinity) : undefined;
  const recent = recentTemperatures(estimate.weather, ESTIMATOR.weather.memoryDays.recent);
  const { gain } = estimate;
  const withGain = (correction: PpmByTemperature): PpmByTemperature =>
    gain === 1 ? correction : (tempC) => gain * correction(tempC);
  const trimOf = (event: TrimEvent | undefined) =>
    event && !leavesTrim(event.rtc) ? withGain(correctionOf(device, event)) : correctionOf(device, undefined);
  const [inForce, running] = [trimOf(known), trimOf(pending ?? known)];
  const added = builtInPpm(device, 'adds');
  const curveIn = (days: number): CrystalCurve => {
    const curve = estimate.curveIn(days, running(recent.meanC) / gain);
    return added ? { ...curve, errorPpm: (tempC) => curve.errorPpm(tempC) + added(tempC) } : curve;
  };
  let forecast: Outlook['coming'] | undefined;
  const { offset } = estimate;
  return {
    estimate,
    curve: curveIn(0),
    curveIn,
    effectOf: (section) => (leavesTrim(section) ? inForce : withGain(sectionCorrection(section))),
    inForce,
    running,
    recent,
    coming: (days) => (forecast ??= temperatureForecast(estimate.weather, estimate.climate))(days),
    setByOthers: isSetByOthers(device, estimate),
    offset: offset && unseenShiftMs !== 0 ? { ...offset, offsetMs: offset.offsetMs + unseenShiftMs } : offset,
  };
}

/** `averagePpm` of the sum, written out so that V8 can compile the curve into the loop: forecasts run it hundreds of times. */
function netPpm(curve: CrystalCurve, correction: PpmByTemperature, meanC: number, spreadC: number): number {
  let sum = 0;
  for (let i = 0; i < QUANTILES.length; i++) {
    const tempC = meanC + QUANTILES[i]! * spreadC;
    sum += curve.errorPpm(tempC) + correction(tempC);
  }
  return sum / QUANTILES.length;
}

export function netRate(curve: CrystalCurve, correction: PpmByTemperature, temperatures: Temperatures): Rate {
  return {
    ppm: netPpm(curve, correction, temperatures.meanC, temperatures.spreadC),
    sigmaPpm: averagePpm(curve.sigmaPpm, temperatures),
  };
}

/** How much the net rate moves with an ordinary change in the weather. */
export function weatherPpm(
  curve: CrystalCurve,
  correction: PpmByTemperature,
  { meanC, spreadC, swingC }: Temperatures,
): number {
  const warmerPpm = netPpm(curve, correction, meanC + swingC, spreadC);
  return Math.abs(warmerPpm - netPpm(curve, correction, meanC - swingC, spreadC)) / 2;
}

/** The mean net rate over the next `days` under the trim in force, with the weather's share in its sigma. */
export function forecastRate(outlook: Outlook, days: number): Rate {
  const { curveIn, running } = outlook;
  const curve = curveIn(days / 2);
  const coming = outlook.coming(days);
  const { ppm, sigmaPpm } = netRate(curve, running, coming);
  return { ppm, sigmaPpm: Math.hypot(sigmaPpm, weatherPpm(curve, running, coming)) };
}

export function forecastOffset(outlook: Outlook, from: OffsetEstimate, days: number) {
  const { ppm, sigmaPpm } = days > 0 ? forecastRate(outlook, days) : { ppm: 0, sigmaPpm: 0 };
  return {
    atMs: outlook.estimate.atMs + days * DAY_MS,
    offsetMs: from.offsetMs + ppm * days * MS_PER_DAY_PER_PPM,
    sigmaMs: Math.hypot(from.sigmaMs, sigmaPpm * days * MS_PER_DAY_PER_PPM),
  };
}
