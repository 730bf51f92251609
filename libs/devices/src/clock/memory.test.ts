import { DAY_MS } from '#calibration';
import { curvesOf } from '#control';
import { readFileSync } from 'node:fs';
import { recordFor, START_MS, steadyLog } from '../../../../test/support/clock-log.js';
import { MemoryFleet } from '../../../../test/support/memory-fleet.mjs';
import { packMemory, unpackMemory } from './memory.js';

// As the first release stored 110 days of `steadyLog` at 12 ppm, with a step of 4 s on day 20. Never made anew.
const STORED = new Uint8Array(readFileSync('libs/devices/src/clock/memory-format-1.bin'));

test('a stored memory is read, and takes late and new samples', () => {
  const log = steadyLog({ days: 115, errorPpm: 12, offsetMs: 4000 });
  const record = Object.assign(recordFor(), { memory: STORED });
  const { curve, steps, offsets } = record.receive(log.slice(30 * 24)).calibration();
  expect(curve.find(({ tempC }) => tempC === 25).errorPpm).toBeCloseTo(12, 1);
  expect(steps).toMatchObject([{ to: '2025-05-21T00:00:00.000Z', stepMs: 4000 }]);
  expect(offsets.readings).toBe(111);

  record.changedFromMs = START_MS + 95 * DAY_MS;
  expect(record.absorb().calibration()).toMatchObject({ steps, offsets: { readings: 116, strays: 0 } });
});

test('a stored memory loses nothing in the present format', () => {
  const rewritten = packMemory(unpackMemory(STORED));
  expect(unpackMemory(rewritten)).toEqual(unpackMemory(STORED));
  expect(packMemory(unpackMemory(rewritten))).toEqual(rewritten);
});

test('a memory of an unknown format is refused', () => {
  expect(() => unpackMemory(STORED.with(0, 200))).toThrow(/format 200/);
});

test('a stored memory whose old samples are deleted keeps its past when the history must be fitted again', () => {
  const fleet = new MemoryFleet();
  fleet.addProfile('p', { rtc: { part: 'mcp79410' } });
  fleet.register({ id: 'a', profile: 'p' });
  fleet.settle();
  const row = fleet.devices.get('a');
  const dayMs = (day) => START_MS + day * DAY_MS;
  Object.assign(row.state, { clockMemory: STORED, newestAtMs: dayMs(110), prunedBeforeMs: dayMs(100) });
  const log = steadyLog({ days: 115, errorPpm: 12, offsetMs: 4000 });
  row.samples = log.slice(100 * 24, 110 * 24 + 1);
  // Learning the trim as found is one of the things that make a device fit again.
  fleet.ingest(
    log.slice(110 * 24 + 1).map((sample) => ({ ...sample, device: 'a', registers: { OSCTRIM: 0 } })),
  );
  fleet.settle();

  expect(row.state.management).toEqual({ found: { OSCTRIM: 0 } });
  const { curve, offsets, steps } = curvesOf(fleet.recordOf(row)).rtc;
  expect(curve.find(({ tempC }) => tempC === 25).errorPpm).toBeCloseTo(12, 1);
  expect([offsets.readings, steps.length]).toEqual([116, 1]);
});
