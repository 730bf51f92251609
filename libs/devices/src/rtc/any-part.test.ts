import fc from 'fast-check';
import { rtcCompact, rtcRangeTrim, rtcTable, rtcTrim } from '../calculators.js';
import { registersPpm } from '../clock/index.js';
import { describeParts } from '../describe-parts.js';
import { cHeader, decodeFrames, encodeFrames, packUpdate } from '../firmware/index.js';
import { parseInput } from '../input/parse.js';
import { fixedSection, rtcSettingsSchema, sectionCorrection, tableSection } from './index.js';

const settings = (given) => parseInput(rtcSettingsSchema, given, 'rtc');
const CAL = { register: 'CAL', address: 20, bits: 9, encoding: 'twos-complement', ppmPerStep: -0.9537 };
const custom = (more = {}) => ({ part: 'custom', trim: { ...CAL, ...more } });

describe('a custom chip', () => {
  test.each([
    [{}, 20, 512 - 21, 20.0277],
    [{}, -20, 21, -20.0277],
    [{ ppmPerStep: 0.5 }, -20, 512 - 40, -20],
    [{ encoding: 'sign-magnitude' }, 20, 256 + 21, 20.0277],
    [{ encoding: 'sign-magnitude', ppmPerStep: 2 }, 20, 10, 20],
    [{ encoding: 'sign-magnitude', ppmPerStep: 2 }, -20, 256 + 10, -20],
    [{ bits: 16, ppmPerStep: 0.001 }, -20, 65_536 - 20_000, -20],
  ])('%j takes %d ppm as %d', (more, correctionPpm, value, achievedPpm) => {
    expect(rtcTrim({ ...custom(more), correctionPpm })).toEqual({
      writes: [{ register: 'CAL', address: 20, mask: 2 ** (more.bits ?? 9) - 1, value }],
      correctionPpm: expect.closeTo(achievedPpm, 6),
      saturated: false,
    });
  });

  test.each([
    ['twos-complement', 1000, 256, 256 * 0.9537],
    ['twos-complement', -1000, 255, -255 * 0.9537],
    ['sign-magnitude', 1000, 511, 255 * 0.9537],
    ['sign-magnitude', -1000, 255, -255 * 0.9537],
  ])('in %s it clamps %d ppm to %d', (encoding, correctionPpm, value, achievedPpm) => {
    expect(rtcTrim({ ...custom({ encoding }), correctionPpm })).toMatchObject({
      writes: [{ value }],
      correctionPpm: expect.closeTo(achievedPpm, 6),
      saturated: true,
    });
  });

  test('any description gives the nearest value, in a section that decodes by itself and fits the binary form', () => {
    const trims = fc.record({
      bits: fc.integer({ min: 2, max: 16 }),
      encoding: fc.constantFrom('twos-complement', 'sign-magnitude'),
      ppmPerStep: fc.constantFrom(0.001, -0.1, 0.9537, -3.05, 30),
    });
    const check = (trim, share) => {
      const wantedPpm = (share / 100) * (2 ** (trim.bits - 1) - 1) * trim.ppmPerStep;
      const rtc = settings(custom(trim));
      for (const section of [fixedSection(rtc, wantedPpm), tableSection(rtc, () => wantedPpm)]) {
        const missPpm = sectionCorrection(JSON.parse(JSON.stringify(section)))(25) - wantedPpm;
        expect(Math.abs(missPpm / trim.ppmPerStep)).toBeLessThanOrEqual(0.5 + 1e-9);
        const packed = packUpdate({ version: 3, rtc: section });
        expect(decodeFrames('custom', encodeFrames('custom', packed))).toEqual(packed);
      }
    };
    fc.assert(fc.property(trims, fc.integer({ min: -100, max: 100 }), check), { seed: 13, numRuns: 60 });
  });

  test('the table calculators take it, with its true step', () => {
    const { rtc, saturated, maxErrorPpm } = rtcTable(custom());
    expect([rtc.table.values[0], rtc.table.values[65], saturated]).toEqual([512 - 151, 0, false]);
    expect(maxErrorPpm).toBeLessThan(0.477);
    expect(rtcRangeTrim({ ...custom(), minC: 25, maxC: 45 }).writes[0].value).toBe(512 - 7);
    const fine = custom({ bits: 16, ppmPerStep: 0.005 });
    expect(rtcCompact(fine).stepPpm).toBeCloseTo(0.005, 9);
  });

  test("its register's name stays inside a C comment", () => {
    const rtc = settings(custom({ register: '*/ #error "x" /*' }));
    for (const section of [fixedSection(rtc, 1), tableSection(rtc, () => 1)])
      expect(cHeader('a', 1, { rtc: section })).toContain('__ _error _x_ __');
  });

  test.each([
    [{ part: 'custom' }, 'rtc.trim is required for the part custom'],
    [{ part: 'pic24f', trim: CAL }, 'rtc.trim is not a setting of pic24f'],
    [custom({ bits: 17 }), 'rtc.trim.bits must be at most 16'],
    [custom({ ppmPerStep: 0 }), 'rtc.trim.ppmPerStep must be at least 0.000001 in size'],
    [custom({ register: 'CAL\n' }), 'rtc.trim.register must be 1 to 32 printable ASCII characters'],
  ])('%j is refused', (given, message) => expect(() => settings(given)).toThrow(message));
});

