import { HOUR_MS, InputError } from '#calibration';
import fc from 'fast-check';
import { parseInput } from '../input/parse.js';
import { dlmsSettingsSchema, isDlmsTime, nameDlmsOffset, readDlmsTime } from './index.js';

const profile = (settings) => parseInput(dlmsSettingsSchema, settings);
const BERLIN = { zone: 'Europe/Berlin' };
const STANDARD = { ...BERLIN, standardTimeAllYear: true };

test.each([
  ['07E9030106050000 32 FFC4 00', undefined, '2025-03-01T04:00:00.500Z'],
  ['07E9030106050000 FF 003C FF', { deviation: 'local-minus-utc' }, '2025-03-01T04:00:00Z'],
  ['090C07e90301ff050000 00 012c 80', {}, '2025-03-01T10:00:00Z'],
  ['\\x07e903010605000000ffc400', {}, '2025-03-01T04:00:00Z'],
  ['07E9070102060000 00 8000 80', BERLIN, '2025-07-01T04:00:00Z'],
  ['07E9070102050000 00 8000 00', STANDARD, '2025-07-01T04:00:00Z'],
  ['07E9010103050000 00 8000 00', { ...STANDARD, zone: 'Australia/Sydney' }, '2024-12-31T19:00:00Z'],
  ['07E9070102060000 00 FFC4 80', { ...BERLIN, deviation: 'ignore' }, '2025-07-01T04:00:00Z'],
  // 02:30 comes twice on this day, and on the last one not at all.
  ['07E90A1A07021E00 00 8000 FF', BERLIN, '2025-10-26T00:30:00Z'],
  ['07E90A1A07021E00 00 8000 FF', BERLIN, '2025-10-26T01:30:00Z'],
  ['07E9031E07020005 00 8000 00', BERLIN, '2025-03-30T01:00:05Z'],
])('%s under %j is %s', (hex, settings, time) => {
  const timeMs = Date.parse(time);
  expect(readDlmsTime(hex, timeMs - 7000, settings && profile(settings))).toEqual({ timeMs });
});

// From the tests of u9n/dlms-cosem, and from frames that owners of meters have published with their times: a Kaifa MA309
// (UtilitechAS/amsreader-firmware), a Swiss meter (scs/smartmeter-datacollector) and a Kamstrup.
test.each([
  ['07E40101FF00030000FF88FF', {}, '2020-01-01T00:03:00+02:00'],
  ['07E40106FF00030000FFC4FF', {}, '2020-01-06T00:03:00+01:00'],
  ['07E2020CFF000000008000FF', { zone: 'UTC' }, '2018-02-12T00:00:00Z'],
  ['07e8 06 0f 06 14 17 2d 00 ff88 80', {}, '2024-06-15T20:23:45+02:00'],
  ['0C 07 E6 0B 16 02 10 25 1E FF 80 00 00', { zone: 'Europe/Zurich' }, '2022-11-22T16:37:30+01:00'],
  ['09 0C 07 E1 0A 14 05 03 2B 1E FF 80 00 00', { zone: '+01:00' }, '2017-10-20T03:43:30+01:00'],
])('the published value %s under %j is %s', (hex, settings, time) => {
  expect(readDlmsTime(hex, 0, profile(settings))).toEqual({ timeMs: Date.parse(time) });
});

test.each([
  ['01', 'invalid'],
  ['83', 'invalid'],
  ['02', 'doubtful'],
  ['08', 'doubtful'],
  ['84', undefined],
  ['FF', undefined],
])('the status %s is %s', (bits, status) => {
  expect(readDlmsTime(`07E9030106050000000000${bits}`, 0)).toEqual({
    timeMs: Date.UTC(2025, 2, 1, 5),
    status,
  });
});

test('a meter that has lost the time may give none', () => {
  expect(readDlmsTime('FFFFFFFFFFFFFFFFFF800001', 0)).toEqual({ status: 'invalid' });
});

test.each([
  ['FFFF030106050000000000FF', 'year "not specified"'],
  ['07E903FE0605000000000000', 'day "not specified"'],
  ['07E90301060500FF00000000', 'second "not specified"'],
  ['07E9021E0605000000000000', 'exists'],
  ['07E903010605000064000000', 'exists'],
  ['07E9030106050000000E1000', '3600 minutes'],
  ['07E903010605000000800000', 'rtc.dlms.zone'],
  ['07E9030106050000', '12 bytes'],
])('%s is refused: %s', (hex, cause) => {
  expect(() => readDlmsTime(hex, 0)).toThrow(cause);
});

