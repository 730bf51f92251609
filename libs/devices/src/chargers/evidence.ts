import { ESTIMATOR, type Range, type Spread, type TripBand } from '#calibration';
import type { TemperatureMap } from '../clock/index.js';
import type { Bands } from './circuit.js';
import { onTrueScale, pinGroup, type ChargerMemory, type ZoneFault } from './memory.js';
import { ceilingVolts, contradictsNetwork, possibleTempsC, possibleVolts, type PinReading } from './pin.js';
import { byEnd, type ChargerSection } from './setting.js';
import { circuitOf, type ChargerSettings } from './settings.js';

const { readings: READINGS, bands: BANDS, standsMs: STANDS_MS } = ESTIMATOR.charger;

/** What a device's own telemetry shows of its charger. */
export interface ChargerEvidence {
  /** The data sheet's bands, narrowed where the readings allow. */
  bands: Bands;
  /** The newest of several readings that the network cannot give. */
  pinFault?: PinReading;
  /** The newest of several zones that no setting explains. */
  zoneFault?: ZoneFault;
  /** Several zones, oldest first, that only a reset of the register explains. */
  resets?: ZoneFault[];
}

/** The newest contradiction that other readings confirm, at its own temperature or among the latest readings. */
function confirmedPinFault(pins: PinReading[], faulty: PinReading[]): PinReading | undefined {
  const latest = pins.slice(-BANDS.readings).filter((pin) => faulty.includes(pin));
  if (latest.length >= READINGS.quorum) return latest.at(-1);
  return faulty.findLast(
    (pin) => faulty.filter((other) => pinGroup(other) === pinGroup(pin)).length >= READINGS.quorum,
  );
}

/**
 * The median of each bound, or the wider of two middle values, so that neither noise nor an outlier narrows the
 * range.
 */
function middleRange(ranges: Range[]): Range {
  const middle = ranges.length >> 1;
  const lowest = ranges.map((range) => range[0]).sort((one, other) => other - one);
  const highest = ranges.map((range) => range[1]).sort((one, other) => one - other);
  return [lowest[middle]!, highest[middle]!];
}

function narrowBand(
  settings: ChargerSettings,
  pins: PinReading[],
  threshold: Spread,
  band: TripBand,
): TripBand {
  const { network } = circuitOf(settings);
  const distance = ([, , volts]: PinReading) => Math.abs(Math.log(volts / threshold.typ));
  const rangeThrough = ([, tempC, volts, byReference]: PinReading) => {
    const reading = {
      tempsC: possibleTempsC(settings, tempC, byReference),
      volts: possibleVolts(settings, volts),
    };
    return network.tripRangeThrough(reading, threshold);
  };

  let { minC, maxC } = band;
  for (const byReference of [0, 1]) {
    const readings = pins.filter((pin) => pin[3] === byReference);
    if (readings.length < READINGS.quorum) continue;
    const nearest = readings.sort((one, other) => distance(one) - distance(other)).slice(0, READINGS.nearest);
    const [lowestC, highestC] = middleRange(nearest.map(rangeThrough));
    minC = Math.max(minC, lowestC);
    maxC = Math.min(maxC, highestC);
  }
  if (minC > maxC || (minC === band.minC && maxC === band.maxC)) return band;
  return { minC, typC: Number.isFinite(minC + maxC) ? (minC + maxC) / 2 : band.typC, maxC };
}

export interface ChargerSituation {
  settings: ChargerSettings;
  memory: ChargerMemory | undefined;
  /** On offer or in force; undefined before any update. */
  current: ChargerSection | undefined;
  /** From the scale of the samples' `tempC` to true temperature, where the sensor has been calibrated. */
  toTrueC?: TemperatureMap;
}

export function weighEvidence({ settings, memory, toTrueC }: ChargerSituation): ChargerEvidence {
  const { chip, bands } = circuitOf(settings);
  if (!memory) return { bands };
  const { pins, zoneFaults, newestMs } = toTrueC ? onTrueScale(settings, memory, toTrueC) : memory;
  const stands = (atMs: number) => newestMs - atMs <= STANDS_MS.fault;
  const confirmedZones = (asIfReset: boolean) => {
    const faults = zoneFaults.filter((fault) => fault.asIfReset === asIfReset && stands(fault.atMs));
    return faults.length >= READINGS.quorum ? faults : undefined;
  };
  const faulty = pins.filter((pin) => contradictsNetwork(settings, pin));
  const lastPinFault = confirmedPinFault(pins, faulty);
  const faults = {
    // A pin fault lapses only after later readings of the pin, never through silence.
    pinFault: lastPinFault && pins.at(-1)![0] - lastPinFault[0] <= STANDS_MS.fault ? lastPinFault : undefined,
    zoneFault: confirmedZones(false)?.at(-1),
    resets: confirmedZones(true),
  };

  // What was read before a fault may be of a thermistor that has since been replaced.
  const sinceMs = Math.max(lastPinFault?.[0] ?? -Infinity, newestMs - STANDS_MS.reading);
  const usable = pins.filter(
    (pin) => pin[0] > sinceMs && pin[2] > 0 && pin[2] < ceilingVolts(settings) && !faulty.includes(pin),
  );
  const narrowed = byEnd((end) =>
    chip[end].map((limit, index) => narrowBand(settings, usable, limit.volts, bands[end][index]!)),
  );
  return { ...faults, bands: narrowed };
}

/** No worst case can be claimed for hardware that is not what the profile says. */
export function isContradicted({ pinFault, zoneFault }: ChargerEvidence): boolean {
  return pinFault !== undefined || zoneFault !== undefined;
}
