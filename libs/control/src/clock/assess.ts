import { S_PER_DAY_PER_PPM, type ClockStep } from '#calibration';
import {
  describeEstimate,
  estimateClock,
  METHODS,
  netRate,
  outlookOf,
  type ClockCalibration,
  type Finding,
  type Outlook,
  type TemperatureMap,
} from '#devices';
import { z } from 'zod';
import { findingsOf } from './findings.js';
import { nameOffset, nameResyncs } from './not-drift.js';
import { planClock, planUnderSuspicion, type ClockAction, type ClockChoice, type ClockPlan } from './plan.js';
import { undoes } from './shift.js';
import type { ClockSituation } from './situation.js';
import { verify, type NewVerdict } from './verdicts.js';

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

/** `sinceMs` is the first sample's time: `untrimmedOffsetMs` leaves out our trims and shifts since then. */
export type ClockSummary = z.infer<typeof clockSummarySchema> & { sinceMs?: number };

export interface ClockAssessment {
  summary: ClockSummary;
  /** The best state for the device, whether or not it is worth a transmission; absent with nothing to go by, or with its firmware under suspicion. */
  plan?: ClockPlan;
  /** `send`: offer the plan; `keep`: leave things as they are; `withdraw`: the offered update would now do harm. */
  action: ClockAction;
  findings: Finding[];
  /** Verdicts that the data has newly settled. */
  verdicts: NewVerdict[];
  /** The latest unannounced step that a second reading confirmed. A shift of ours that failed does not count. */
  lastStep?: ClockStep;
  /** What `clockCalibration` gives, without estimating again. */
  calibration: (fromTrueC?: TemperatureMap) => ClockCalibration;
}

function summarise({ estimate, curve, running, recent, offset }: Outlook): ClockSummary {
  const summary: ClockSummary = { method: estimate.method };
  if (offset && estimate.offset) {
    summary.offsetMs = offset.offsetMs;
    summary.untrimmedOffsetMs = estimate.offset.offsetMs - estimate.ownMs;
    summary.sinceMs = estimate.bornMs;
  }
  if (estimate.measured) {
    const rate = netRate(curve, running, recent);
    summary.rateSPerDay = rate.ppm * S_PER_DAY_PER_PPM;
    summary.rateSigmaSPerDay = rate.sigmaPpm * S_PER_DAY_PER_PPM;
    summary.untrimmedRateSPerDay = netRate(curve, () => 0, recent).ppm * S_PER_DAY_PER_PPM;
  }
  return summary;
}

/** Estimates the clock, judges the updates that it has had, and decides on the next. */
export function assessClock(situation: ClockSituation): ClockAssessment {
  const { device, events, openAlerts, referenceInDoubt = false } = situation;
  const estimate = estimateClock(situation);
  const outlook = outlookOf(device, estimate, events);
  const { verdicts, suspect } = verify(device, estimate, events);
  const named = referenceInDoubt ? undefined : nameOffset(outlook, device.rtc);
  const resynced = nameResyncs(outlook, openAlerts);
  const leaveOffset = referenceInDoubt || named !== undefined || resynced !== undefined;
  let choice: ClockChoice = { action: 'keep' };
  if (suspect) choice = planUnderSuspicion(situation, outlook, suspect);
  else if (estimate.measured) choice = planClock(situation, outlook, leaveOffset);

  const findings = findingsOf({ situation, outlook, aim: choice.aim, leaveOffset });
  if (named && estimate.offsets.run >= 2) findings.push(named);
  if (resynced) findings.push(resynced);

  return {
    summary: summarise(outlook),
    plan: choice.plan,
    action: choice.action,
    findings,
    verdicts,
    lastStep: estimate.steps.findLast((step) => !events.some((event) => undoes(step, event))),
    calibration: (fromTrueC) => describeEstimate(estimate, outlook, fromTrueC),
  };
}
