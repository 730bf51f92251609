import { ESTIMATOR, type Range } from '#calibration';
import { circuitOf, type ChargerSettings } from './settings.js';

/** The TS pin's voltage at a known temperature. A tuple, since every device stores some dozens. */
export type PinReading = [atMs: number, tempC: number, volts: number, byReference: 0 | 1];

export function possibleTempsC({ accuracy }: ChargerSettings, tempC: number, byReference: 0 | 1): Range {
  const errorC = byReference ? accuracy.refTempC : accuracy.tempC;
  return [tempC - errorC, tempC + errorC];
}

export function possibleVolts({ accuracy }: ChargerSettings, volts: number): Range {
  const error = accuracy.tsVolts + (volts * accuracy.tsVoltsPct) / 100;
  return [Math.max(0, volts - error), volts + error];
}

/** The highest voltage that is taken at its word. */
export function ceilingVolts(settings: ChargerSettings): number {
  return ESTIMATOR.charger.headroomRatio * circuitOf(settings).chip.cold[0]!.volts.max;
}

/** What a unit in tolerance could show at the reading's temperature. */
export function expectedVolts(settings: ChargerSettings, [, tempC, , byReference]: PinReading): Range {
  return circuitOf(settings).network.voltsRange(possibleTempsC(settings, tempC, byReference));
}

export function contradictsNetwork(settings: ChargerSettings, reading: PinReading): boolean {
  const [lowest, highest] = possibleVolts(settings, reading[2]);
  const expected = expectedVolts(settings, reading);
  return lowest > expected[1] || highest < Math.min(expected[0], ceilingVolts(settings));
}
