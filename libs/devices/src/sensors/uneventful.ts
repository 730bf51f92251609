import { lastingFault, openFaultSpans, type FaultSpan } from '#calibration';
import { copyCheckpoint, unpackMemory, type Checkpoint } from './memory.js';
import { ignoresConstants, SampleReader } from './reader.js';
import { deviceSensor } from './sensor.js';
import type { SensorDevice, SensorEvent, SensorMemory, SensorSample } from './types.js';

/** All that an assessment of the sensor reads from a checkpoint, apart from its pairs. */
function verdictOf(checkpoint: Checkpoint): string {
  const { watch, habits, lastMs } = checkpoint;
  const fault = lastingFault(watch);
  return [
    fault?.fault,
    fault?.sinceMs,
    habits.firstReadingMs,
    habits.firstSupplyMs,
    habits.unheededMs,
    ignoresConstants(checkpoint, lastMs + 1),
    ...openFaultSpans(watch).map(({ fromMs }) => fromMs),
  ].join();
}

/**
 * Whether the samples that follow the memory leave the sensor judged as it was, and stay within `marginC` of the
 * temperatures that it has met. The memory is not changed.
 */
export function isUneventful(input: {
  device: SensorDevice;
  memory: SensorMemory;
  /** Oldest first, as are the events. */
  samples: readonly SensorSample[];
  events: readonly SensorEvent[];
  marginC: number;
}): boolean {
  const before = unpackMemory(input.memory).checkpoints.at(-1);
  if (!before) return false;
  const after = copyCheckpoint(before);
  const ended: FaultSpan[] = [];
  const reader = new SampleReader(deviceSensor(input.device), input.events);
  for (const sample of input.samples) reader.absorb(sample, after, ended);
  return (
    ended.length === 0 &&
    after.pairs === before.pairs &&
    after.watch.lowC >= before.watch.lowC - input.marginC &&
    after.watch.highC <= before.watch.highC + input.marginC &&
    verdictOf(after) === verdictOf(before)
  );
}
