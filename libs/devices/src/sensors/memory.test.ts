import { DAY_MS, HOUR_MS } from '#calibration';
import fc from 'fast-check';
import { chip, EPSON, hourly, Unit, weather } from '../../../../test/support/sensors.js';
import * as sensors from './index.js';
import { unpackMemory } from './memory.js';

describe('memory', () => {
  const codeAt = chip(2, 4);
  const healthy = (hours, meanC) =>
    weather(hours, meanC).map((c, hour) => ({
      adc: Math.round(codeAt(c)),
      ...(hour % 5 === 0 && { refTempC: c }),
    }));
  const history = hourly([
    ...healthy(400, 0),
    ...Array(60).fill({ adc: 2100 }),
    ...healthy(300, 10),
    ...healthy(30, 75).map(({ adc }) => ({ adc })),
    ...healthy(200, 10),
    ...Array(5).fill({ adc: 4095 }),
    ...healthy(400, 20),
    ...healthy(200, -35).map(({ adc }) => ({ adc })),
    ...healthy(20, -30),
  ]);
  const outcome = (unit) => [
    unit.samples.map(({ atMs }) => unit.fitted.get(atMs)),
    unit.evidence,
    unit.assess(),
  ];

  test('uploads of any size, late, out of order and read again, give the same result', () => {
    const atOnce = new Unit(EPSON).upload(history);
    expect(atOnce.excluded).toHaveLength(60 + 30 + 5);
    const upload = fc.record({
      size: fc.integer({ min: 1, max: 150 }),
      lateBy: fc.nat(4),
      earlierByHours: fc.nat(100),
    });
    const property = fc.property(fc.array(upload, { minLength: 40, maxLength: 40 }), (uploads) => {
      const rest = [...history];
      const parts = uploads.map((part, index) => ({
        ...part,
        turn: index + part.lateBy,
        samples: rest.splice(0, index === 39 ? Infinity : part.size),
      }));
      const unit = new Unit(EPSON);
      for (const { samples, earlierByHours } of parts.sort((a, b) => a.turn - b.turn))
        if (samples.length > 0) unit.upload(samples, earlierByHours * HOUR_MS);
      expect(outcome(unit)).toEqual(outcome(atOnce));
    });
    fc.assert(property, { seed: 5, numRuns: 15 });
  });

  test('a replay that comes in parts does not ask for itself again', () => {
    const { device, memory } = new Unit().upload(hourly([...weather(24), ...weather(72, -35)]));
    const samples = hourly([...weather(24), ...weather(200, -35)]);
    const absorb = (before, resumeMs, given) =>
      sensors.absorbSensor({ device, memory: before, resumeMs, samples: given, events: [] });
    const moved = absorb(memory, samples[95].atMs, samples.slice(95));
    const firstPart = absorb(moved.memory, -Infinity, samples.slice(0, 96));
    const secondPart = absorb(firstPart.memory, samples[95].atMs, samples.slice(95));
    expect([moved, firstPart, secondPart].map(({ redoFromMs }) => redoFromMs)).toEqual([
      samples[24].atMs,
      undefined,
      undefined,
    ]);
  });

  test('is bounded, and an upload in order reads only one sample again', () => {
    const unit = new Unit(EPSON);
    for (let week = 0; week < 52; week++)
      unit.upload(hourly(healthy(168, 25 - 40 * Math.cos(week / 8)), week * 168));
    expect(unit.samplesRead).toBe(52 * 168 + 51);
    expect(unit.memory.length).toBeLessThan(1600);
    expect(new Unit().upload(hourly(weather(2000))).memory.length).toBeLessThan(900);
  });

  test('outlives the samples that retention deletes', () => {
    const unit = new Unit(EPSON).upload(history);
    const prunedBeforeMs = history.at(-1).atMs - 3 * DAY_MS;
    const resumeMs = sensors.sensorResumeMs(unit.memory, -Infinity, prunedBeforeMs);
    const samples = history.filter(({ atMs }) => atMs >= prunedBeforeMs);
    expect(resumeMs).toBe(prunedBeforeMs);
    expect(sensors.absorbSensor({ ...unit, resumeMs, samples }).evidence).toEqual(unit.evidence);
  });

  test('of format 1 keeps its meaning', () => {
    // Three pairs, at 22, 62 and 23 C, and then four hours of an open sensor. Never write these bytes anew.
    const stored =
      'AUJ5QfKXwAAARhsw3P/wAAAAAAAAAAFCeUIHMTAAAEJ5QfKXwAAAf/AAAAAAAAB/wAAAAAAAAP/wAAAAAAAAQnlB+XWQAABB3J3H' +
      'QJJ3GkHcncdAQAAAQdHEAEKF0lNCHVXCAAAAAL+AAAA/gAAAAAAAAEUKIABCeUH5dZAAAEHcncdBuAAAAAAAAAAAAAAAAAAAAAAA' +
      'AH/wAAAAAAAAAAAAAAAAAABAgAAAQnlB/OR4AABCeUIHMTAAAAAAAAACQngAAECdJTU/gAAAQbQAAECMw41AAAAA';
    const pairs = [
      [2200, 22],
      [2500, 62],
      [2210, 23],
    ].map(([adc, refTempC]) => ({ adc, refTempC }));
    const fresh = new Unit(EPSON).upload(hourly([...pairs, ...Array(4).fill({ adc: 4095 })]));
    const memory = new Uint8Array(Buffer.from(stored, 'base64'));
    expect(unpackMemory(memory)).toEqual(unpackMemory(fresh.memory));
    expect(sensors.sensorCalibration({ ...fresh, memory }).method).toBe('device-curve');
  });

  test('of a newer format is refused', () => {
    expect(() => sensors.sensorResumeMs(Uint8Array.of(2), 0)).toThrow('newer release');
  });
});

test('references that were stored under a conversion which has since been corrected are read again', () => {
  const references = hourly([0, 25, 50].map((refTempC) => ({ refTempC, adc: 2200 + 7.4 * (refTempC - 25) })));
  const later = hourly([{ adc: 2200 }], 500);
  const corrected = { part: 's1c17w18', vref: 2.01 };
  const unit = new Unit({ part: 's1c17w18', vref: 2 }).upload(references);
  unit.device = new Unit(corrected).device;
  expect(unit.upload(later).evidence).toEqual(new Unit(corrected).upload([...references, ...later]).evidence);
  expect(unit.evidence).toBeDefined();
});
