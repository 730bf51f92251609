import { HOUR_MS } from '#calibration';
import { effectsOf, hardwareOf, sensorDevice, type DeviceRecord } from '#control';
import { firmwareThermometer } from '#devices';
import type { SeriesSample } from './series.js';

/** A temperature stands for the time up to the next, if that comes within this. */
export const TEMPERATURE_HOLDS_MS = 25 * HOUR_MS;

/** False for an absent reading, and for a sensor's fault codes. */
export const isTemperature = (tempC: number) => tempC > -55 && tempC < 125;

function convertOwnCodes(record: DeviceRecord, samples: readonly SeriesSample[]): void {
  const device = sensorDevice(record);
  if (!device.settings) return;
  const applied = effectsOf(record).filter((effect) => effect.applied);
  let thermometer = firmwareThermometer(device, undefined);
  for (const sample of samples) {
    if (!Number.isNaN(sample.tempC) || Number.isNaN(sample.adc)) continue;
    while (applied[0] && applied[0].latestMs < sample.atMs)
      thermometer = firmwareThermometer(device, applied.shift()!.update.config.sensor);
    sample.tempC = thermometer({ adc: sample.adc, vdd: Number.isNaN(sample.vdd) ? undefined : sample.vdd });
  }
}

/** Gives each sample that has only a raw code the temperature that firmware made of it at the time. */
export function convertCodes(record: DeviceRecord, samples: readonly SeriesSample[]): void {
  for (const { record: hardware, fromMs, toMs } of hardwareOf(record))
    convertOwnCodes(
      hardware,
      samples.filter(({ atMs }) => atMs >= fromMs && atMs < toMs),
    );
}
