import { clamp, DAY_MS, temperatureGridC } from '#calibration';
import {
  tableSection,
  type Outlook,
  type PpmByTemperature,
  type TemperatureMap,
  type TrimEvent,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { expectedSize, limitMs, limitPpm, mostSteeringPpm, steering, type Aim } from './aim.js';
import type { ClockSituation } from './situation.js';

const { horizon: HORIZON, steer: STEER, worthShare: WORTH } = CONTROLLER.table;
const { patience: PATIENCE, season: SEASON, entries: ENTRIES } = CONTROLLER.table;

const TABLE_GRID_C = temperatureGridC(1);

/** How likely each temperature is in the months ahead: a third like the present, the rest the coming season. */
function likelihoodOf({ recent, coming, estimate }: Outlook): (tempC: number) => number {
  const bell = (tempC: number, meanC: number, spreadC: number) =>
    Math.exp(-(((tempC - meanC) / spreadC) ** 2) / 2) / spreadC;
  const outdoors =
    estimate.ageDays < 1 ? 1 : clamp(recent.spreadC / SEASON.outdoorSpreadC, SEASON.indoorShare, 1);
  const seasonC = coming(SEASON.days).meanC;
  return (tempC) =>
    bell(tempC, recent.meanC, Math.max(ENTRIES.leastSpreadC, recent.spreadC)) +
    SEASON.weight * bell(tempC, seasonC, SEASON.spreadC * outdoors);
}

/**
 * A table's expected miss. Errors are first averaged over the entries that one day passes through, since their
 * rounding cancels there, and what remains is what the clock gains in a day.
 */
function tableMiss(
  outlook: Outlook,
  toFitC: TemperatureMap,
  wantedPpm: PpmByTemperature,
  sigmaPpm: PpmByTemperature,
): Aim['missPpm'] {
  const likelihood = likelihoodOf(outlook);
  // One list for each figure, since V8 would box every number of a list of records.
  const firmwaresC: number[] = [];
  const weights: number[] = [];
  const wanted: number[] = [];
  const sigmas: number[] = [];
  for (const firmwareC of TABLE_GRID_C) {
    const tempC = toFitC(firmwareC);
    const weight = likelihood(tempC);
    if (!(weight > ENTRIES.leastWeight)) continue;
    firmwaresC.push(firmwareC);
    weights.push(weight);
    wanted.push(wantedPpm(tempC));
    sigmas.push(sigmaPpm(tempC));
  }
  const { length } = weights;
  const { spreadC, swingC } = outlook.recent;
  const reach = Math.min(ENTRIES.reachC, Math.round(Math.sqrt(Math.max(0, spreadC ** 2 - swingC ** 2))));
  const sums = [0];

  return (correction) => {
    for (let i = 0; i < length; i++) sums[i + 1] = sums[i]! + correction(firmwaresC[i]!) - wanted[i]!;
    let miss = 0;
    let total = 0;
    for (let i = 0; i < length; i++) {
      const weight = weights[i]!;
      const from = Math.max(0, i - reach);
      const to = Math.min(length, i + reach + 1);
      miss += weight * expectedSize((sums[to]! - sums[from]!) / (to - from), sigmas[i]!);
      total += weight;
    }
    return total > 0 ? miss / total : 0;
  };
}

/** Each recent update raises the gain that the next needs. That bounds their number however much the estimate moves. */
function worthShare(events: readonly TrimEvent[], nowMs: number): number {
  const fade = ({ earliestMs }: TrimEvent) =>
    Math.exp(-Math.max(0, nowMs - earliestMs) / (PATIENCE.days * DAY_MS));
  const recent = events.reduce((sum, event) => sum + fade(event), 0);
  return Math.min(WORTH.most, WORTH.least * (1 + (recent / PATIENCE.updates) ** PATIENCE.power));
}

/** The table for the months ahead. */
export function aimTable(situation: ClockSituation, outlook: Outlook, steerMs: number): Aim {
  const { estimate } = outlook;
  const { device, policy, fromFirmwareC = (tempC: number) => tempC } = situation;
  const aimDays = Math.min(HORIZON.mostDays, HORIZON.leastDays + HORIZON.ageShare * estimate.ageDays);
  const curve = outlook.curveIn(aimDays);
  const deadMs = STEER.deadShare * limitMs(policy);
  const steerPpm = steering(steerMs, deadMs, STEER.days, mostSteeringPpm(policy));
  const neededPpm: PpmByTemperature = (tempC) => -curve.errorPpm(tempC);
  const wantedPpm: PpmByTemperature = (tempC) => neededPpm(tempC) + steerPpm;
  const transientPpm = Math.abs(steerPpm) / CONTROLLER.steering.transientDivisor;
  return {
    rtc: tableSection(device.rtc, (firmwareC) => wantedPpm(fromFirmwareC(firmwareC)) / estimate.gain),
    steerPpm,
    neededPpm,
    missPpm: tableMiss(outlook, fromFirmwareC, wantedPpm, outlook.curve.sigmaPpm),
    worthPpm: worthShare(situation.events, estimate.atMs) * limitPpm(policy) + transientPpm,
  };
}
