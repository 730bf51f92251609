import { InputError } from '#calibration';
import fc from 'fast-check';
import {
  an1001Coefficients as an1001,
  an942Function,
  an942Table as an942,
  sensorCalibrate as calibrate,
  sensorConvert as convert,
  sensorTable as table,
} from '../calculators.js';
import { describeSensorParts } from './describe.js';
import { SENSOR_PARTS } from './registry.js';

const SEEDED = { seed: 1333, numRuns: 60 };

const R_T_ROWS = [
  { tempC: -40, ohms: 195_652 },
  { tempC: 0, ohms: 27_219 },
  { tempC: 25, ohms: 10_000 },
  { tempC: 85, ohms: 1452 },
];
const DESIGNS = [
  ...SENSOR_PARTS.map(({ name }) => ({ part: name })),
  { part: 'ntc', circuit: 'divider-top', table: R_T_ROWS },
  {
    part: 'ntc',
    circuit: 'current-source',
    steinhartHart: { a: 1.1296768e-3, b: 2.3403237e-4, c: 8.808446e-8 },
    biasMicroamps: 5,
  },
  { part: 'tmp6', input: 'ohms', circuit: 'current-source' },
  { part: 'pic16-indicator', regulated: true, vdd: 3.3, range: 'low' },
];
const between = (min, max) => fc.double({ min, max, noNaN: true });

describe.each(DESIGNS)('%j', (sensor) => {
  test('a temperature comes back from its code, also under constants from any one- or two-point calibration', () => {
    const property = fc.property(
      between(-15, 110),
      between(-5, 5),
      between(-0.05, 0.05),
      fc.boolean(),
      (tempC, biasC, slope, twice) => {
        const points = (twice ? [0, 70] : [23]).map((trueC) => ({
          tempC: trueC,
          adc: convert({ sensor, tempC: trueC + biasC + slope * (trueC - 25) }).adc,
        }));
        const { factory, maxErrorC } = calibrate({ sensor, points });
        // Whole-number constants and a table's fixed shape cannot meet the points exactly.
        expect(maxErrorC).toBeLessThan(sensor.table ? 4 : sensor.regulated ? 0.7 : 0.2);
        const { adc, saturated } = convert({ sensor, factory, tempC });
        if (!saturated) expect(convert({ sensor, factory, adc }).tempC).toBeCloseTo(tempC, 6);
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 25 });
  });

  test('any input gives finite figures or a refusal by name', () => {
    const point = fc.record({
      tempC: between(-100, 200),
      adc: fc.oneof(between(-10, 4200), fc.integer({ min: 0, max: 300 })),
    });
    const property = fc.property(fc.array(point, { minLength: 1, maxLength: 5 }), (points) => {
      const [{ tempC, adc }] = points;
      for (const run of [
        () => convert({ sensor, tempC }),
        () => convert({ sensor, adc }),
        () => calibrate({ sensor, points }),
      ]) {
        let answer;
        try {
          answer = run();
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          answer = error.field || null;
        }
        expect(JSON.stringify(answer)).not.toContain('null');
      }
    });
    fc.assert(property, SEEDED);
  });
});

test('a temperature beyond the ADC saturates and does not wrap', () => {
  expect(convert({ sensor: { part: 'mcp9701' }, tempC: -40 })).toMatchObject({ code: 0, saturated: true });
  expect(convert({ sensor: { part: 'mcp9800' }, tempC: 150 })).toMatchObject({
    code: 0x7ff0,
    saturated: true,
  });
});

test('a look-up table holds whole codes, and interpolating beats the nearest entry', () => {
  const { values, nearest, interpolated } = table({ sensor: { part: 'ntc' } });
  expect([values.length, values[13]]).toEqual([26, 2048]);
  expect(nearest.maxErrorC).toBeGreaterThan(2.4);
  expect(interpolated.maxErrorC).toBeLessThan(0.25);
});

