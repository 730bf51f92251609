import { averagePpm, S_PER_DAY_PER_PPM } from '#calibration';
import {
  eventInForce,
  followsTemperature,
  hasTrim,
  leavesTrim,
  MS_PER_DAY_PER_PPM,
  untouchedSection,
  type Outlook,
  type PpmByTemperature,
  type RtcSection,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { aimFixed } from './aim-fixed.js';
import { aimTable } from './aim-table.js';
import { aimNone, type Aim } from './aim.js';
import { firstTrimRiskPpm } from './found.js';
import { shiftsServe, wantedShiftMs, worthShiftMs } from './shift.js';
import type { ClockSituation } from './situation.js';

export interface ClockPlan {
  rtc: RtcSection;
  shiftMs: number;
  /** One plain sentence for the operator. */
  reason: string;
  /** The size of the change in rate that it should bring at recent temperatures, as far as readings will show it. With no trim, its shift as a day's rate. */
  effectPpm: number;
  /** It comes from the profile's curve alone, and no reading will verify it. */
  isAverage?: boolean;
}

export type ClockAction = 'send' | 'keep' | 'withdraw';

/** A table needs a sensor that works. A device that merely reports no temperature keeps a table that it already has. */
function takesTable({ device, events, sensorFault }: ClockSituation, { estimate }: Outlook): boolean {
  if (device.rtc.mode !== 'table' || sensorFault) return false;
  const inForce = eventInForce(events);
  return (
    !estimate.blind ||
    estimate.climate.lowC < Infinity ||
    (inForce !== undefined && followsTemperature(inForce.rtc))
  );
}

/** `steerMs` is the offset that no shift will remove, and that the trim should therefore work off. */
function aimTrim(situation: ClockSituation, outlook: Outlook, steerMs: number): Aim {
  if (!hasTrim(situation.device.rtc)) return aimNone(situation.device.rtc);
  const aim = takesTable(situation, outlook) ? aimTable : aimFixed;
  if (steerMs !== 0 && !eventInForce(situation.events)) {
    // If the first update has a rate error to correct, it does only that. Steering waits until that update is in force.
    const plain = aim(situation, outlook, 0);
    if (plain.missPpm(outlook.inForce) - plain.missPpm(outlook.effectOf(plain.rtc)) > plain.worthPpm)
      return plain;
  }
  return aim(situation, outlook, steerMs);
}

function reasonFor(
  rtc: RtcSection,
  steerPpm: number,
  beforePpm: number,
  afterPpm: number,
  shiftMs: number,
): string {
  const perDay = (ppm: number) => (Math.abs(ppm) * S_PER_DAY_PER_PPM).toFixed(3);
  const [before, after] = [perDay(beforePpm), perDay(afterPpm)];
  const writes = !leavesTrim(rtc);
  const parts = [];
  if (Number(after) < Number(before))
    parts.push(`takes the expected rate error from ${before} to ${after} s/day`);
  if (writes && Math.abs(steerPpm) >= 0.05)
    parts.push(`includes ${steerPpm.toFixed(1)} ppm to steer the offset back`);
  if (shiftMs !== 0)
    parts.push(`moves the clock ${shiftMs > 0 ? 'forward' : 'back'} by ${Math.abs(shiftMs) / 1000} s`);
  const sentence =
    parts.join(', and ') || (writes ? 'matches the trim to the latest curve' : 'leaves the clock as it is');
  return `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}.`;
}

export interface ClockChoice {
  aim?: Aim;
  plan?: ClockPlan;
  action: ClockAction;
}

/** The best trim, unless it would be the device's first and does not gain enough to be worth what it may destroy. */
function chooseTrim(situation: ClockSituation, outlook: Outlook, aim: Aim, currentPpm: number): RtcSection {
  const isFirst =
    outlook.estimate.firstWriteMs === undefined && situation.events.every(({ rtc }) => leavesTrim(rtc));
  const riskPpm = isFirst && !leavesTrim(aim.rtc) ? firstTrimRiskPpm(situation, outlook, aim) : 0;
  const isSafe =
    riskPpm === 0 || currentPpm - aim.missPpm(outlook.effectOf(aim.rtc)) > riskPpm + aim.worthPpm;
  return isSafe ? aim.rtc : untouchedSection(situation.device.rtc);
}

/** A change shows only as far as the readings see the clock's drift, and as it stands out from what is known of the rate. */
function visibleEffectPpm({ estimate, curve, recent }: Outlook, change: PpmByTemperature): number {
  const { sigmas, leastShare } = CONTROLLER.visibleEffect;
  const ppm = Math.abs(averagePpm(change, recent));
  return estimate.seenShare * Math.max(leastShare * ppm, ppm - sigmas * averagePpm(curve.sigmaPpm, recent));
}

/** The best state for the device, and whether to send it. With `leaveOffset` only the rate is corrected. */
export function planClock(situation: ClockSituation, outlook: Outlook, leaveOffset: boolean): ClockChoice {
  const { events, offered, mayShift, sensorFault, fromFirmwareC = (tempC: number) => tempC } = situation;
  const { estimate, offset, inForce } = outlook;
  const shifts = shiftsServe(situation, outlook);
  const inDoubt = events.some(({ latestMs }) => latestMs === Infinity);
  const steers = !shifts && !leaveOffset && offset && estimate.offsets.run >= 2;
  const aim = aimTrim(situation, outlook, steers ? offset.offsetMs : 0);
  const current = (firmwareC: number) => inForce(fromFirmwareC(firmwareC));
  const currentPpm = aim.missPpm(current);
  const rtc = chooseTrim(situation, outlook, aim, currentPpm);
  const planned = leavesTrim(rtc) ? current : outlook.effectOf(rtc);
  const shiftMs = shifts && mayShift && !leaveOffset ? wantedShiftMs(situation, outlook, planned) : 0;

  const plannedPpm = aim.missPpm(planned);
  const misleads = (section: RtcSection | undefined) =>
    sensorFault === true && section !== undefined && followsTemperature(section);
  const replacesTable = misleads(eventInForce(events)?.rtc);
  const plan = {
    rtc,
    shiftMs,
    reason: replacesTable
      ? 'Replaces the table with one value for the measured rate, since the temperature sensor is faulty.'
      : reasonFor(rtc, aim.steerPpm, currentPpm, plannedPpm, shiftMs),
    effectPpm: hasTrim(situation.device.rtc)
      ? visibleEffectPpm(outlook, (tempC) => planned(tempC) - current(tempC))
      : Math.abs(shiftMs) / MS_PER_DAY_PER_PPM,
  };

  const { worthPpm } = aim;
  const worthMs = worthShiftMs(situation);
  const worthSending =
    replacesTable ||
    currentPpm - plannedPpm > worthPpm ||
    (shiftMs !== 0 && Math.abs(offset!.offsetMs) >= worthMs) ||
    (eventInForce(events)?.mismatched ?? false);
  if (!offered) return { aim, plan, action: worthSending ? 'send' : 'keep' };

  const isUnsafe = misleads(offered.rtc) || (leavesTrim(rtc) && !leavesTrim(offered.rtc));
  const offeredPpm = isUnsafe ? Infinity : aim.missPpm(outlook.effectOf(offered.rtc));
  // A shift that may already have been applied cannot be judged by the offset, nor called back.
  const shiftJudged = !inDoubt || offered.shiftMs === 0;
  // However small it is, a shift must not come on top of another party's.
  const slackMs = outlook.setByOthers ? 0 : worthMs;
  const shiftStale = shiftJudged && Math.abs(offered.shiftMs - shiftMs) > slackMs;
  const underWayPpm = offered.isPulled ? CONTROLLER.delivery.overtakeShare * (currentPpm - offeredPpm) : 0;
  if (offeredPpm - plannedPpm <= Math.max(worthPpm, underWayPpm) && !shiftStale)
    return { aim, plan, action: 'keep' };
  // An offer that was pulled may be in force, and only a newer one undoes it.
  return { aim, plan, action: worthSending || inDoubt ? 'send' : 'withdraw' };
}
