import { ESTIMATOR, type ClockStep } from '#calibration';
import { correctionOf, hasVerifiedTrim, type Outlook } from '#devices';
import { CONTROLLER } from '../tuning.js';
import { undoes } from './shift.js';
import type { ClockSituation } from './situation.js';

/** Where a clock has left its course by no doing of ours. The list is complete from `fromMs` on. */
export interface Moves {
  fromMs: number;
  /** Where the window begins. Between this and `fromMs`, a change of rate may have been ours. */
  windowMs: number;
  found: ClockStep[];
  /** Steps that put a clock right. Clocks that are set on one day move alike, but that says nothing against their reference. */
  settings: ClockStep[];
}

/** A fleet's faulty firmware also changes its rates together, so they count only since the last write that may not have worked. */
function lastUnprovenMs({ device, events }: ClockSituation, { estimate, recent }: Outlook): number {
  const applied = events.filter((event) => event.applied);
  const ppmOf = (index: number) => correctionOf(device, applied[index])(recent.meanC);
  const proven = hasVerifiedTrim(applied);
  const last = proven
    ? undefined
    : applied.findLast((_, i) => Math.abs(ppmOf(i) - ppmOf(i - 1)) > ESTIMATOR.crystal.departure.ppm / 2);
  return Math.max(last?.latestMs ?? -Infinity, estimate.firstWriteMs ?? -Infinity);
}

function putsRight({ toMs, stepMs }: ClockStep, { estimate: { readAtMs, readingsMs } }: Outlook): boolean {
  const { leastMs, leftShare } = CONTROLLER.reference.setting;
  const afterMs = readingsMs[readAtMs.indexOf(toMs)] ?? Infinity;
  return Math.abs(stepMs) > leastMs && Math.abs(afterMs) < leftShare * Math.abs(stepMs);
}

export function movesOf(situation: ClockSituation, outlook: Outlook): Moves {
  const { estimate, offset } = outlook;
  const fromMs = Math.max(estimate.marginalisedMs, lastUnprovenMs(situation, outlook));
  const departures = estimate.departures(fromMs);
  // The filter's own steps cover what departures cannot: a device with no temperatures, and an old step that still shows.
  const steps = estimate.steps.filter(
    (step) =>
      !departures.some((other) => other.fromMs < step.toMs && step.fromMs < other.toMs) &&
      (step.fromMs >= estimate.marginalisedMs ||
        (offset?.offsetMs ?? 0) / step.stepMs > CONTROLLER.reference.standingShare),
  );
  const all = [...steps, ...departures].filter(
    (move) => !situation.events.some((event) => undoes(move, event)),
  );
  return {
    fromMs,
    windowMs: Math.max(estimate.marginalisedMs, estimate.bornMs),
    found: all.filter((move) => !putsRight(move, outlook)),
    settings: all.filter((move) => putsRight(move, outlook)),
  };
}
