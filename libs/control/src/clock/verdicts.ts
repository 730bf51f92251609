import { averagePpm, DAY_MS, PER_PPM, type Weather } from '#calibration';
import {
  correctionOf,
  isUntrusted,
  leavesTrim,
  type ClockDevice,
  type ClockEstimate,
  type PpmByTemperature,
  type TrimEvent,
  type Verdict,
} from '#devices';
import { CONTROLLER } from '../tuning.js';

const { logRatio: LOG_RATIO, leastHarm: LEAST_HARM, ...VERDICT } = CONTROLLER.verdict;

type Fault = (claimed: PpmByTemperature, before: PpmByTemperature) => PpmByTemperature;

/** What faulty firmware does to the rate, over and above what was sent. */
const FAULTS: Record<string, Fault> = {
  'applied with the wrong sign': (claimed) => (tempC) => -2 * claimed(tempC),
  ignored: (claimed, before) => (tempC) => before(tempC) - claimed(tempC),
};

export interface NewVerdict {
  version: number;
  verdict: Verdict;
  message: string;
}

export interface Verification {
  verdicts: NewVerdict[];
  /** An update that the readings suggest is faulty. While there is one, no trim is made from the estimate. */
  suspect?: TrimEvent;
  /** Only a replaced trim stands between the suspect and a verdict, and no more readings can rule that out. */
  deadlocked?: boolean;
}

/** What the clock would gain in each span, had the fault been there from the first of the updates on. */
function gainsUnder(
  fault: Fault,
  updates: readonly TrimEvent[],
  before: PpmByTemperature,
  device: ClockDevice,
  weather: readonly Weather[],
): number[] {
  const gains = weather.map(() => 0);
  updates.forEach((update, index) => {
    const extraPpm = fault(correctionOf(device, update), before);
    const untilMs = updates[index + 1]?.latestMs ?? Infinity;
    weather.forEach((span, i) => {
      const overlapMs = Math.min(span.toMs, untilMs) - Math.max(span.fromMs, update.latestMs);
      if (overlapMs > 0) gains[i]! += overlapMs * PER_PPM * averagePpm(extraPpm, span);
    });
  });
  return gains;
}

/** A fault that would show by now, with its log-likelihood ratio against working firmware. */
interface FaultHypothesis {
  name: string;
  gainsMs: number[];
  sizeMs: number;
  logRatio: number;
}

const mayBeStuck = ({ climate }: ClockEstimate) => climate.lowC === climate.highC;

function logRatioOf(estimate: ClockEstimate, gainsMs: readonly number[], update: TrimEvent): number {
  // Unseen weather that turns takes a trim back just as faulty firmware would. A young device has not yet grown used to calm.
  const isEarly =
    update.earliestMs === estimate.firstWriteMs &&
    update.earliestMs < estimate.bornMs + VERDICT.earlyDays * DAY_MS;
  if (estimate.blind && !isEarly)
    return estimate.cautiousCostWith([], 0) - estimate.cautiousCostWith(gainsMs, 0);
  const faultyCost = estimate.costWith(gainsMs);
  if (!mayBeStuck(estimate)) return estimate.cost - faultyCost;
  // A constant temperature may be a steady room's or a stuck sensor's, so each hypothesis takes the likelier of the
  // two.
  return (
    Math.min(estimate.cost, estimate.blindCostWith([])) -
    Math.min(faultyCost, estimate.blindCostWith(gainsMs))
  );
}

/** The fault hypotheses for the update at `index`, likeliest first. */
function weighFaults(
  device: ClockDevice,
  estimate: ClockEstimate,
  applied: readonly TrimEvent[],
  index: number,
): FaultHypothesis[] {
  const { weather, atMs, marginalisedMs } = estimate;
  const before = correctionOf(device, applied[index - 1]);
  const leastMs =
    VERDICT.leastEffectPpm * PER_PPM * (atMs - Math.max(marginalisedMs, applied[index]!.latestMs));
  return Object.entries(FAULTS)
    .flatMap(([name, fault]) => {
      const gainsMs = gainsUnder(fault, applied.slice(index), before, device, weather);
      const sizeMs = gainsMs.reduce((sum, gainMs) => sum + Math.abs(gainMs), 0);
      return sizeMs < leastMs
        ? []
        : { name, gainsMs, sizeMs, logRatio: logRatioOf(estimate, gainsMs, applied[index]!) };
    })
    .sort((a, b) => b.logRatio - a.logRatio);
}

/**
 * The indices of the updates to judge: the first without a verdict, whose fault would cover all later ones, the first
 * that is not marginalised, and the latest.
 */
