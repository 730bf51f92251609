// The worked examples and tables of the vendors' notes on sensors inside a microcontroller, through the calculators.
import { calibrate, convert, largest } from '../../../../test/support/vendor-tables.js';
import { factorySensorSection, sensorSettingsSchema } from './index.js';

const nominal = (sensor) =>
  factorySensorSection({ key: 1, settings: sensorSettingsSchema.parse(sensor) }).constants;

describe('Epson S1C17W18', () => {
  const TABLE_2_5 = {
    2: [
      1734, 1772, 1808, 1837, 1881, 1913, 1952, 1990, 2025, 2066, 2098, 2135, 2164, 2200, 2239, 2274, 2312,
      2343, 2383, 2416, 2448, 2489, 2526, 2564, 2601,
    ],
    2.5: [
      1385, 1415, 1444, 1472, 1505, 1529, 1560, 1590, 1619, 1647, 1677, 1705, 1727, 1759, 1789, 1817, 1843,
      1873, 1903, 1931, 1958, 1991, 2019, 2051, 2079,
    ],
  };
  const rows = (vref) => TABLE_2_5[vref].map((adc, index) => ({ tempC: -35 + 5 * index, adc }));

  test.each([
    [2, 7.3728, 483_184],
    [2.5, 5.89824, 386_547],
  ])('Tables 2-2 and 2-3: at %f V a degree is %f codes, and M is %i', (vref, codesPerC, m) => {
    const sensor = { part: 's1c17w18', vref };
    expect(nominal(sensor).m).toBe(m);
    expect(convert(sensor, { tempC: 26 }).adc - convert(sensor, { tempC: 25 }).adc).toBeCloseTo(codesPerC, 4);
  });

  test('section 2.2: 25 C is code 2191, the range is 0.836 to 1.286 V, and a code is 0.14 C', () => {
    const sensor = { part: 's1c17w18' };
    const volts = (tempC) => (convert(sensor, { tempC }).adc * 2) / 4096;
    expect(convert(sensor, { tempC: 25 }).code).toBe(2191);
    expect([volts(-40), volts(85)]).toEqual([expect.closeTo(0.836, 3), expect.closeTo(1.286, 3)]);
    // The note rounds the voltages first, and so has 24.8055 and 25.0833.
    const exact = { part: 's1c17w18', adcRef: 2191.36 };
    expect(convert(exact, { adc: 2190 }).tempC).toBeCloseTo(24.8155, 3);
    expect(convert(exact, { adc: 2192 }).tempC).toBeCloseTo(25.0868, 3);
    expect(convert(exact, { adc: 2191 }).tempC - convert(exact, { adc: 2190 }).tempC).toBeCloseTo(0.1389, 2);
  });

  test.each([
    [2, { m: 482_433, adcRef: 2200, tRefC: 30 }, 7.361344, 1.86],
    [2.5, { m: 385_506, adcRef: 1759, tRefC: 30 }, 5.882353, 1.82],
  ])(
    "Table 2-4 at %f V follows Equation 2-5, and so misses Table 2-5's rows",
    (vref, factory, codesPerC, missC) => {
      const readC = (adc) => convert({ part: 's1c17w18', vref }, { factory, adc }).tempC;
      for (const { adc } of rows(vref))
        expect(readC(adc)).toBeCloseTo(30 + (adc - factory.adcRef) / codesPerC, 3);
      expect(largest(rows(vref).map(({ adc, tempC }) => readC(adc) - tempC))).toBeCloseTo(missC, 2);
    },
  );

  test.each([
    [
      2,
      { m: 482_433, adcRef: 2200, tRefC: 30 },
      [
        -35, -29.9, -24.9, -20.2, -14.8, -10.3, -5.2, 0.2, 5.1, 10.2, 14.6, 19.9, 24.8, 30, 35.2, 40.2, 45.2,
        49.9, 55.1, 60, 65.1, 70, 74.9, 80, 85,
      ],
      1.76,
    ],
    [
      2.5,
      { m: 385_506, adcRef: 1759, tRefC: 30 },
      [
        -35.3, -29.8, -25, -19.9, -15, -10.3, -5, 0, 5, 9.8, 15, 19.8, 24.8, 29.8, 35, 39.8, 45.1, 49.9, 55.2,
        60, 64.9, 70.1, 75.1, 80, 85,
      ],
      1.82,
    ],
  ])(
    "Table 2-5's readings at %f V are within 0.5 C of the chamber, and are not those of its codes",
    (vref, factory, readingsC, missC) => {
      const readC = (adc) => convert({ part: 's1c17w18', vref }, { factory, adc }).tempC;
      expect(largest(rows(vref).map(({ tempC }, row) => readingsC[row] - tempC))).toBeLessThan(0.5);
      expect(largest(rows(vref).map(({ adc }, row) => readC(adc) - readingsC[row]))).toBeCloseTo(missC, 2);
    },
  );

  test.each([2, 2.5])('Method 1: a line fitted to Table 2-5 at %f V is within 1 C of every row', (vref) => {
    const { factory, maxErrorC } = calibrate({ part: 's1c17w18', vref }, rows(vref));
    expect(maxErrorC).toBeLessThan(1);
    expect((factory.m / 65_536) * (vref / 4.096)).toBeCloseTo(3.5, 1);
  });

  test('Method 3: one room reading keeps the average M', () => {
    const { factory } = calibrate({ part: 's1c17w18', m: 482_433 }, [{ tempC: 30, adc: 2200 }]);
    expect(factory).toEqual({ m: 482_433, adcRef: 2200, tRefC: 30 });
  });
});

