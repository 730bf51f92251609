import fc from 'fast-check';
import { betaBetween } from './beta.js';
import {
  betaCurve,
  curveErrors,
  fitBeta,
  fitSteinhartHart,
  fitThermistor,
  steinhartHartCurve,
  thermistorSchema,
} from '../index.js';
import { tableCurve } from './rt-table.js';

const rows = (minC, stepC, ohms) =>
  ohms.map((value, index) => ({ tempC: minC + index * stepC, ohms: value }));
const tabulate = (curve, temperaturesC) =>
  temperaturesC.map((tempC) => ({ tempC, ohms: curve.ohmsAt(tempC) }));
const refusal = (field, reason) => expect.objectContaining({ field, reason: expect.stringMatching(reason) });

// The 10K3A1A of Cypress's "Thermistor-Based Temperature Measurement in Battery Packs", Tables 1 to 3.
const TABLE_1 = [
  ...rows(-20, 1, [96974, 91525, 86415, 81621, 77121, 72895, 68927, 65198, 61693, 58397]),
  ...rows(51, 1, [3466.9, 3338.6, 3215.6, 3097.9, 2985.1, 2876.9, 2773.2, 2673.9, 2578.5, 2487.1]),
];
const TABLE_2 = [TABLE_1[0], { tempC: 25, ohms: 10_000 }, TABLE_1.at(-1)];
const TABLE_3 = { a: 0.001129676798, b: 0.0002340323705, c: 8.808445665e-8 };

describe('Steinhart-Hart', () => {
  test("three points give the Cypress note's coefficients", () => {
    const fitted = fitSteinhartHart(TABLE_2);
    for (const name of ['a', 'b', 'c']) expect(fitted[name] / TABLE_3[name]).toBeCloseTo(1, 6);
  });

  test('those coefficients give its whole table, both ways', () => {
    const curve = steinhartHartCurve(TABLE_3);
    expect(curveErrors(curve, TABLE_1).maxErrorC).toBeLessThan(0.005);
    for (const { tempC, ohms } of TABLE_1) expect(curve.ohmsAt(tempC) / ohms).toBeCloseTo(1, 3);
  });

  test("three points agree with the closed form in TI's thermistor article", () => {
    const [l1, l2, l3] = TABLE_2.map(({ ohms }) => Math.log(ohms));
    const [y1, y2, y3] = TABLE_2.map(({ tempC }) => 1 / (tempC + 273.15));
    const [gamma2, gamma3] = [(y2 - y1) / (l2 - l1), (y3 - y1) / (l3 - l1)];
    const c = (gamma3 - gamma2) / (l3 - l2) / (l1 + l2 + l3);
    const b = gamma2 - c * (l1 ** 2 + l1 * l2 + l2 ** 2);
    const expected = { a: y1 - (b + l1 ** 2 * c) * l1, b, c };
    const fitted = fitSteinhartHart(TABLE_2);
    for (const name of ['a', 'b', 'c']) expect(fitted[name] / expected[name]).toBeCloseTo(1, 9);
  });

  test('least squares leaves less error than three points do', () => {
    const rmsC = (points) => curveErrors(steinhartHartCurve(fitSteinhartHart(points)), TABLE_1).rmsErrorC;
    expect(rmsC(TABLE_1)).toBeLessThan(rmsC(TABLE_2));
  });

  test.each([
    { a: 1e-3, b: 2.6e-4, c: 0 },
    { a: 1e-3, b: 2.6e-4, c: 1e-22 },
    { a: 1e-3, b: 2.6e-4, c: -5e-8 },
    { a: 2.6e-3, b: 0, c: 1e-6 },
    { a: 2.6e-3, b: -1e-5, c: 1e-6 },
  ])('inverts with b = $b and c = $c', (coefficients) => {
    const curve = steinhartHartCurve(coefficients);
    for (const tempC of [-40, 25, 85]) expect(curve.tempCAt(curve.ohmsAt(tempC))).toBeCloseTo(tempC, 8);
  });
});

describe('beta', () => {
  test.each([
    [3435, 45, 4847],
    [3435, 10, 18_410],
    [3610, 45, 4671],
    [3610, 0, 30_288],
  ])("%i at %i C is the %i ohms of TI's TS pin note", (beta, tempC, ohms) => {
    expect(Math.round(betaCurve({ r25: 10_000, beta }).ohmsAt(tempC))).toBe(ohms);
  });

  test('two points give the beta between them, and no residual', () => {
    const points = TABLE_2.slice(1);
    const model = fitBeta(points);
    expect(model.r25).toBeCloseTo(10_000, 5);
    expect(model.beta).toBeCloseTo(betaBetween(...points), 6);
    expect(model.beta).toBeCloseTo(3949, 0);
  });

  test('a residual is the curve minus the given temperature', () => {
    const { residualsC } = curveErrors(betaCurve({ r25: 10_000, beta: 3435 }), [{ tempC: 24, ohms: 10_000 }]);
    expect(residualsC[0]).toBeCloseTo(1, 9);
  });
});

