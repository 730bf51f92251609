import { HOUR_MS, temperatureGridC } from '#calibration';
import { HARD_WORLD, ROUGH_FIELD } from '#simulator';
import {
  recordFor,
  simulatedLog,
  START_MS,
  steadyLog,
  worstMissPpm,
} from '../../../../test/support/clock-log.js';
import { clockCalibrationSchema } from './calibration.js';

const pointAt = ({ curve }, wantedC) => curve.find(({ tempC }) => tempC === wantedC);

test("with nothing known, the curve is the data sheet's", () => {
  const record = recordFor({ rtc: { crystal: { turnoverC: 20, curvaturePpmPerC2: -0.04 } } });
  const calibration = clockCalibrationSchema.parse(record.calibration());
  expect(calibration.method).toBe('fleet-curve');
  expect(calibration.curve.map(({ tempC }) => tempC)).toEqual(temperatureGridC(5));
  expect(pointAt(calibration, 0).errorPpm).toBeCloseTo(-16);
  expect(pointAt(calibration, 20).sigmaPpm).toBeGreaterThan(10);
  expect(record.assess()).toMatchObject({ action: 'keep', plan: undefined, findings: [] });
});

test('a factory measurement gives Method 3, sure only near its temperature', () => {
  const calibration = recordFor({ factory: { errorPpm: 11.2, tempC: 25 } }).calibration();
  expect(calibration.method).toBe('fleet-offset');
  expect(pointAt(calibration, 25).errorPpm).toBeCloseTo(11.2, 1);
  expect(pointAt(calibration, 25).sigmaPpm).toBeLessThan(1);
  expect(pointAt(calibration, -20).sigmaPpm).toBeGreaterThan(10);
});

test("the factory's trim is taken out of the offsets", () => {
  const record = recordFor({ factory: { correctionPpm: -10 } }).receive(steadyLog({ days: 5, errorPpm: 2 }));
  expect(pointAt(record.absorb().calibration(), 25).errorPpm).toBeCloseTo(12, 1);
  expect(record.assess().summary.rateSPerDay).toBeCloseTo(2 * 0.0864, 2);
});

describe.each([
  ['a tuning fork', (tempC) => 8 - 0.04 * (tempC - 21) ** 2],
  ['a flat curve', () => 1.5],
  ['a curve that bends up', (tempC) => -5 + 0.02 * (tempC - 30) ** 2],
])('%s', (_, errorPpmAt) => {
  test('is found from direct measurements in a chamber, one of them wrong', () => {
    const samples = [25, -40, 85, -10, 60, 0, 40, -25, 70, 10].map((tempC, hour) => ({
      atMs: START_MS + hour * HOUR_MS,
      tempC,
      errorPpm: errorPpmAt(tempC) + (hour === 5 ? 30 : 0),
    }));
    const calibration = recordFor().receive(samples).absorb().calibration();
    expect(calibration.method).toBe('device-curve');
    expect(calibration.temperaturesSeen).toEqual({ minC: -40, maxC: 85 });
    expect(worstMissPpm(calibration, errorPpmAt)).toBeLessThan(0.5);
  });

  test('is found from daily offsets', () => {
    const tempAt = (hour) => 15 + 15 * Math.sin(hour / 70) + 5 * Math.sin((hour * Math.PI) / 12);
    let offsetMs = 0;
    const samples = Array.from({ length: 40 * 24 }, (_, hour) => {
      if (hour > 0) offsetMs += 3.6 * errorPpmAt(tempAt(hour - 0.5));
      return { atMs: START_MS + hour * HOUR_MS, tempC: tempAt(hour), ...(hour % 24 === 0 && { offsetMs }) };
    });
    expect(worstMissPpm(recordFor().receive(samples).absorb().calibration(), errorPpmAt)).toBeLessThan(0.7);
  });
});

