// The examples are those of TI's note on the TS pin network for current-based NTC sensing.
import fc from 'fast-check';
import { tsCheck, tsCurve, tsDesign } from '../calculators.js';
import { parseInput } from '../input/parse.js';
import { partDescriptionSchema } from '../part-description.js';
import { describeChargerParts } from './describe.js';
import { chargerSettingsSchema } from './index.js';

const near = expect.closeTo;
const around = (typ, by) => ({ min: typ - by, typ, max: typ + by });

const NTC = { r25: 10_000, beta: 3435 };
const EXAMPLE_1 = { charger: 'bq25190', ntc: NTC, parallelOhms: 12_000 };
const EXAMPLE_2 = { charger: 'bq25188', ntc: { r25: 10_000, beta: 3610 }, window: { minC: 0, maxC: 45 } };
const EXAMPLE_3 = {
  charger: 'bq25170',
  ntc: {
    table: [
      { tempC: 60, ohms: 3020 },
      { tempC: -10, ohms: 42_470 },
    ],
  },
  window: { minC: -10, maxC: 60 },
};

describe('ts-design', () => {
  test('Example 1: 2 and 11,959 ohms become a link and 12.1k', () => {
    const answer = tsDesign({ charger: 'bq25190', ntc: NTC, window: { minC: 10, maxC: 45 } });
    expect(answer).toMatchObject({
      seriesOhms: near(2, 0),
      parallelOhms: near(11_959, 0),
      e96: { seriesOhms: 0, parallelOhms: 12_100 },
      check: { cold: { typC: near(10.4, 1) }, hot: { typC: near(45.1, 1) }, withinWindow: false },
    });
  });

  test("Example 1's 1.79 ohms come from its resistances in whole ohms", () => {
    const table = [
      { tempC: 45, ohms: 4847 },
      { tempC: 10, ohms: 18_410 },
    ];
    const { seriesOhms } = tsDesign({ charger: 'bq25190', ntc: { table }, window: { minC: 10, maxC: 45 } });
    expect(seriesOhms).toBeCloseTo(1.79, 2);
  });

  test('Example 2 takes the 0 and 45 C codes', () => {
    expect(tsDesign(EXAMPLE_2)).toMatchObject({
      seriesOhms: near(320, 0),
      parallelOhms: near(198_170, -1),
      e96: { seriesOhms: 316, parallelOhms: 200_000 },
      check: { setting: { coldC: 0, hotC: 45 }, writes: [{ address: 0x0b, mask: 0xf0, value: 0xc0 }] },
    });
  });

  test('Example 3, from two rows of a table', () => {
    expect(tsDesign(EXAMPLE_3)).toMatchObject({
      seriesOhms: near(2301, 0),
      parallelOhms: near(70_409, 0),
      e96: { seriesOhms: 2320, parallelOhms: 69_800 },
      targets: {
        cold: { ntcOhms: near(42_470), pinVolts: near(1.04, 2) },
        hot: { pinVolts: near(0.188, 3) },
      },
    });
  });

  test('aiming at the worst case keeps every corner inside the window, with little to spare', () => {
    const { cold, hot } = tsDesign({
      ...EXAMPLE_3,
      aim: 'worst-case',
      window: { minC: -15, maxC: 60 },
    }).check;
    expect(cold.minC).toBeGreaterThanOrEqual(-15);
    expect(cold.minC).toBeLessThan(-13.5);
    expect(hot.maxC).toBeLessThanOrEqual(60);
    expect(hot.maxC).toBeGreaterThan(58.5);
  });

  test('any window is either met by the exact resistors or refused by name', () => {
    const requests = fc.record({
      charger: fc.constantFrom('bq25170', 'bq25188', 'bq25190'),
      ntc: fc.record({
        r25: fc.constantFrom(4700, 10_000, 100_000),
        beta: fc.integer({ min: 2500, max: 5000 }),
      }),
      window: fc.record({ minC: fc.integer({ min: -30, max: 20 }), maxC: fc.integer({ min: 21, max: 90 }) }),
    });
    let met = 0;
    fc.assert(
      fc.property(requests, (request) => {
        let answer;
        try {
          answer = tsDesign(request);
        } catch (error) {
          return expect(error.field).toBe('window');
        }
        const {
          seriesOhms,
          parallelOhms,
          check: { setting },
        } = tsDesign.answerSchema.parse(answer);
        const { cold, hot } = tsCheck({
          ...request,
          seriesOhms,
          parallelOhms,
          setting,
          resistorTolerancePct: 0,
        });
        expect([cold.typC, hot.typC]).toEqual([near(request.window.minC, 5), near(request.window.maxC, 5)]);
        met++;
      }),
      { seed: 1, numRuns: 200 },
    );
    expect(met).toBeGreaterThan(30);
  });

  test.each([
    [{ window: { minC: 20, maxC: 30 } }, 'window has no network'],
    [{ ntc: { r25: 100_000, beta: 4250 } }, 'window has no network: it needs a negative series resistor'],
    [{ ntc: { r25: 1000, beta: 3435 } }, 'window has no network: it needs a negative parallel resistor'],
    [{ window: { minC: 45, maxC: 0 } }, 'window.maxC must be above minC'],
    [{ setting: { coldC: 5, hotC: 45 } }, 'setting.coldC must be one of 0, 3'],
  ])('refuses %j', (change, message) => {
    expect(() => tsDesign({ ...EXAMPLE_2, ...change })).toThrow(message);
  });
});