describe('Microchip AN1333', () => {
  const regulated = { part: 'pic16-indicator', regulated: true };
  const unregulated = { part: 'pic16-indicator' };
  const ideal = (tempC, vdd, alpha = 0.659, beta = 0.00132, junctions = 4) =>
    ((vdd - junctions * (alpha - (tempC + 40) * beta)) / vdd) * 1023;

  test('25 C at 5 V in the high range is code 554', () => {
    expect(convert(regulated, { tempC: 25 }).code).toBe(554);
  });

  test('the low range has two junctions', () => {
    const sensor = { ...unregulated, range: 'low' };
    expect(convert(sensor, { adc: ideal(60, 1.8, 0.659, 0.00132, 2), vdd: 1.8 }).tempC).toBeCloseTo(60, 6);
  });

  test('one point: measuring 561 gives the calibration value 7, which is taken off', () => {
    const { factory } = calibrate(regulated, [{ tempC: 25, adc: 561 }]);
    expect(factory).toMatchObject({ adcOffset: 7, adcGain: 1 });
    expect(convert(regulated, { factory, adc: 561 }).tempC).toBe(convert(regulated, { adc: 554 }).tempC);
  });

  test('two points, regulated: the line takes both measured codes to the ideal ones', () => {
    const { factory } = calibrate(regulated, [
      { tempC: 20, adc: 556 },
      { tempC: 60, adc: 602 },
    ]);
    expect(factory.adcGain * 556 - factory.adcOffset).toBeCloseTo(ideal(20, 5), 4);
    expect(factory.adcGain * 602 - factory.adcOffset).toBeCloseTo(ideal(60, 5), 4);
  });

  test('Equation 13: one point gives alpha, which holds at another supply', () => {
    const { factory } = calibrate(unregulated, [{ tempC: 25, adc: 561, vdd: 5 }]);
    expect(factory.alpha).toBeCloseTo((5 / 4) * (1 - 561 / 1023) + 65 * 0.00132, 8);
    const adc = ideal(-10, 3.6, factory.alpha);
    expect(convert(unregulated, { factory, adc, vdd: 3.6 }).tempC).toBeCloseTo(-10, 5);
  });

  test('Equation 15: two points at two supplies give alpha and beta', () => {
    const { factory } = calibrate(unregulated, [
      { tempC: 20, vdd: 4.2, adc: ideal(20, 4.2, 0.67, 0.0014) },
      { tempC: 60, vdd: 3.7, adc: ideal(60, 3.7, 0.67, 0.0014) },
    ]);
    expect(factory).toMatchObject({ alpha: expect.closeTo(0.67, 8), beta: expect.closeTo(0.0014, 9) });
  });
});

