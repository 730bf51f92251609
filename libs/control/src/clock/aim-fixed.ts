import { averagePpm, clamp } from '#calibration';
import { flatSection, MS_PER_DAY_PER_PPM, stepPpmOf, weatherPpm, type Outlook } from '#devices';
import { CONTROLLER } from '../tuning.js';
import { expectedSize, limitMs, limitPpm, mostSteeringPpm, steering, type Aim } from './aim.js';
import type { ClockSituation } from './situation.js';

const { steer: STEER, offsetShare: OFFSET_SHARE, rateShare: RATE_SHARE } = CONTROLLER.fixed;

/** The one value for the temperatures until the next contact. In table mode it fills the table. */
export function aimFixed(situation: ClockSituation, outlook: Outlook, steerMs: number): Aim {
  const { estimate, recent } = outlook;
  const { device, policy, events } = situation;
  const contactDays = Math.max(1, estimate.contactDays, policy.minUpdateIntervalDays);
  const curve = outlook.curveIn(contactDays);
  const coming = outlook.coming(contactDays);
  const errorPpm = averagePpm(curve.errorPpm, coming);
  const sigmaPpm = averagePpm(curve.sigmaPpm, coming);

  const swingPpm = weatherPpm(curve, () => 0, recent);
  const budgetPpmDays = (OFFSET_SHARE.weather * limitMs(policy)) / MS_PER_DAY_PER_PPM;
  const calmDays = Math.max(STEER.calmDays, STEER.calmContacts * contactDays);
  const days = clamp(budgetPpmDays / swingPpm, STEER.leastContacts * contactDays, calmDays);
  const stepPpm = steerMs === 0 ? 0 : estimate.gain * stepPpmOf(device.rtc);
  // Steering must be able to outdo the weather, and to move the part by a step.
  const mostPpm = Math.max(mostSteeringPpm(policy), STEER.weatherRatio * swingPpm, stepPpm);
  const steerPpm = steering(steerMs, OFFSET_SHARE.dead * limitMs(policy), days, mostPpm);

  // A change that tomorrow's weather or the next step of steering would undo is not worth sending.
  const passingPpm = (swingPpm + Math.abs(steerPpm)) / CONTROLLER.steering.transientDivisor;
  // A steered clock alternates between the two values around the right one, and should stay on each for a while.
  const dwells = events.length > 0 && Math.abs(steerMs) < OFFSET_SHARE.dwell * limitMs(policy);
  const dwellPpm = dwells ? Math.max(0, stepPpm - RATE_SHARE.fineStep * limitPpm(policy)) : 0;
  return {
    rtc: flatSection(device.rtc, (steerPpm - errorPpm) / estimate.gain),
    steerPpm,
    neededPpm: () => -errorPpm,
    missPpm: (correction) => expectedSize(errorPpm + correction(coming.meanC) - steerPpm, sigmaPpm),
    worthPpm: Math.min(RATE_SHARE.worth * limitPpm(policy) + passingPpm, budgetPpmDays / days) + dwellPpm,
  };
}
