import { SEASONS } from './climate.js';
import { STATES } from './filter.js';
import type { Noise } from './hypothesis.js';
import { fromLowerTriangle, lowerTriangle } from './matrix.js';
import type { Gaussian } from './model.js';
import type { CrystalHistory, Marginalised, Snapshot } from './snapshots.js';
import type { Epoch } from './span.js';

/** Stored numbers, in order. Writing and reading share one description of the layout, so they cannot differ. */
export interface Wire {
  /** Each writes its argument and returns it, or ignores it and returns what it reads. */
  byte(value: number | undefined): number;
  single(value: number | undefined): number;
  double(value: number | undefined): number;
}

const scratch = new DataView(new ArrayBuffer(8192));

export function writeWire(describe: (wire: Wire) => unknown): Uint8Array {
  let at = 0;
  describe({
    byte: (value) => (scratch.setUint8(at++, value!), value!),
    single: (value) => (scratch.setFloat32((at += 4) - 4, value!), value!),
    double: (value) => (scratch.setFloat64((at += 8) - 8, value!), value!),
  });
  return new Uint8Array(scratch.buffer.slice(0, at));
}

export function readWire(bytes: Uint8Array): Wire {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = 0;
  return {
    byte: () => view.getUint8(at++),
    single: () => view.getFloat32((at += 4) - 4),
    double: () => view.getFloat64((at += 8) - 8),
  };
}

function repeat<T>(length: number, values: readonly T[] | undefined, each: (value: T | undefined) => T): T[] {
  const result: T[] = [];
  for (let i = 0; i < length; i++) result.push(each(values?.[i]));
  return result;
}

export function listOnWire<T>(
  wire: Wire,
  values: readonly T[] | undefined,
  each: (value: T | undefined) => T,
): T[] {
  return repeat(wire.byte(values?.length), values, each);
}

const flag = (wire: Wire, value: boolean | undefined) => wire.byte(Number(value)) === 1;

function epochOnWire(wire: Wire, epoch: Epoch | undefined): Epoch {
  const { span, thermometer } = epoch ?? {};
  return {
    atMs: wire.double(epoch?.atMs),
    span: {
      u1: wire.single(span?.u1),
      u2: wire.single(span?.u2),
      u3: wire.single(span?.u3),
      ownMs: wire.double(span?.ownMs),
      pendingMs: wire.single(span?.pendingMs),
      announcedMs: wire.double(span?.announcedMs),
      varianceMs2: wire.single(span?.varianceMs2),
      lowC: wire.single(span?.lowC),
      highC: wire.single(span?.highC),
      flags: wire.byte(span?.flags),
    },
    offsetMs: wire.double(epoch?.offsetMs),
    offsetVarianceMs2: wire.single(epoch?.offsetVarianceMs2),
    errorPpm: wire.single(epoch?.errorPpm),
    errorTempC: wire.single(epoch?.errorTempC),
    thermometer: {
      tempC: wire.single(thermometer?.tempC),
      ageMs: wire.single(thermometer?.ageMs),
      jitterC: wire.single(thermometer?.jitterC),
    },
    closesMs: wire.double(epoch?.closesMs),
    settledMs: wire.double(epoch?.settledMs),
  };
}

function noiseOnWire(wire: Wire, noise: Noise | undefined): Noise {
  return {
    offsetMs: wire.double(noise?.offsetMs),
    frequencyPpm: wire.double(noise?.frequencyPpm),
    processScale: wire.double(noise?.processScale),
    weatherPpm: wire.double(noise?.weatherPpm),
  };
}

function stateOnWire(wire: Wire, state: Gaussian | undefined): Gaussian {
  const doubles = (length: number, values: number[] | undefined) =>
    repeat(length, values, (value) => wire.double(value));
  const mean = doubles(STATES, state?.mean);
  const triangle = doubles((STATES * (STATES + 1)) / 2, state && lowerTriangle(state.covariance));
  return { mean, covariance: fromLowerTriangle(triangle, STATES) };
}

function pastOnWire(wire: Wire, past: Marginalised | undefined): Marginalised {
  const { origin, state, noise, offsets, climate } = past ?? {};

  return {
    origin: {
      bornMs: wire.double(origin?.bornMs),
      atMs: wire.double(origin?.atMs),
      anchored: flag(wire, origin?.anchored),
      blind: flag(wire, origin?.blind),
      pendingSteps: wire.single(origin?.pendingSteps),
    },
    judgedMs: wire.double(past?.judgedMs),
    state: flag(wire, state !== undefined) ? stateOnWire(wire, state) : undefined,
    noise: noiseOnWire(wire, noise),
    frequencyReadings: wire.single(past?.frequencyReadings),
    offsets: {
      steps: listOnWire(wire, offsets?.steps, (step) => ({
        fromMs: wire.double(step?.fromMs),
        toMs: wire.double(step?.toMs),
        stepMs: wire.double(step?.stepMs),
      })),
      stepsEver: wire.single(offsets?.stepsEver),
      resyncs: wire.byte(offsets?.resyncs),
      run: wire.single(offsets?.run),
      lastInlierMs: wire.double(offsets?.lastInlierMs),
      firstOffsetMs: wire.double(offsets?.firstOffsetMs),
      readings: wire.single(offsets?.readings),
      outliers: wire.single(offsets?.outliers),
    },
    climate: {
      lowC: wire.single(climate?.lowC),
      highC: wire.single(climate?.highC),
      seasonsC: repeat(SEASONS, climate?.seasonsC, (meanC) => wire.single(meanC)),
    },
    ownMs: wire.double(past?.ownMs),
    pendingApplied: flag(wire, past?.pendingApplied),
  };
}

function snapshotOnWire(wire: Wire, snapshot: Snapshot | undefined): Snapshot {
  return {
    past: pastOnWire(wire, snapshot?.past),
    epochs: listOnWire(wire, snapshot?.epochs, (epoch) => epochOnWire(wire, epoch)),
  };
}

/** Writes the history if one is given, and reads one otherwise. */
export function historyOnWire(wire: Wire, history?: CrystalHistory): CrystalHistory {
  const { past, epochs } = snapshotOnWire(wire, history);
  return {
    past,
    epochs,
    earlier: listOnWire(wire, history?.earlier, (snapshot) => snapshotOnWire(wire, snapshot)),
    noise: noiseOnWire(wire, history?.noise),
    noiseEpochs: wire.byte(history?.noiseEpochs),
  };
}
