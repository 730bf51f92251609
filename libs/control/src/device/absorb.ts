import {
  absorbCharger,
  absorbClock,
  absorbSensor,
  clockReading,
  clockResumeMs,
  sensorResumeMs,
  type TimedReadings,
} from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { effectsOf, updateInForce, type DeviceRecord } from '../record.js';
import { oldestUsableMs, type DeviceState } from '../state.js';
import { START_OVER, type Draft } from './draft.js';
import { clockDevice, sensorDevice, trimEvents } from './situations.js';

/** What has happened to a device since its last pass. The times come from `samplesNeeded`. */
export interface News extends ReturnType<typeof samplesNeeded> {
  /** The device itself sent something. */
  heard: boolean;
  /** Those from `resumeMs` on, oldest first. */
  samples: TimedReadings[];
  /** Later samples were left for the next pass. */
  truncated: boolean;
  /** The device's whole history came at once, however many passes take it in. */
  isOneUpload?: boolean;
}

function clockResumeMsOf(state: DeviceState, changedFromMs: number): number {
  return clockResumeMs(state.clockMemory ?? undefined, changedFromMs, oldestUsableMs(state));
}

/** The samples to load are those from `resumeMs` on. The clock may need fewer: those from `clockFromMs` on. */
export function samplesNeeded(state: DeviceState, markedFromMs: number) {
  const heldFromMs = state.leap?.held ? state.leap.fromMs : Infinity;
  const deferredFromMs = (state.deferredAfterMs ?? Infinity) + 1;
  const changedFromMs = Math.min(markedFromMs, state.redoFromMs ?? Infinity, heldFromMs, deferredFromMs);
  const clockFromMs = clockResumeMsOf(state, changedFromMs);
  const sensorFromMs = sensorResumeMs(state.sensorMemory ?? undefined, changedFromMs, oldestUsableMs(state));
  return { changedFromMs, clockFromMs, resumeMs: Math.min(clockFromMs, sensorFromMs) };
}

/** Asks for another pass if a change reaches further back than the samples in hand. */
export function absorbAgainFrom(draft: Draft, { clockFromMs }: News, changedFromMs: number): void {
  if (changedFromMs === Infinity || clockResumeMsOf(draft.state, changedFromMs) >= clockFromMs) return;
  draft.againFromMs = Math.min(draft.againFromMs ?? Infinity, changedFromMs);
}

export function sensorEvents(record: Pick<DeviceRecord, 'updates'>) {
  return effectsOf(record).map(({ update, ...effect }) => ({ ...effect, section: update.config.sensor }));
}

/** Gives the samples with their temperatures on the fit scale. A faulty sensor's temperatures are left out. */
function followSensor(draft: Draft, news: News): TimedReadings[] {
  const { state } = draft;
  const { resumeMs, samples } = news;
  const {
    memory,
    evidence = null,
    fitTempsC,
    redoFromMs = Infinity,
  } = absorbSensor({
    device: sensorDevice(draft),
    memory: state.sensorMemory ?? undefined,
    resumeMs,
    samples,
    events: sensorEvents(draft),
  });
  state.sensorMemory = memory;
  state.sensorEvidence = evidence;
  absorbAgainFrom(draft, news, redoFromMs);
  return samples.map((sample, i) => {
    const tempC = fitTempsC[i];
    const sensorFault = tempC === undefined && (sample.tempC ?? sample.adc) !== undefined;
    return sample.tempC === tempC && !sensorFault ? sample : { ...sample, tempC, sensorFault };
  });
}

function followClock(
  draft: Draft,
  { clockFromMs, isOneUpload }: News,
  samples: readonly TimedReadings[],
): void {
  const { state } = draft;
  const { memory, evidence = null } = absorbClock({
    device: clockDevice(draft),
    memory: state.clockMemory ?? undefined,
    resumeMs: clockFromMs,
    samples: samples.filter((sample) => sample.atMs >= clockFromMs).map(clockReading),
    evidence: state.crystalEvidence ?? undefined,
    events: trimEvents(draft),
    isOneUpload,
  });
  state.clockMemory = memory;
  state.crystalEvidence = evidence;
}

function followCharger(draft: Draft, news: News, samples: readonly TimedReadings[]): void {
  const { state, profile } = draft;
  const { charger: settings } = profile.settings;
  if (news.changedFromMs === START_OVER) state.chargerMemory = state.chargerApproved = null;
  if (!settings) return;
  state.chargerMemory = absorbCharger({
    settings,
    memory: state.chargerMemory ?? undefined,
    samples,
    events: effectsOf(draft).map(({ update, ...effect }) => ({ ...effect, section: update.config.charger })),
  });
  if (isDeepStrictEqual(state.chargerApproved, updateInForce(draft)?.config.charger))
    state.chargerApproved = null;
}

/** Folds the samples into the device's memories, from its own data alone. */
export function absorbSamples(draft: Draft, news: News): void {
  const samples = followSensor(draft, news);
  followClock(draft, news, samples);
  followCharger(draft, news, samples);
}