test.each([
  { deviation: 'ignore' },
  { standardTimeAllYear: true },
  { zone: 'BST' },
  { zone: 'Mars/Olympus' },
])('the settings %j need a real zone', (settings) => expect(() => profile(settings)).toThrow(/^zone /));

function encode(timeMs, zoneMinutes, deviation) {
  const local = new Date(timeMs + zoneMinutes * 60_000);
  const bytes = Buffer.alloc(12);
  bytes.writeUInt16BE(local.getUTCFullYear());
  bytes.set([local.getUTCMonth() + 1, local.getUTCDate(), local.getUTCDay() || 7, local.getUTCHours()], 2);
  bytes.set([local.getUTCMinutes(), local.getUTCSeconds(), local.getUTCMilliseconds() / 10], 6);
  bytes.writeInt16BE(deviation === 'local-minus-utc' ? zoneMinutes : -zoneMinutes, 9);
  return bytes.toString('hex');
}

const times = fc.integer({ min: 0, max: 4e11 }).map((hundredths) => hundredths * 10);
const SIGNS = ['utc-minus-local', 'local-minus-utc'];

test('any time comes back under its own sign, and the other sign is named as that setting', () => {
  const zones = fc.constantFrom(-600, -300, -210, 60, 120, 330, 345, 480, 780);
  fc.assert(
    fc.property(times, zones, fc.shuffledSubarray(SIGNS, { minLength: 2 }), (atMs, zone, [right, wrong]) => {
      const hex = encode(atMs, zone, right);
      expect(readDlmsTime(hex, atMs, profile({ deviation: right }))).toEqual({ timeMs: atMs });
      const settings = profile({ deviation: wrong });
      const offsetMs = readDlmsTime(hex, atMs, settings).timeMs - atMs + 4000;
      expect(nameDlmsOffset({ offsetMs, atMs }, 120_000, settings).message).toContain(
        `deviation to ${right}`,
      );
    }),
    { seed: 6 },
  );
});

test('a damaged date-time is read as its bytes say, or refused by name', () => {
  fc.assert(
    fc.property(times, fc.nat(10), fc.nat(255), (atMs, place, value) => {
      const bytes = Buffer.from(encode(atMs, 60, SIGNS[0]), 'hex');
      bytes[place] = value;
      let timeMs;
      try {
        ({ timeMs } = readDlmsTime(bytes.toString('hex'), atMs));
      } catch (error) {
        return error instanceof InputError && error.field === 'deviceTime';
      }
      const again = Buffer.from(encode(timeMs, -bytes.readInt16BE(9), SIGNS[0]), 'hex');
      again[4] = bytes[4];
      if (bytes[8] === 0xff) again[8] = 0xff;
      return again.equals(bytes);
    }),
    { seed: 6, numRuns: 2000 },
  );
});

test('an RFC 3339 time is never taken for hex', () => {
  expect(['2025-03-01T04:00:00Z', '2025-03-01 04:00:00-05:00'].filter(isDlmsTime)).toEqual([]);
});

test.each([
  [-1, BERLIN, 'standardTimeAllYear to true'],
  [1, STANDARD, 'standardTimeAllYear to false'],
  [-4, { zone: 'America/New_York' }, 'deviation to ignore'],
  [1, BERLIN, 'deviation to ignore'],
  [1, { ...BERLIN, deviation: 'ignore' }, undefined],
  [4, BERLIN, 'twice the zone UTC+2'],
  [16, undefined, 'twice the zone UTC+8'],
  [6, BERLIN, undefined],
  [1, undefined, undefined],
  [0, {}, undefined],
])('%d h in July under %j: %s', (hours, settings, words) => {
  const offset = { offsetMs: hours * HOUR_MS + 900, atMs: Date.UTC(2025, 6) };
  const finding = nameDlmsOffset(offset, 120_000, settings && profile(settings));
  expect(finding?.message).toEqual(words && expect.stringContaining(words));
});
