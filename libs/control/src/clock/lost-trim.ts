import { averagePpm, DAY_MS, PER_PPM } from '#calibration';
import {
  correctionOf,
  eventInForce,
  hasVerifiedTrim,
  isUntrusted,
  leavesTrim,
  type ClockDevice,
  type ClockEstimate,
  type TrimEvent,
} from '#devices';
import { CONTROLLER } from '../tuning.js';

const { lost: LOST } = CONTROLLER.verdict;

/** The version that a device lost, and the times between which it did. */
export interface Lapse {
  version: number;
  fromMs: number;
  toMs: number;
}

/**
 * A clock chip that loses power forgets its trim, although firmware may still report its version. This tests whether the
 * clock has run untrimmed since it was last reset or stepped, or since its rate jumped.
 */
export function lostTrim(
  device: ClockDevice,
  estimate: ClockEstimate,
  events: readonly TrimEvent[],
): { lapse: Lapse; isSure: boolean } | undefined {
  const inForce = eventInForce(events);
  if (!inForce || inForce !== events.at(-1) || isUntrusted(inForce) || leavesTrim(inForce.rtc))
    return undefined;
  // Weather that nobody sees can cancel a trim too.
  if (estimate.blind) return undefined;
  const correction = correctionOf(device, inForce);
  // A trim must have been seen in force, or firmware that ignores it would pass for a power failure.
  const sinceMs = Math.max(
    inForce.latestMs + LOST.seenDays * DAY_MS,
    estimate.atMs - LOST.withinDays * DAY_MS,
  );
  const proven = hasVerifiedTrim(events);
  const upsets = estimate.upsets.filter(({ fromMs, toMs }) =>
    proven ? toMs > sinceMs - LOST.seenDays * DAY_MS : fromMs >= sinceMs,
  );

  for (const upset of upsets.slice(-LOST.upsets)) {
    const gainsMs = estimate.weather.map((span) =>
      span.toMs > upset.fromMs ? -(span.toMs - span.fromMs) * PER_PPM * averagePpm(correction, span) : 0,
    );
    const ppm = gainsMs.reduce((sum, gainMs) => sum + gainMs) / ((estimate.atMs - upset.fromMs) * PER_PPM);
    if (Math.abs(ppm) < LOST.leastPpm || upset.toMs === estimate.atMs) continue;
    const logRatio = estimate.cost - estimate.costWith(gainsMs);
    const lapse = {
      version: inForce.version,
      fromMs: Math.max(upset.fromMs, inForce.latestMs),
      toMs: upset.toMs,
    };
    if (logRatio > CONTROLLER.verdict.logRatio.suspect) return { lapse, isSure: logRatio > LOST.logRatio };
  }
  return undefined;
}
