import { hex, money, number, offset, ohms, period, rate, sentence, share, time } from './format.js';

test.each([
  [412, '+412 ms'],
  [-0.2, '0 ms'],
  [-1500, '−1.50 s'],
  [125_000, '+125.0 s'],
  [-3_600_000, '−60.0 min'],
  [30 * 365.25 * 86_400_000, '+30.0 years'],
  [undefined, '–'],
])('an offset of %p ms reads %p', (ms, text) => {
  expect(offset(ms)).toBe(text);
});

test('a figure that rounds to zero has no sign', () => {
  expect([rate(-0.004), rate(-0.006), number(-1234.6)]).toEqual(['0.00 s/day', '−0.01 s/day', '−1,235']);
});

test('one device in 100,000 is not rounded away', () => {
  expect([0, 1, 99_999, 100_000].map((part) => share(part, 100_000))).toEqual([
    '0%',
    '0.1%',
    '99.9%',
    '100%',
  ]);
  expect(share(0, 0)).toBe('–');
});

test('a time is shown in UTC, and says so', () => {
  expect(time('2026-03-01T00:30:59+02:00')).toBe('2026-02-28 22:30 UTC');
  expect(sentence('Since 2026-03-01T00:30:59.000Z.')).toBe('Since 2026-03-01 00:30 UTC.');
});

test("a time is shown in a zone, with that day's offset", () => {
  const inBerlin = (at) => time(at, 'Europe/Berlin');
  expect(['2025-10-26T00:30:00Z', '2025-10-26T01:30:00Z', '2025-10-31T23:00:00Z'].map(inBerlin)).toEqual([
    '2025-10-26 02:30 CEST',
    '2025-10-26 02:30 CET',
    '2025-11-01 00:00 CET',
  ]);
  expect(sentence('Seen at 2026-13-45T99:00:00Z')).toBe('Seen at 2026-13-45T99:00:00Z');
});

test('a period of whole days is named by its first and last day in its own zone', () => {
  const november = { from: '2025-10-31T23:00:00Z', to: '2025-11-30T23:00:00Z' };
  expect(period({ ...november, zone: 'Europe/Berlin' })).toBe(
    '1 November 2025 to 30 November 2025 (Europe/Berlin)',
  );
  expect(period({ ...november, zone: 'UTC' })).toBe('2025-10-31 23:00 UTC to 2025-11-30 23:00 UTC');
});

test('a cost of less than a cent is not rounded away', () => {
  expect([money(0.003, 'EUR'), money(12.5), money(0, 'EUR')]).toEqual(['0.0030 EUR', '12.50', '0.00 EUR']);
});

test('registers and resistors read as engineers write them', () => {
  expect([hex(8), hex(0x1ff), ohms(12_400), ohms(316)]).toEqual(['0x08', '0x01FF', '12.4 kΩ', '316 Ω']);
});
