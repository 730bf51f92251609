import { temperatureGridC } from '#calibration';
import fc from 'fast-check';
import { parseInput } from '../input/parse.js';
import {
  fixedSection,
  RTC_PARTS,
  rtcPart,
  rtcSettingsSchema,
  sectionCorrection,
  tableSection,
} from './index.js';

const SEEDED = { seed: 949, numRuns: 150 };
const settings = (part, more = {}) => rtcSettingsSchema.parse({ part, ...more });
const values = (trim) => Object.fromEntries(trim.writes.map(({ register, value }) => [register, value]));
const span = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const times = (from, to, stepPpm) => span(from, to).map((steps) => steps * stepPpm);

// Every correction that each part can reach, from its documents and with none of the code under test.
const REACHABLE = [
  ['mcp79410', {}, times(-127, 127, 1e6 / 983040)],
  ['m41t83', {}, [...times(-31, 0, 1e6 / 491520), ...times(1, 31, 1e6 / 245760)]],
  [
    'stm32f1',
    {},
    span(32735, 32795).flatMap((prl) =>
      span(0, 127).map((cal) => ((32768 / (prl + 1)) * (1 - cal / 2 ** 20) - 1) * 1e6),
    ),
  ],
  ['pic24f', {}, times(-128, 127, 1e6 / 491520)],
  ['ade71xx', {}, times(-124, 124, 2)],
  ['s1c17w18', {}, times(-64, 63, 1e6 / (256 * 900))],
  ['s1c17w18', { periodS: 3600 }, times(-64, 63, 1e6 / (256 * 3600))],
  ['stm32-smooth', {}, span(-511, 512).map((n) => (1e6 * n) / (2 ** 20 - n))],
  ['pcf8523', {}, times(-63, 64, 1e6 / 230400)],
  ['pcf8523', { offsetMode: 1 }, times(-63, 64, 1e6 / 245760)],
  ['pcf85063a', {}, times(-63, 64, 1e6 / 230400)],
  ['ds3231', {}, times(-127, 128, 0.1)],
  ['msp430', {}, times(-240, 240, 1e6 / 983040)],
];

test('every part has its reachable corrections listed', () => {
  expect([...new Set(REACHABLE.map(([name]) => name))]).toEqual(RTC_PARTS.map(({ name }) => name));
});

test.each([
  ['mcp79410', { OSCTRIM: 0x94 }, { OSCTRIM: 0x14 }],
  ['m41t83', { DIGITAL_CAL: 0x25 }, { DIGITAL_CAL: 0x0a }],
  ['stm32f1', { RTC_PRL: 32765, BKP_RTCCR: 43 }, { RTC_PRL: 32765, BKP_RTCCR: 85 }],
  ['pic24f', { RCFGCAL: 0x0a }, { RCFGCAL: 0xf6 }],
  ['ade71xx', { RTCCOMP: 0x0a, TEMPCAL: 0 }, { RTCCOMP: 0xf6, TEMPCAL: 0 }],
  ['s1c17w18', { RTCTRM: 0x05 }, { RTCTRM: 0x7b }],
  ['stm32-smooth', { RTC_CALR: 0x81eb }, { RTC_CALR: 0x0015 }],
  ['pcf8523', { OFFSET: 0x7b }, { OFFSET: 0x05 }],
  ['pcf85063a', { OFFSET: 0x7b }, { OFFSET: 0x05 }],
  ['ds3231', { AGING: 0x80 }, { AGING: 0x7f }],
  ['msp430', { RTCOCAL: 0x8014, RTCTCMP: 0 }, { RTCOCAL: 0x0014, RTCTCMP: 0 }],
])('%s encodes +20 and -20 ppm', (name, faster, slower) => {
  expect(values(rtcPart(name).fixed(20))).toEqual(faster);
  expect(values(rtcPart(name).fixed(-20))).toEqual(slower);
  expect(rtcPart(name).fixed(20).saturated).toBe(name === 'ds3231');
});

describe.each(REACHABLE)('%s %j', (name, options, reachable) => {
  const rtc = settings(name, options);
  const [lowest, highest] = [Math.min(...reachable), Math.max(...reachable)];
  const leastMiss = (ppm) => reachable.reduce((least, at) => Math.min(least, Math.abs(at - ppm)), Infinity);
  // The steps under two prescalers almost coincide, so there it is enough to be nearest under one of them.
  const allowedMiss = (ppm) => Math.max(leastMiss(ppm) + 1e-6, name === 'stm32f1' ? 0.4774 : 0);
  const around = (size) => fc.integer({ min: -1e6, max: 1e6 }).map((n) => (n / 1e6) * size);

  test('any wanted correction gets the nearest one, and bytes that decode to it', () => {
    const check = (wantedPpm) => {
      const section = fixedSection(rtc, wantedPpm);
      const decodedPpm = sectionCorrection(section)(25);
      expect(decodedPpm).toBeCloseTo(section.correctionPpm, 9);
      expect(leastMiss(decodedPpm)).toBeLessThan(1e-6);
      expect(Math.abs(decodedPpm - wantedPpm)).toBeLessThanOrEqual(allowedMiss(wantedPpm));
      for (const { value, mask } of section.writes) expect(value & mask).toBe(value);
    };
    fc.assert(fc.property(fc.oneof(around(1.2 * highest), around(20), around(3e6)), check), SEEDED);
  });

  test('it clamps far past both ends, and says so there alone', () => {
    const part = rtcPart(name);
    for (const sizePpm of [2000, 1e6, 2e6, 1e300]) {
      expect(part.fixed(sizePpm, rtc)).toMatchObject({
        correctionPpm: expect.closeTo(highest, 6),
        saturated: true,
      });
      expect(part.fixed(-sizePpm, rtc)).toMatchObject({
        correctionPpm: expect.closeTo(lowest, 6),
        saturated: true,
      });
    }
    expect(reachable.filter((ppm) => part.fixed(ppm, rtc).saturated)).toEqual([]);
  });

  test('a table holds the nearest correction at every temperature', () => {
    // One prescaler spans 121 ppm, of which up to 33 lie below the peak.
    const mostCurvature = name === 'stm32f1' ? 0.02 : 0.2;
    const check = (peakPpm, curvature) => {
      const wanted = (tempC) => Math.abs(curvature) * (tempC - 25) ** 2 - peakPpm;
      const section = tableSection(rtc, wanted);
      const decoded = sectionCorrection(section);
      for (const tempC of temperatureGridC(5)) {
        expect(Math.abs(decoded(tempC) - wanted(tempC))).toBeLessThan(
          allowedMiss(wanted(tempC)) + (section.table.unit ? 1 / 32.768 : 0),
        );
      }
      const { unit, mask, values: entries } = section.table;
      if (!unit) expect(entries.filter((value) => (value & mask) !== value)).toEqual([]);
      expect([decoded(-60), decoded(120)]).toEqual([decoded(-40), decoded(85)]);
    };
    fc.assert(fc.property(around(1.2 * highest), around(mostCurvature), check), { ...SEEDED, numRuns: 25 });
  });
});

