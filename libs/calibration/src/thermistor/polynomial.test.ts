import { betaCurve, evaluatePolynomial, fitPolynomial } from '../index.js';

// TI, "Creating a Polynomial for TMP6 Temperature Measurements": Figure 1-1, from -40 C in 5 C steps.
const TMP6 = [
  1.31206023, 1.33713169, 1.3624979, 1.38809869, 1.41387829, 1.43978528, 1.46577238, 1.49179635, 1.51781779,
  1.54380094, 1.56971352, 1.5955265, 1.6212139, 1.6467526, 1.67212213, 1.69730449, 1.72228392, 1.7470468,
  1.77158138, 1.79587767, 1.81992729, 1.84372327, 1.86725995, 1.89053287, 1.91353858, 1.93627458, 1.9587392,
  1.98093151, 2.0028512, 2.02449853, 2.04587426, 2.06697953, 2.08781585, 2.10838503,
].map((x, index) => ({ x, y: -40 + 5 * index }));
const EQUATION_2 = [-5.512652e2, 7.588066e2, -4.405225e2, 1.393725e2, -1.374327e1];

// TI, "How to Obtain the Temperature Value from a Thermistor Measurement": the TMP61's ohms by temperature.
const TMP61_QUARTIC = [8.479874e3, 5.548683e1, 1.577759e-1, -2.849901e-4, 2.165629e-6];

test("the TMP6 note's data gives the curve of its Equation 2, with less error", () => {
  const fit = fitPolynomial(TMP6, 4);
  // Solved in exact fractions. The note's own coefficients are not the least squares of the rows that it prints.
  const exact = [-590.35520639, 853.74450887, -526.27279674, 173.51149487, -18.79849177];
  expect(fit.coefficients).toEqual(exact.map((value) => expect.closeTo(value, 6)));
  expect(fit.rSquared).toBeGreaterThan(0.999999);
  expect(fit.residuals[0]).toBeCloseTo(0.032, 3);
  const printedErrors = TMP6.map(({ x, y }) => Math.abs(evaluatePolynomial(EQUATION_2, x) - y));
  expect(Math.max(...printedErrors)).toBeCloseTo(0.048, 3);
  expect(fit.maxError).toBeCloseTo(0.032, 3);
});

test("the article's quartic gives its 1 C and 5 C tables", () => {
  const ohms = (stepC) =>
    Array.from({ length: 10 }, (_, i) => evaluatePolynomial(TMP61_QUARTIC, -40 + i * stepC));
  expect(ohms(1).map(Math.round)).toEqual([6537, 6578, 6619, 6661, 6704, 6747, 6790, 6833, 6877, 6922]);
  expect(ohms(5).map(Math.round)).toEqual([6537, 6747, 6967, 7197, 7436, 7684, 7941, 8206, 8480, 8761]);
});

test("the reverse fit is within the article's 0.4 C with six decimals, and not with two", () => {
  const points = TMP6.map(({ y }) => ({ x: evaluatePolynomial(TMP61_QUARTIC, y), y }));
  expect(fitPolynomial(points, 4, 7).maxError).toBeLessThan(0.4);
  expect(fitPolynomial(points, 4, 3).maxError).toBeGreaterThan(0.4);
});

test('a quartic does not suit an NTC: it gives negative resistances', () => {
  const { ohmsAt } = betaCurve({ r25: 10_000, beta: 3435 });
  const points = TMP6.map(({ y }) => ({ x: y, y: ohmsAt(y) }));
  const { coefficients, rSquared } = fitPolynomial(points, 4);
  expect(rSquared).toBeCloseTo(0.993, 2);
  expect(Math.min(...points.map(({ x }) => evaluatePolynomial(coefficients, x)))).toBeLessThan(0);
});

test('level points fit exactly', () => {
  const level = [1, 2, 3].map((x) => ({ x, y: 7 }));
  expect(fitPolynomial(level, 1)).toMatchObject({ rSquared: 1, maxError: expect.closeTo(0, 9) });
});

test('points that cannot settle the degree are refused', () => {
  const at = (xs) => xs.map((x, y) => ({ x, y }));
  expect(() => fitPolynomial(at([1, 1, 2]), 2)).toThrow('points must have 3 different values of x');
  expect(() => fitPolynomial(at([1e9, 1e9 + 1, 1e9 + 2]), 2)).toThrow('points lie too close together');
});
