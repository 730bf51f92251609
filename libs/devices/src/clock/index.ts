export * from './absorb.js';
export {
  clockCalibration,
  clockCalibrationSchema,
  describeEstimate,
  fleetCrystalCurve,
  type ClockCalibration,
} from './calibration.js';
export * from './estimate.js';
export { learnFleetCrystal } from './fleet.js';
export * from './outlook.js';
export { stepPpmOf } from './setup.js';
export { correctionOf, eventInForce, isUntrusted, trimsBetween } from './trims.js';
export * from './types.js';
