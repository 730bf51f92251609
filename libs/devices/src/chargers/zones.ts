import { ESTIMATOR, type Range } from '#calibration';
import { isColdSide, type Entry, type Thresholds } from './chip.js';
import { possibleTempsC, possibleVolts } from './pin.js';
import { byEnd, type Setting } from './setting.js';
import { circuitOf, type ChargerSettings } from './settings.js';

const { hysteresisRatio: ASSUMED_HYSTERESIS } = ESTIMATOR.charger;

export type ChargerZone = Entry | 'normal';

/** A zone, with what to judge it by: the pin if that was read, or else the temperature. */
export interface ZoneReport {
  zone: ChargerZone;
  volts?: number;
  temperature?: [tempC: number, byReference: 0 | 1];
}

/** The entry thresholds that the pin has crossed in each zone. */
const CROSSED: Record<ChargerZone, readonly Entry[]> = {
  cold: ['cold', 'cool'],
  cool: ['cool'],
  normal: [],
  warm: ['warm'],
  hot: ['warm', 'hot'],
};

/** The pin voltages at which the charger can be in a zone. */
function zoneVolts(thresholds: Thresholds, zone: ChargerZone): Range {
  let [lowest, highest] = [0, Infinity];
  for (const entry of [...CROSSED.cold, ...CROSSED.hot]) {
    const [enter, exit] = [thresholds[entry], thresholds[`${entry}Exit`]];
    if (!enter) continue;
    const crossed = CROSSED[zone].includes(entry);
    if (isColdSide(entry)) {
      if (crossed) lowest = Math.max(lowest, exit?.min ?? enter.min / ASSUMED_HYSTERESIS);
      else highest = Math.min(highest, enter.max);
    } else if (crossed) highest = Math.min(highest, exit?.max ?? enter.max * ASSUMED_HYSTERESIS);
    else lowest = Math.max(lowest, enter.min);
  }
  return [lowest, highest];
}

/** Whether a charger under any of the `candidates` can give the report. */
export function explainsZone(
  settings: ChargerSettings,
  candidates: readonly Setting[],
  report: ZoneReport,
): boolean {
  const { chip, network } = circuitOf(settings);
  const volts = report.temperature
    ? network.voltsRange(possibleTempsC(settings, ...report.temperature))
    : possibleVolts(settings, report.volts!);
  return candidates.some((setting) => {
    const limits = byEnd((end) => chip[end][setting[end]]!.volts);
    const [lowest, highest] = zoneVolts({ ...chip.others, ...limits }, report.zone);
    return !(volts[1] < lowest || volts[0] > highest);
  });
}
