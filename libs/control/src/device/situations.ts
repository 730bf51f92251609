// Puts a device's record in the terms of the sensor's and the clock's estimators.
import {
  scaleErrorOf,
  toFirmwareC,
  type ClockDevice,
  type SensorDevice,
  type SensorSituation,
  type TrimEvent,
} from '#devices';
import { effectsOf, type DeviceRecord } from '../record.js';

export function sensorDevice({ device, profile }: DeviceRecord): SensorDevice {
  return { key: device.id, settings: profile.settings.sensor, factory: device.factory.sensor };
}

export function sensorSituation(record: DeviceRecord): SensorSituation {
  return {
    device: sensorDevice(record),
    memory: record.state.sensorMemory ?? undefined,
    fleet: record.profile.sensor?.fleet,
  };
}

export function clockDevice(record: DeviceRecord): ClockDevice {
  const { device, profile } = record;
  return {
    key: device.id,
    rtc: profile.settings.rtc,
    factory: device.factory,
    scaleError: scaleErrorOf(sensorSituation(record)),
  };
}

export function trimEvents(record: DeviceRecord): TrimEvent[] {
  const { lapse } = record.state;
  const sensor = sensorDevice(record);
  return effectsOf(record).flatMap(({ update, ...effect }) => {
    const event: TrimEvent = {
      ...effect,
      pulledMs: update.pulledAtMs ?? undefined,
      rtc: update.config.rtc,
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
