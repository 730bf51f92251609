import { S_PER_DAY_PER_PPM } from '#calibration';
import {
  describeEstimate,
  estimateClock,
  hasTrim,
  METHODS,
  netRate,
  onMains,
  outlookOf,
  type ClockCalibration,
  type Finding,
  type Outlook,
  type TemperatureMap,
} from '#devices';
import { z } from 'zod';
import { CONTROLLER } from '../tuning.js';
import { dueOf, type Due } from './due.js';
import { findingsOf, knowsRate } from './findings.js';
import { foundTrimPpm } from './found.js';
import { lostTrim, type Lapse } from './lost-trim.js';
import { movesOf, type Moves } from './moves.js';
import { nameOffset, nameSteps, nameStop } from './not-drift.js';
import { planAverage } from './plan-average.js';
import { planNothing, planOnMains, planUnderSuspicion } from './plan-back.js';
import { planClock, type ClockAction, type ClockChoice, type ClockPlan } from './plan.js';
import { verifyShift } from './shift-verdicts.js';
import type { ClockSituation } from './situation.js';
import { verify, type NewVerdict, type Verification } from './verdicts.js';

const figure = (description: string) => z.number().optional().describe(description);

/** Figures for lists and dashboards; each is absent until the data tells it. */
export const clockSummarySchema = z.object({
  method: z.enum(METHODS),
  offsetMs: figure('The clock less true time'),
  rateSPerDay: figure('What it gains under the trim in force, at recent temperatures'),
  rateSigmaSPerDay: figure('One standard deviation of that'),
  untrimmedOffsetMs: figure('The offset that it would have had with no update'),
  untrimmedRateSPerDay: figure('What the bare crystal would gain'),
});

/** `sinceMs` is the first sample's time: `untrimmedOffsetMs` leaves out our trims and shifts since then. `lastSetMs` is when somebody else last set the clock. `suspect` says that the rate has changed unexpectedly. */
export type ClockSummary = z.infer<typeof clockSummarySchema> & {
  sinceMs?: number;
  lastSetMs?: number;
  suspect?: true;
  due?: Due;
};

export interface ClockAssessment {
  summary: ClockSummary;
  /** The best state for the device, whether or not it is worth a transmission; absent with nothing to go by, or with its firmware under suspicion. */
  plan?: ClockPlan;
  /** `send`: offer the plan; `keep`: leave things as they are; `withdraw`: the offered update would now do harm. */
  action: ClockAction;
  findings: Finding[];
  /** Verdicts that the data has newly settled. */
  verdicts: NewVerdict[];
  /** The readings show that the trim in force has been lost. */
  lost?: Lapse;
  moves: Moves;
  /** Whether `summary` is sure enough to say that the clock is within tolerance. */
  isSure: boolean;
  /** The trim that a roll-back restores; undefined if that is not known. */
  foundPpm: () => number | undefined;
  /** What `clockCalibration` gives, without estimating again. */
  calibration: (fromTrueC?: TemperatureMap) => ClockCalibration;
}

function summarise(situation: ClockSituation, outlook: Outlook): ClockSummary {
  const { estimate, curve, running, recent, offset } = outlook;
  const summary: ClockSummary = { method: estimate.method };
  if (knowsRate(situation, outlook)) {
    const rate = netRate(curve, running, recent);
    summary.rateSPerDay = rate.ppm * S_PER_DAY_PER_PPM;
    summary.rateSigmaSPerDay = Math.hypot(rate.sigmaPpm, estimate.doubtPpm) * S_PER_DAY_PER_PPM;
    summary.untrimmedRateSPerDay = netRate(curve, () => 0, recent).ppm * S_PER_DAY_PER_PPM;
  }
  if (offset && estimate.offset) {
    summary.offsetMs = offset.offsetMs;
    summary.untrimmedOffsetMs = estimate.offset.offsetMs - estimate.ownMs;
    summary.sinceMs = estimate.bornMs;
    summary.due = dueOf(situation, outlook, offset, summary);
  }
  if (!Number.isNaN(estimate.offsets.lastSetMs)) summary.lastSetMs = estimate.offsets.lastSetMs;
  return summary;
}

