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
export { fleetSensorCurve, fleetSensorSection, learnFleetSensor } from './fleet.js';
export { readSection, sameConstants, withinRails, writeSection } from './forms.js';
export { presentOf } from './memory.js';
export type { Conversion } from './part.js';
export { ignoresConstants } from './reader.js';
export {
  factorySensorSection,
  firmwareConversion,
  firmwareThermometer,
  fromFirmwareC,
  toFirmwareC,
} from './scales.js';
export { checkSensorFactory } from './sensor.js';
export { sensorSettingsSchema } from './settings.js';
export * from './types.js';
