import { retryAfterMs, retryWaitMs } from './retry.js';

const HOUR_MS = 3_600_000;
const NOW_MS = Date.UTC(2026, 2, 1, 12);
const [least, most] = [() => 0, () => 1];

test.each([
  ['120', 120_000],
  ['Sun, 01 Mar 2026 12:05:00 GMT', 300_000],
  ['Sunday, 01-Mar-26 12:05:00 GMT', 300_000],
  ['Sun Mar  1 12:05:00 2026', 300_000],
  ['Sun, 01 Mar 2026 11:00:00 GMT', 0],
  ['Sun, 99 Mar 2026 12:05:00 GMT', 0],
  ['2030.5', 0],
  ['-5', 0],
  ['soon', 0],
  ['', 0],
  [undefined, 0],
])('Retry-After: %s asks for %d ms', (header, waitMs) => {
  expect(retryAfterMs(header, NOW_MS)).toBe(waitMs);
});

test('sixteen attempts span 18 to 23 hours', () => {
  const spanHours = (random) =>
    Array.from({ length: 15 }, (_, i) => retryWaitMs(i + 1, 0, random)).reduce((a, b) => a + b) / HOUR_MS;
  expect([spanHours(least), spanHours(most)].map(Math.round)).toEqual([18, 23]);
  expect(retryWaitMs(16, 1000)).toBeUndefined();
});

test('deliveries that failed together do not return together', () => {
  expect(new Set(Array.from({ length: 100 }, () => retryWaitMs(10, 0))).size).toBeGreaterThan(50);
});

test('a receiver can lengthen a wait up to a bound, and cannot shorten it', () => {
  expect([least, most].map((random) => retryWaitMs(1, 60_000, random))).toEqual([60_000, 75_000]);
  expect(retryWaitMs(5, 1000, least)).toBe(32_000);
  expect(retryWaitMs(1, retryAfterMs('9'.repeat(400), NOW_MS), least)).toBe(12 * HOUR_MS);
});
