// What to send to a clock whose estimate cannot be trusted: nothing, or an earlier state.
import { averagePpm, DAY_MS } from '#calibration';
import {
  eventInForce,
  flatSection,
  knownTrimPpm,
  leavesTrim,
  sectionCorrection,
  type Outlook,
  type RtcSection,
  type TrimEvent,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import type { ClockChoice } from './plan.js';
import type { ClockSituation } from './situation.js';

export const planNothing = ({ offered }: ClockSituation): ClockChoice => ({
  action: offered ? 'withdraw' : 'keep',
});

/**
 * Faulty firmware looks like a changed crystal, and a new trim would make the fault worse, so none is sent. If the
 * readings stay undecided, the state before the suspect update is sent. Whether the rate follows it then decides.
 */
export function planUnderSuspicion(
  situation: ClockSituation,
  outlook: Outlook,
  suspect: TrimEvent,
  deadlocked: boolean,
): ClockChoice {
  const { device, events } = situation;
  const waitDays = deadlocked ? 0 : CONTROLLER.verdict.suspicionDays;
  if (suspect !== eventInForce(events) || outlook.estimate.atMs < suspect.latestMs + waitDays * DAY_MS)
    return planNothing(situation);

  const before = eventInForce(events.slice(0, events.indexOf(suspect)));
  const rtc =
    before && !leavesTrim(before.rtc) ? before.rtc : flatSection(device.rtc, knownTrimPpm(device) ?? 0);
  return planReturn(
    situation,
    outlook,
    rtc,
    `Goes back to the state before update ${suspect.version}, to tell a faulty trim from an unusual crystal.`,
  );
}

/** A trim that was made from the grid's wander is of no use in an outage, and the trim as found is the better guess. */
export function planOnMains(situation: ClockSituation, outlook: Outlook): ClockChoice {
  const { device, events } = situation;
  const inForce = eventInForce(events);
  const rtc = flatSection(device.rtc, knownTrimPpm(device) ?? 0);
  if (!inForce || leavesTrim(inForce.rtc) || isSameTrim(inForce.rtc, rtc, outlook))
    return planNothing(situation);
  return planReturn(situation, outlook, rtc, "Takes back a trim that was made from the grid's wander.");
}

function isSameTrim(one: RtcSection, other: RtcSection, { recent: { meanC } }: Outlook): boolean {
  return sectionCorrection(one)(meanC) === sectionCorrection(other)(meanC);
}

export function planReturn(
  { offered }: ClockSituation,
  outlook: Outlook,
  rtc: RtcSection,
  reason: string,
): ClockChoice {
  const restored = outlook.effectOf(rtc);
  const effectPpm = Math.abs(averagePpm((tempC) => restored(tempC) - outlook.inForce(tempC), outlook.recent));
  const onOffer = offered?.shiftMs === 0 && isSameTrim(offered.rtc, rtc, outlook);
  return { plan: { rtc, shiftMs: 0, reason, effectPpm }, action: onOffer ? 'keep' : 'send' };
}
