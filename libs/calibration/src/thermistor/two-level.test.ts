import { readTwoLevel, steinhartHartCurve, twoLevelBudgetAt, twoLevelCode, twoLevelOhms } from '../index.js';

// The circuit and thermistor of Cypress's "Thermistor-Based Temperature Measurement in Battery Packs".
const CIRCUIT = { refOhms: 10_000, gain: 1, fullScaleCode: 2047 };
const CURVE = steinhartHartCurve({ a: 0.001129676798, b: 0.0002340323705, c: 8.808445665e-8 });
const ERRORS = { adcErrorCodes: 1, refTolerancePct: 1, gainTolerancePct: 1, ntcTolerancePct: 0 };
const budget = (tempC, errors = {}) => twoLevelBudgetAt(CURVE, { ...CIRCUIT, ...ERRORS, ...errors }, tempC);

test('25 C is half of full scale, and the corrected Equation 12 undoes Equation 9', () => {
  expect(Math.trunc(twoLevelCode(CIRCUIT, 10_000))).toBe(1023);
  const amplified = { ...CIRCUIT, gain: 2 };
  expect(twoLevelOhms(amplified, twoLevelCode(amplified, 96_974))).toBeCloseTo(96_974, 6);
});

test("the ground lead's drop and the ADC's offset cancel", () => {
  const codeAt = (levelVolts) => (2047 / 1.3) * (0.2 + 0.01 + ((levelVolts - 0.2) * 2487.1) / 12_487.1);
  expect(readTwoLevel(CURVE, CIRCUIT, codeAt(2.6) - codeAt(1.3)).tempC).toBeCloseTo(60, 4);
});

test.each([
  [0, 'shorted'],
  [-3, 'shorted'],
  [2047, 'open'],
])('a difference of %i is refused as %s', (code, fault) => {
  expect(() => readTwoLevel(CURVE, CIRCUIT, code)).toThrow(`the thermistor is ${fault}`);
});

test.each([-20, 25, 60])('each term at %i C is what that error alone does to a reading', (tempC) => {
  const { ohms, code, ...terms } = budget(tempC, { ntcTolerancePct: 2, adcInputOhms: 1.2e6 });
  const misread = (actualCode) => Math.abs(readTwoLevel(CURVE, CIRCUIT, actualCode).tempC - tempC);
  const actual = {
    adcC: misread(code + 1),
    refC: misread(twoLevelCode({ ...CIRCUIT, refOhms: 10_100 }, ohms)),
    gainC: misread(code * 1.01),
    ntcC: misread(twoLevelCode(CIRCUIT, ohms * 1.02)),
    // Equation 15.
    loadingC: misread(2047 / (10_000 * (1 / ohms + 1 / 1.2e6 + 1 / 10_000))),
  };
  for (const [name, errorC] of Object.entries(actual)) expect(terms[name] / errorC).toBeCloseTo(1, 1);
  expect(terms.totalC / Math.hypot(...Object.values(actual))).toBeCloseTo(1, 1);
});

test("the note's 1 C holds from 0 to 60 C; colder, the gain error alone exceeds it", () => {
  for (let tempC = 0; tempC <= 60; tempC += 5) expect(budget(tempC).totalC).toBeLessThan(1);
  expect(budget(0, { adcInputOhms: 1.2e6 }).totalC).toBeCloseTo(1, 1);
  expect(budget(-20).gainC).toBeCloseTo(1.84, 2);
});
