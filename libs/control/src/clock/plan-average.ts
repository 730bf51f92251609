// Method 2: the profile's average table, for a device that reports temperatures and no clock offset.
import { DAY_MS, ROOM_C, type CrystalCurve } from '#calibration';
import {
  eventInForce,
  flatSection,
  followsTemperature,
  knownTrimPpm,
  practiceOf,
  surveyOf,
  type FleetCrystal,
  type Outlook,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { aimTable } from './aim-table.js';
import { limitPpm } from './aim.js';
import { foundTrimPpm } from './found.js';
import { planNothing, planReturn } from './plan-back.js';
import type { ClockChoice } from './plan.js';
import type { ClockSituation } from './situation.js';

const { leastDevices, unreadDays, worthShare } = CONTROLLER.averageTable;

/** Whether enough devices have been measured, and have shown that the design does not compensate by itself. */
export function hasLearnedCurve(fleet: FleetCrystal | undefined): boolean {
  const { devices, isFarOff } = surveyOf(fleet);
  const { shape, trimsFound } = practiceOf(fleet);
  return devices >= leastDevices && (shape ? shape === 'bare' : isFarOff || trimsFound === false);
}

/** A clock that was read lately will soon have a rate of its own, and its first readings are the baseline for its trim. */
function sendsOnlyTemperatures({ estimate: { climate, offsets, atMs } }: Outlook): boolean {
  return climate.lowC < Infinity && !(offsets.lastInlierMs > atMs - unreadDays * DAY_MS);
}

/** The profile's curve, moved by `byPpm`. Its sigma is the spread between units, which no table can remove. */
function averageOutlook(outlook: Outlook, byPpm: number): Outlook {
  const moved = (curve: CrystalCurve): CrystalCurve => ({
    ...curve,
    errorPpm: (tempC) => curve.errorPpm(tempC) + byPpm,
    sigmaPpm: () => 0,
  });
  return { ...outlook, curve: moved(outlook.curve), curveIn: (days) => moved(outlook.curveIn(days)) };
}

/** Takes back a table that is in force or on offer. */
function planWithout(situation: ClockSituation, outlook: Outlook, hasTable: boolean): ClockChoice {
  const { device, offered, sensorFault } = situation;
  if (hasTable && sensorFault) {
    const rtc = flatSection(device.rtc, knownTrimPpm(device) ?? 0);
    return planReturn(
      situation,
      outlook,
      rtc,
      'Takes back the table, since the temperature sensor is faulty.',
    );
  }
  return !hasTable && offered && followsTemperature(offered.rtc)
    ? planNothing(situation)
    : { action: 'keep' };
}

export function planAverage(situation: ClockSituation, outlook: Outlook): ClockChoice {
  const { device, fleet, events, policy, offered, sensorFault } = situation;
  const { fromFirmwareC = (tempC: number) => tempC } = situation;
  const inForce = eventInForce(events);
  const hasTable = inForce !== undefined && followsTemperature(inForce.rtc);
  const suits = device.rtc.mode === 'table' && !sensorFault && sendsOnlyTemperatures(outlook);
  const foundPpm = suits && hasLearnedCurve(fleet) ? foundTrimPpm(situation, outlook) : undefined;
  if (foundPpm === undefined) return planWithout(situation, outlook, hasTable);

  // A factory's trim cancels this unit's own error at room temperature, which the average does not. The table keeps it.
  const keepsFound = foundPpm !== 0 || practiceOf(fleet).trimsFound === true;
  const ownPpm = keepsFound ? -foundPpm - outlook.curve.errorPpm(ROOM_C) : 0;
  const { rtc, missPpm } = aimTable(situation, averageOutlook(outlook, ownPpm), 0);
  const plannedPpm = missPpm(outlook.effectOf(rtc));
  const gainPpm = missPpm((firmwareC) => outlook.inForce(fromFirmwareC(firmwareC))) - plannedPpm;
  // No reading will show what a table did, so it is replaced only for a large gain. The same holds for a factory's trim.
  const worthPpm = worthShare * limitPpm(policy);
  const isWorth = gainPpm > (hasTable ? worthPpm : keepsFound ? worthPpm + Math.abs(ownPpm) : 0);
  const isSent = isWorth || (inForce?.mismatched ?? false);
  if (!isSent && !hasTable && keepsFound) return planWithout(situation, outlook, hasTable);

  const plan = {
    rtc,
    shiftMs: 0,
    effectPpm: 0,
    isAverage: true,
    reason: `Gives the profile's average table${keepsFound ? ", on top of the factory's trim" : ''}, since the device reports no clock offset.`,
  };
  const isOffered = offered && followsTemperature(offered.rtc);
  const isOutdated = !isOffered || missPpm(outlook.effectOf(offered.rtc)) - plannedPpm > worthPpm;
  return { plan, action: isSent && isOutdated ? 'send' : 'keep' };
}
