import {
  ESTIMATOR,
  listOnWire,
  newSensorWatch,
  readWire,
  writeWire,
  type FaultSpan,
  type PairCluster,
  type SensorWatch,
  type Wire,
} from '#calibration';
import type { SensorMemory } from './types.js';

const FORMAT = 1;

/** How the device has been reporting. */
function newHabits() {
  return {
    firstReadingMs: Infinity,
    firstSupplyMs: Infinity,
    vdd: NaN,
    /** Temperatures in a row that still followed the factory constants, and when that was taken as proven. */
    unheeded: 0,
    unheededMs: -Infinity,
  };
}

/** All that the samples up to and including `lastMs` have shown. */
export interface Checkpoint {
  lastMs: number;
  habits: ReturnType<typeof newHabits>;
  watch: SensorWatch;
  pairs: readonly PairCluster[];
}

export interface Remembered {
  bornMs: number;
  /** The `scale` of the sensor from which the pairs' errors were measured. */
  scale: number;
  /** How far the samples reached when a changed verdict last asked for a replay. */
  replayToMs: number;
  /** The latest that have ended, oldest first. */
  spans: FaultSpan[];
  /** Oldest first. The last is the present; late samples are replayed from one of the others. */
  checkpoints: Checkpoint[];
}

export function newCheckpoint(): Checkpoint {
  return { lastMs: -Infinity, habits: newHabits(), watch: newSensorWatch(), pairs: [] };
}

export function copyCheckpoint({ lastMs, habits, watch, pairs }: Checkpoint): Checkpoint {
  return { lastMs, habits: { ...habits }, watch: { ...watch }, pairs };
}

/** The times just before which checkpoints are kept, oldest first. They move on in steps, never back. */
export function checkpointTimesMs(newestMs: number): number[] {
  const timesMs: number[] = [];
  for (const periodMs of ESTIMATOR.sensor.memory.checkpointsEveryMs) {
    const periods = Math.floor(newestMs / periodMs);
    timesMs.push((periods - 1) * periodMs, periods * periodMs);
  }
  return timesMs.sort((a, b) => a - b);
}

/** Stores a flat record in the order of its fields, so a change to `blank` needs a new `FORMAT`. */
function recordCodec<Fields extends Record<string, number>>(blank: () => Fields) {
  const names = Object.keys(blank());
  const isTime = names.map((name) => name.endsWith('Ms'));
  const number = (wire: Wire, index: number, value: number | undefined) =>
    isTime[index] ? wire.double(value) : wire.single(value);
  return (wire: Wire, record: Fields | undefined): Fields => {
    if (record) {
      // Taking the values in one call is far quicker than looking each up by its name.
      const values = Object.values(record);
      for (let i = 0; i < names.length; i++) number(wire, i, values[i]);
      return record;
    }
    const result: Record<string, number> = blank();
    for (let i = 0; i < names.length; i++) result[names[i]!] = number(wire, i, undefined);
    return result as Fields;
  };
}

const habitsOnWire = recordCodec(newHabits);
const watchOnWire = recordCodec(newSensorWatch);

function checkpointOnWire(wire: Wire, checkpoint: Checkpoint | undefined): Checkpoint {
  return {
    lastMs: wire.double(checkpoint?.lastMs),
    habits: habitsOnWire(wire, checkpoint?.habits),
    watch: watchOnWire(wire, checkpoint?.watch),
    pairs: listOnWire(wire, checkpoint?.pairs, (pair) => ({
      refC: wire.single(pair?.refC),
      errorC: wire.single(pair?.errorC),
      count: wire.single(pair?.count),
    })),
  };
}

function onWire(wire: Wire, remembered?: Remembered): Remembered {
  const { format } = wire;
  if (format !== FORMAT) throw new Error(`Sensor memory of format ${format} was written by a newer release`);
  return {
    bornMs: wire.double(remembered?.bornMs),
    scale: wire.single(remembered?.scale),
    replayToMs: wire.double(remembered?.replayToMs),
    spans: listOnWire(wire, remembered?.spans, (span) => ({
      fromMs: wire.double(span?.fromMs),
      toMs: wire.double(span?.toMs),
    })),
    checkpoints: listOnWire(wire, remembered?.checkpoints, (checkpoint) =>
      checkpointOnWire(wire, checkpoint),
    ),
  };
}

// A refit asks several questions of the same bytes.
const unpacked = new WeakMap<SensorMemory, Remembered>();

export function packMemory(remembered: Remembered): SensorMemory {
  const memory = writeWire(FORMAT, (wire) => onWire(wire, remembered));
  unpacked.set(memory, remembered);
  return memory;
}

/** The result is shared, and must not be changed. */
export function unpackMemory(memory: SensorMemory): Remembered {
  let remembered = unpacked.get(memory);
  if (!remembered) unpacked.set(memory, (remembered = onWire(readWire(memory))));
  return remembered;
}

/** What is known now. Pairs that were measured on another scale say nothing of this one. */
export function presentOf(memory: SensorMemory | undefined, scale: number | undefined): Checkpoint {
  const remembered = memory && unpackMemory(memory);
  const present = remembered?.checkpoints.at(-1) ?? newCheckpoint();
  return remembered?.scale === scale || present.pairs.length === 0 ? present : { ...present, pairs: [] };
}
