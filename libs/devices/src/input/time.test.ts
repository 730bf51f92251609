import fc from 'fast-check';
import { parseTimeMs } from './time.js';

test('any instant, written in any zone with any number of decimals, reads back', () => {
  const instants = fc.integer({ min: Date.UTC(1900, 0, 2), max: Date.UTC(2200, 0, 1) });
  fc.assert(
    fc.property(
      instants,
      fc.integer({ min: -1439, max: 1439 }),
      fc.integer({ min: 0, max: 9 }),
      (atMs, zoneMinutes, decimals) => {
        const local = new Date(atMs + zoneMinutes * 60_000).toISOString();
        const fraction = decimals
          ? local
              .slice(19, 23)
              .padEnd(10, '9')
              .slice(0, decimals + 1)
          : '';
        const zone = zoneMinutes
          ? (zoneMinutes < 0 ? '-' : '+') +
            new Date(Math.abs(zoneMinutes) * 60_000).toISOString().slice(11, 16)
          : 'Z';
        const resolutionMs = 10 ** Math.max(0, 3 - decimals);
        expect(parseTimeMs(local.slice(0, 19) + fraction + zone, 'at')).toBe(
          Math.floor(atMs / resolutionMs) * resolutionMs,
        );
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['2025-03-01T04:00:00', /no time zone/],
  ['2025-03-01T04:00:00.123456', /no time zone/],
  ['2025-02-29T04:00:00Z', /exists/],
  ['2100-02-29T04:00:00Z', /exists/],
  ['2025-13-01T04:00:00Z', /exists/],
  ['2025-03-01T24:00:00Z', /exists/],
  ['2025-03-01T04:00:00+24:00', /exists/],
  ['2025-03-01', /RFC 3339/],
  [1740801600, /RFC 3339/],
])('%s is refused', (text, cause) => {
  expect(() => parseTimeMs(text, 'at')).toThrow(cause);
});
