import { fromFirmwareC, toTrueC } from '#devices';
import { assessCharger, type ChargerAssessment } from '../charger/assess.js';
import { assessClock, type ClockAssessment } from '../clock/assess.js';
import { currentConfig, openUpdate, type DeviceRecord } from '../record.js';
import { assessSensor, type SensorAssessment } from '../sensor/assess.js';
import type { Draft } from './draft.js';
import { referenceDoubt, standingStep, type Peer } from './reference.js';
import { clockDevice, sensorDevice, sensorSituation, trimEvents } from './situations.js';

export interface Assessment {
  clock: ClockAssessment;
  sensor: SensorAssessment;
  charger?: ChargerAssessment;
  /** The clock's last step has only just come to light. */
  newStep: boolean;
}

/** The plan's table is for the temperatures that firmware will compute under the sensor's next section. */
function assessOwnClock(
  record: DeviceRecord,
  { section }: SensorAssessment,
  referenceInDoubt: boolean,
): ClockAssessment {
  const { state, profile, updates, alerts } = record;
  const open = openUpdate(record);
  return assessClock({
    device: clockDevice(record),
    policy: profile.settings.policy,
    memory: state.clockMemory ?? undefined,
    fleet: profile.crystal?.fleet,
    events: trimEvents(record),
    offered: open && { rtc: open.config.rtc, shiftMs: open.shiftMs },
    fromFirmwareC: fromFirmwareC(sensorDevice(record), section),
    referenceInDoubt,
    mayShift: !updates.some((update) => update.inDoubt),
    openAlerts: alerts.map((alert) => alert.type),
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

function summarise({ state, profile }: Draft, { summary }: ClockAssessment): void {
  const { maxOffsetS, maxErrorSPerDay } = profile.settings.policy;
  state.summary = summary;
  state.absOffsetMs = summary.offsetMs === undefined ? -1 : Math.abs(summary.offsetMs);
  state.absRateSPerDay = summary.rateSPerDay === undefined ? -1 : Math.abs(summary.rateSPerDay);
  // A clock that nobody has read is not known to be within tolerance, whatever its rate.
  const urgency = Math.max(state.absOffsetMs / 1000 / maxOffsetS, state.absRateSPerDay / maxErrorSPerDay);
  state.urgency = urgency > 1 || summary.offsetMs !== undefined ? urgency : -1;
}

/** Assesses a device from its own data and its profile's, and brings its summary and last step up to date. */
export function assessAlone(draft: Draft): Assessment {
  const sensor = assessSensor({ ...sensorSituation(draft), current: currentConfig(draft)?.sensor });
  const clock = assessOwnClock(draft, sensor, false);
  const newStep = clock.lastStep?.toMs !== draft.state.lastStep?.toMs;
  if (newStep) draft.state.lastStep = clock.lastStep ?? null;
  summarise(draft, clock);
  return { clock, sensor, charger: assessOwnCharger(draft), newStep };
}

/**
 * Assesses the clock again if its standing step may be the reference's. When the step first shows to be shared, it gives
 * the ids of the peers that share it, since a shift may have been planned for them already.
 */
export function assessBesidePeers(draft: Draft, assessment: Assessment, peers: readonly Peer[]): number[] {
  const step = standingStep(draft.state)!;
  const doubt = referenceDoubt(draft, step, peers);
  if (doubt) assessment.clock = assessOwnClock(draft, assessment.sensor, true);
  if (doubt?.kind !== 'shared') return [];
  assessment.clock.findings.push({
    type: 'reference-step',
    message:
      `Its offset stepped by ${(step.stepMs / 1000).toFixed(1)} s together with ${doubt.steppedIds.length - 1} others of its group, ` +
      'so the time reference is suspect and the clock is not moved. Clear this alert if the clock did move.',
  });
  const known = !assessment.newStep && draft.alerts.some(({ type }) => type === 'reference-step');
  return known ? [] : doubt.steppedIds;
}
