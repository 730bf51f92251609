// The worked examples and tables of the vendors' notes on sensor chips and thermistors, through the calculators.
import { calibrate, convert, largest } from '../../../../test/support/vendor-tables.js';
import { an1001Coefficients, sensorTable, thermistorTable } from '../calculators.js';

describe('Microchip AN1001', () => {
  const TABLE_1_C = [-40, -25, 0, 25, 40, 90, 110, 125];
  const mcp9700Code = (t) => ((0.5 + 0.01 * t) * 4096) / 3.3;
  const mcp9800Code = (t) => 256 * t;

  test('an MCP9800 that reads 65 C is at 64.58 C', () => {
    expect(convert({ part: 'mcp9800' }, { adc: 65 * 256 }).tempC).toBeCloseTo(64.58, 6);
  });

  test("the MCP9800's register holds degrees from bit 8 up, not AN1413's 7, and may come signed or unsigned", () => {
    const raw = { part: 'mcp9800', ec1: 0, ec2: 0, errorColdC: 0 };
    expect([0xe700, -6400].map((adc) => convert(raw, { adc }).tempC)).toEqual([-25, -25]);
  });

  test.each([
    ['mcp9800', -55, 150e-6, 7e-3, -1.5, mcp9800Code],
    ['mcp9700', -40, -244e-6, 0, 2, mcp9700Code],
    ['mcp9701', -15, -200e-6, 1e-3, 1.5, (t) => ((0.4 + 0.0195 * t) * 4096) / 3.3],
  ])(
    'Equations 8 to 10: the %s, and its coefficients from three errors',
    (part, coldC, ec2, ec1, errorColdC, code) => {
      const at = (t) => ({
        tempC: t,
        errorC: ec2 * (125 - t) * (t - coldC) + ec1 * (t - coldC) + errorColdC,
      });
      for (const t of [coldC, 25, 90, 125])
        expect(convert({ part }, { adc: code(t) }).tempC).toBeCloseTo(t - at(t).errorC, 6);
      expect(an1001Coefficients({ cold: at(coldC), middle: at(25), hot: at(125) })).toEqual({
        ec2: expect.closeTo(ec2, 10),
        ec1: expect.closeTo(ec1, 10),
        errorColdC,
        coldC,
        hotC: 125,
      });
    },
  );

  describe.each([
    ['mcp9800', mcp9800Code],
    ['mcp9700', mcp9700Code],
    ['mcp9701', (t) => ((0.4 + 0.0195 * t) * 4096) / 3.3],
  ])('coefficients for other ends suit the %s', (part, code) => {
    test.each([
      [-40, 125],
      [0, 70],
    ])('from %d to %d C', (coldC, hotC) => {
      const errors = {
        cold: { tempC: coldC, errorC: -1 },
        middle: { tempC: 25, errorC: 0.1 },
        hot: { tempC: hotC, errorC: 0.9 },
      };
      const { ec2, ec1, errorColdC } = an1001Coefficients({ ...errors, part });
      for (const pasted of [
        an1001Coefficients(errors),
        an1001Coefficients({ ...errors, part }),
        { ec2, ec1, errorColdC },
      ]) {
        const readC = (t) => convert({ part, ...pasted }, { adc: code(t) }).tempC;
        expect([readC(25.1), readC(hotC)]).toEqual([expect.closeTo(25, 2), expect.closeTo(hotC - 0.9, 6)]);
      }
    });
  });

  test.each([
    ['mcp9700', [0.9, 0.6, 0.4, 0.3, 0.4, 1.2, 1.8, 2.3], mcp9700Code, 0.1],
    ['mcp9800', [-1, -0.4, 0.2, 0.1, 0.1, 0.3, 0.6, 0.9], mcp9800Code, 0.45],
  ])("Table 1: the %s's uncompensated errors fit the second-order form", (part, errorsC, code, withinC) => {
    const points = TABLE_1_C.map((tempC, i) => ({
      tempC,
      adc: code(tempC + errorsC[i]),
    }));
    expect(calibrate({ part }, points).maxErrorC).toBeLessThan(withinC);
  });

  test.each([
    [
      'mcp9700',
      [0.9, 0.6, 0.4, 0.3, 0.4, 1.2, 1.8, 2.3],
      [0.2, 0.2, 0.4, 0.6, 0.7, 0.8, 0.7, 0.6],
      mcp9700Code,
      1.26,
    ],
    [
      'mcp9800',
      [-1, -0.4, 0.2, 0.1, 0.1, 0.3, 0.6, 0.9],
      [0.1, 0.2, 0.1, 0.1, 0.2, 0.3, 0.3, 0.1],
      mcp9800Code,
      1.06,
    ],
  ])(
    "Table 1: the %s's compensated errors do not follow from the typical coefficients",
    (part, beforeC, afterC, code, missC) => {
      const leftC = TABLE_1_C.map(
        (tempC, i) => convert({ part }, { adc: code(tempC + beforeC[i]) }).tempC - tempC,
      );
      expect(largest(leftC.map((errorC, i) => errorC - afterC[i]))).toBeCloseTo(missC, 2);
    },
  );

  test('one point adds an offset and keeps the curve', () => {
    const { factory, maxErrorC } = calibrate({ part: 'mcp9800' }, [{ tempC: 64, adc: 65 * 256 }]);
    expect(factory).toEqual({ ec2: 150e-6, ec1: 7e-3, errorColdC: -1.5, offsetC: 0.58 });
    expect(maxErrorC).toBeCloseTo(0, 6);
  });
});

