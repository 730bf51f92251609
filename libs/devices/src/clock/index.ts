export * from './absorb.js';
export {
  clockCalibration,
  clockCalibrationSchema,
  describeEstimate,
  fleetCrystalCurve,
  type ClockCalibration,
} from './calibration.js';
export * from './describe-management.js';
export * from './estimate.js';
export { hasShown, readEvidence, type ClockEvidence, type CrystalEvidence } from './evidence.js';
export { learnFleetCrystal, practiceOf, surveyOf } from './fleet.js';
export { builtInPpm, declaredSync, knownTrimPpm, onMains, registersPpm, syncOf } from './management.js';
export * from './outlook.js';
export { compensates, syncChoiceOf } from './practice.js';
export { setupOf, stepPpmOf } from './setup.js';
export { correctionOf, eventInForce, hasVerifiedTrim, isUntrusted, trimsBetween } from './trims.js';
export * from './types.js';