/** The outlook for the clock's own offset, without the part that is somebody else's mistake. */
function without(outlook: Outlook, foreignMs: number): Outlook {
  const { offset } = outlook;
  return offset && foreignMs !== 0
    ? { ...outlook, offset: { ...offset, offsetMs: offset.offsetMs - foreignMs } }
    : outlook;
}

function judgeUpdates(
  situation: ClockSituation,
  outlook: Outlook,
): Verification & { lost?: ReturnType<typeof lostTrim> } {
  const { device, events } = situation;
  if (!hasTrim(device.rtc)) return { verdicts: verifyShift(outlook.estimate, events) };
  const inDoubt = (device.syncDoubtPpm ?? 0) > CONTROLLER.verdict.mostDoubtPpm;
  if (inDoubt || onMains(device) || situation.reference?.moving || outlook.estimate.stoppedMs !== undefined)
    return { verdicts: [] };
  const lost = lostTrim(device, outlook.estimate, events);
  return lost ? { verdicts: [], lost } : verify(device, outlook.estimate, events);
}

/** Estimates the clock, judges the updates that it has had, and decides on the next. */
export function assessClock(situation: ClockSituation): ClockAssessment {
  const { device, events, reference: { foreignMs = 0, unclear = false, moving = false } = {} } = situation;
  const estimate = estimateClock(situation);
  const outlook = outlookOf(device, estimate, events);
  const { verdicts, suspect, deadlocked = false, lost } = judgeUpdates(situation, outlook);
  const suspectsReference = foreignMs !== 0 || unclear || moving;
  const named = suspectsReference ? undefined : nameOffset(outlook, device.rtc);
  const own = without(outlook, named?.foreignMs ?? foreignMs);
  const stepped = nameSteps(device, outlook);
  const isWhollyNamed = named !== undefined && named.foreignMs === undefined;
  const leaveOffset =
    unclear || isWhollyNamed || stepped !== undefined || outlook.setByOthers || onMains(device);

  let choice: ClockChoice = { action: 'keep' };
  if (suspect) choice = planUnderSuspicion(situation, outlook, suspect, deadlocked);
  else if (knowsRate(situation, outlook) && !lost) choice = planClock(situation, own, leaveOffset);
  else if (onMains(device)) choice = planOnMains(situation, outlook);
  else if (estimate.measured) choice = planNothing(situation);
  else if (hasTrim(device.rtc)) choice = planAverage(situation, outlook);

  const isSuspect =
    (suspect ?? lost) !== undefined ||
    estimate.unexpectedWrite ||
    estimate.upsets.some(({ jumped }) => jumped);
  // A name needs two readings that agree. Without one, the plain offset alert must not be kept back.
  const name = named && estimate.offsets.run >= 2 ? { type: named.type, message: named.message } : undefined;
  const isNamed = suspectsReference || name !== undefined;
  const findings = findingsOf({
    situation,
    outlook,
    aim: choice.aim,
    isNamed,
    leaveOffset: leaveOffset || named !== undefined,
  });
  return {
    summary: { ...summarise(situation, outlook), ...(isSuspect && { suspect: true }) },
    isSure:
      estimate.fits && !moving && estimate.doubtPpm * S_PER_DAY_PER_PPM < situation.policy.maxErrorSPerDay,
    plan: choice.plan,
    action: choice.action,
    findings: [...findings, ...[name, stepped, nameStop(outlook)].filter((finding) => finding !== undefined)],
    verdicts,
    lost: lost?.isSure ? lost.lapse : undefined,
    moves: movesOf(situation, outlook),
    foundPpm: () => foundTrimPpm(situation, outlook),
    calibration: (fromTrueC) => describeEstimate(estimate, outlook, fromTrueC),
  };
}