function awaiting(applied: readonly TrimEvent[], { atMs, marginalisedMs }: ClockEstimate): number[] {
  const settled = applied.findLastIndex(({ verdict }) => verdict !== undefined);
  const open = [...applied.keys()].filter((index) => {
    const [event, previous] = [applied[index]!, applied[index - 1]];
    // After a fault nobody knows what the registers held, so there is nothing to compare with.
    const comparable = !event.mismatched && !(previous && isUntrusted(previous));
    return index > settled && comparable && event.latestMs < atMs;
  });
  const firstInWindow = open.findIndex((index) => applied[index]!.latestMs >= marginalisedMs);
  return open.filter((_, i) => i === 0 || i === firstInWindow || i >= open.length - VERDICT.latestUpdates);
}

/**
 * Firmware's first pass must rule out every fault under the cautious fit. Later passes may skip a fault too small to
 * see.
 */
function provesFirmware(
  estimate: ClockEstimate,
  faults: readonly FaultHypothesis[],
  assumedInPast: boolean,
): boolean {
  if (faults.length < Object.keys(FAULTS).length) return false;
  const sigmaPpm = assumedInPast ? VERDICT.assumedTrimPpm : 0;
  const leastCost = estimate.cautiousCostWith([], sigmaPpm) + LOG_RATIO.verified;
  return faults.every(({ gainsMs }) => estimate.cautiousCostWith(gainsMs, sigmaPpm) > leastCost);
}

/** An old update's fault is seen only against the marginalised past, which a run of equal readings may have made too sure. */
function bearsCaution(estimate: ClockEstimate, { gainsMs }: FaultHypothesis, marginalised: boolean): boolean {
  const cost = (extraMs: readonly number[]) => estimate.cautiousCostWith(extraMs, VERDICT.leastEffectPpm);
  return !marginalised || cost([]) - cost(gainsMs) > LOG_RATIO.ineffective;
}

function accusation(version: number, { name }: FaultHypothesis, estimate: ClockEstimate): string {
  const doubt = mayBeStuck(estimate)
    ? ' Its temperature has never changed, so its sensor may be stuck instead.'
    : '';
  return `Since update ${version} the clock runs as if the trim were ${name}.${doubt}`;
}

/** Likelihood-ratio tests of working firmware against each fault. */
export function verify(
  device: ClockDevice,
  estimate: ClockEstimate,
  events: readonly TrimEvent[],
): Verification {
  const result: Verification = { verdicts: [] };
  const applied = events.filter((event) => event.applied && !leavesTrim(event.rtc));
  let proven = applied.findLast(({ verdict }) => verdict !== undefined)?.verdict === 'verified';
  const leastHarmMs = LEAST_HARM.ms + LEAST_HARM.sigmas * estimate.offsetNoiseMs;
  // Other devices can have shown a replaced trim or a gain only if their firmware works.
  const isProvenDesign = device.management?.trimsFound ?? device.management?.gain !== undefined;
  let undecided = false;
  let assumedInPast = false;

  for (const index of awaiting(applied, estimate)) {
    const { version, latestMs } = applied[index]!;
    const marginalised = latestMs < estimate.marginalisedMs;
    const faults = weighFaults(device, estimate, applied, index);
    const [strongest] = faults;
    assumedInPast ||= marginalised;
    // A later update is compared with this one, so it cannot be verified while this one is unproven.
    undecided ||= !strongest && !proven && !marginalised;
    if (!strongest) continue;
    const against = strongest.logRatio - (proven || isProvenDesign ? VERDICT.provenLogRatio : 0);
    if (against > LOG_RATIO.suspect && !result.suspect) {
      result.suspect = applied[index];
      result.deadlocked = estimate.replacedTrim && strongest.sizeMs > leastHarmMs;
    }
    if (
      against > LOG_RATIO.ineffective &&
      strongest.sizeMs > leastHarmMs &&
      bearsCaution(estimate, strongest, marginalised)
    ) {
      const message = accusation(version, strongest, estimate);
      for (const event of applied.slice(index))
        result.verdicts.push({ version: event.version, verdict: 'ineffective', message });
      break;
    }
    // Marginalised readings assumed that the update worked, so they cannot verify it.
    undecided ||= against > LOG_RATIO.suspect;
    if (marginalised) continue;
    undecided ||= strongest.logRatio > -LOG_RATIO.verified;
    undecided ||= !proven && !provesFirmware(estimate, faults, assumedInPast);
    if (undecided) continue;
    proven = true;
    result.verdicts.push({
      version,
      verdict: 'verified',
      message: `Since update ${version} the clock runs as predicted.`,
    });
  }
  return result;
}