test('PIC18 K42, Example 1: code 2948 is 23.18 C', () => {
  const factory = { dia: 0x0998, fvrMv: 0x0801 };
  expect(convert({ part: 'pic18-k42' }, { factory, adc: 2948 }).tempC).toBeCloseTo(23.18, 2);
});

describe('Atmel AT14164', () => {
  const sensor = { part: 'samr21' };
  // 25.2 C at code 2740 with the reference at 1.003 V, and 83.3 C at code 3330 with it at 0.995 V.
  const logRow = '0xd02ab405fd353219';

  test('Table 1-1: without a log row, 0.667 V at 25 C and 2.4 mV/C', () => {
    expect(convert(sensor, { adc: 0.667 * 4095 }).tempC).toBeCloseTo(25, 6);
    expect(convert(sensor, { adc: 0.691 * 4095 }).tempC).toBeCloseTo(35, 6);
  });

  test('Equations 1 and 1bis: a coarse pass finds the reference for the fine one', () => {
    const tempAt = (adc, volts) =>
      25.2 + ((adc * volts - 2740 * 1.003) * 58.1) / (3330 * 0.995 - 2740 * 1.003);
    for (const adc of [2100, 2740, 3000, 3330]) {
      const fineC = tempAt(adc, 1.003 - (0.008 * (tempAt(adc, 1) - 25.2)) / 58.1);
      expect(convert(sensor, { factory: { logRow }, adc }).tempC).toBeCloseTo(fineC, 8);
    }
    expect(convert(sensor, { factory: { logRow }, adc: 2740 }).tempC).toBeCloseTo(25.2, 1);
  });

  test.each([
    ['00', 1],
    ['7f', 0.873],
    ['ff', 1.001],
    ['81', 1.127],
  ])('Table 2-1: a drift of 0x%s is a reference of %f V', (drift, refVolts) => {
    // With the same drift at both tests, the logged codes must read as the logged temperatures.
    const factory = { logRow: `0xd02ab4${drift}${drift}353219` };
    const tempC = (adc) => convert(sensor, { factory, adc }).tempC;
    expect([tempC(2740), tempC(3330)]).toEqual([expect.closeTo(25.2, 8), expect.closeTo(83.3, 8)]);
    // Against a hot test at exactly 1 V and code 4000, the room's voltage shows.
    const roomCode = 2740 * refVolts;
    const coarse = (3200 - roomCode) / (4000 - roomCode);
    const fine = (3200 * (refVolts + (1 - refVolts) * coarse) - roomCode) / (4000 - roomCode);
    const mixed = { logRow: `0xfa0ab400${drift}353219` };
    expect(convert(sensor, { factory: mixed, adc: 3200 }).tempC).toBeCloseTo(25.2 + 58.1 * fine, 8);
  });

  test('section 3.1: points at 25 and 80 C give the offset and the gain', () => {
    const codeReading = (tempC) => convert(sensor, { factory: { logRow }, tempC }).adc;
    const points = [
      { tempC: 25, adc: codeReading(28) },
      { tempC: 80, adc: codeReading(88.5) },
    ];
    const offsetC = 28 - (25 * (88.5 - 28)) / 55;
    expect(calibrate(sensor, points, { logRow }).factory).toEqual({
      logRow,
      offsetC: expect.closeTo(offsetC, 5),
      gain: expect.closeTo(80 / (88.5 - offsetC), 6),
    });
  });
});

