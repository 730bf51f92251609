export { absorbSensor, sensorResumeMs } from './absorb.js';
export {
  batchOf,
  estimateSensor,
  fromTrueC,
  scaleErrorOf,
  sensorCalibration,
  toTrueC,
  withSensorDoubt,
  type SensorEstimate,
} from './estimate.js';
export { fleetSensorCurve, fleetSensorSection, learnFleetSensor, sensorWarnings } from './fleet.js';
export { readSection, sameConstants, withinRails } from './forms.js';
export { presentOf } from './memory.js';
export { checkedFactorySection, checkedSection, describeMisreading, misreadingOf } from './misreading.js';
export type { Conversion } from './part.js';
export { ignoresConstants } from './reader.js';
export {
  factorySensorSection,
  firmwareConversion,
  firmwareThermometer,
  fromFirmwareC,
  restoredSensorSection,
  toFirmwareC,
} from './scales.js';
export { checkSensorFactory } from './sensor.js';
export { sensorSettingsSchema } from './settings.js';
export * from './types.js';
export { isUneventful } from './uneventful.js';