test('any NTC round-trips as beta, as coefficients and as a table', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(100, 1e6), between(2000, 5500), between(-55, 150), (r25, beta, tempC) => {
      const truth = betaCurve({ r25, beta });
      const points = tabulate(truth, [85, -20, 25, 50, 0]);
      const curves = [
        betaCurve(fitBeta(points)),
        steinhartHartCurve(fitSteinhartHart(points)),
        tableCurve(points),
      ];
      for (const curve of curves) {
        expect(curve.tempCAt(truth.ohmsAt(tempC))).toBeCloseTo(tempC, 5);
        expect(curve.ohmsAt(tempC) / truth.ohmsAt(tempC)).toBeCloseTo(1, 6);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe('fitThermistor', () => {
  const truth = steinhartHartCurve(TABLE_3);
  const trueBeta = betaBetween(...tabulate(truth, [25, 85]));

  test("takes R25 and beta from a table's own rows, in any order", () => {
    const table = [...TABLE_2, { tempC: 85, ohms: 1075 }];
    const fit = fitThermistor(table.toReversed());
    expect(fit).toMatchObject({ points: 4, r25: 10_000, minC: -20, maxC: 85, extrapolated: false });
    expect(fit.beta).toBe(betaBetween(table[1], table[3]));
  });

  test('reads between the rows of a 10 C table', () => {
    const fit = fitThermistor(tabulate(truth, [0, 10, 20, 30, 40, 50, 60, 70, 80, 90]));
    expect(Math.abs(fit.r25 - 10_000)).toBeLessThan(5);
    expect(Math.abs(fit.beta - trueBeta)).toBeLessThan(1);
  });

  test("follows the curve across a gap, as in the note's Table 1", () => {
    expect(Math.abs(fitThermistor(TABLE_1).r25 - 10_000)).toBeLessThan(2);
    const fit = fitThermistor(tabulate(truth, [-40, -35, -30, 115, 120, 125]));
    expect([fit.r25, fit.beta]).toEqual([expect.closeTo(10_000, 0), expect.closeTo(trueBeta, 1)]);
  });

  test('takes them from the fit for a noisy log, and says when they are extrapolated', () => {
    const log = tabulate(truth, [10, 25, 40, 55]).flatMap(({ tempC, ohms }) =>
      [0.99, 1 / 0.99].map((noise) => ({ tempC, ohms: ohms * noise })),
    );
    const fit = fitThermistor(log);
    expect(Math.abs(fit.r25 - 10_000)).toBeLessThan(5);
    expect(fit.extrapolated).toBe(true);
    expect(fit.rmsErrorC).toBeCloseTo(0.24, 1);
  });

  test.each([
    [[], 'points', /3 different temperatures/],
    [[TABLE_2[0], TABLE_2[0], TABLE_2[1]], 'points', /3 different temperatures/],
    [rows(0, 10, [5, 5, 4]), 'points', /3 different resistances/],
    [rows(0, 10, [9000, -1, 7000]), 'points[1].ohms', /above 0/],
    [rows(-300, 10, [9000, 8000, 7000]), 'points[0].tempC', /above -273.15/],
    [rows(0, 10, [7000, 8000, 9000]), 'points', /rises with temperature.*polynomial-fit/],
  ])('refuses %j', (points, field, reason) => {
    expect(() => fitThermistor(points)).toThrow(refusal(field, reason));
  });
});

test.each([
  [{}, 'r25'],
  [{ r25: 10_000 }, 'beta'],
  [{ r25: -1, beta: 3435 }, 'r25'],
  [{ r25: 10_000, beta: 3435, steinhartHart: TABLE_3 }, 'steinhartHart'],
  [{ steinhartHart: { a: 0, b: 0, c: 0 } }, 'steinhartHart'],
  [{ beta: 3435, table: TABLE_2 }, 'table'],
  [{ table: [] }, 'table'],
  [{ table: rows(0, 0, [2, 1]) }, 'table'],
  [{ table: rows(0, 5, [3, 4, 1]) }, 'table'],
])('the thermistor %j is refused at %s', (thermistor, field) => {
  expect(thermistorSchema.safeParse(thermistor).error.issues[0].path).toEqual([field]);
});