describe('TI on thermistors', () => {
  const FIGURE_1_1_VOLTS = [
    1.31206023, 1.33713169, 1.3624979, 1.38809869, 1.41387829, 1.43978528, 1.46577238, 1.49179635, 1.51781779,
    1.54380094, 1.56971352, 1.5955265, 1.6212139, 1.6467526, 1.67212213, 1.69730449, 1.72228392, 1.7470468,
    1.77158138, 1.79587767, 1.81992729, 1.84372327, 1.86725995, 1.89053287, 1.91353858, 1.93627458, 1.9587392,
    1.98093151, 2.0028512, 2.02449853, 2.04587426, 2.06697953, 2.08781585, 2.10838503,
  ];
  const codeOf = (volts) => (volts * 4096) / 3.3;
  const rows = FIGURE_1_1_VOLTS.map((volts, index) => ({ tempC: -40 + 5 * index, adc: codeOf(volts) }));

  test.each([
    [1.31206, -39.95],
    [1.64675, 25.02],
    [2.10839, 125.02],
  ])('TMP6, Equation 2: %f V is %f C', (volts, tempC) => {
    expect(convert({ part: 'tmp6' }, { adc: codeOf(volts) }).tempC).toBeCloseTo(tempC, 2);
  });

  test.each(['volts', 'ohms'])('TMP6: the polynomial in %s is within 0.2 C of Figure 1-1', (input) => {
    expect(
      largest(rows.map(({ adc, tempC }) => convert({ part: 'tmp6', input }, { adc }).tempC - tempC)),
    ).toBeLessThan(0.2);
  });

  test("TMP6: a fit to Figure 1-1, from any start, is at least as close as the note's", () => {
    const { maxErrorC } = calibrate({ part: 'tmp6', coefficients: [-300, 200] }, rows);
    expect(maxErrorC).toBeLessThan(0.05);
  });

  test('Equations 1 to 3: 1.63 V is code 2024, and 9,760 ohms in a divider or 8,150 at 200 uA', () => {
    expect(convert({ part: 'tmp6' }, { adc: codeOf(1.63) }).ohms).toBeCloseTo(9760, 0);
    expect(convert({ part: 'tmp6', circuit: 'current-source' }, { adc: codeOf(1.63) }).ohms).toBeCloseTo(
      8150,
      6,
    );
    expect(
      convert({ part: 'ntc', circuit: 'current-source', biasMicroamps: 1 }, { adc: 2024 }).ohms / 1e6,
    ).toBeCloseTo(1.63, 2);
  });

  test.each([
    [{ circuit: 'divider' }, (ohms) => (4096 * ohms) / (ohms + 10_000)],
    [{ circuit: 'divider-top', refOhms: 4700, bits: 10 }, (ohms) => (1024 * 4700) / (ohms + 4700)],
    [{ circuit: 'current-source', biasMicroamps: 20, vref: 2.5 }, (ohms) => (4096 * 20e-6 * ohms) / 2.5],
    [{ circuit: 'two-level', gain: 2 }, (ohms) => (2 * 2047 * ohms) / (ohms + 10_000)],
  ])('an NTC wired as %j gives back its three points', (wiring, code) => {
    const steinhartHart = { a: 1.1296768e-3, b: 2.3403237e-4, c: 8.808446e-8 };
    for (const [tempC, ohms] of [
      [-20, 96_974],
      [25, 10_000],
      [60, 2487.1],
    ])
      expect(convert({ part: 'ntc', steinhartHart, ...wiring }, { adc: code(ohms) }).tempC).toBeCloseTo(
        tempC,
        3,
      );
  });
});

test("TI's article: the TMP61's 5 C table gives its 1 C table within 0.1 C, where it allows 0.5", () => {
  const BY_5_C = [6537, 6747, 6967, 7197, 7436, 7684, 7941, 8206, 8480, 8761];
  const BY_1_C = [6537, 6578, 6619, 6661, 6704, 6747, 6790, 6833, 6877, 6922];
  const table = BY_5_C.map((ohms, row) => ({ tempC: -40 + 5 * row, ohms }));
  const { values } = thermistorTable({ ntc: { table }, minC: -40, maxC: -31 });
  const ohmsPerC = 41;
  expect(largest(values.map((ohms, row) => (ohms - BY_1_C[row]) / ohmsPerC))).toBeLessThan(0.1);
});

test("Cypress, Codes 1 and 2: 81 differences from -20 to 60 C, by Equation 9 and the 10K3A1A's ohms", () => {
  const steinhartHart = { a: 0.001129676798, b: 0.0002340323705, c: 8.808445665e-8 };
  const sensor = { part: 'ntc', circuit: 'two-level', steinhartHart };
  const { values, nearest } = sensorTable({ sensor, minC: -20, maxC: 60, stepC: 1 });
  const difference = (ohms) => Math.round((2047 * ohms) / (10_000 + ohms));
  expect([values.length, values[0], values[9], values[71], values[80]]).toEqual([
    81,
    ...[96_974, 58_397, 3466.9, 2487.1].map(difference),
  ]);
  expect(nearest.maxErrorC).toBeLessThan(0.55);
});