describe('ts-check', () => {
  test('the worst case of Example 1 is wider when hot than Equations 15 and 16 make it', () => {
    const { cold, hot } = tsCheck.answerSchema.parse(tsCheck(EXAMPLE_1));
    expect(hot).toMatchObject({
      minOhms: near(4477, 0),
      maxOhms: near(5260, 0),
      minC: near(42.13),
      maxC: near(47.9),
    });
    expect(cold).toMatchObject({
      minOhms: near(16_146, 0),
      maxOhms: near(21_127, 0),
      minC: near(6.42),
      maxC: near(13.45),
    });
  });

  test('Equations 15 and 16 give two of its corners, and above 25 C those are not the worst', () => {
    const cornerC = (ohms, r25, beta) => 1 / (1 / 298.15 + Math.log(ohms / r25) / beta) - 273.15;
    const asPrinted = ({ minOhms, maxOhms }) => [
      cornerC(maxOhms, 9900, 0.99 * 3435),
      cornerC(minOhms, 10_100, 1.01 * 3435),
    ];
    const { cold, hot } = tsCheck(EXAMPLE_1);
    expect(asPrinted(cold)).toEqual([near(cold.minC, 9), near(cold.maxC, 9)]);
    expect(asPrinted(hot)).toEqual([near(42.5), near(47.41)]);
  });

  test('Table 4-1, which rounds outwards', () => {
    // The note gives no exit voltages: these are the pin's at its typical 12 and 42 C, with the entries' spread.
    const thresholdVolts = { coldExit: around(0.561, 0.004), hotExit: around(0.296, 0.004) };
    const { cold, hot, others } = tsCheck({ ...EXAMPLE_1, thresholdVolts });
    const row = ({ minC, typC, maxC }) => [Math.floor(minC), Math.round(typC), Math.ceil(maxC)];
    expect([cold, others.coldExit, hot, others.hotExit].map(row)).toEqual([
      [6, 10, 14],
      [8, 12, 16],
      [42, 45, 48],
      [39, 42, 45],
    ]);
  });

  test.each([
    [EXAMPLE_1, 0.581, 0.276, 10, 45],
    [{ ...EXAMPLE_2, seriesOhms: 316, parallelOhms: 196_000 }, 1.0059, 0.1848, 0, 45],
  ])(
    "the note's own resistors give its verified voltages: %#",
    (example, coldVolts, hotVolts, coldC, hotC) => {
      const biasMicroamps = around(example.charger === 'bq25190' ? 80 : 38, 0);
      const thresholdVolts = { cold: around(coldVolts, 0), hot: around(hotVolts, 0) };
      const { cold, hot } = tsCheck({ ...example, charger: 'custom', biasMicroamps, thresholdVolts });
      expect([cold.typC, hot.typC]).toEqual([near(coldC, 1), near(hotC, 0.9)]);
    },
  );

  test('a table gives what its beta gives', () => {
    const ohmsAt = (tempC) => 10_000 * Math.exp(3435 * (1 / (tempC + 273.15) - 1 / 298.15));
    const table = [0, 10, 20, 30, 40, 50].map((tempC) => ({ tempC, ohms: ohmsAt(tempC) }));
    expect(tsCheck({ ...EXAMPLE_1, ntc: { table } })).toMatchObject({
      cold: { minC: near(6.42) },
      hot: { maxC: near(47.9) },
    });
  });

  test.each([
    [undefined, 0x00, undefined],
    [{ minC: -5, maxC: 70 }, 0x00, true],
    [{ minC: -5, maxC: 60 }, 0x80, true],
    [{ minC: 0, maxC: 50 }, 0xd0, true],
    [{ minC: -5, maxC: 45 }, 0xd0, false],
  ])('a bq25188 for the window %j gets TS_CONTROL %i', (window, value, withinWindow) => {
    expect(tsCheck({ charger: 'bq25188', ntc: NTC, window })).toMatchObject({
      writes: [{ value }],
      withinWindow,
    });
  });

  test.each([
    [{ seriesOhms: -1 }, 'seriesOhms must be at least 0'],
    [{ parallelOhms: 0 }, 'parallelOhms must be above 0'],
    [{ parallelOhms: 7000 }, 'parallelOhms is too low: the pin never rises to the cold threshold'],
    [{ parallelOhms: 7500 }, 'parallelOhms is too low: at its worst the pin never rises'],
    [{ seriesOhms: 5000 }, 'seriesOhms is too high: the pin never falls to the hot threshold'],
    [{ ntc: { r25: 10_000 } }, 'ntc.beta is required'],
    [{ charger: 'bq1' }, 'charger must be one of bq25170, bq25188, bq25190, custom'],
    [{ charger: 'custom' }, 'biasMicroamps is required'],
    [{ charger: 'custom', biasMicroamps: around(50, 1) }, 'thresholdVolts.cold is required'],
    [{ biasMicroamps: around(50, -1) }, 'biasMicroamps must have min <= typ <= max'],
    [{ thresholdVolts: { warm: around(0.2, 0) } }, 'thresholdVolts.hot must be below warm'],
    [{ thresholdVolts: { hotExit: around(0.2, 0) } }, 'thresholdVolts.hotExit must be at or above hot'],
    [{ thresholdVolts: { coolExit: around(0.5, 0) } }, 'thresholdVolts.cool is required with coolExit'],
    [
      { charger: 'bq25188', thresholdVolts: { hot: around(0.2, 0) } },
      'thresholdVolts.hot is set by TS_CONTROL',
    ],
    [{ setting: { coldC: 0, hotC: 45 } }, 'setting does not apply to bq25190'],
  ])('refuses %j', (change, message) => {
    expect(() => tsCheck({ ...EXAMPLE_1, ...change })).toThrow(message);
  });
});

