import fc from 'fast-check';
import { scheduleOf, tariffSchema, wrongBand } from '../index.js';

const HOUR_S = 3600;
const PEAK = { name: 'peak', pricePerKwh: 0.3, from: '07:00', to: '23:00' };
const REST = { name: 'rest', pricePerKwh: 0.1 };
const schedule = (tariff = {}) =>
  scheduleOf(tariffSchema.parse({ zone: 'UTC', loadKw: 3.6, bands: [PEAK, REST], ...tariff }));
const line = (from, to, fromS, toS = fromS) => ({
  fromMs: Date.parse(from),
  toMs: Date.parse(to),
  fromOffsetMs: 1000 * fromS,
  toOffsetMs: 1000 * toS,
});
const cost = (tariff, ...args) => wrongBand(schedule(tariff), [line(...args)]);
const about = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 5)]));
const MONDAY = ['2025-01-06T00:00Z', '2025-01-07T00:00Z'];

test('a true clock books nothing wrongly', () => {
  expect(cost({}, ...MONDAY, 0)).toEqual({ seconds: 0, kWh: 0, money: 0, netMoney: 0 });
});

test.each([30, -30])('an offset of %d s is wrong for that long at each edge', (offsetS) => {
  expect(cost({}, ...MONDAY, offsetS)).toEqual(about({ seconds: 60, kWh: 0.06, money: 0.012, netMoney: 0 }));
});

test('the load of the true hour counts, and decides who pays', () => {
  const loadKw = Array.from({ length: 24 }, (_, hour) => ({ 6: 36, 7: 72 })[hour] ?? 0);
  expect(cost({ loadKw }, ...MONDAY, 100)).toEqual(
    about({ seconds: 200, kWh: 1, money: 0.2, netMoney: 0.2 }),
  );
  expect(cost({ loadKw }, ...MONDAY, -100)).toEqual(
    about({ seconds: 200, kWh: 2, money: 0.4, netMoney: -0.4 }),
  );
});

test('a drifting clock is wrong by its offset at each edge', () => {
  // It gains 1 in 1,000, so it shows 07:00 at 07:00 / 1.001.
  expect(cost({}, ...MONDAY, 0, 86.4).seconds).toBeCloseTo((7 + 23) * HOUR_S * (1 - 1 / 1.001), 5);
});

test('weekdays have bands that weekends lack, and a night belongs to the day on which it starts', () => {
  const bands = [{ ...PEAK, days: ['mon', 'tue', 'wed', 'thu', 'fri'] }, REST];
  expect(cost({ bands }, MONDAY[0], '2025-01-13T00:00Z', 10).seconds).toBeCloseTo(100, 5);
  const night = schedule({ bands: [{ ...PEAK, days: ['sun'], from: '22:00', to: '06:00' }, REST] });
  expect(
    ['05T05', '05T23', '06T05', '06T23'].map((at) => night(Date.parse(`2025-01-${at}:00Z`)).band.name),
  ).toEqual(['rest', 'peak', 'peak', 'rest']);
});

test('an offset longer than a band, or of decades, is still exact', () => {
  expect(cost({}, ...MONDAY, 12 * HOUR_S).seconds).toBe(16 * HOUR_S);
  expect(cost({}, ...MONDAY, -3000 * 7 * 24 * HOUR_S + 5).seconds).toBe(10);
});

describe('summer time in Paris', () => {
  const SPRING = ['2025-03-30T00:00+01:00', '2025-03-31T00:00+02:00'];
  const AUTUMN = ['2025-10-26T00:00+02:00', '2025-10-27T00:00+01:00'];
  const paris = (from, to) => ({ zone: 'Europe/Paris', bands: [{ ...PEAK, from, to }, REST] });

  test('edges follow local time', () => {
    const at = schedule(paris('07:00', '23:00'));
    expect(['03-29T05:30', '03-30T05:30'].map((time) => at(Date.parse(`2025-${time}Z`)).band.name)).toEqual([
      'rest',
      'peak',
    ]);
    expect(cost(paris('07:00', '23:00'), ...SPRING, 60).seconds).toBe(120);
  });

  test('a band in the skipped hour never comes, and one in the repeated hour comes twice', () => {
    expect(cost(paris('02:15', '02:45'), ...SPRING, 60).seconds).toBe(0);
    expect(cost(paris('02:15', '02:45'), ...AUTUMN, 60).seconds).toBe(240);
  });

  test('an edge in the skipped hour falls at the change', () => {
    expect(cost(paris('02:30', '12:00'), '2025-03-30T00:50Z', '2025-03-30T01:00Z', 60)).toEqual(
      about({ seconds: 60, kWh: 0.06, money: 0.012, netMoney: 0.012 }),
    );
  });
});

test('it agrees with a count of every minute, in zones with odd offsets too', () => {
  const check = (zone, [fromHour, toHour], offsetMinutes) => {
    const local = new Intl.DateTimeFormat('en-GB', { timeZone: zone, hour: 'numeric', hourCycle: 'h23' });
    const isPeak = (atMs) => +local.format(atMs) >= fromHour && +local.format(atMs) < toHour;
    const day = line('2025-04-05T06:00Z', '2025-04-06T06:00Z', 60 * offsetMinutes);
    let seconds = 0;
    for (let atMs = day.fromMs; atMs < day.toMs; atMs += 300_000)
      if (isPeak(atMs) !== isPeak(atMs + day.fromOffsetMs)) seconds += 300;
    const bands = [{ ...PEAK, from: `0${fromHour}:00`, to: `${toHour}:00` }, REST];
    expect(wrongBand(schedule({ zone, bands }), [day]).seconds).toBe(seconds);
  };
  const zones = fc.constantFrom(
    'Australia/Lord_Howe',
    'Pacific/Chatham',
    'America/Santiago',
    'Asia/Kathmandu',
  );
  const hours = fc.tuple(fc.nat(9), fc.integer({ min: 10, max: 24 }));
  fc.assert(
    fc.property(
      zones,
      hours,
      fc.integer({ min: -400, max: 400 }).map((n) => 5 * n),
      check,
    ),
    { seed: 7, numRuns: 25 },
  );
});

test.each([
  [[PEAK], 'tariff.bands leave mon 00:00 in no band'],
  [[{ ...PEAK, to: '07:00' }, REST], 'tariff.bands[0].to must differ'],
  [[PEAK, { ...REST, name: 'peak' }], 'tariff.bands[1].pricePerKwh differs'],
])('a tariff that cannot be followed is refused (%#)', (bands, message) => {
  expect(() => schedule({ bands })).toThrow(message);
});
