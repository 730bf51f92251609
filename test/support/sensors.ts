// One device's sensor loop without the service, driven as the workers drive it.
import { assessSensor } from '#control';
import {
  absorbSensor,
  learnFleetSensor,
  parseInput,
  sensorCalibration,
  sensorResumeMs,
  sensorSettingsSchema,
} from '#devices';
import { HOUR_MS, START_MS } from './fleet.js';

export const EPSON = { part: 's1c17w18' };
export const CODES_PER_C = 7.3728;

/** An Epson unit's true codes. */
export const chip = (biasC, slopePct) => (tempC) =>
  2191 + CODES_PER_C * (biasC + (1 + slopePct / 100) * (tempC - 25));

export const settingsOf = (sensor) => parseInput(sensorSettingsSchema, sensor, 'sensor');

/** Readings an hour apart; a number is a `tempC`. */
export function hourly(readings, fromHour = 0) {
  return readings.map((reading, index) => ({
    atMs: START_MS + (fromHour + index) * HOUR_MS,
    ...(typeof reading === 'number' ? { tempC: reading } : reading),
  }));
}

/** Hourly temperatures that swing 6 C either way each day, and never quite repeat. */
export function weather(hours, meanC = 15) {
  const tempC = (hour) => meanC + 6 * Math.sin((hour * Math.PI) / 12) + 0.3 * Math.sin(hour * 1.7);
  return Array.from({ length: hours }, (_, hour) => Math.round(100 * tempC(hour)) / 100);
}

export class Unit {
  device;
  memory;
  evidence;
  events = [];
  samples = [];
  /** Each sample's temperature on the fit scale, by its time. */
  fitted = new Map();
  samplesRead = 0;

  constructor(sensor?, { key = 1, factory = undefined } = {}) {
    this.device = { key, settings: sensor && settingsOf(sensor), factory };
  }

  /** `earlierByMs` reloads more than the sensor asks for, as the clock does. */
  upload(samples, earlierByMs = 0) {
    this.samples = [...this.samples, ...samples].sort((a, b) => a.atMs - b.atMs);
    for (let fromMs = Math.min(...samples.map(({ atMs }) => atMs)); fromMs !== undefined;) {
      const resumeMs = sensorResumeMs(this.memory, fromMs) - earlierByMs;
      const given = this.samples.filter(({ atMs }) => atMs >= resumeMs);
      const result = absorbSensor({ ...this, resumeMs, samples: given });
      given.forEach(({ atMs }, index) => this.fitted.set(atMs, result.fitTempsC[index]));
      // A copy, so that the next upload has to read the bytes.
      this.memory = result.memory.slice();
      this.evidence = result.evidence;
      this.samplesRead += given.length;
      fromMs = result.redoFromMs;
    }
    return this;
  }

  /** The indexes of the samples that are kept out of the fits. */
  get excluded() {
    return this.samples.flatMap(({ atMs }, index) => (this.fitted.get(atMs) === undefined ? [index] : []));
  }

  get faults() {
    return this.assess().findings.map(({ type, message }) => `${type}: ${message}`);
  }

  assess(fleet?, current = this.events.at(-1)?.section) {
    return assessSensor({ ...this, fleet, current, held: this.events.at(-1)?.section });
  }

  calibration(fleet?) {
    return sensorCalibration({ ...this, fleet });
  }

  /** Acks a section at the time of the last sample. */
  apply(section) {
    const { atMs } = this.samples.at(-1);
    this.events.push({
      version: this.events.length + 1,
      section,
      applied: true,
      earliestMs: atMs,
      latestMs: atMs,
    });
  }
}

/** What the units' profile learns from them, as it comes back from the database. */
export function learn(units) {
  const members = units.map(({ device, evidence }) => ({ key: device.key, evidence }));
  return JSON.parse(JSON.stringify(learnFleetSensor(members, units[0].device.settings)));
}
