// A meter with no trim gets only shifts, so its shifts are what staging has to prove.
import type { ClockEstimate, TrimEvent } from '#devices';
import { CONTROLLER } from '../tuning.js';
import type { NewVerdict } from './verdicts.js';

const { shiftLogRatio: VERIFIED } = CONTROLLER.verdict;

/** Verifies the latest shift once the readings speak clearly against its having been dropped or reversed. */
export function verifyShift(estimate: ClockEstimate, events: readonly TrimEvent[]): NewVerdict[] {
  const shift = events.findLast(({ applied, shiftMs }) => applied && shiftMs !== 0);
  if (!shift || shift.verdict || !(shift.latestMs < estimate.offsets.lastInlierMs)) return [];
  const { version, shiftMs, latestMs } = shift;
  const index = estimate.weather.findIndex(({ fromMs, toMs }) => fromMs <= latestMs && latestMs < toMs);
  if (index < 0) return [];
  const costWith = (extraMs: number) =>
    estimate.cautiousCostWith(
      estimate.weather.map((_, i) => (i === index ? extraMs : 0)),
      0,
    );
  if (Math.min(costWith(-shiftMs), costWith(-2 * shiftMs)) < costWith(0) + VERIFIED) return [];
  return [{ version, verdict: 'verified', message: `Update ${version} moved the clock as predicted.` }];
}