test('a profile whose network can never trip is refused by name; one that fails only at worst is taken', () => {
  const parse = (change) =>
    parseInput(
      chargerSettingsSchema,
      { part: 'bq25190', ntc: NTC, window: { minC: 0, maxC: 45 }, ...change },
      'charger',
    );
  expect(() => parse({ parallelOhms: 7000 })).toThrow('charger.parallelOhms is too low');
  expect(() => parse({ part: 'custom' })).toThrow('charger.biasMicroamps is required');
  expect(() => parse({ window: undefined })).toThrow('charger.window is required');
  expect(parse({ parallelOhms: 7500 })).toMatchObject({ seriesOhms: 0, accuracy: { tempC: 3 } });
});

test('every charger is described, with the settings that apply to it', () => {
  const parts = describeChargerParts().map((part) => partDescriptionSchema.parse(part));
  expect(parts.map(({ name, settings }) => [name, 'setting' in settings.properties])).toEqual([
    ['bq25170', false],
    ['bq25188', true],
    ['bq25190', false],
    ['custom', false],
  ]);
  expect(parts[3].settings.required).toEqual(expect.arrayContaining(['biasMicroamps', 'thresholdVolts']));
});

describe('ts-curve', () => {
  const ohmsAt = (tempC) => 10_000 * Math.exp(3435 * (1 / (tempC + 273.15) - 1 / 298.15));

  test('Equation 19 with no resistors, and Equation 20 with both', () => {
    const bare = tsCurve({ charger: 'bq25170', ntc: NTC }).points;
    expect([bare.length, bare[45]]).toMatchObject([91, { tempC: 25, volts: { typ: near(0.38, 9) } }]);
    for (const { tempC, volts } of bare) expect(volts.typ).toBeCloseTo(38e-6 * ohmsAt(tempC), 9);
    for (const { tempC, volts } of tsCurve({ ...EXAMPLE_1, seriesOhms: 320 }).points)
      expect(volts.typ).toBeCloseTo(80e-6 / (1 / 12_000 + 1 / (320 + ohmsAt(tempC))), 9);
  });

  test("the band's edges meet the thresholds' at the worst-case trips", () => {
    const [cold, hot] = tsCurve(EXAMPLE_1).thresholds;
    expect([cold, hot]).toMatchObject([
      { name: 'cold', trip: { minC: near(6.42), maxC: near(13.45) } },
      { name: 'hot', trip: { minC: near(42.13), maxC: near(47.9) } },
    ]);
    const voltsAt = (minC) => tsCurve({ ...EXAMPLE_1, minC }).points[0].volts;
    expect([voltsAt(cold.trip.minC).min, voltsAt(hot.trip.maxC).max]).toEqual([
      near(0.584, 6),
      near(0.272, 6),
    ]);
  });

  test('draws the setting that ts-check picks, and a network that never trips', () => {
    const { setting, thresholds } = tsCurve({ charger: 'bq25188', ntc: NTC, window: { minC: -2, maxC: 50 } });
    expect([setting, thresholds[1].volts.typ]).toEqual([{ coldC: 0, hotC: 45 }, 0.185]);
    expect(tsCurve({ ...EXAMPLE_1, parallelOhms: 5000 }).thresholds[0].trip.typC).toBeNull();
    expect(() => tsCurve({ ...EXAMPLE_1, minC: 80 })).toThrow('maxC must be above minC');
  });
});
