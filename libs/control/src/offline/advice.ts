// Which trim a log's owner should write, and how that differs from what the service would do.
import { S_PER_DAY_PER_PPM } from '#calibration';
import { leavesTrim, onMains, untouchedSection, type Outlook, type RtcSection } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { planClock } from '../clock/plan.js';
import type { ClockSituation } from '../clock/situation.js';
import { openUpdate } from '../record.js';
import type { LogFit } from './log-fit.js';
import type { LoggedDevice } from './settle.js';

type Advice = Pick<LogFit, 'rtc' | 'status' | 'advice'>;

/** A rate is called within or beyond a limit only if it is so by this many sigmas. */
const SURE_SIGMAS = 2;
const BEST_GUESS = 'These values are the best that the log gives.';

function whyNoRate({ device }: ClockSituation, { estimate }: Outlook): string {
  if (estimate.stoppedMs !== undefined) return 'The clock has stopped, so it has no rate to correct.';
  if (onMains(device))
    return "The clock counts the grid's cycles, so its offsets say nothing of its crystal.";
  if (estimate.measured)
    return estimate.fits
      ? 'The time reference is moving, so the offsets say nothing of the crystal.'
      : 'No steady rate explains the latest readings.';
  const has = estimate.offsets.readings === 0 ? 'no usable reading' : 'only one usable reading';
  return `The log has ${has} of the clock. A rate takes two at different times, or an errorPpm.`;
}

function whyNotSent(
  { state }: LoggedDevice,
  { policy }: ClockSituation,
  gains: boolean,
): Omit<Advice, 'rtc'> {
  const { rateSPerDay = 0, rateSigmaSPerDay = 0 } = state.summary!;
  const [sizeSPerDay, doubtSPerDay] = [Math.abs(rateSPerDay), SURE_SIGMAS * rateSigmaSPerDay];
  const limit = `the limit of ${policy.maxErrorSPerDay} s/day`;
  const withheld = (cause: string) =>
    ({ status: 'withheld', advice: `The service would send no trim yet: ${cause}. ${BEST_GUESS}` }) as const;
  if (sizeSPerDay + doubtSPerDay <= policy.maxErrorSPerDay)
    return {
      status: 'not-needed',
      advice: `The service would send no trim: the rate is within ${limit}, and a trim gains little. ${BEST_GUESS}`,
    };
  if (sizeSPerDay - doubtSPerDay <= policy.maxErrorSPerDay)
    return withheld(
      `the rate is known only to ${(doubtSPerDay / S_PER_DAY_PER_PPM).toFixed(1)} ppm (two sigmas), so it may be within ${limit}`,
    );
  return withheld(
    gains
      ? 'the log does not rule out a compensation, or a setting of the clock, that a first write could upset'
      : 'no value of this part does clearly better than the trim in force',
  );
}

/**
 * The service may bend a trim to work off the clock's offset. Whoever has the board can set its clock instead, so the
 * trim that is advised cancels the rate alone.
 */
export function advise(logged: LoggedDevice, situation: ClockSituation, outlook: Outlook): Advice {
  const untouched = untouchedSection(situation.device.rtc);
  const trimOf = (rtc: RtcSection | undefined) => (rtc && !leavesTrim(rtc) ? rtc : undefined);
  const due = trimOf(openUpdate(logged)?.config.rtc);
  if (logged.state.summary?.rateSPerDay === undefined) {
    const cause = whyNoRate(situation, outlook);
    return due
      ? { rtc: due, status: 'due', advice: `${cause} The service would send its profile's trim.` }
      : { rtc: untouched, status: 'unknown', advice: `${cause} No trim can be given.` };
  }

  const { aim } = planClock(situation, outlook, true);
  const rtc = trimOf(aim?.rtc);
  if (!aim || !rtc)
    return {
      rtc: untouched,
      status: 'no-trim',
      advice:
        'The part none has no trim, so only setting the clock keeps it on time. Name a chip to get register values.',
    };
  if (!due) {
    const gains = aim.missPpm(outlook.inForce) - aim.missPpm(outlook.effectOf(rtc)) > aim.worthPpm;
    return { rtc, ...whyNotSent(logged, situation, gains) };
  }
  // An update stays on offer while a later pass finds one that is only slightly better.
  if (isDeepStrictEqual(logged.choice?.best?.config.rtc, rtc))
    return { rtc: due, status: 'due', advice: 'The service would send this trim.' };
  return {
    rtc,
    status: 'due',
    advice:
      "This trim cancels the rate alone. The service would send another, which also works off the clock's offset.",
  };
}