test.each([10, 12, 14])(
  "an AN942 table of %i bits has the error that it claims, by the note's integer steps",
  (bits) => {
    const sensor = { part: 'ntc', bits };
    const codes = Array.from({ length: 256 }, (_, index) => (index << (bits - 8)) + (index % 4));
    const { endPoints, outputs, maxErrorC, atCode } = an942({ sensor, codes });
    const width = 1 << (bits - 6);
    const firmware = (code) => {
      const [index, span] = [code >> (bits - 6), code & (width - 1)];
      return endPoints[index] + ((((endPoints[index + 1] - endPoints[index]) * span) / width) | 0);
    };
    expect(endPoints).toHaveLength(65);
    expect(outputs).toEqual(codes.map(firmware));
    expect(Math.abs(firmware(atCode) / 128 - 128 - convert({ sensor, adc: atCode }).tempC)).toBeCloseTo(
      maxErrorC,
      6,
    );
    expect(maxErrorC).toBeLessThan(0.4);
  },
);

test.each(SENSOR_PARTS.map(({ name }) => name))('the %s has its tables with no other input', (part) => {
  const sensor = { part };
  const { startC, values, interpolated } = table({ sensor });
  expect([startC, values.length]).toEqual(part === 'mcp9701' ? [-20, 22] : [-40, 26]);
  expect(values.at(-1)).toBe(Math.round(convert({ sensor, tempC: 85 }).adc));
  expect(interpolated.maxErrorC).toBeLessThan(0.5);
  if (['mcp9800', 'ade71xx'].includes(part))
    expect(() => an942({ sensor })).toThrow('needs an ADC of 10, 12 or 14');
  else expect(an942({ sensor }).maxErrorC).toBeLessThan(0.3);
});

test('a table stops where the ADC does at the hot end too', () => {
  // 1 V is 50 C.
  const { startC, values } = table({ sensor: { part: 'mcp9700', vref: 1, ec2: 0, errorColdC: 0 } });
  expect([startC, values.length]).toEqual([-40, 18]);
});

test('an AN942 end point at a rail suits the temperatures in its segment', () => {
  expect(an942({ sensor: { part: 'ntc', beta: 4500 } }).maxErrorC).toBeLessThan(0.7);
  expect(an942({ sensor: { part: 'ntc', circuit: 'current-source' } }).maxErrorC).toBeLessThan(6);
});

describe('AN942 for any function', () => {
  test.each([
    { values: Array.from({ length: 65 }, (_, index) => 1024 * index) },
    { points: [1024, 0].map((code) => ({ code, output: 64 * code })) },
    { coefficients: [0, 64] },
  ])("gives the note's Table 1 (%#)", (given) => {
    const answer = an942Function({ ...given, codes: [24, 1023] });
    const rows = [0, 1, 2, 3, 62, 63, 64];
    expect(rows.map((row) => [answer.inputs[row], answer.endPoints[row]])).toEqual([
      [0, 0],
      [16, 0x0400],
      [32, 0x0800],
      [48, 0x0c00],
      [992, 0xf800],
      [1008, 0xfc00],
      [1024, 0xffff],
    ]);
    expect(answer.listing[3]).toBe('Segment_EP3 equ 0x0C00');
    expect(answer).toMatchObject({ clamped: [64], maxError: 1, outputs: [1536, 65_471] });
  });

  test('shows what a corner between two end points costs', () => {
    const points = [
      { code: 0, output: 0 },
      { code: 96, output: 9600 },
      { code: 192, output: 0 },
    ];
    expect(an942Function({ bits: 12, points })).toMatchObject({ maxError: 3200, atCode: 96 });
  });
});

const epson = { part: 's1c17w18' };
const twoPoints = (one, other) => [one, other].map(([tempC, adc]) => ({ tempC, adc }));
const errorAt = (tempC) => ({ tempC, errorC: 1 });

