import { learnSensorBatch } from '#calibration';
import { estimateSensor, sensorCalibration } from './estimate.js';
import { checkedFactorySection, checkedSection } from './misreading.js';
import { designSensor } from './sensor.js';
import type {
  FleetSensor,
  SensorCalibration,
  SensorSection,
  SensorSettings,
  SensorSituation,
} from './types.js';

/** What a profile's devices have in common. A key counts once, and evidence for an earlier design not at all. */
export function learnFleetSensor(
  members: readonly { key: number; evidence: readonly number[] }[],
  settings: SensorSettings,
): FleetSensor {
  const { scale } = designSensor(settings);
  const current = members.filter(({ evidence }) => evidence[0] === scale);
  return {
    scale,
    ...learnSensorBatch(new Map(current.map(({ key, evidence }) => [key, evidence.slice(1)]))),
  };
}

function averageUnit(fleet: FleetSensor | undefined, settings: SensorSettings): SensorSituation {
  return { device: { key: -1, settings }, memory: undefined, fleet };
}

/** The curve of a profile's average unit. Its sigma includes the spread between units. */
export function fleetSensorCurve(
  fleet: FleetSensor | undefined,
  settings: SensorSettings,
): SensorCalibration {
  return sensorCalibration(averageUnit(fleet, settings))!;
}

/** The constants for a profile's average unit, as firmware should ship with them; none if they would misread. */
export function fleetSensorSection(
  fleet: FleetSensor | undefined,
  settings: SensorSettings,
): SensorSection | undefined {
  const { sensor, truth } = estimateSensor(averageUnit(fleet, settings))!;
  const { section } = checkedFactorySection(sensor);
  return section && (checkedSection(sensor, truth).section ?? section);
}

/** What is wrong with a design that is accepted all the same. */
export function sensorWarnings(settings: SensorSettings | undefined): string[] {
  const fault = settings && checkedFactorySection(designSensor(settings)).fault;
  return fault ? [`${fault} Until then, updates and the C header carry no new sensor constants.`] : [];
}
