// What is worth sending to a device, whether or not it may be sent now.
import { followsTemperature, hasTrim, leavesTrim, type DeviceConfig } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { lastPulledUpdate, updateInForce, type DeviceRecord } from '../record.js';
import { isUndelivered, type Update } from '../updates/update.js';
import type { Assessment } from './assess.js';
import { foundState, suitsHardware, untouchedConfig } from './restore.js';

export interface Proposal extends Pick<Update, 'kind' | 'config' | 'shiftMs' | 'reason'> {
  settlesVersion?: number;
  /** It changes no trim, so no reading can verify it. On a part with no trim, a shift is verified instead. */
  leavesClock?: true;
  /** It holds a trim that no reading will verify, so it waits until the other devices have finished staging. */
  awaitsFleet?: true;
}

/** The last pulled update, if it left the device's state unknown. Only a newer version can settle that. */
function unsettledUpdate(record: DeviceRecord): Update | undefined {
  const last = lastPulledUpdate(record);
  return last && (last.inDoubt || last.state === 'mismatched') ? last : undefined;
}

/** The best state for the device; undefined while there is nothing to go by for its clock. */
export function bestConfig({ clock, sensor, charger }: Assessment): DeviceConfig | undefined {
  return clock.plan && { rtc: clock.plan.rtc, sensor: sensor.section, charger: charger?.section };
}

/** A table is indexed by the firmware's temperature, so it is right only with the sensor constants that it was made for. */
const isTiedToSensor = ({ rtc }: DeviceConfig) => followsTemperature(rtc);

/** An earlier state with its clock as it was, and the rest brought up to date as far as that allows. */
function refreshed(config: DeviceConfig, { sensor, charger }: Assessment): DeviceConfig {
  return {
    rtc: config.rtc,
    sensor: isTiedToSensor(config) ? config.sensor : sensor.section,
    charger: charger?.section,
  };
}

export function touchesClock({ config, shiftMs }: Update, record: DeviceRecord): boolean {
  return (
    shiftMs !== 0 ||
    !isDeepStrictEqual(config.rtc, (updateInForce(record)?.config ?? untouchedConfig(record)).rtc)
  );
}

/** The state that the device has or is offered, if that is still of use, or else the untouched one. */
function standingConfig(record: DeviceRecord, open: Update | undefined): DeviceConfig {
  const config = (open ?? updateInForce(record))?.config;
  return config && suitsHardware(config, record) ? config : untouchedConfig(record);
}

/** Why the sensor or the charger deserves an update with `config`, if that is not on offer yet. */
function sideReasons(
  config: DeviceConfig,
  open: Update | undefined,
  { sensor, charger }: Assessment,
): string[] {
  const sensorIsNews = sensor.worthSending && config.sensor === sensor.section;
  const chargerIsNews = charger?.worthSending && !isDeepStrictEqual(charger.section, open?.config.charger);
  return [sensorIsNews && sensor.reason, chargerIsNews && charger.reason].filter(
    (reason) => typeof reason === 'string',
  );
}

/** An update for the sensor or the charger alone. */
export function proposeBesideClock(
  record: DeviceRecord,
  open: Update | undefined,
  assessment: Assessment,
): Proposal | undefined {
  if (!assessment.sensor.worthSending && !assessment.charger?.worthSending) return undefined;
  const config = refreshed(standingConfig(record, open), assessment);
  const reasons = sideReasons(config, open, assessment);
  if (reasons.length === 0) return undefined;
  // The proposal replaces the open update, so it takes over that update's shift, unless a gateway has pulled the shift.
  const shiftMs = open && !open.inDoubt ? open.shiftMs : 0;
  const forClock = open && touchesClock(open, record) ? ['It also carries the trim that was on offer.'] : [];
  return { kind: 'plan', config, shiftMs, reason: [...reasons, ...forClock].join(' '), leavesClock: true };
}

/** `open` is the update that stays on offer unless this proposal replaces it. */
export function proposePlan(
  record: DeviceRecord,
  open: Update | undefined,
  assessment: Assessment,
): Proposal | undefined {
  const { action, plan } = assessment.clock;
  const current = (open ?? updateInForce(record))?.config;
  const outdated = current && !suitsHardware(current, record);
  const unsettled = open ? undefined : unsettledUpdate(record);
  const common = { kind: 'plan', shiftMs: 0, settlesVersion: unsettled?.version } as const;

  const needsNewTable = assessment.sensor.worthSending && current && isTiedToSensor(current);
  if (plan && (action === 'send' || outdated || needsNewTable)) {
    const mayShift = !unsettled && !record.updates.some((update) => update.inDoubt);
    const config = bestConfig(assessment)!;
    const shiftMs = mayShift ? plan.shiftMs : 0;
    const isVerifiable = hasTrim(record.profile.settings.rtc) ? !leavesTrim(config.rtc) : shiftMs !== 0;
    const reason = [...sideReasons(config, open, assessment), plan.reason].join(' ');
    return {
      ...common,
      config,
      shiftMs,
      reason,
      ...(!isVerifiable && { leavesClock: true }),
      ...(plan.isAverage && { awaitsFleet: true }),
    };
  }
  if (outdated) {
    return {
      ...common,
      config: refreshed(foundState(record, assessment.clock.foundPpm).config, assessment),
      reason: "The profile's hardware settings changed.",
    };
  }
  if (unsettled) {
    const config = standingConfig(record, isUndelivered(unsettled) ? unsettled : undefined);
    const reason = `Version ${unsettled.version} was not confirmed, so the whole state is sent again.`;
    return { ...common, config: refreshed(config, assessment), reason };
  }
  return proposeBesideClock(record, open, assessment);
}
