import { ESTIMATOR, openFaultSpans, packErrorEvidence, trustedPoints, type FaultSpan } from '#calibration';
import {
  checkpointTimesMs,
  copyCheckpoint,
  newCheckpoint,
  packMemory,
  unpackMemory,
  type Checkpoint,
  type Remembered,
} from './memory.js';
import { SampleReader } from './reader.js';
import { designSensor, deviceSensor } from './sensor.js';
import type { SensorDevice, SensorEvent, SensorMemory, SensorSample } from './types.js';

/** As `clockResumeMs`, for `absorbSensor`. */
export function sensorResumeMs(
  memory: SensorMemory | undefined,
  changedFromMs: number,
  prunedBeforeMs = -Infinity,
): number {
  if (!memory) return prunedBeforeMs;
  if (changedFromMs === Infinity) return Infinity;
  const { checkpoints } = unpackMemory(memory);
  return Math.max(
    prunedBeforeMs,
    checkpoints.findLast(({ lastMs }) => lastMs < changedFromMs)?.lastMs ?? -Infinity,
  );
}

/** The checkpoints that stay valid when samples are replayed from `resumeMs`: up to the first at or after that time. */
function standing(before: Remembered | undefined, resumeMs: number, scale: number): Checkpoint[] {
  if (!before || resumeMs <= before.bornMs) return [];
  const first = before.checkpoints.findIndex(({ lastMs }) => lastMs >= resumeMs);
  const kept = first < 0 ? before.checkpoints : before.checkpoints.slice(0, first + 1);
  return before.scale === scale ? kept : kept.map((checkpoint) => ({ ...checkpoint, pairs: [] }));
}

/** The start of the earliest stretch, among samples that were judged before, whose verdict has changed. */
function revisedFromMs(before: Remembered, spans: readonly FaultSpan[], lastMs: number): number {
  const present = before.checkpoints.at(-1);
  const judgedToMs = Math.min(lastMs, present?.lastMs ?? -Infinity);
  // A long replay comes in parts. Samples that are still to come in a later part must not restart it.
  if (!present || judgedToMs < before.replayToMs) return Infinity;
  const [was, is] = [[...before.spans, ...openFaultSpans(present.watch)], spans];
  if (was.length + is.length === 0) return Infinity;
  const missing = (from: readonly FaultSpan[], among: readonly FaultSpan[]) =>
    from.map(({ fromMs }) => fromMs).filter((atMs) => !among.some(({ fromMs }) => fromMs === atMs));
  return Math.min(...[...missing(was, is), ...missing(is, was)].filter((atMs) => atMs <= judgedToMs));
}

function isWithin(spans: readonly FaultSpan[], atMs: number): boolean {
  for (const { fromMs, toMs } of spans) if (atMs >= fromMs && atMs < toMs) return true;
  return false;
}

interface AbsorbedSensor {
  memory: SensorMemory;
  /** What the device's own reference readings say of its sensor, for its profile to learn from. */
  evidence?: number[];
  /** Each sample's temperature on the fit scale; undefined where there is none, or the sensor was at fault. */
  fitTempsC: (number | undefined)[];
  /**
   * Set when later samples have changed the verdict on earlier ones. Whatever used samples from this time on is
   * stale.
   */
  redoFromMs?: number;
}

/** Folds the samples from `resumeMs` on into the memory. Those that it already holds are only converted. */
export function absorbSensor(input: {
  device: SensorDevice;
  memory: SensorMemory | undefined;
  resumeMs: number;
  /** Oldest first, as are the events. */
  samples: readonly SensorSample[];
  events: readonly SensorEvent[];
}): AbsorbedSensor {
  const { device, samples } = input;
  const sensor = deviceSensor(device);
  const scale = sensor?.scale ?? 0;
  const before = input.memory && unpackMemory(input.memory);
  const checkpoints = standing(before, input.resumeMs, scale);
  const isResumed = checkpoints.length > 0;
  const bornMs = isResumed ? before!.bornMs : (samples[0]?.atMs ?? Infinity);
  const state = isResumed ? copyCheckpoint(checkpoints.at(-1)!) : newCheckpoint();
  const ended = before?.spans.filter(({ toMs }) => toMs <= state.lastMs) ?? [];

  const reader = new SampleReader(sensor, input.events);
  const marksMs = checkpointTimesMs(Math.max(state.lastMs, samples.at(-1)?.atMs ?? -Infinity));
  let mark = 0;
  const readingsC = samples.map((sample) => {
    if (sample.atMs <= state.lastMs) return reader.read(sample, state);
    if (sample.atMs >= marksMs[mark]!) checkpoints.push(copyCheckpoint(state));
    while (sample.atMs >= marksMs[mark]!) mark++;
    return reader.absorb(sample, state, ended);
  });

  const spans = [...ended, ...openFaultSpans(state.watch)];
  const fitTempsC = readingsC.map((tempC, index) =>
    typeof tempC === 'number' && !isWithin(spans, samples[index]!.atMs) ? tempC : undefined,
  );

  const revisedMs = before ? revisedFromMs(before, spans, state.lastMs) : Infinity;
  // Pairs that were measured under another conversion have been dropped, and the stored samples bring them back.
  const lostPairs = isResumed && before!.scale !== scale && before!.checkpoints.at(-1)!.pairs.length > 0;
  const redoMs = lostPairs ? bornMs : revisedMs;
  const marked = marksMs
    .map((markMs) => checkpoints.findLast(({ lastMs }) => lastMs < markMs))
    .filter((checkpoint) => checkpoint !== undefined);
  const points = sensor ? trustedPoints(state.pairs, sensor.resolutionC) : [];
  return {
    memory: packMemory({
      bornMs,
      scale,
      replayToMs: redoMs < Infinity ? state.lastMs : (before?.replayToMs ?? -Infinity),
      spans: ended.slice(-ESTIMATOR.sensor.memory.faultSpans),
      checkpoints: [...new Set(marked), state].filter(({ lastMs }) => lastMs > -Infinity),
    }),
    evidence:
      points.length > 0 ? [designSensor(device.settings!).scale, ...packErrorEvidence(points)] : undefined,
    fitTempsC,
    redoFromMs: redoMs < Infinity ? redoMs : undefined,
  };
}