describe('no trim', () => {
  test('every section leaves the trim alone', () => {
    const rtc = settings({ part: 'none', mode: 'table' });
    const untouched = { part: 'none', mode: 'fixed', writes: [] };
    expect([fixedSection(rtc, 20), tableSection(rtc, () => 20)]).toEqual([untouched, untouched]);
  });

  test('it is the first suggestion, and a calculator says why it cannot take it', () => {
    expect(describeParts()[0].name).toBe('none');
    expect(() => settings({})).toThrow('rtc.part is required. Give none if you do not know the chip');
    expect(() => settings({ part: 'E350' })).toThrow(/must be one of none, .*Give none if you do not know/);
    expect(() => rtcTrim({ part: 'none', correctionPpm: 1 })).toThrow('has no trim to compute');
  });
});

describe('family names', () => {
  test.each(
    Object.entries({
      mcp79410: 'MCP7940N MCP7940M mcp7940n-i/sn MCP79412 MCP79400 MCP7941X MCP79410',
      m41t83: 'M41T82 M41T93RQA6F',
      stm32f1: 'STM32F103C8T6 STM32F101 STM32F10x',
      'stm32-smooth': 'STM32F407VG STM32L072CZ STM32L476 STM32L4 STM32WB55 STM32-Smooth',
      pic24f: 'PIC24F PIC24FJ128GA010',
      ade71xx: 'ADE7169 ADE7569 ADE75xx',
      pcf8523: 'PCF8523T/1',
      pcf85063a: 'PCF85063 PCF85063TP PCF85063ATL',
      ds3231: 'DS3231M DS3231SN# DS3232',
      msp430: 'MSP430F6736 MSP430FR6989',
      none: 'None',
    }),
  )('%s is found by %s', (part, names) => {
    expect(new Set(names.split(' ').map((name) => settings({ part: name }).part))).toEqual(new Set([part]));
  });

  test.each([
    'MCP79510',
    'MCP794100',
    'M41T81',
    'PCF8563',
    'STM32F205',
    'STM32WLE5',
    'STM32L412',
    'MSP430FR5969',
  ])('%s, whose register differs, is not guessed at', (part) =>
    expect(() => settings({ part })).toThrow('custom to describe another'),
  );

  test("the part's own settings and the calculators go with them", () => {
    expect(settings({ part: 'PCF85063TP', offsetMode: 1 }).offsetMode).toBe(1);
    expect(rtcTrim({ part: 'MCP7940N', correctionPpm: 20 }).writes[0].value).toBe(0x94);
  });
});

test("an stm32f1's registers tell its trim only with a prescaler that firmware can have meant", () => {
  const ppmOf = (registers) => registersPpm(settings({ part: 'stm32f1' }), { BKP_RTCCR: 43, ...registers });
  expect(ppmOf({ RTC_PRL: 32765 })).toBeCloseTo(20.03, 2);
  expect([{}, { RTC_PRL: 0 }, { RTC_PRL: 0x8000 }].map(ppmOf)).toEqual([undefined, undefined, undefined]);
});

// felias-fogg/RTCEval measured these errors on hardware, and found these values to cancel them.
test.each([
  [{ part: 'pcf8523', offsetMode: 1 }, 106.9, 0x9a, 0],
  [{ part: 'mcp79410' }, -28, 0x9e, 2],
  [{ part: 'DS3231M' }, -4, 0xd5, 3],
])('%j at %d ppm agrees with the trim %d that was found on hardware', (part, errorPpm, found, steps) => {
  expect(Math.abs(rtcTrim({ ...part, errorPpm }).writes[0].value - found)).toBe(steps);
});
