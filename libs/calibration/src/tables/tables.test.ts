import fc from 'fast-check';
import {
  betaCurve,
  evaluatePiecewise,
  interpolate,
  lookupTable,
  piecewiseEndPoints,
  piecewiseError,
} from '../index.js';
import { lookupReader } from './lookup.js';

const NTC = betaCurve({ r25: 10_000, beta: 3435 });
const range = (stepC) => ({ minC: -40, maxC: 125, stepC });

describe('look-up tables', () => {
  test('interpolation follows rising and falling entries, and carries on beyond them', () => {
    expect(interpolate([6537, 6747, 6967], [-40, -35, -30], 6661)).toBeCloseTo(-37.048, 3);
    expect([5, 25, 40].map((x) => interpolate([30, 20, 10], [0, 1, 3], x))).toEqual([4, 0.5, -1]);
  });

  test("-40 to 125 C takes 166 entries by 1 C, and 34 (not the 33 of TI's article) by 5 C", () => {
    expect([1, 5].map((stepC) => lookupTable(NTC.ohmsAt, range(stepC)).values.length)).toEqual([166, 34]);
  });

  test("the errors rank as in TI's article, and are those of the curve's bend", () => {
    const [fine, coarse] = [1, 5].map((stepC) => lookupTable(NTC.ohmsAt, range(stepC)));
    const errorsC = [fine.interpolated, coarse.interpolated, fine.nearest, coarse.nearest].map(
      (e) => e.maxErrorC,
    );
    expect(errorsC).toEqual(errorsC.toSorted((a, b) => a - b));
    // A chord is out by step^2 / 8 x R''/R' in its middle.
    const kelvins = 273.15 - 37.5;
    expect(coarse.interpolated.maxErrorC).toBeCloseTo((25 / 8) * (3435 / kelvins ** 2 + 2 / kelvins), 2);
    expect(coarse.interpolated.atC).toBeCloseTo(-37.5, 0);
    expect(fine.nearest.maxErrorC).toBeCloseTo(0.5, 1);
  });

  test('no reading is out by more than the reported error', () => {
    const codeAt = (tempC) => (2047 * NTC.ohmsAt(tempC)) / (10_000 + NTC.ohmsAt(tempC));
    const table = lookupTable(codeAt, { minC: -20, maxC: 60, stepC: 2 }, { whole: true });
    expect(table.values.every(Number.isInteger)).toBe(true);
    fc.assert(
      fc.property(fc.integer({ min: -20_000, max: 60_000 }), (milliC) =>
        ['nearest', 'interpolated'].every((reading) => {
          const errorC = lookupReader(table, reading)(codeAt(milliC / 1000)) - milliC / 1000;
          return Math.abs(errorC) <= table[reading].maxErrorC + 1e-3;
        }),
      ),
      { seed: 1, numRuns: 3000 },
    );
  });

  test('the last entry reaches the end of the range, and readings beyond the ends hold', () => {
    const table = lookupTable((tempC) => tempC, { minC: 0, maxC: 11, stepC: 5 });
    expect(table.values).toEqual([0, 5, 10, 15]);
    expect([-9, 99].map(lookupReader(table, 'interpolated'))).toEqual([0, 15]);
  });

  test.each([
    ['maxC must be above minC', (tempC) => tempC, { minC: 5, maxC: 5, stepC: 1 }],
    ['stepC must be above 0', (tempC) => tempC, { minC: 0, maxC: 5 }],
    ['stepC gives more than 2001 entries', (tempC) => tempC, { minC: -100, maxC: 300, stepC: 0.1 }],
    ['minC takes in -40 C', Math.sqrt, range(1)],
    ['stepC gives entries that cannot tell 100 C from 101 C', (tempC) => Math.min(tempC, 100), range(1)],
  ])('%s', (message, valueAt, wanted) => {
    expect(() => lookupTable(valueAt, wanted)).toThrow(message);
  });
});

describe('AN942', () => {
  test('its Table 1, where the last end point is clamped to 16 bits', () => {
    const endPoints = piecewiseEndPoints((code) => code * 64, 10);
    expect(endPoints).toHaveLength(65);
    expect(endPoints.slice(0, 4)).toEqual([0x0000, 0x0400, 0x0800, 0x0c00]);
    expect(endPoints.slice(62)).toEqual([0xf800, 0xfc00, 0xffff]);
    expect(piecewiseError(endPoints, 10, (code) => code * 64)).toEqual({ maxError: 1, atCode: 1009 });
  });

  test.each([
    [10, 0x0fn, 16n],
    [12, 0x3fn, 64n],
    [14, 0xffn, 256n],
  ])('%i bits are evaluated as in integers, on rising and falling segments', (bits, mask, divisor) => {
    const tables = fc.array(fc.nat(0xffff), { minLength: 65, maxLength: 65 });
    fc.assert(
      fc.property(tables, fc.nat(2 ** bits - 1), (endPoints, code) => {
        const index = Number(BigInt(code) / divisor);
        const [from, to] = endPoints.slice(index, index + 2).map(BigInt);
        const expected = from + ((to - from) * (BigInt(code) & mask)) / divisor;
        return evaluatePiecewise(endPoints, bits, code) === Number(expected);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('a divider gets end points at its rails, and is within 0.3 C from -40 to 85 C', () => {
    const tempCAt = (code) => NTC.tempCAt((10_000 * code) / (4096 - code));
    const centiC = (code) => (tempCAt(code) + 100) * 100;
    const endPoints = piecewiseEndPoints(centiC, 12);
    expect([endPoints[0], endPoints[64]]).toEqual([0xffff, 0]);
    const inRange = (code) => (tempCAt(code) >= -40 && tempCAt(code) <= 85 ? centiC(code) : NaN);
    expect(piecewiseError(endPoints, 12, inRange).maxError).toBeLessThan(30);
  });

  test('bad widths, codes and functions are refused by name', () => {
    expect(() => piecewiseEndPoints(Math.abs, 5)).toThrow('bits must be');
    expect(() => piecewiseEndPoints(() => NaN, 10)).toThrow('sensor has no reading');
    expect(() => evaluatePiecewise(Array(65).fill(0), 10, 1024)).toThrow(
      'code must be a whole number from 0 to 1023',
    );
  });
});
