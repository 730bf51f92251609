import { InputError } from '#calibration';
import fc from 'fast-check';
import { anyPackedUpdate, damage } from '../../../../test/support/packed-updates.js';
import { fixedSection, RTC_PARTS, rtcSettingsSchema, tableSection } from '../rtc/index.js';
import { decodeFrames, encodeFrames, packUpdate } from './index.js';

const PART = 'mcp79410';
const YEAR_MS = 365 * 86_400_000;
const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });
const settingsOf = (part) => rtcSettingsSchema.parse({ part });
const example = packUpdate({ version: 4, shiftMs: -412, rtc: fixedSection(settingsOf(PART), 20) });

test('the worked example of the manual keeps its bytes', () => {
  expect(encodeFrames(PART, example).map((frame) => Buffer.from(frame).toString('hex'))).toEqual([
    '60040508ff009400b7069e8167dd',
  ]);
});

test.each([
  [-412, '600404b706'],
  [0, '600400'],
])('an update that leaves the trim, with a shift of %d ms, is %s and a checksum', (shiftMs, hex) => {
  const packed = packUpdate({ version: 4, shiftMs, rtc: { part: PART, mode: 'fixed', writes: [] } });
  const frames = encodeFrames(PART, packed);
  expect(frames.map((frame) => Buffer.from(frame.slice(0, -4)).toString('hex'))).toEqual([hex]);
  expect(decodeFrames(PART, frames)).toEqual({ ...example, shiftMs, rtcWrites: [] });
});

describe.each(RTC_PARTS.map(({ name }) => name))('%s', (part) => {
  test('a fixed trim with a shift of decades fits in 24 bytes', () => {
    const rtc = fixedSection(settingsOf(part), -20);
    const frames = encodeFrames(part, packUpdate({ version: 16_383, shiftMs: -69 * YEAR_MS, rtc }));
    expect(Buffer.concat(frames).length).toBeLessThanOrEqual(24);
  });

  test('a table takes six frames at most, and its registers can be told apart', () => {
    const rtc = tableSection(settingsOf(part), (tempC) => 0.04 * (tempC - 25) ** 2 - 10);
    const packed = packUpdate({ version: 1, shiftMs: 5000, rtc });
    const frames = encodeFrames(part, packed);
    expect(frames.length).toBeLessThanOrEqual(6);
    expect(decodeFrames(part, frames).table.values).toEqual(rtc.table.values);
    expect(new Set([...packed.rtcWrites, packed.table].map(({ address }) => address)).size).toBe(
      rtc.writes.length + 1,
    );
  });
});

test('any update comes back from frames of at most 51 bytes, in any order and with repeats', () => {
  check(
    fc.property(anyPackedUpdate, (update) => {
      const frames = encodeFrames(PART, update);
      expect(Math.max(...frames.map((frame) => frame.length))).toBeLessThanOrEqual(51);
      expect(decodeFrames(PART, [...frames.toReversed(), frames[0]])).toEqual(update);
    }),
  );
});

test('a damaged or missing frame is refused by name', () => {
  check(
    fc.property(anyPackedUpdate, fc.nat(), damage, (update, pick, spoil) => {
      const frames = encodeFrames(PART, update);
      const index = pick % frames.length;
      expect(() => decodeFrames(PART, frames.with(index, spoil(frames[index])))).toThrow(`frames[${index}]`);
      expect(() => decodeFrames(PART, frames.toSpliced(index, 1))).toThrow('frames lack');
    }),
  );
});

test('sensor constants and charger writes arrive, as whole numbers', () => {
  const sensor = {
    part: 'ntc',
    constants: { c: 8.808446e-8, third: -1 / 3, codes: [2 ** 31 - 1, 1200, 0.5, 3e12] },
  };
  const charger = {
    part: 'bq25188',
    writes: [{ register: 'TS_CONTROL', address: 0x0b, mask: 0xf0, value: 0xd0 }],
  };
  const packed = packUpdate({ version: 1, rtc: fixedSection(settingsOf(PART), 0), sensor, charger });
  const { constants, chargerWrites } = decodeFrames(PART, encodeFrames(PART, packed));
  expect(
    constants.map(({ name, values }) => [name, ...values.map((v) => `${v.mantissa}e${v.exponent}`)]),
  ).toEqual([
    ['c', '8808446e-14'],
    ['third', '-333333333e-9'],
    ['codes', '2147483647e0', '1200e0', '5e-1', '3e12'],
  ]);
  expect(chargerWrites).toEqual([{ address: 0x0b, mask: 0xf0, value: 0xd0 }]);
});

test('frames for another part, or of two versions, are refused', () => {
  const frames = encodeFrames(PART, example);
  expect(() => decodeFrames('m41t83', frames)).toThrow('not for a m41t83');
  expect(() => decodeFrames(PART, [...frames, ...encodeFrames(PART, { ...example, version: 5 })])).toThrow(
    'mix versions',
  );
});

test.each([
  ['version', { version: 0 }],
  ['shiftMs', { shiftMs: NaN }],
  ['rtcWrites.mask', { rtcWrites: [{ address: 8, mask: 0x1_0000, value: 0 }] }],
  ['rtcWrites.value', { rtcWrites: [{ address: 8, mask: 0x3f, value: 0x40 }] }],
  ['constants.name', { constants: [{ name: 'grüße', values: [{ mantissa: 1, exponent: 0 }] }] }],
])('an impossible %s is refused, never wrapped', (field, change) => {
  const encode = () => encodeFrames(PART, { ...example, ...change });
  expect(encode).toThrow(InputError);
  expect(encode).toThrow(field);
});

test('a constant too small for the exponent goes as zero, and does not stop the update', () => {
  const sensor = { part: 'mcp9700', form: 'equation', constants: { ec1: 2e-200 } };
  const packed = packUpdate({ version: 1, rtc: { part: 'pic24f', mode: 'fixed', writes: [] }, sensor });
  const { constants } = decodeFrames('pic24f', encodeFrames('pic24f', packed));
  expect(constants).toEqual([{ name: 'ec1', values: [{ mantissa: 0, exponent: 0 }] }]);
});
