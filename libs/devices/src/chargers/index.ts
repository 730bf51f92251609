export { chargerCalibration, chargerCalibrationSchema } from './calibration.js';
export { marginC, widestSetting, worstC, type CellWindow } from './circuit.js';
export { isContradicted, weighEvidence, type ChargerEvidence, type ChargerSituation } from './evidence.js';
export {
  absorbCharger,
  chargerMemoryBefore,
  type ChargerEvent,
  type ChargerMemory,
  type ZoneFault,
} from './memory.js';
export { ENDS, type End } from './part.js';
export { expectedVolts, type PinReading } from './pin.js';
export {
  byEnd,
  chargerSectionSchema,
  decodeSetting,
  encodeSetting,
  narrowestSetting,
  nominalSetting,
  sameSetting,
  type ChargerSection,
  type Setting,
} from './setting.js';
export { chargerSettingsSchema, circuitOf, type ChargerSettings } from './settings.js';
