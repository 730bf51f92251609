import type { TemperatureMap } from '../clock/types.js';
import { heldConstants, readSection, sameConstants, withinRails } from './forms.js';
import { checkedFactorySection } from './misreading.js';
import type { Conversion } from './part.js';
import { deviceSensor, type Sensor } from './sensor.js';
import type { SensorDevice, SensorSample, SensorSection } from './types.js';

/** From what one conversion makes of a code to what another does; undefined where they are the same. */
export function mapBetween(from: Conversion, to: Conversion): TemperatureMap | undefined {
  if (from === to) return undefined;
  return (tempC) => {
    const mappedC = to.toC(from.toCode(tempC));
    // Only a temperature far beyond the sensor's range has no code.
    return Number.isFinite(mappedC) ? mappedC : tempC;
  };
}

/** What firmware computes under a section. One that is not for this design leaves the factory constants in force. */
export function firmwareConversion(sensor: Sensor, section: SensorSection | undefined): Conversion {
  if (!section || sameConstants(section.constants, heldConstants(sensor.constants))) return sensor.factory;
  return readSection(sensor, section) ?? sensor.factory;
}

/** The constants with which the device left the factory, as an update would carry them; none if they would misread. */
export function factorySensorSection(device: SensorDevice): SensorSection | undefined {
  const sensor = deviceSensor(device);
  return sensor && !sensor.refusal ? checkedFactorySection(sensor).section : undefined;
}

/**
 * The section for an update that goes back to `earlier`, or with none to the factory constants. Where those would
 * misread, the device keeps what it holds, and `isBack` says whether that comes to the same.
 */
export function restoredSensorSection(
  device: SensorDevice,
  earlier: SensorSection | undefined,
  held: SensorSection | undefined,
): { section: SensorSection | undefined; isBack: boolean } {
  const sensor = deviceSensor(device);
  if (!sensor) return { section: earlier, isBack: true };
  const kept = readSection(sensor, held) && held;
  if (earlier && readSection(sensor, earlier)) {
    const isSound = !checkedFactorySection(
      earlier.form === sensor.form ? sensor : { ...sensor, form: earlier.form },
    ).fault;
    if (isSound || (kept && sameConstants(kept.constants, earlier.constants)))
      return { section: earlier, isBack: true };
    return { section: kept, isBack: false };
  }
  const factory = factorySensorSection(device);
  return { section: factory ?? kept, isBack: factory !== undefined || !kept };
}

/** From the fit scale to what firmware computes under a section. */
export function toFirmwareC(
  device: SensorDevice,
  section: SensorSection | undefined,
): TemperatureMap | undefined {
  const sensor = deviceSensor(device);
  return sensor && mapBetween(sensor.factory, firmwareConversion(sensor, section));
}

/** From what firmware computes under a section to the fit scale. */
export function fromFirmwareC(
  device: SensorDevice,
  section: SensorSection | undefined,
): TemperatureMap | undefined {
  const sensor = deviceSensor(device);
  return sensor && mapBetween(firmwareConversion(sensor, section), sensor.factory);
}

/** What firmware made of a sample under a section: as reported, or else from its code; NaN if there is neither. */
export function firmwareThermometer(
  device: SensorDevice,
  section: SensorSection | undefined,
): (sample: Pick<SensorSample, 'tempC' | 'adc' | 'vdd'>) => number {
  const sensor = deviceSensor(device);
  if (!sensor) return ({ tempC = NaN }) => tempC;
  const conversion = firmwareConversion(sensor, section);
  return ({ tempC, adc = NaN, vdd }) => {
    const code = sensor.circuit.decode?.(adc) ?? adc;
    return tempC ?? (withinRails(sensor.circuit, code) ? conversion.toC(code, vdd) : NaN);
  };
}
