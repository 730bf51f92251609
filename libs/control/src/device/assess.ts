import {
  describeSync,
  fromFirmwareC,
  onMains,
  readEvidence,
  syncSetting,
  toTrueC,
  type Finding,
} from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { assessCharger, type ChargerAssessment } from '../charger/assess.js';
import { assessClock, type ClockAssessment } from '../clock/assess.js';
import type { ClockSituation, Reference } from '../clock/situation.js';
import { reportsSync } from '../profile/findings.js';
import { currentConfig, openUpdate, type DeviceRecord } from '../record.js';
import { assessSensor, type SensorAssessment } from '../sensor/assess.js';
import type { Move } from '../state.js';
import type { Draft } from './draft.js';
import { compareWithPeers, followMoves, referenceFinding, referenceNow, type Peer } from './reference.js';
import { clockDevice, heldSensorSection, sensorDevice, sensorSituation, trimEvents } from './situations.js';

export interface Assessment {
  clock: ClockAssessment;
  sensor: SensorAssessment;
  charger?: ChargerAssessment;
  /** What the clock was assessed with. */
  reference: Reference;
}

/** The plan's table is for the temperatures that firmware will compute under the sensor's next section. */
export function clockSituation(
  record: DeviceRecord,
  { section, findings }: SensorAssessment,
  reference: Reference,
): ClockSituation {
  const { state, profile, updates, alerts } = record;
  const open = openUpdate(record);
  return {
    device: clockDevice(record),
    policy: profile.settings.policy,
    memory: state.clockMemory ?? undefined,
    fleet: profile.crystal?.fleet,
    events: trimEvents(record),
    offered: open && { rtc: open.config.rtc, shiftMs: open.shiftMs, isPulled: open.inDoubt },
    fromFirmwareC: fromFirmwareC(sensorDevice(record), section),
    evidence: readEvidence(state.crystalEvidence),
    reference,
    sensorFault: findings.some(({ type }) => type === 'sensor-fault'),
    mayShift: !updates.some((update) => update.inDoubt),
    openAlerts: alerts.map((alert) => alert.type),
  };
}

export function assessOwnSensor(record: DeviceRecord): SensorAssessment {
  const { device, memory, fleet } = sensorSituation(record);
  return assessSensor({
    device,
    memory,
    fleet,
    current: currentConfig(record)?.sensor,
    held: heldSensorSection(record),
  });
}

function assessOwnCharger(record: DeviceRecord): ChargerAssessment | undefined {
  const { state, profile, alerts } = record;
  const { charger: settings } = profile.settings;
  return (
    settings &&
    assessCharger({
      settings,
      memory: state.chargerMemory ?? undefined,
      current: currentConfig(record)?.charger,
      approved: state.chargerApproved ?? undefined,
      openAlerts: alerts.map((alert) => alert.type),
      toTrueC: toTrueC(sensorSituation(record)),
    })
  );
}

function summarise({ state, profile }: Draft, { summary, isSure }: ClockAssessment): void {
  const { maxOffsetS, maxErrorSPerDay } = profile.settings.policy;
  state.summary = summary;
  state.absOffsetMs = summary.offsetMs === undefined ? -1 : Math.abs(summary.offsetMs);
  state.absRateSPerDay = summary.rateSPerDay === undefined ? -1 : Math.abs(summary.rateSPerDay);
  // A clock that nobody has read is not known to be within tolerance, whatever its rate.
  const urgency = Math.max(state.absOffsetMs / 1000 / maxOffsetS, state.absRateSPerDay / maxErrorSPerDay);
  state.urgency = urgency > 1 || (summary.offsetMs !== undefined && isSure) ? urgency : -1;
}

/** Assesses a device from its own data and its profile's, and brings its summary and its moves up to date. */
export function assessAlone(draft: Draft): Assessment {
  const { state } = draft;
  const sensor = assessOwnSensor(draft);
  const reference = referenceNow(state);
  const clock = assessClock(clockSituation(draft, sensor, reference));
  const moves = onMains(clockDevice(draft)) ? [] : followMoves(storedMoves(draft), clock.moves);
  state.moves = moves.length > 0 ? moves : null;
  summarise(draft, clock);
  return { clock, sensor, charger: assessOwnCharger(draft), reference };
}

/** Release 0.1.0 kept one step, and only its alert said that the step was shared. */
function storedMoves({ state: { moves }, alerts }: Draft): Move[] {
  const isAlerted = moves?.length === 1 && alerts.some(({ type }) => type === 'reference-step');
  return isAlerted ? [{ shared: true, ...moves[0]! }] : (moves ?? []);
}

/** A profile reports the rule that its devices share. A device reports a rule of its own, or that of a very small fleet. */
function syncFinding({ state: { management }, profile }: Draft): Finding | undefined {
  const { sync, ownSync } = management ?? {};
  if (!sync || sync.rule.when === 'never' || profile.settings.rtc.sync || (!ownSync && reportsSync(profile)))
    return undefined;
  return {
    type: 'clock-resynced',
    message: `Something sets the clock ${describeSync(sync)}. The curve allows for that, and the offset is left to it. To declare it: ${syncSetting(sync)}.`,
  };
}

/**
 * Assesses the clock again if what it shares with its group has changed. `peers` are needed only if `needsPeers`. Gives
 * the ids of the peers that share a newly shared move, since something may have been planned for them already.
 */
export function assessBesidePeers(
  draft: Draft,
  assessment: Assessment,
  peers: readonly Peer[] | undefined,
): number[] {
  const { state } = draft;
  const { windowMs, fromMs } = assessment.clock.moves;
  const compared = peers && compareWithPeers(draft, peers, { fromMs: windowMs, toMs: fromMs });
  if (compared) state.moves = compared.moves;
  const reference = referenceNow(state, compared);
  if (!isDeepStrictEqual(reference, assessment.reference)) {
    assessment.clock = assessClock(clockSituation(draft, assessment.sensor, reference));
    summarise(draft, assessment.clock);
  }
  assessment.clock.findings.push(
    ...[referenceFinding(reference), syncFinding(draft)].filter((finding) => finding !== undefined),
  );
  return compared?.sharingIds ?? [];
}