const tuningFork = (peakPpm) => (tempC) => 0.035 * (tempC - 25) ** 2 - peakPpm;

test.each([
  ['ade71xx', { RTCCOMP: 0xfa }, 'TEMPCAL'],
  ['msp430', { RTCOCAL: 12 }, 'RTCTCMP'],
])("%s keeps the unit's offset apart from its table", (name, writes, register) => {
  const section = tableSection(settings(name), tuningFork(12));
  expect(values(section)).toEqual(writes);
  expect(section.table.register).toBe(register);
  expect(section.table.values[65]).toBe(0);
});

test('ade71xx moves the offset where the table alone could not reach the cold end', () => {
  const section = tableSection(settings('ade71xx'), (tempC) => 2 * tuningFork(100)(tempC));
  expect([-40, 25].map(sectionCorrection(section))).toEqual([96, -200]);
});

test('msp430 writes the register that clears the other one first', () => {
  expect(
    rtcPart('msp430')
      .fixed(5)
      .writes.map(({ register }) => register),
  ).toEqual(['RTCOCAL', 'RTCTCMP']);
});

test.each([
  [0, 32764],
  [27, 32764],
  [29, 32765],
  [-20, 32763],
  [200, 32770],
])('an stm32f1 table for a peak of %d ppm has the lowest prescaler that cancels it, %d', (peakPpm, prl) => {
  const section = tableSection(settings('stm32f1'), tuningFork(peakPpm));
  expect(values(section)).toEqual({ RTC_PRL: prl });
  expect(Math.abs(sectionCorrection(section)(25) + peakPpm)).toBeLessThan(0.48);
  expect(section.table.values[0]).toBe(0);
});

test.each([-40, 0, 25])(
  'an stm32f1 table for a curve that bends up from %d ppm is right around 25 C',
  (troughPpm) => {
    const wanted = (tempC) => -troughPpm - 0.04 * (tempC - 25) ** 2;
    const decoded = sectionCorrection(tableSection(settings('stm32f1'), wanted));
    for (const tempC of [-15, 25, 65]) expect(Math.abs(decoded(tempC) - wanted(tempC))).toBeLessThan(0.48);
  },
);

test('an s1c17w18 table holds crystal errors in mHz, and its section the period', () => {
  const section = tableSection(settings('s1c17w18', { periodS: 600 }), tuningFork(45));
  expect(section).toMatchObject({ periodS: 600, writes: [], table: { unit: 'mHz', startC: -40, stepC: 1 } });
  expect([section.table.values[0], section.table.values[65]]).toEqual([-3371, 1475]);
});

test('ds3231 takes +2 ppm as 0xEC, and pcf mode 1 sets bit 7', () => {
  expect(values(rtcPart('ds3231').fixed(2))).toEqual({ AGING: 0xec });
  expect(values(rtcPart('pcf85063a').fixed(-20, { offsetMode: 1 }))).toEqual({ OFFSET: 0x85 });
});

test.each([
  [{ part: 'mcp79410', periodS: 900 }, 'rtc.periodS is not a setting of mcp79410'],
  [{ part: 's1c17w18', offsetMode: 0 }, 'rtc.offsetMode is not a setting of s1c17w18'],
  [{ part: 'pcf8523', offsetMode: 2 }, 'rtc.offsetMode must be one of 0, 1'],
  [{ part: 's1c17w18', periodS: 0 }, 'rtc.periodS must be at least 1'],
  [{ part: 'ds1307', periodS: 5 }, 'rtc.part must be one of'],
])('%j is refused', (given, message) => {
  expect(() => parseInput(rtcSettingsSchema, given, 'rtc')).toThrow(message);
});

test('a correction that is no number is refused, and an infinite one clamps', () => {
  const part = { part: 'pic24f' };
  expect(() => fixedSection(part, NaN)).toThrow('correctionPpm must be a number');
  expect(() => tableSection(part, () => undefined)).toThrow('correctionPpm must be a number');
  expect(values(fixedSection(part, Infinity))).toEqual({ RCFGCAL: 0x7f });
});
