export { assessClock, clockSummarySchema, type ClockSummary } from './clock/assess.js';
export { DUE_CAUSES, type DueCause } from './clock/due.js';
export { zoneOf } from './clock/not-drift.js';
export { ConflictError } from './conflict-error.js';
export { samplesNeeded, type News } from './device/absorb.js';
export { afterClearing, commandDevice, type DeviceCommand } from './device/commands.js';
export { controlDevices, finish, paced, type Choice, type DeviceBatch } from './device/control.js';
export { correctDevice, type Correction } from './device/correct.js';
export { curvesOf, curvesSchema, type Curves } from './device/curves.js';
export { OBSTACLES, type Obstacle } from './device/decide.js';
export {
  caughtUp,
  deferSamples,
  withDeferred,
  type Arrival,
  type DeferringState,
  type Progress,
} from './device/defer.js';
export { PLAN_AGAIN, START_OVER, type DeviceOutcome } from './device/draft.js';
export { storedRuns, type RunState } from './device/leap.js';
export { needsPeers, referenceOf, type Peer } from './device/reference.js';
export {
  hardwareOf,
  replaceDevice,
  undoReplacement,
  updatesSince,
  type ReplacementOutcome,
} from './device/replace.js';
export { clockDevice, managementSentences, sensorDevice, trimEvents } from './device/situations.js';
export { fitDevices } from './offline/fit.js';
export { headerOf, logFitSchema, type LogFit } from './offline/log-fit.js';
export { newProfile, newState, panelOf } from './offline/records.js';
export { LOG_DEFAULTS, SampleLog } from './offline/sample-log.js';
export { settingsWith } from './offline/settings.js';
export { PROFILE_ALERTS, profileFindings } from './profile/findings.js';
export { frontWith, type Front } from './profile/front.js';
export { applyLesson, mayLearnCrystal, type Lesson, type PanelMember } from './profile/learn.js';
export {
  effectsOf,
  openUpdate,
  ROLLOUT_STATES,
  updateInForce,
  type AuditNote,
  type Device,
  type DeviceRecord,
  type LearnedCrystal,
  type LearnedSensor,
  type Profile,
  type Rollout,
  type RolloutState,
} from './record.js';
export { commandRollout, isNewHardware, newRollout, type RolloutCommand } from './rollout/commands.js';
export {
  controlRollout,
  mayStop,
  type RolloutOutcome,
  type RolloutRecord,
  type RolloutTotals,
} from './rollout/control.js';
export type { Candidate, Staging } from './rollout/staging.js';
export {
  isStaging,
  stagingTimes,
  STANDINGS,
  type Standing,
  wavePct,
  waveTallySchema,
  type WaveTally,
} from './rollout/waves.js';
export { assessSensor } from './sensor/assess.js';
export {
  fittedToMs,
  HOLDS,
  installedAtMs,
  type DeviceState,
  type Hold,
  type Outcome,
  type Move,
} from './state.js';
export { CONTROLLER } from './tuning.js';
export {
  ACK_STATUSES,
  applyAck,
  applyPull,
  isOffered,
  overdueBeforeMs,
  timedOutBeforeMs,
  type Ack,
} from './updates/delivery.js';
export { expiredUpdates } from './updates/expiry.js';
export {
  changedUpdates,
  isOpen,
  move,
  PROGRESS,
  tookEffect,
  UPDATE_KINDS,
  UPDATE_STATES,
  type Update,
  type UpdateState,
} from './updates/update.js';