describe('Renesas R01AN2463', () => {
  test('TSCDR is scaled to the reference, and the line runs through it and the 25 C point', () => {
    const sensor = { part: 'rx63n', vref: 3 };
    const { factory } = calibrate(sensor, [{ tempC: 25, adc: 1700 }], { tscdr: 2085 });
    expect(factory).toEqual({ tscdr: 2085, cal25: 1700, cal128: 2293 });
    const tempC = 25 + (103 * (1900 - 1700)) / (2293 - 1700);
    expect(convert(sensor, { factory: { tscdr: 2085, cal25: 1700 }, adc: 1900 }).tempC).toBeCloseTo(tempC, 8);
  });

  test('TSCDR 2090 at 3 V is 2299, and every other scales as it does in whole numbers', () => {
    const cal128 = (vref, tscdr) =>
      factorySensorSection({
        key: 1,
        settings: { part: 'rx63n', vref, voltsAt25C: 1.26, mvPerC: 4.1 },
        factory: { tscdr },
      }).constants.cal128;
    expect(cal128(3, 2090)).toBe(2299);
    for (let tenths = 27; tenths <= 36; tenths++)
      for (let tscdr = 2050; tscdr < 2130; tscdr++)
        expect(cal128(tenths / 10, tscdr)).toBe(Math.floor((33 * tscdr) / tenths));
  });

  test("the profile's own typical figures stand in for a unit's", () => {
    const constants = nominal({ part: 'rx63n', vref: 4.096, voltsAt25C: 1.3, mvPerC: 4 });
    expect(constants).toEqual({ cal25: 1300, cal128: 1712 });
  });

  test('of six readings the highest and lowest are dropped', () => {
    expect(convert({ part: 'rx63n' }, { readings: [1560, 4095, 1562, 1564, 900, 1570] }).adc).toBe(1564);
  });
});

describe('Analog Devices AN-949', () => {
  test('the text: 139 at 25 C and 0.78 C a count', () => {
    expect([139, 149].map((adc) => convert({ part: 'ade71xx' }, { adc }).tempC)).toEqual([
      25,
      expect.closeTo(32.8, 8),
    ]);
  });

  test("Table 2's temperatures follow 0.664 C a count", () => {
    const TEMPS_C = [
      25.12863, 25.79268, 26.45674, 27.12079, 27.78485, 28.4489, 29.11296, 29.77701, 30.44107, 31.10512,
      31.76917, 32.43323, 33.09728, 33.76134, 34.42539, 35.08945, 35.7535, 36.41756, 37.08161, 37.74567,
      38.40972, 39.07378, 39.73783, 40.40189, 41.06594, 41.73, 42.39405, 43.0581, 43.72216, 44.38621,
      45.05027, 45.71432, 46.37838, 47.04243, 47.70649, 48.37054, 49.0346, 49.69865, 50.36271, 51.02676,
      51.69082, 52.35487, 53.01893, 53.68298, 54.34703, 55.01109, 55.67514, 56.3392, 57.00325, 57.66731,
      58.33136, 58.99542, 59.65947, 60.32353, 60.98758, 61.65164, 62.31569, 62.97975, 63.6438, 64.30786,
      64.97191, 65.63597, 66.30002, 66.96407, 67.62813, 68.29218, 68.95624, 69.62029, 70.28435, 70.9484,
      71.61246, 72.27651, 72.94057, 73.60462, 74.26868, 74.93273, 75.59679, 76.26084, 76.9249, 77.58895,
      78.253, 78.91706, 79.58111, 80.24517, 80.90922, 81.57328, 82.23733, 82.90139, 83.56544, 84.2295,
      84.89355, 85.55761,
    ];
    const points = TEMPS_C.map((tempC, index) => ({ adc: 139 + index, tempC }));
    const { factory, maxErrorC } = calibrate({ part: 'ade71xx' }, points);
    expect(factory.cPerCount).toBeCloseTo(0.664, 3);
    expect(maxErrorC).toBeLessThan(0.001);
  });
});
