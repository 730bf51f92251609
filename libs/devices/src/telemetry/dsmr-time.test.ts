import { readSample } from './read-sample.js';

const ZONE = 'Europe/Amsterdam';
const read = (row, dlms, zone) => readSample(row, Infinity, new Set(), dlms, zone);

test.each([
  ['2025-10-26T00:30:00Z', '251026023002S'],
  ['2025-10-26T01:30:00Z', '251026023002W'],
  ['2025-10-26T00:30:00Z', '251026023002'],
  ['2025-10-26T01:30:00Z', '251026023002'],
  ['250701120000S', '250701120002S'],
])('at %s, a meter that reads %s is 2 s ahead', (at, deviceTime) => {
  expect(read({ at, deviceTime }, { zone: ZONE }).offsetMs).toBe(2000);
  expect(read({ at, deviceTime }, { zone: 'Asia/Tokyo' }, ZONE).offsetMs).toBe(2000);
});

test('a meter on standard time all year has no summer hour', () => {
  const row = { at: '2025-07-01T11:00:00Z', deviceTime: '250701120002' };
  expect(read(row, { zone: ZONE, standardTimeAllYear: true }).offsetMs).toBe(2000);
});

test.each([
  ['250701120000S', undefined, /zone=Europe.Amsterdam.*rtc.dlms.zone/],
  ['250701120000S', 'UTC', /has no summer time/],
  ['251301120000W', ZONE, /exists/],
  ['251026023000', ZONE, /end it with S or W/],
])('%s in %s is rejected with its cause', (at, zone, cause) => {
  expect(() => read({ at, tempC: 1 }, undefined, zone)).toThrow(cause);
});
