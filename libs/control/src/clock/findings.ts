import { clamp, COLDEST_C, curveOf, DAY_MS, HOTTEST_C, HOUR_MS, S_PER_DAY_PER_PPM } from '#calibration';
import {
  followsTemperature,
  forecastOffset,
  forecastRate,
  hasTrim,
  leavesTrim,
  netRate,
  stepPpmOf,
  weatherPpm,
  type AlertType,
  type Finding,
  type Outlook,
  type Rate,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { limitMs, limitPpm, type Aim } from './aim.js';
import { shiftsFail, shiftsServe } from './shift.js';
import type { ClockSituation } from './situation.js';
import { whyOffset, whyRate } from './why.js';

const { limit: LIMIT, chance: CHANCE, forecastDays: DAYS, farReadings: FAR_READINGS } = CONTROLLER.findings;

interface Context {
  situation: ClockSituation;
  outlook: Outlook;
  aim: Aim | undefined;
  /** The offset has another cause than drift, and another alert. */
  isNamed: boolean;
  /** Somebody else looks after the offset, so it has no course to forecast. */
  leaveOffset: boolean;
}

function beyond(
  { situation }: Context,
  type: AlertType,
  value: number,
  sigma: number,
  limit: number,
): boolean {
  return situation.openAlerts.includes(type)
    ? Math.abs(value) > LIMIT.clearsShare * limit
    : Math.abs(value) - LIMIT.opensSigmas * sigma > limit;
}

const UNITS_MS = { years: 365.25 * DAY_MS, days: DAY_MS, h: HOUR_MS };

function sizeOf(spanMs: number): string {
  const sizeMs = Math.abs(spanMs);
  const [unit, unitMs] = Object.entries(UNITS_MS).find(([, ms]) => sizeMs >= 2 * ms) ?? ['s', 1000];
  return `${(sizeMs / unitMs).toFixed(1)} ${unit}`;
}

const amount = (offsetMs: number) => `${sizeOf(offsetMs)} ${offsetMs > 0 ? 'ahead' : 'behind'}`;

const perDay = (ppm: number) =>
  `${(Math.abs(ppm) * S_PER_DAY_PER_PPM).toFixed(2)} s/day ${ppm > 0 ? 'fast' : 'slow'}`;

/** The latest reading, if it and those before it are all beyond the limit and no shift of ours has come since. */
function farReadingMs({ situation, outlook: { estimate, offset } }: Context): number | undefined {
  const readingsMs = estimate.readingsMs.slice(-FAR_READINGS);
  const isFar = (readMs: number) => Math.abs(readMs) > limitMs(situation.policy);
  const asRead = offset?.offsetMs === estimate.offset?.offsetMs;
  return asRead && readingsMs.filter(isFar).length === FAR_READINGS ? readingsMs.at(-1) : undefined;
}

function offsetFinding(context: Context): Finding | undefined {
  const { situation, outlook } = context;
  const { offset, estimate } = outlook;
  if (!offset || context.isNamed) return undefined;
  const { maxOffsetS } = situation.policy;
  // One reading opens no alert, since it may be an outlier.
  const sigmaMs = estimate.offsets.run >= 2 || estimate.stoppedMs !== undefined ? offset.sigmaMs : Infinity;
  const isOut = beyond(context, 'clock-offset', offset.offsetMs, sigmaMs, limitMs(situation.policy));
  const offsetMs = isOut ? offset.offsetMs : farReadingMs(context);
  if (offsetMs !== undefined) {
    const what = `The clock is ${amount(offsetMs)}; the limit is ${maxOffsetS} s.`;
    const why = whyOffset(outlook, offsetMs, sizeOf);
    return { type: 'clock-offset', message: why ? `${what} ${why}` : what };
  }
  if (context.leaveOffset) return undefined;

  const type = 'clock-offset-forecast';
  if (sigmaMs === Infinity && !situation.openAlerts.includes(type)) return undefined;
  const forecast = forecastOffset(outlook, offset, DAYS.offset);
  // A trim that steers is meant to be replaced before it has run that long.
  if (
    steersBack(context) ||
    !beyond(context, type, forecast.offsetMs, Math.max(sigmaMs, forecast.sigmaMs), limitMs(situation.policy))
  )
    return undefined;
  return {
    type,
    message: `Left alone, the clock will be ${amount(forecast.offsetMs)} in ${DAYS.offset} days; the limit is ${maxOffsetS} s.`,
  };
}

function steersBack({ situation, outlook }: Context): boolean {
  const { curve, running, recent, offset } = outlook;
  const steered =
    hasTrim(situation.device.rtc) && !shiftsServe(situation, outlook) && situation.events.length > 0;
  return steered && netRate(curve, running, recent).ppm * (offset?.offsetMs ?? 0) < 0;
}

/** A clock has no rate to report while it has stopped, while its reference moves, or while no hypothesis fits it. */
export function knowsRate({ reference }: ClockSituation, { estimate }: Outlook): boolean {
  return estimate.measured && estimate.fits && estimate.stoppedMs === undefined && !reference?.moving;
}

function rateFinding(context: Context): Finding | undefined {
  const { situation, outlook, aim } = context;
  if (!knowsRate(situation, outlook)) return undefined;
  const { maxErrorSPerDay } = situation.policy;
  const steerPpm = steersBack(context) ? (aim?.steerPpm ?? 0) : 0;
  const exceeds = (type: AlertType, { ppm, sigmaPpm }: Rate) =>
    beyond(
      context,
      type,
      Math.min(Math.abs(ppm), Math.abs(ppm - steerPpm)),
      sigmaPpm,
      limitPpm(situation.policy),
    );
  const limit = `the limit is ${maxErrorSPerDay} s/day`;

  const now = netRate(outlook.curve, outlook.running, outlook.recent);
  // A fixed trim is always a little wrong for some of the week's weather, and that is no fault.
  const sigmaPpm = Math.hypot(
    now.sigmaPpm,
    outlook.estimate.doubtPpm,
    weatherPpm(outlook.curve, outlook.running, outlook.recent),
  );
  if (exceeds('clock-drift', { ppm: now.ppm, sigmaPpm }))
    return {
      type: 'clock-drift',
      message: `The clock runs ${perDay(now.ppm)}; ${limit}. ${whyRate(situation)}`,
    };
  const coming = forecastRate(outlook, DAYS.rate);
  if (!exceeds('clock-drift-forecast', coming)) return undefined;
  return {
    type: 'clock-drift-forecast',
    message: `Left alone, the clock will run ${perDay(coming.ppm)} over the next ${DAYS.rate} days; ${limit}.`,
  };
}

function shiftFinding({ situation, outlook }: Context): Finding | undefined {
  if (!shiftsFail(situation.events, outlook)) return undefined;
  const instead = hasTrim(situation.device.rtc) ? 'The trim steers it instead.' : 'No more are sent.';
  return {
    type: 'shift-ineffective',
    message: `The last two shifts were acked, but the clock did not move as told. ${instead}`,
  };
}

function outlierFinding({ situation, outlook }: Context): Finding | undefined {
  const { estimate, recent } = outlook;
  const type = 'crystal-outlier';
  if (estimate.unlikeFleet < CHANCE[situation.openAlerts.includes(type) ? 'clears' : 'opens'])
    return undefined;
  const usualPpm = curveOf(estimate.prior, estimate.ageDays).errorPpm(recent.meanC);
  return {
    type,
    message:
      `The crystal's curve is unlike its profile's: ${estimate.curveIn(0).errorPpm(recent.meanC).toFixed(1)} ppm at ` +
      `${recent.meanC.toFixed(0)} C, where ${usualPpm.toFixed(1)} is usual. Check its load capacitors and sensor.`,
  };
}

/** The temperatures that the trim must serve. Only those met count, since most tables saturate near -40 C. */
function temperaturesMetC({ estimate, recent }: Outlook, { rtc }: Aim): number[] {
  if (!followsTemperature(rtc)) return [recent.meanC];
  let lowC = recent.meanC - recent.spreadC;
  let highC = recent.meanC + recent.spreadC;
  for (const { fromMs, toMs, meanC, spreadC, trust } of estimate.weather) {
    if (trust !== 1 || toMs - fromMs < CONTROLLER.findings.lastingMs) continue;
    lowC = Math.min(lowC, meanC - spreadC);
    highC = Math.max(highC, meanC + spreadC);
  }
  return [lowC, highC, recent.meanC];
}

function saturationFinding(context: Context): Finding | undefined {
  const { situation, outlook, aim } = context;
  if (!aim || leavesTrim(aim.rtc)) return undefined;
  const { device, fromFirmwareC = (tempC: number) => tempC } = situation;
  const type = 'trim-saturated';
  const [stepPpm, correction] = [outlook.estimate.gain * stepPpmOf(device.rtc), outlook.effectOf(aim.rtc)];
  for (const metC of temperaturesMetC(outlook, aim)) {
    const firmwareC = clamp(Math.round(metC), COLDEST_C, HOTTEST_C);
    const [neededPpm, reachedPpm] = [aim.neededPpm(fromFirmwareC(firmwareC)), correction(firmwareC)];
    // Steering that the part cannot reach is no fault, as long as it reaches what the crystal needs.
    const shortPpm = Math.abs(reachedPpm - neededPpm - aim.steerPpm / 2) - Math.abs(aim.steerPpm / 2);
    if (!beyond(context, type, Math.max(0, shortPpm), outlook.curve.sigmaPpm(metC), stepPpm)) continue;
    const [needed, reached] = [neededPpm.toFixed(1), reachedPpm.toFixed(1)];
    return {
      type,
      message: `The crystal needs ${needed} ppm at ${firmwareC} C, and the ${device.rtc.part} reaches only ${reached}.`,
    };
  }
  return undefined;
}

export function findingsOf(context: Context): Finding[] {
  return [offsetFinding, rateFinding, shiftFinding, outlierFinding, saturationFinding]
    .map((find) => find(context))
    .filter((finding) => finding !== undefined);
}
