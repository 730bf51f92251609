import fc from 'fast-check';
import {
  rcCounter,
  rcCounterRequestSchema,
  rcTable,
  rcTableRequestSchema,
  rcWalk,
  sensorBudget,
  sensorBudgetRequestSchema,
} from '../index.js';

const counter = (request) => rcCounter(rcCounterRequestSchema.parse(request));

test.each([75, -25])('AN1413: a sensor that is 1 C off costs 4.04 ppm at %d C', (tempC) => {
  const request = sensorBudgetRequestSchema.parse({
    crystal: { curvaturePpmPerC2: -0.04 },
    tempC,
    sensorErrorC: 1,
  });
  expect(sensorBudget(request)).toEqual({
    errorPpm: expect.closeTo(4.04, 9),
    errorSPerDay: expect.closeTo(0.349, 3),
  });
});

describe("Epson's counter lengths", () => {
  test.each([
    [10, 76.29, 13.107],
    [100, 762.94, 1.311],
    [1000, 7629.39, 0.131],
    [8000, 61035.16, 0.016],
  ])('Table 3-1: m = %d counts %d, with an error of %d percent', (crystalCycles, counts, errorPct) => {
    expect(counter({ nominalHz: 250_000, crystalCycles })).toMatchObject({
      counts: expect.closeTo(counts, 2),
      errorPct: expect.closeTo(errorPct, 3),
    });
  });

  test.each([
    [250e3, 8000, 61035],
    [384e3, 5000, 58593],
    [500e3, 4000, 61035],
    [1e6, 2000, 61035],
    [2e6, 1000, 61035],
    [4e6, 500, 61035],
  ])('Table 3-2: %d Hz over m = %d counts %d', (nominalHz, crystalCycles, counts) => {
    expect(Math.floor(counter({ nominalHz, crystalCycles }).counts)).toBe(counts);
  });

  test('the length for a wanted error is the shortest that meets it', () => {
    expect(counter({ nominalHz: 250_000, maxErrorPct: 1 })).toMatchObject({
      crystalCycles: 132,
      durationMs: expect.closeTo(4.03, 2),
    });
  });

  test.each([
    [
      { maxErrorPct: 0.01 },
      'maxErrorPct would overflow a 16-bit timer: the most is 8589 cycles, for 0.0153%',
    ],
    [{ crystalCycles: 8590 }, 'crystalCycles would overflow'],
    [{}, 'maxErrorPct or crystalCycles is required'],
  ])('%j is refused', (request, message) => {
    expect(() => counter({ nominalHz: 250_000, ...request })).toThrow(message);
  });
});

describe('the trim walk', () => {
  function walk(oscillator, countsAt, trim) {
    for (const measurements = []; ;) {
      measurements.push({ trim, counts: countsAt(trim) });
      const step = rcWalk({ oscillator, nominalHz: 327_680, crystalCycles: 4000, measurements });
      if (step.done) return step;
      trim = step.trim;
    }
  }

  test('from any start it ends on the nearest trim', () => {
    const check = ([oscillator, highest], start, lowestCounts) => {
      const countsAt = (trim) => lowestCounts + 200 * trim + trim ** 2;
      const misses = Array.from({ length: highest + 1 }, (_, trim) => Math.abs(countsAt(trim) - 40_000));
      const found = walk(oscillator, countsAt, start % (highest + 1));
      expect(misses[found.trim]).toBe(Math.min(...misses));
      expect(found.frequencyHz).toBeCloseTo((countsAt(found.trim) * 32768) / 4000, 6);
      expect(found.saturated).toBe(countsAt(0) > 40_000 || countsAt(highest) < 40_000);
    };
    const oscillators = fc.constantFrom(['osc3', 31], ['iosc', 63]);
    fc.assert(fc.property(oscillators, fc.nat(63), fc.integer({ min: 20_000, max: 42_000 }), check), {
      seed: 17,
    });
  });

  test('a tie ends it', () => {
    expect([10, 11]).toContain(walk('osc3', (trim) => 37_900 + 200 * trim, 8).trim);
  });

  test('a trim that the register cannot hold is refused', () => {
    expect(() => walk('osc3', () => 1, 32)).toThrow('measurements[0].trim must be at most 31 for osc3');
  });
});

describe('the table of trims', () => {
  // 0.5% a trim step, and 0.05% a degree.
  const point = (tempC, trim) => ({
    tempC,
    trim,
    frequencyHz: 1e6 + 5000 * (trim - 16) + 500 * (tempC - 20),
  });
  const table = (measurements, nominalHz = 1e6) =>
    rcTable(rcTableRequestSchema.parse({ oscillator: 'osc3', nominalHz, measurements, stepC: 20 }));
  const corners = [point(80, 31), point(-40, 0), point(80, 0), point(-40, 31)];

  test('it interpolates between trims and between temperatures', () => {
    expect(table(corners)).toMatchObject({
      startC: -40,
      values: [22, 20, 18, 16, 14, 12, 10],
      maxErrorPct: expect.closeTo(0, 9),
      saturated: false,
    });
  });

  test('it clamps where no trim reaches', () => {
    expect(table(corners, 1.06e6)).toMatchObject({ values: [31, 31, 30, 28, 26, 24, 22], saturated: true });
  });

  test.each([
    [[...corners, point(20, 3)], 'measurements[4] needs a second trim at 20 C'],
    [[...corners, point(80, 0)], 'measurements[4] repeats trim 0 at 80 C'],
    [[point(20, 0), point(20, 31)], 'measurements must cover two temperatures'],
  ])('too few or repeated measurements are refused (%#)', (measurements, message) => {
    expect(() => table(measurements)).toThrow(message);
  });
});

test('a count that is whole on paper takes no further cycle', () => {
  expect(counter({ nominalHz: 32_768, captureErrorCounts: 7, maxErrorPct: 0.7 }).crystalCycles).toBe(1000);
});
