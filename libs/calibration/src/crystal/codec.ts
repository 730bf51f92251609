import { SEASONS } from './climate.js';
import { GAIN, STATES } from './filter.js';
import type { Noise } from './hypothesis.js';
import { fromLowerTriangle, lowerTriangle, vectorOf, zeros } from './matrix.js';
import type { Gaussian } from './model.js';
import type { OffsetRecord } from './offset-record.js';
import type { CrystalHistory, Marginalised, Snapshot } from './snapshots.js';
import type { Epoch, Span } from './span.js';
import { trackerAt, type Dense, type Tracker } from './tracker.js';

/** Stored numbers, in order. Writing and reading share one description of the layout, so they cannot differ. */
export interface Wire {
  /** The layout's number. Format 1 lacks the gain, the tracker and all that concerns settings; 2 lacks exact steps. */
  format: number;
  /** Each writes its argument and returns it, or ignores it and returns what it reads. */
  byte(value: number | undefined): number;
  single(value: number | undefined): number;
  double(value: number | undefined): number;
}

/** One class for both directions, so that V8 sees one shape and compiles each call into its caller. */
class ByteWire implements Wire {
  /** The first byte is the format. */
  at = 1;

  constructor(
    readonly format: number,
    private readonly view: DataView,
    private readonly writes: boolean,
  ) {}

  byte(value: number | undefined): number {
    if (!this.writes) return this.view.getUint8(this.at++);
    this.view.setUint8(this.at++, value!);
    return value!;
  }

  single(value: number | undefined): number {
    const at = (this.at += 4) - 4;
    if (!this.writes) return this.view.getFloat32(at);
    this.view.setFloat32(at, value!);
    return value!;
  }

  double(value: number | undefined): number {
    const at = (this.at += 8) - 8;
    if (!this.writes) return this.view.getFloat64(at);
    this.view.setFloat64(at, value!);
    return value!;
  }
}

const scratch = new Uint8Array(16_384);
const scratchView = new DataView(scratch.buffer);

export function writeWire(format: number, describe: (wire: Wire) => unknown): Uint8Array {
  const wire = new ByteWire(format, scratchView, true);
  scratch[0] = format;
  describe(wire);
  return scratch.slice(0, wire.at);
}

export function readWire(bytes: Uint8Array): Wire {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return new ByteWire(view.getUint8(0), view, false);
}

function numbersOnWire(wire: Wire, kind: 'single' | 'double', length: number, values?: number[]): number[] {
  const result = values ?? zeros(length);
  for (let i = 0; i < length; i++) {
    const value = kind === 'single' ? wire.single(result[i]) : wire.double(result[i]);
    if (!values) result[i] = value;
  }
  return result;
}

export function listOnWire<T>(
  wire: Wire,
  values: readonly T[] | undefined,
  each: (value: T | undefined) => T,
): T[] {
  const length = wire.byte(values?.length);
  const result: T[] = [];
  for (let i = 0; i < length; i++) result.push(each(values?.[i]));
  return result;
}

const flagOnWire = (wire: Wire, value: boolean | undefined): boolean => wire.byte(Number(value)) === 1;

/** A part that format 1 lacks, and that later formats may leave out. */
export function optionalOnWire<T>(
  wire: Wire,
  value: T | undefined,
  each: (value: T | undefined) => T,
): T | undefined {
  return wire.format > 1 && flagOnWire(wire, value !== undefined) ? each(value) : undefined;
}

function spanOnWire(wire: Wire, span: Span | undefined): Span {
  return {
    u1: wire.single(span?.u1),
    u2: wire.single(span?.u2),
    u3: wire.single(span?.u3),
    ownMs: wire.double(span?.ownMs),
    trimMs: wire.format > 1 ? wire.single(span?.trimMs) : 0,
    pendingMs: wire.single(span?.pendingMs),
    announcedMs: wire.double(span?.announcedMs),
    measuredMs: optionalOnWire(wire, span?.measuredMs || undefined, (ms) => wire.double(ms)) ?? 0,
    varianceMs2: wire.single(span?.varianceMs2),
    lowC: wire.single(span?.lowC),
    highC: wire.single(span?.highC),
    flags: wire.byte(span?.flags),
    tail: optionalOnWire(wire, span?.tail, (tail) => ({
      ...spanOnWire(wire, tail),
      fromMs: wire.double(tail?.fromMs),
    })),
  };
}

function denseOnWire(wire: Wire, dense: Dense | undefined): Dense {
  return {
    ratePpm: wire.single(dense?.ratePpm),
    seenMs: wire.single(dense?.seenMs),
    scatterMs: wire.single(dense?.scatterMs),
    withheld: wire.byte(dense?.withheld),
    missMs: wire.double(dense?.missMs),
    afterMs: wire.single(dense?.afterMs),
  };
}

function trackerOnWire(wire: Wire, tracker: Tracker | undefined): Tracker {
  return {
    atMs: wire.double(tracker?.atMs),
    offsetMs: wire.double(tracker?.offsetMs),
    expectedMs: wire.double(tracker?.expectedMs),
    repeats: wire.single(tracker?.repeats),
    repeatedMs: wire.double(tracker?.repeatedMs),
    dense: optionalOnWire(wire, tracker?.dense, (dense) => denseOnWire(wire, dense)),
  };
}

