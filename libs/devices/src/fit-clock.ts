import { chooseSync, ESTIMATOR, syncDoubtPpm, syncKey } from '#calibration';
import { z } from 'zod';
import {
  absorbClock,
  clockCalibration,
  declaredSync,
  syncOf,
  type ClockCalibration,
  type ClockDevice,
} from './clock/index.js';
import { parseInput } from './input/parse.js';
import { factorySchema } from './profile.js';
import { rtcSettingsSchema } from './rtc/index.js';

const sampleSchema = z.object({
  at: z.iso.datetime({ offset: true, error: 'must be an RFC 3339 time with a zone' }),
  tempC: factorySchema.shape.tempC,
  offsetMs: z.number().optional(),
  errorPpm: factorySchema.shape.errorPpm,
  stepMs: z.number().optional(),
  stepIsExact: z.boolean().optional(),
  clockReset: z.boolean().optional(),
});

const logSchema = z.strictObject({
  rtc: rtcSettingsSchema,
  factory: factorySchema.omit({ sensor: true }).default({}),
  samples: z.array(sampleSchema),
});

export type ClockLog = z.input<typeof logSchema>;

/**
 * What one clock's samples say of its crystal. They may come in any order, and of two at one time the later counts.
 * The trim must have been `factory.correctionPpm` throughout.
 */
export function fitClock(log: ClockLog): ClockCalibration {
  const { rtc, factory, samples } = parseInput(logSchema, log);
  const byTime = new Map(samples.map(({ at, ...readings }) => [Date.parse(at), readings]));
  const timed = [...byTime]
    .map(([atMs, readings]) => ({ atMs, ...readings }))
    .sort((a, b) => a.atMs - b.atMs);
  const absorb = (device: ClockDevice) =>
    absorbClock({ device, events: [], memory: undefined, resumeMs: -Infinity, samples: timed });
  const plain = { key: 0, rtc, factory };
  const first = absorb(plain);
  const scores = first.evidence?.sync;
  if (!scores) return clockCalibration({ device: plain, events: [], fleet: undefined, memory: first.memory });

  const choice = chooseSync(
    [scores],
    declaredSync(rtc),
    syncOf(plain),
    ESTIMATOR.crystal.syncChoice.margin.fleet,
  );
  const device = { ...plain, management: { sync: choice.sync }, syncDoubtPpm: syncDoubtPpm(scores, choice) };
  const { memory } = syncKey(choice.sync) === syncKey(syncOf(plain)) ? first : absorb(device);
  return clockCalibration({ device, events: [], fleet: undefined, memory });
}
