// The controller's entry for a log that no service stores.
import { S_PER_DAY_PER_PPM } from '#calibration';
import {
  builtInPpm,
  checkSensorFactory,
  estimateClock,
  factorySchema,
  formatTime,
  fromTrueC,
  leavesTrim,
  netRate,
  outlookOf,
  parseInput,
  profileSettingsSchema,
  toFirmwareC,
  type Factory,
  type ProfileSettings,
  type RejectedRow,
} from '#devices';
import { z } from 'zod';
import { finish } from '../device/control.js';
import { assessOwnSensor, clockSituation } from '../device/assess.js';
import { curvesOf } from '../device/curves.js';
import { referenceNow } from '../device/reference.js';
import { sensorSituation } from '../device/situations.js';
import { profileFindings } from '../profile/findings.js';
import { openUpdate } from '../record.js';
import { advise } from './advice.js';
import { disturbancesOf } from './disturbances.js';
import type { LogFit } from './log-fit.js';
import { SampleLog } from './sample-log.js';
import { settle, type LoggedDevice } from './settle.js';

const rounded = (value: number) => Math.round(value * 1000) / 1000 + 0;
const same = (tempC: number) => tempC;

function report(device: string, logged: LoggedDevice): LogFit {
  const { state, samples, profile, alerts } = logged;
  const thermometer = sensorSituation(logged);
  const sensor = assessOwnSensor(logged);
  const reference = referenceNow(state);
  const { rateSPerDay, rateSigmaSPerDay = 0 } = state.summary!;
  const situation = clockSituation(logged, sensor, reference);
  const estimate = estimateClock(situation);
  const outlook = outlookOf(situation.device, estimate, situation.events);
  const { curve, ...calibration } = curvesOf(logged).rtc;
  const { rtc, ...advice } = advise(logged, situation, outlook);

  const [toFitC = same, toShownC = same] = [
    fromTrueC(thermometer),
    toFirmwareC(thermometer.device, sensor.section),
  ];
  const trimPpm = outlook.effectOf(rtc);
  const correctionPpm = (fitC: number) => trimPpm(toShownC(fitC));
  const addedPpm = builtInPpm(situation.device, 'adds') ?? (() => 0);
  const rateOf = (ppm: number) => ({
    ppm: rounded(ppm),
    sigmaPpm: rounded(rateSigmaSPerDay / S_PER_DAY_PER_PPM),
    sPerDay: rounded(ppm * S_PER_DAY_PER_PPM),
  });
  const isKnown = rateSPerDay !== undefined;
  const trims = !leavesTrim(rtc);
  const due = openUpdate(logged);
  return {
    device,
    curve,
    rtc,
    sensor: sensor.section,
    ...advice,
    ...calibration,
    samples: {
      count: samples.length,
      from: formatTime(samples[0]!.atMs)!,
      to: formatTime(samples.at(-1)!.atMs)!,
    },
    recentC: calibration.temperaturesSeen ? rounded(outlook.recent.meanC) : null,
    rate: isKnown ? rateOf(rateSPerDay / S_PER_DAY_PER_PPM) : null,
    rateAfter: isKnown && trims ? rateOf(netRate(outlook.curve, correctionPpm, outlook.recent).ppm) : null,
    curveAfter: (trims ? curve : []).map(({ tempC, errorPpm }) => ({
      tempC,
      ppm: rounded(errorPpm + addedPpm(toFitC(tempC)) + correctionPpm(toFitC(tempC))),
    })),
    update: due ? { ...due.config, shiftMs: due.shiftMs, reason: due.reason } : null,
    disturbances: disturbancesOf(logged, estimate),
    findings: [...alerts, ...profileFindings(profile)],
  };
}

/**
 * Fits all the log's devices as one profile, and reports on those that are `wanted`. `factory` holds for each of them.
 * It yields after each device and each `stepSamples` of its samples, so that a caller can let other work run.
 */
export function* fitDevices(
  settings: ProfileSettings,
  factory: Factory,
  log: SampleLog,
  { wanted = log.devices, stepSamples = Infinity } = {},
): Generator<void, LogFit[]> {
  checkSensorFactory(settings.sensor, factory.sensor);
  const { devices } = log;
  const logs = devices.map((device) => log.samplesOf(device));
  const settled = yield* settle(settings, factory, logs, stepSamples);
  const [fits, names]: [LogFit[], Set<string>] = [[], new Set(wanted)];
  for (const [i, device] of devices.entries()) {
    if (!names.has(device)) continue;
    yield;
    fits.push(report(device, settled[i]!));
  }
  return fits;
}

const logSchema = z.strictObject({
  profile: profileSettingsSchema,
  factory: factorySchema.default({}),
  samples: z.array(z.unknown()),
});

export type Log = z.input<typeof logSchema>;

/** What the service would make of these samples, for each device in order of appearance. They need no `device`. */
export function fitLog(input: Log): { fits: LogFit[]; rejected: RejectedRow[] } {
  const { profile, factory, samples } = parseInput(logSchema, input);
  const log = new SampleLog(Infinity, profile.rtc.dlms);
  const rejected = log.add(samples);
  return { fits: finish(fitDevices(profile, factory, log)), rejected };
}
