// Puts a device's record in the terms of the sensor's and the clock's estimators.
import { syncDoubtPpm } from '#calibration';
import {
  describeManagement,
  practiceOf,
  readEvidence,
  scaleErrorOf,
  syncChoiceOf,
  toFirmwareC,
  type ClockDevice,
  type RtcSection,
  type RtcSettings,
  type SensorDevice,
  type SensorSection,
  type SensorSituation,
  type TrimEvent,
} from '#devices';
import { effectsOf, type DeviceRecord } from '../record.js';
import { tookEffect } from '../updates/update.js';
import { driftsOf } from './reference.js';

export function sensorDevice({ device, profile }: Pick<DeviceRecord, 'device' | 'profile'>): SensorDevice {
  return { key: device.id, settings: profile.settings.sensor, factory: device.factory.sensor };
}

export function sensorSituation(record: DeviceRecord): SensorSituation {
  return {
    device: sensorDevice(record),
    memory: record.state.sensorMemory ?? undefined,
    fleet: record.profile.sensor?.fleet,
  };
}

/** The constants of the newest update that the device has taken, or may have. */
export function heldSensorSection({ updates }: DeviceRecord): SensorSection | undefined {
  return updates.findLast((update) => tookEffect(update) || update.inDoubt)?.config.sensor;
}

export function clockDevice(record: DeviceRecord): ClockDevice {
  const { device, profile, state } = record;
  const group = device.groupName ?? undefined;
  const { sync: scores } = readEvidence(state.crystalEvidence);
  const choice = syncChoiceOf(practiceOf(profile.crystal?.fleet), group);
  return {
    key: device.id,
    group,
    management: state.management ?? undefined,
    referenceDrifts: driftsOf(state.moves ?? []),
    syncDoubtPpm: scores && !state.management?.ownSync ? syncDoubtPpm(scores, choice) : 0,
    rtc: profile.settings.rtc,
    factory: device.factory,
    scaleError: scaleErrorOf(sensorSituation(record)),
  };
}

/** What sets the device's clock, and what was found in it. */
export function managementSentences(record: DeviceRecord): string {
  return describeManagement(
    clockDevice(record),
    readEvidence(record.state.crystalEvidence),
    practiceOf(record.profile.crystal?.fleet),
  );
}

/** When a custom register's description is corrected, the chip is the same, and did all along what is described now. */
function asDescribedNow(section: RtcSection, { trim }: RtcSettings): RtcSection {
  const isSameRegister = trim && section.trim?.address === trim.address;
  return isSameRegister ? { ...section, trim: { ...trim, register: section.trim!.register } } : section;
}

export function trimEvents(record: DeviceRecord): TrimEvent[] {
  const { lapse } = record.state;
  const sensor = sensorDevice(record);
  return effectsOf(record).flatMap(({ update, version, applied, earliestMs, latestMs }) => {
    const event: TrimEvent = {
      version,
      applied,
      earliestMs,
      latestMs,
      pulledMs: update.pulledAtMs ?? undefined,
      rtc: asDescribedNow(update.config.rtc, record.profile.settings.rtc),
      shiftMs: update.shiftMs,
      mismatched: update.state === 'mismatched',
      verdict: update.verdict ?? undefined,
      toFirmwareC: toFirmwareC(sensor, update.config.sensor),
    };
    if (lapse?.version !== update.version) return event;
    // From the lapse on, the registers hold something unknown, as after a wrong read-back.
    return [
      event,
      {
        ...event,
        shiftMs: 0,
        mismatched: true,
        pulledMs: undefined,
        earliestMs: lapse.fromMs,
        latestMs: lapse.toMs,
      },
    ];
  });
}