function epochOnWire(wire: Wire, epoch: Epoch | undefined): Epoch {
  const thermometer = epoch?.thermometer;
  const tracker = epoch?.tracker;
  const result: Epoch = {
    atMs: wire.double(epoch?.atMs),
    span: spanOnWire(wire, epoch?.span),
    offsetMs: wire.double(epoch?.offsetMs),
    offsetVarianceMs2: wire.single(epoch?.offsetVarianceMs2),
    errorPpm: wire.single(epoch?.errorPpm),
    errorTempC: wire.single(epoch?.errorTempC),
    thermometer: {
      tempC: wire.single(thermometer?.tempC),
      ageMs: wire.single(thermometer?.ageMs),
      jitterC: wire.single(thermometer?.jitterC),
    },
    tracker: undefined,
    closesMs: wire.double(epoch?.closesMs),
    settledMs: wire.double(epoch?.settledMs),
  };
  // The usual tracker holds the epoch's own reading and no more, and is not stored.
  const { atMs, offsetMs } = result;
  const isUsual = tracker?.atMs === atMs && tracker.offsetMs === offsetMs && !tracker.dense;
  result.tracker =
    optionalOnWire(wire, isUsual ? undefined : tracker, (tracker) => trackerOnWire(wire, tracker)) ??
    (Number.isNaN(offsetMs) ? undefined : trackerAt(atMs, offsetMs));
  return result;
}

function noiseOnWire(wire: Wire, noise: Noise | undefined): Noise {
  return {
    offsetMs: wire.double(noise?.offsetMs),
    frequencyPpm: wire.double(noise?.frequencyPpm),
    processScale: wire.double(noise?.processScale),
    weatherPpm: wire.double(noise?.weatherPpm),
    onTick: wire.format > 1 && flagOnWire(wire, noise?.onTick),
  };
}

function stateOnWire(wire: Wire, state: Gaussian | undefined): Gaussian {
  const size = wire.format > 1 ? STATES : STATES - 1;
  const mean = numbersOnWire(wire, 'double', size, state?.mean);
  const covariance = fromLowerTriangle(
    numbersOnWire(wire, 'double', (size * (size + 1)) / 2, state && lowerTriangle(state.covariance)),
    size,
  );
  if (size === STATES) return { mean, covariance };
  // Format 1 took the trim's gain to be exactly the data sheet's.
  const rows = mean.map((_, i) => covariance.slice(i * size, (i + 1) * size).toSpliced(GAIN, 0, 0));
  return {
    mean: vectorOf(mean.toSpliced(GAIN, 0, 0)),
    covariance: vectorOf(rows.toSpliced(GAIN, 0, Array<number>(STATES).fill(0)).flat()),
  };
}

function offsetsOnWire(wire: Wire, offsets: OffsetRecord | undefined): OffsetRecord {
  const isFirstFormat = wire.format === 1;
  const record = {
    steps: listOnWire(wire, offsets?.steps, (step) => ({
      fromMs: wire.double(step?.fromMs),
      toMs: wire.double(step?.toMs),
      stepMs: wire.double(step?.stepMs),
    })),
    stepsEver: wire.single(offsets?.stepsEver),
    // Format 1 has a count here that nothing uses any more.
    lastMissed: flagOnWire(wire, offsets?.lastMissed) && !isFirstFormat,
    run: wire.single(offsets?.run),
    lastInlierMs: wire.double(offsets?.lastInlierMs),
    firstOffsetMs: wire.double(offsets?.firstOffsetMs),
    readings: wire.single(offsets?.readings),
    outliers: wire.single(offsets?.outliers),
    jumpedMs: isFirstFormat ? 0 : wire.double(offsets?.jumpedMs),
    lastSetMs: isFirstFormat ? NaN : wire.double(offsets?.lastSetMs),
    settingsInARow: isFirstFormat ? 0 : wire.single(offsets?.settingsInARow),
    lastExactStepMs: wire.format > 2 ? wire.double(offsets?.lastExactStepMs) : NaN,
  };
  if (isFirstFormat)
    record.jumpedMs = record.steps.reduce((sum, { stepMs }) => sum + stepMs, record.firstOffsetMs || 0);
  return record;
}

function pastOnWire(wire: Wire, past: Marginalised | undefined): Marginalised {
  const { origin, state, noise, offsets, climate } = past ?? {};

  return {
    origin: {
      bornMs: wire.double(origin?.bornMs),
      atMs: wire.double(origin?.atMs),
      anchored: flagOnWire(wire, origin?.anchored),
      blind: flagOnWire(wire, origin?.blind),
      pendingSteps: wire.single(origin?.pendingSteps),
      readMs: wire.format > 1 ? wire.double(origin?.readMs) : NaN,
    },
    judgedMs: wire.double(past?.judgedMs),
    state: flagOnWire(wire, state !== undefined) ? stateOnWire(wire, state) : undefined,
    noise: noiseOnWire(wire, noise),
    frequencyReadings: wire.single(past?.frequencyReadings),
    offsets: offsetsOnWire(wire, offsets),
    climate: {
      lowC: wire.single(climate?.lowC),
      highC: wire.single(climate?.highC),
      seasonsC: numbersOnWire(wire, 'single', SEASONS, climate?.seasonsC),
    },
    ownMs: wire.double(past?.ownMs),
    pendingApplied: flagOnWire(wire, past?.pendingApplied),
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
