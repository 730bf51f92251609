// The uncertainty that a Kalman filter cannot see for itself.
import { ESTIMATOR } from '../tuning.js';
import { DAY_MS } from '../units.js';
import { isUnexplained } from './association.js';
import type { Association } from './hypothesis.js';
import { median } from './matrix.js';
import { PER_PPM } from './model.js';

const { misfit: MISFIT, setting: SETTING } = ESTIMATOR.crystal;

const offsetsOf = (associations: readonly Association[]) =>
  associations.filter(({ step }) => step.reading!.kind === 'offset' && !step.trimUnknown);

/** A filter that sets most readings aside stays as sure as it was. This is the rate by which they miss; 0 if they fit. */
export function misfitPpm(associations: readonly Association[]): number {
  const faults = offsetsOf(associations)
    .slice(-MISFIT.readings)
    .filter(({ mode, step }) => mode !== 'inlier' && isUnexplained(step.reading!));
  if (faults.length < MISFIT.faults) return 0;
  return median(
    faults.map(({ residual, step }) => Math.abs(residual) / (step.reading!.sinceDays * DAY_MS * PER_PPM)),
  );
}

/**
 * A coarse clock that is set again and again is rounded the same way each time. The filter takes each repeat as news, so
 * this is the part of one reading's uncertainty, over the time between two settings, that no number of repeats removes.
 */
export function repeatedReadingPpm(
  associations: readonly Association[],
  resolutionMs: number,
  roundingKnown: boolean,
): number {
  const offsets = offsetsOf(associations).filter(({ step }) => !step.reading!.first);
  const restarts = offsets.filter(({ step, lastMissed }) => step.setting?.restarts && !lastMissed).length;
  if (restarts < SETTING.habitCount) return 0;
  const values = new Set(offsets.map(({ step }) => Math.round(step.reading!.value / resolutionMs))).size;
  const share = values <= Math.round(offsets.length / restarts) ? SETTING.flatShare : SETTING.variedShare;
  const sigmaMs = resolutionMs * Math.hypot(share / Math.sqrt(12), roundingKnown ? 0 : SETTING.roundingShare);
  return (sigmaMs * restarts) / offsets.reduce((sum, { step }) => sum + step.msPerPpm, 0);
}
