import { averagePpm, DAY_MS, S_PER_DAY_PER_PPM } from '#calibration';
import {
  eventInForce,
  fixedSection,
  sectionCorrection,
  tableSection,
  type Outlook,
  type RtcSection,
  type TrimEvent,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { aimFixed } from './aim-fixed.js';
import { aimTable } from './aim-table.js';
import type { Aim } from './aim.js';
import { shiftsServe, wantedShiftMs, worthShiftMs } from './shift.js';
import type { ClockSituation } from './situation.js';

export interface ClockPlan {
  rtc: RtcSection;
  shiftMs: number;
  /** One plain sentence for the operator. */
  reason: string;
  /** The size of the change in rate that it should bring at recent temperatures. */
  effectPpm: number;
}

export type ClockAction = 'send' | 'keep' | 'withdraw';

/** `steerMs` is the offset that no shift will remove, and that the trim should therefore work off. */
function aimTrim(situation: ClockSituation, outlook: Outlook, steerMs: number): Aim {
  const aim = situation.device.rtc.mode === 'table' ? aimTable : aimFixed;
  if (steerMs !== 0 && !eventInForce(situation.events)) {
    // If the first update has a rate error to correct, it does only that. Steering waits until that update is in force.
    const plain = aim(situation, outlook, 0);
    if (plain.missPpm(outlook.inForce) - plain.missPpm(sectionCorrection(plain.rtc)) > plain.worthPpm)
      return plain;
  }
  return aim(situation, outlook, steerMs);
}

function reasonFor(aim: Aim, beforePpm: number, afterPpm: number, shiftMs: number): string {
  const perDay = (ppm: number) => (Math.abs(ppm) * S_PER_DAY_PER_PPM).toFixed(3);
  const [before, after] = [perDay(beforePpm), perDay(afterPpm)];
  const parts = [];
  if (Number(after) < Number(before))
    parts.push(`takes the expected rate error from ${before} to ${after} s/day`);
  if (Math.abs(aim.steerPpm) >= 0.05)
    parts.push(`includes ${aim.steerPpm.toFixed(1)} ppm to steer the offset back`);
  if (shiftMs !== 0)
    parts.push(`moves the clock ${shiftMs > 0 ? 'forward' : 'back'} by ${Math.abs(shiftMs) / 1000} s`);
  const sentence = parts.join(', and ') || 'matches the trim to the latest curve';
  return `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}.`;
}

export interface ClockChoice {
  aim?: Aim;
  plan?: ClockPlan;
  action: ClockAction;
}

/** The best state for the device, and whether to send it. With `leaveOffset` only the rate is corrected. */
export function planClock(situation: ClockSituation, outlook: Outlook, leaveOffset: boolean): ClockChoice {
  const { events, offered, mayShift, fromFirmwareC = (tempC: number) => tempC } = situation;
  const { estimate, offset, inForce } = outlook;
  const shifts = shiftsServe(situation, outlook);
  const inDoubt = events.some(({ latestMs }) => latestMs === Infinity);
  const steers = !shifts && !leaveOffset && offset && estimate.offsets.run >= 2;
  const aim = aimTrim(situation, outlook, steers ? offset.offsetMs : 0);
  const planned = sectionCorrection(aim.rtc);
  const shiftMs = shifts && mayShift && !leaveOffset ? wantedShiftMs(situation, outlook, planned) : 0;

  const current = (firmwareC: number) => inForce(fromFirmwareC(firmwareC));
  const [plannedPpm, currentPpm] = [aim.missPpm(planned), aim.missPpm(current)];
  const plan = {
    rtc: aim.rtc,
    shiftMs,
    reason: reasonFor(aim, currentPpm, plannedPpm, shiftMs),
    effectPpm: Math.abs(averagePpm((tempC) => planned(tempC) - current(tempC), outlook.recent)),
  };

  const { worthPpm } = aim;
  const worthMs = worthShiftMs(situation);
  const worthSending =
    currentPpm - plannedPpm > worthPpm ||
    (shiftMs !== 0 && Math.abs(offset!.offsetMs) >= worthMs) ||
    (eventInForce(events)?.mismatched ?? false);
  if (!offered) return { aim, plan, action: worthSending ? 'send' : 'keep' };

  const offeredPpm = aim.missPpm(sectionCorrection(offered.rtc));
  // A shift that may already have been applied cannot be judged by the offset, nor called back.
  const shiftJudged = !inDoubt || offered.shiftMs === 0;
  const shiftStale = shiftJudged && Math.abs(offered.shiftMs - shiftMs) > worthMs;
  if (offeredPpm - plannedPpm <= worthPpm && !shiftStale) return { aim, plan, action: 'keep' };
  // An offer that was pulled may be in force, and only a newer one undoes it.
  return { aim, plan, action: worthSending || inDoubt ? 'send' : 'withdraw' };
}

/**
 * Faulty firmware looks like a changed crystal, and a new trim would make the fault worse, so none is sent. If the
 * readings stay undecided, the state before the suspect update is sent. Whether the rate follows it then decides.
 */
export function planUnderSuspicion(
  situation: ClockSituation,
  outlook: Outlook,
  suspect: TrimEvent,
): ClockChoice {
  const { device, events, offered } = situation;
  const waitUntilMs = suspect.latestMs + CONTROLLER.verdict.suspicionDays * DAY_MS;
  if (suspect !== eventInForce(events) || outlook.estimate.atMs < waitUntilMs)
    return { action: offered ? 'withdraw' : 'keep' };

  const before = eventInForce(events.slice(0, events.indexOf(suspect)));
  const factoryPpm = device.factory.correctionPpm ?? 0;
  const rtc =
    before?.rtc ??
    (device.rtc.mode === 'table'
      ? tableSection(device.rtc, () => factoryPpm)
      : fixedSection(device.rtc, factoryPpm));
  const restored = sectionCorrection(rtc);
  const { meanC } = outlook.recent;
  const onOffer = offered?.shiftMs === 0 && sectionCorrection(offered.rtc)(meanC) === restored(meanC);
  return {
    plan: {
      rtc,
      shiftMs: 0,
      reason: `Goes back to the state before update ${suspect.version}, to tell a faulty trim from an unusual crystal.`,
      effectPpm: Math.abs(averagePpm((tempC) => restored(tempC) - outlook.inForce(tempC), outlook.recent)),
    },
    action: onOffer ? 'keep' : 'send',
  };
}
