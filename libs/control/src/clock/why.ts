// The sentence of an alert that says how the clock came to be wrong.
import { formatTime, hasTrim, leavesTrim, type Outlook } from '#devices';
import { CONTROLLER } from '../tuning.js';
import type { ClockSituation } from './situation.js';

const { explainsShare } = CONTROLLER.findings;

/** `sizeOf` writes a span of time. Gives nothing if the readings do not tell. */
export function whyOffset(
  { estimate: { offsets, steps, offset, stoppedMs, fits } }: Outlook,
  offsetMs: number,
  sizeOf: (ms: number) => string,
): string | undefined {
  const explains = (partMs: number) => partMs / offsetMs >= explainsShare;
  const wasSet = !Number.isNaN(offsets.lastSetMs);
  if (stoppedMs !== undefined) return 'It has stopped.';
  // The fit has not taken up the readings that raised the alert.
  if (!explains(offset?.offsetMs ?? 0)) return undefined;
  if (!explains(offsets.jumpedMs))
    return fits ? 'No step accounts for that: it has built up by drift.' : undefined;

  const step = steps.findLast(({ toMs, stepMs }) => explains(stepMs) && !(toMs < offsets.lastSetMs));
  if (step) {
    const way = step.stepMs > 0 ? 'forward' : 'back';
    return `Something stepped it ${way} by ${sizeOf(step.stepMs)} between ${formatTime(step.fromMs)} and ${formatTime(step.toMs)}.`;
  }
  if (wasSet)
    return `It was set to a wrong time, last before its reading of ${formatTime(offsets.lastSetMs)}.`;
  if (explains(offsets.firstOffsetMs))
    return `It was already ${sizeOf(offsets.firstOffsetMs)} off at its first readings.`;
  return 'Several steps that nobody announced add up to that.';
}

export function whyRate({ device, events }: ClockSituation): string {
  if (!hasTrim(device.rtc)) return 'Its profile has no trim that could correct that.';
  return events.some(({ applied, rtc }) => applied && !leavesTrim(rtc))
    ? "The trim in force does not cancel the crystal's error at recent temperatures."
    : 'No trim from Trimtab has taken effect yet.';
}
