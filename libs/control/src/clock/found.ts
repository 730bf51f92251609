// What was in a clock before our first write: whether that write is safe, and what a roll-back restores.
import { ESTIMATOR, ROOM_C } from '#calibration';
import {
  compensates,
  followsTemperature,
  knownTrimPpm,
  syncChoiceOf,
  netRate,
  practiceOf,
  surveyOf,
  type Outlook,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { limitMs, limitPpm, type Aim } from './aim.js';
import type { ClockSituation } from './situation.js';

const {
  sigmas: SIGMAS,
  risk: RISK,
  steersShare: STEERS_SHARE,
  rivalsChance: RIVALS_CHANCE,
} = CONTROLLER.firstTrim;
const { found: FOUND, tellingLogRatio, againstLogRatio } = ESTIMATOR.crystal.firstWrite;

const isCompensated = ({ device, fleet }: ClockSituation) => compensates(device, practiceOf(fleet));

/** No factory's trim leaves a clock this far off at room temperature. */
function isFarOff({ estimate, curve }: Outlook): boolean {
  return (
    estimate.measured &&
    Math.abs(curve.errorPpm(ROOM_C)) >
      SIGMAS * (FOUND.leavesPpm + Math.hypot(curve.sigmaPpm(ROOM_C), estimate.doubtPpm))
  );
}

/** The fleet's first readings point to a sync rule, but are too few for one to be adopted. */
function awaitsSyncRule({ device, fleet, evidence }: ClockSituation): boolean {
  const { sync, rivals } = syncChoiceOf(practiceOf(fleet), device.group);
  const isYoung = (evidence?.sync?.readings ?? Infinity) < ESTIMATOR.crystal.syncChoice.leastReadings;
  return (
    isYoung &&
    sync.rule.when === 'never' &&
    Object.values(rivals).reduce((sum, chance) => sum + chance, 0) > RIVALS_CHANCE
  );
}

/** The gain in ppm that a first trim must bring beyond the usual, to be worth what it may destroy. Infinity forbids it. */
export function firstTrimRiskPpm(situation: ClockSituation, outlook: Outlook, aim: Aim): number {
  const { device, fleet, policy } = situation;
  const { estimate, curve, inForce, recent } = outlook;
  const { ppm, sigmaPpm } = netRate(curve, inForce, recent);
  const surePpm = Math.abs(ppm) - SIGMAS * Math.hypot(sigmaPpm, estimate.doubtPpm);

  if (isCompensated(situation)) {
    // Only a table can take a table's place, unless the clock is out of tolerance and not even right at room temperature.
    const replaces = device.rtc.builtIn === 'replaced' && followsTemperature(aim.rtc);
    return replaces || (surePpm > limitPpm(policy) && isFarOff(outlook)) ? 0 : Infinity;
  }
  // The readings before a first write are all that it can be verified against, and coarse ones that restart say little.
  const lacksBaseline =
    estimate.doubtPpm > limitPpm(policy) / 2 &&
    estimate.offsets.readings < ESTIMATOR.crystal.syncChoice.leastReadings;
  if (lacksBaseline || awaitsSyncRule(situation) || Math.abs(ppm) < SIGMAS * (device.syncDoubtPpm ?? 0))
    return Infinity;
  // Until the design is known to be bare, the data sheet's curve alone is no ground for touching a clock that runs well.
  const isBare =
    device.rtc.builtIn !== undefined ||
    practiceOf(fleet).shape === 'bare' ||
    device.factory.errorPpm !== undefined;
  const mustSteer = aim.steerPpm !== 0 && Math.abs(outlook.offset!.offsetMs) > STEERS_SHARE * limitMs(policy);
  if (!isBare && surePpm <= 0 && !mustSteer) return Infinity;
  if (!device.management?.trimsFound || knownTrimPpm(device) !== undefined) return 0;
  // What was replaced in the others may have been a table, and one value cannot take a table's place.
  if (!isBare && !followsTemperature(aim.rtc) && !isFarOff(outlook)) return Infinity;
  // The clock runs without its factory's trim until the readings have shown that. The write must soon make up for it.
  const exposedDays = Math.max(RISK.leastDays, RISK.contacts * estimate.contactDays);
  return (FOUND.sigmaPpm * exposedDays) / RISK.paybackDays;
}

/** The trim as found, if it was told to us or has been measured. A zero is never merely assumed. */
export function foundTrimPpm(situation: ClockSituation, outlook: Outlook): number | undefined {
  const { device, fleet, evidence } = situation;
  if (isCompensated(situation)) return undefined;
  const known = knownTrimPpm(device);
  if (known !== undefined) return known;
  const { replacedLogRatio = 0, replacedPpm } = evidence?.write ?? {};
  // Until an update is verified, faulty firmware explains the same readings.
  if (replacedLogRatio > tellingLogRatio) return evidence?.verified ? replacedPpm : undefined;
  const { trimsFound } = practiceOf(fleet);
  if (replacedLogRatio < -againstLogRatio || trimsFound === false) return 0;
  // A production line that gives its data would have given its trim.
  const isBare = isFarOff(outlook) || device.factory.errorPpm !== undefined;
  // A clock that has never been measured is taken to be like its fleet.
  return !trimsFound && (outlook.estimate.measured ? isBare : surveyOf(fleet).isFarOff) ? 0 : undefined;
}
