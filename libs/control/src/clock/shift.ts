import { clamp, type ClockStep } from '#calibration';
import {
  hasTrim,
  mostShiftMs,
  netRate,
  type Outlook,
  type PpmByTemperature,
  type RtcSettings,
  type TrimEvent,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { limitMs } from './aim.js';
import type { ClockSituation } from './situation.js';

const { offsetShare: SHARE, least: LEAST, creep: CREEP, undone: UNDONE } = CONTROLLER.shift;

const appliedShifts = (events: readonly TrimEvent[]) =>
  events.filter(({ applied, shiftMs }) => applied && shiftMs !== 0);

/** Whether a step takes back an update's shift, as when firmware drops it or turns it round. */
export function undoes(
  { fromMs, toMs, stepMs }: ClockStep,
  { shiftMs, earliestMs, latestMs }: TrimEvent,
): boolean {
  const share = -stepMs / shiftMs;
  return fromMs <= latestMs && earliestMs < toMs && share > UNDONE.leastShare && share < UNDONE.mostShare;
}

/** Whether each of the last two shifts was undone. */
export function shiftsFail(events: readonly TrimEvent[], { estimate }: Outlook): boolean {
  const undone = (event: TrimEvent) => estimate.steps.some((step) => undoes(step, event));
  return appliedShifts(events).slice(-UNDONE.shifts).filter(undone).length === UNDONE.shifts;
}

/** A clock that counts whole seconds can be moved only by them, and a profile may ask for a step of its own. */
function tickMsOf({ resolutionMs, shiftStepMs = 1 }: RtcSettings): number {
  return shiftStepMs * Math.max(1, Math.round(resolutionMs / shiftStepMs));
}

/** Whether shifts are the way to remove this offset. Where they are not, the trim steers. */
export function shiftsServe({ device: { rtc }, events }: ClockSituation, outlook: Outlook): boolean {
  const sizeMs = Math.abs(outlook.offset?.offsetMs ?? 0);
  return (
    mostShiftMs(rtc) >= tickMsOf(rtc) &&
    sizeMs <= CONTROLLER.shift.mostShifts * mostShiftMs(rtc) &&
    !shiftsFail(events, outlook)
  );
}

/** The offset from which a shift is worth an update of its own. */
export function worthShiftMs({ device: { rtc }, policy, events }: ClockSituation): number {
  const share = !hasTrim(rtc) && appliedShifts(events).length > 0 ? SHARE.recurring : SHARE.alone;
  return Math.min(share * limitMs(policy), CONTROLLER.shift.maxShiftShare * mostShiftMs(rtc));
}

/**
 * The offset at which a shift should leave the clock. A coarse table at a steady temperature lets the clock creep one
 * way for months, so the shift overshoots against the creep and the next shift is needed later.
 */
function targetMs(situation: ClockSituation, { curve, recent }: Outlook, planned: PpmByTemperature): number {
  const lastShiftMs = appliedShifts(situation.events).at(-1)?.shiftMs ?? 0;
  if (situation.device.rtc.mode !== 'table' || lastShiftMs === 0) return 0;
  const { ppm, sigmaPpm } = netRate(curve, planned, recent);
  const creeps = Math.abs(ppm) > CREEP.leastPpm + sigmaPpm && ppm * lastShiftMs < 0;
  return creeps ? -Math.sign(ppm) * CREEP.aheadShare * worthShiftMs(situation) : 0;
}

/** The shift that a confirmed offset calls for, along with the `planned` trim. */
export function wantedShiftMs(
  situation: ClockSituation,
  outlook: Outlook,
  planned: PpmByTemperature,
): number {
  const { policy, events } = situation;
  const { rtc } = situation.device;
  const { offset, estimate } = outlook;
  // Each shift is seen to have worked before the next goes out.
  const seen = appliedShifts(events).every(({ earliestMs }) => earliestMs < estimate.offsets.lastInlierMs);
  if (!offset?.confirmed || !seen) return 0;
  const noiseMs = Math.max(LEAST.sigmas * offset.sigmaMs, LEAST.resolutionShare * rtc.resolutionMs);
  if (Math.abs(offset.offsetMs) < Math.max(noiseMs, SHARE.along * limitMs(policy))) return 0;
  const tickMs = tickMsOf(rtc);
  const mostTicks = Math.floor(mostShiftMs(rtc) / tickMs);
  const wantedMs = targetMs(situation, outlook, planned) - offset.offsetMs;
  return clamp(Math.round(wantedMs / tickMs), -mostTicks, mostTicks) * tickMs + 0;
}