test('with no temperatures, one rate is learned and the table is flat', () => {
  const samples = steadyLog({ days: 20, errorPpm: -14 }).flatMap(({ atMs, offsetMs }) =>
    offsetMs === undefined ? [] : [{ atMs, offsetMs }],
  );
  const record = recordFor().receive(samples).absorb();
  const { summary, plan, action } = record.assess();
  expect(summary.rateSPerDay).toBeCloseTo(-14 * 0.0864, 1);
  expect([action, new Set(plan.rtc.table.values)]).toEqual(['send', new Set([0x80 | 14])]);
  expect(record.evidence.terms).toBeUndefined();
});

test.each([
  ['whole seconds', { rtc: { resolutionMs: 1000 } }],
  ['whole seconds every hour', { rtc: { resolutionMs: 1000 }, telemetry: { offsetEveryHours: 1 } }],
  ['a temperature every six hours', { telemetry: { tempEveryMinutes: 360 } }],
  ['an offset every five days', { telemetry: { offsetEveryHours: 120 } }],
  ['an offset every 15 minutes', { telemetry: { offsetEveryHours: 0.25 } }],
  ['half a second of noise', { telemetry: { offsetNoiseMs: 500 } }],
])('%s is enough', (_, overrides) => {
  const { meter, samples } = simulatedLog(90, overrides);
  const calibration = recordFor({ rtc: overrides.rtc }).receive(samples).absorb().calibration();
  for (const tempC of [15, 20])
    expect(Math.abs(pointAt(calibration, tempC).errorPpm - meter.errorPpmAtReading(tempC))).toBeLessThan(0.8);
  expect(calibration.steps).toEqual([]);
});

test('a whole-second clock is known for one, though its profile does not say so', () => {
  const { samples } = simulatedLog(50, ROUGH_FIELD);
  const curveUnder = (rtc) => recordFor({ rtc }).receive(samples).absorb().calibration().curve;
  expect(curveUnder({})).toEqual(curveUnder({ resolutionMs: 1000 }));
});

test('spells that move the rate for days do not move the curve, and show in its sigma', () => {
  // The rate swings by 2 ppm either way every ten days, and the log ends at its slowest.
  let offsetMs = 0;
  const samples = Array.from({ length: 4 * 120 + 1 }, (_, i) => {
    if (i > 0) offsetMs += 21.6 * (12 - 2 * Math.cos((2 * Math.PI * i) / 40));
    return { atMs: START_MS + 6 * i * HOUR_MS, tempC: 25, offsetMs };
  });
  const { errorPpm, sigmaPpm } = pointAt(recordFor().receive(samples).absorb().calibration(), 25);
  expect(errorPpm).toBeCloseTo(12, 0);
  expect(errorPpm - 2 * sigmaPpm).toBeLessThan(10);
});

test('ageing is measured', () => {
  const crystal = { firstYearAgeingPpm: 3, ageingKneeDays: [1e5, 1e5] };
  const { samples } = simulatedLog(240, { crystal, site: { indoorPct: 100 } });
  const { value, sigma } = recordFor().receive(samples).absorb().calibration().parameters.ageingPpmPerYear;
  expect(value).toBeGreaterThan(1.8);
  expect(Math.abs(value - 3)).toBeLessThan(3 * sigma);
});

test.each([
  ['clean', {}],
  ['rough', ROUGH_FIELD],
])('in a %s field the truth is within two sigmas about as often as it should be', (_, field) => {
  const within = Array.from({ length: 24 }, (_, seed) => {
    const { meter, samples } = simulatedLog(30, HARD_WORLD, field, { seed });
    const { curve } = recordFor({ rtc: field.rtc }).receive(samples).absorb().calibration();
    return curve.map(
      ({ tempC, errorPpm, sigmaPpm }) => Math.abs(errorPpm - meter.errorPpmAtReading(tempC)) / sigmaPpm,
    );
  }).flat();
  const share = (sigmas) => within.filter((miss) => miss < sigmas).length / within.length;
  expect(share(2)).toBeGreaterThan(0.9);
  expect(share(0.5)).toBeLessThan(0.75);
});
