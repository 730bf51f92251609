import { InputError } from '#calibration';
import fc from 'fast-check';
import { anyUplink } from '../../../../test/support/uplinks.js';
import { decodeUplink, encodeUplink } from './index.js';

const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });
const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
const earlier = (...agesS) => ({ temperatures: agesS.map((ageS) => ({ ageS, tempC: 20 })) });

test.each([
  ['21 060504030201 0cfe 0400', { clockMs: 0x0102_0304_0506, tempC: -5, configVersion: 4 }],
  ['21 ffffffffffff 0080 ffff', {}],
  ['31 000000000000 0000 0000', { clockMs: 0, tempC: 0, configVersion: 0, clockReset: true }],
  [
    '22 02 3c 05 9003 05',
    {
      temperatures: [
        { ageS: 300, tempC: 20 },
        { ageS: 3900, tempC: 19.7 },
      ],
    },
  ],
  ['24 01 08 9401', { registers: [{ address: 8, value: 0x194 }] }],
  ['28 02 04 ac02', { ack: { status: 'rejected', version: 4, ageS: 300 } }],
])('%s is read and written as the layout says', (hex, uplink) => {
  expect(decodeUplink(bytes(hex))).toStrictEqual(uplink);
  expect(Buffer.from(encodeUplink(uplink))).toEqual(bytes(hex));
});

test('any uplink comes back, and is refused when it is cut short or goes on', () => {
  check(
    fc.property(anyUplink, fc.nat(), (uplink, cut) => {
      const sent = encodeUplink(uplink);
      expect(decodeUplink(sent)).toEqual(uplink);
      expect(() => decodeUplink(sent.subarray(0, cut % sent.length))).toThrow('cut short');
      expect(() => decodeUplink(Uint8Array.of(...sent, 0))).toThrow('beyond its end');
    }),
  );
});

test('a reading, an ack and three registers each fit 11 bytes, and a day with its ack fits 51', () => {
  const reading = { clockMs: Date.UTC(2100, 0), tempC: -40, configVersion: 16_383 };
  const ack = { status: 'applied', version: 16_383, ageS: 2 ** 32 - 1 };
  const registers = [1, 2, 3].map((address) => ({ address, value: 0xffff }));
  const temperatures = Array.from({ length: 24 }, (_, hour) => ({
    ageS: hour * 3600,
    tempC: 25 + 20 * Math.sin((hour * Math.PI) / 12),
  }));
  for (const uplink of [reading, { ack }, { registers }])
    expect(encodeUplink(uplink).length).toBeLessThanOrEqual(11);
  expect(encodeUplink({ ...reading, temperatures, ack }).length).toBeLessThanOrEqual(51);
});

test('a version that the reading cannot hold goes as unknown, never wrapped', () => {
  expect(decodeUplink(encodeUplink({ tempC: 21.456, configVersion: 65_540 }))).toEqual({ tempC: 21.46 });
});

test.each([
  ['41', 'unknown format 2'],
  ['20', 'no section'],
  ['38 00 01 00', 'without a reading'],
  ['22 00 3c 00', 'temperatures.length'],
  ['22 01 00 00 00', 'temperatures.stepMinutes'],
  ['22 01 3c 00 808004', 'temperatures.tenths'],
  ['24 04', 'registers.length'],
  ['28 03 01 00', 'ack.status'],
  ['28 00 8080808010 00', 'ack.version'],
])('%s is refused: %s', (hex, message) => {
  expect(() => decodeUplink(bytes(hex))).toThrow(InputError);
  expect(() => decodeUplink(bytes(hex))).toThrow(message);
});

test.each([
  ['clockMs', { clockMs: -1 }],
  ['tempC', { tempC: 328 }],
  ['tempC', { tempC: NaN }],
  ['temperatures.ageS', earlier(0, 60, 180)],
  ['temperatures.stepMinutes', earlier(60, 0)],
  ['temperatures.newestMinutes', earlier(90)],
  ['registers.address', { registers: [{ address: 0x100, value: 0 }] }],
  ['ack.status', { ack: { status: 'done', version: 1, ageS: 0 } }],
])('an impossible %s is not encoded', (field, uplink) => {
  expect(() => encodeUplink(uplink)).toThrow(field);
});