test.each([
  [convert, { sensor: { part: 'lm35' }, adc: 1 }, 'sensor.part must be one of ntc'],
  [convert, { sensor: { part: 'ntc', r25: -10 }, adc: 1 }, 'sensor.r25 must be at least'],
  [convert, { sensor: { part: 'ntc', beta: 3000, table: R_T_ROWS }, adc: 1 }, 'sensor.table cannot go with'],
  [
    convert,
    { sensor: { part: 'ntc', form: 'equation', table: R_T_ROWS }, adc: 1 },
    'sensor.form equation cannot',
  ],
  [convert, { sensor: { part: 'ade71xx', form: 'an942' }, adc: 1 }, 'sensor.form an942 needs an ADC'],
  [convert, { sensor: { part: 'pic16-indicator', vdd: 1.8 }, adc: 1 }, 'sensor must give codes'],
  [convert, { sensor: { part: 'tmp6', coefficients: [25, 0] }, adc: 1 }, 'sensor must give codes'],
  [convert, { sensor: epson }, 'adc is required'],
  [convert, { sensor: epson, adc: 2000, tempC: 3 }, 'tempC cannot go with a code'],
  [convert, { sensor: { part: 'ntc' }, adc: 4095 }, 'adc must be above 0 and below 4095'],
  [convert, { sensor: { part: 'rx63n' }, readings: [1500, 1501] }, 'readings must have at least 3'],
  [convert, { sensor: epson, factory: { dia: 2456 }, adc: 2000 }, 'factory.dia is not a known field'],
  [
    convert,
    { sensor: { part: 'ntc' }, factory: { a: 0.001 }, adc: 2000 },
    "factory.a is not among this design's r25, beta",
  ],
  [
    convert,
    { sensor: { part: 'samr21' }, factory: { logRow: `0x${'f'.repeat(16)}` }, adc: 2000 },
    'factory.logRow must hold',
  ],
  [
    convert,
    { sensor: { part: 'rx63n' }, factory: { cal25: 1600, cal128: 1600 }, adc: 2000 },
    'factory must give codes',
  ],
  [
    calibrate,
    { sensor: epson, points: twoPoints([25, 2191], [25, 2191]) },
    'points must have two different temperatures',
  ],
  [
    calibrate,
    { sensor: epson, points: twoPoints([25, 2191], [60, 2191]) },
    'points must have two different codes',
  ],
  [
    calibrate,
    { sensor: epson, points: twoPoints([25, 2191], [60, 2000]) },
    'points lie too close together or run the wrong way',
  ],
  [calibrate, { sensor: epson, points: twoPoints([25, 2191], [60, 0]) }, 'points[1].adc must be above 0'],
  [table, { sensor: { part: 'mcp9701' }, minC: -40 }, 'minC takes in -40 C'],
  [convert, { sensor: { part: 'mcp9800', coldC: 130 }, adc: 0 }, 'sensor.hotC must be above coldC'],
  [an942Function, {}, 'values or points or coefficients is required'],
  [an942Function, { values: [1, 2] }, 'values must'],
  [an942Function, { points: [5, 9, 5].map((code) => ({ code, output: 1 })) }, 'points[2].code repeats'],
  [
    an942Function,
    { points: [0, 4096].map((code) => ({ code, output: 1 })) },
    'points[1].code must be at most 1024',
  ],
  [an942Function, { coefficients: [1], codes: [1024] }, 'codes[0] must be at most 1023'],
  [an942, { sensor: { part: 'mcp9800' } }, 'sensor mcp9800, as set, cannot serve'],
  [an942, { sensor: epson, minC: 25.001, maxC: 25.002 }, 'maxC must take in at least one code'],
  [convert, { sensor: { part: 'ntc' }, adc: 1 }, 'adc stands for no temperature'],
  [an942, { sensor: epson, codes: [4096] }, 'codes[0] must be at most 4095'],
  [an1001, { cold: errorAt(-40), middle: errorAt(-40), hot: errorAt(125) }, 'middle.tempC must lie between'],
])('impossible input is refused by name (%#)', (run, request, message) => {
  expect(() => run(request)).toThrow(message);
});

test('every part describes itself, with a default for each setting', () => {
  const parts = describeSensorParts();
  expect(parts.map(({ name }) => name)).toEqual(SENSOR_PARTS.map(({ name }) => name));
  for (const { settings } of parts) expect(settings.required).toEqual(['part']);
  const { factory } = parts.find(({ name }) => name === 'rx63n');
  expect(Object.keys(factory.properties)).toEqual(['cal25', 'cal128', 'tscdr']);
});
