import { DAY_MS, HOUR_MS } from '#calibration';
import { fixedSection } from '#devices';
import { recordFor, START_MS, steadyLog } from '../../../../test/support/clock-log.js';

const MS_PER_DAY = 1728;
const dayOf = (atMs) => (atMs - START_MS) / DAY_MS;

/** A clock that is read daily, and has `offsetMs` on its last day. */
const logTo = (offsetMs, errorPpm = 20, days = 5) =>
  steadyLog({ days, errorPpm, offsetMs: offsetMs - 86.4 * errorPpm * days });
const readings = (log) => log.filter((sample) => 'offsetMs' in sample);
const blind = (log) => readings(log).map(({ atMs, offsetMs }) => ({ atMs, offsetMs }));
const inSeconds = (log) =>
  log.map((sample) =>
    'offsetMs' in sample ? { ...sample, offsetMs: 1000 * Math.round(sample.offsetMs / 1000) } : sample,
  );
const daily = (offsetsMs) =>
  offsetsMs.map((offsetMs, day) => ({ atMs: START_MS + day * DAY_MS, tempC: 25, offsetMs }));

function dueFor(log, { events = [], reference, ...settings } = {}) {
  const record = Object.assign(recordFor(settings), { events, reference });
  const { due } = record.receive(log).absorb().assess().summary;
  return due && { ...due, outsideDay: dayOf(due.outsideAtMs), setByDay: dayOf(due.setByMs) };
}

test.each([
  ['fast and ahead', logTo(5000), 5000],
  ['slow and behind', logTo(-5000, -20), 5000],
  ['heading back through zero', logTo(-1000), 11_000],
  ['with no temperatures', blind(logTo(5000)), 5000],
])('a clock of 20 ppm leaves when it has used up its room: %s', (_, log, roomMs) => {
  const { outsideDay, setByDay, cause } = dueFor(log);
  expect(outsideDay).toBeCloseTo(5 + roomMs / MS_PER_DAY, 1);
  expect(setByDay).toBeLessThan(outsideDay);
  expect(setByDay - 5).toBeGreaterThan(0.6 * (outsideDay - 5));
  expect(cause).toBeUndefined();
});

test('whole seconds and unseen weather bring `setBy` forward, and leave the expected time', () => {
  const exact = dueFor(logTo(5000));
  const coarse = dueFor(inSeconds(blind(logTo(5000))), { rtc: { resolutionMs: 1000 } });
  expect(Math.abs(coarse.outsideDay - exact.outsideDay)).toBeLessThan(0.4);
  expect(coarse.setByDay).toBeLessThan(exact.setByDay - 0.3);
});

test('a clock with no temperatures keeps 1.5 s in hand for a cold snap, however steady it has been', () => {
  const { outsideDay, setByDay } = dueFor(blind(logTo(5000, 20, 30)));
  expect((outsideDay - setByDay) * MS_PER_DAY).toBeGreaterThan(1500);
  expect((outsideDay - setByDay) * MS_PER_DAY).toBeLessThan(2000);
});

test("the limit is the policy's", () => {
  expect(dueFor(logTo(5000), { policy: { maxOffsetS: 20 } }).outsideDay).toBeCloseTo(
    5 + 15_000 / MS_PER_DAY,
    1,
  );
});

test.each([
  ['between two readings', logTo(13_000), 5 - 3000 / MS_PER_DAY],
  ['before the readings that the filter keeps', logTo(150_000, 20, 90), 90 - 140_000 / MS_PER_DAY],
  ['no earlier than its first sample', logTo(60_000), 0],
  ['though it is heading back', logTo(-12_000), 0],
])('a clock that is outside has the time at which it left: %s', (_, log, leftDay) => {
  const { outsideDay, setByDay } = dueFor(log);
  expect(Math.abs(outsideDay - leftDay)).toBeLessThan(0.2);
  expect(setByDay).toBe(outsideDay);
});

test('one reading gives no rate, so it gives a time only if it is outside', () => {
  expect(dueFor(daily([-95_000]))).toMatchObject({
    offsetMs: expect.closeTo(-95_000),
    outsideDay: 0,
    cause: 'unknown',
  });
  expect(dueFor(daily([9000]))).not.toHaveProperty('outsideAtMs');
});

describe('a clock that was 12 s ahead on day 5', () => {
  const then = (days, fields) => [
    ...logTo(12_000),
    { atMs: START_MS + (5 + days) * DAY_MS, tempC: 25, ...fields },
  ];

  test.each([
    ['a step that is announced', then(0.01, { stepMs: -12_000 })],
    ['a reset with a reading', then(0.01, { clockReset: true, offsetMs: 17 })],
    ['a setting that one reading shows', then(1, { offsetMs: MS_PER_DAY })],
  ])('starts again from zero after %s', (_, log) => {
    expect(dueFor(log).outsideDay).toBeCloseTo(5 + 10_000 / MS_PER_DAY, 1);
  });

  test('has no time between a reset and its next reading', () => {
    expect(dueFor(then(0.01, { clockReset: true }))).toBeUndefined();
  });

  test('stays outside after one reading that no setting explains', () => {
    expect(dueFor(then(1, { offsetMs: 7000 })).outsideDay).toBeLessThan(5);
  });

  test('goes by a shift and a trim that came after its newest sample', () => {
    const atMs = START_MS + 5 * DAY_MS + 1;
    const rtc = fixedSection(recordFor().device.rtc, -10.17);
    const events = [{ version: 1, applied: true, earliestMs: atMs, latestMs: atMs, rtc, shiftMs: -5000 }];
    expect(dueFor(logTo(12_000), { events }).outsideDay).toBeCloseTo(5 + 3000 / (86.4 * 9.83), 1);
  });
});

describe('under a head-end', () => {
  const over = (overS) => ({ rtc: { sync: { when: 'after-reading', overS } } });
  const midday = { rtc: { sync: { when: 'daily', atUtc: '12:00' } } };

  test('a clock that it sets in time is kept for as long as it is read', () => {
    const due = dueFor(daily([0, 1728, 3456, 1728, 3456]), over(2));
    expect(due.offsetMs).toBe(0);
    expect(due.outsideDay).toBeCloseTo(4 + 10_000 / MS_PER_DAY, 1);
    expect(due.keptUntilMs).toBeGreaterThan(START_MS + 6 * DAY_MS);
  });

  test.each([
    ['sets too late', 30, [0, 1728, 3456, 5184]],
    ['has missed its settings', 2, [0, 1728, 3456, 5184, 6912]],
  ])('a clock is not kept if the head-end %s', (_, overS, offsetsMs) => {
    const due = dueFor(daily(offsetsMs), over(overS));
    expect(due.outsideDay).toBeCloseTo(10_000 / MS_PER_DAY, 1);
    expect(due.keptUntilMs).toBeUndefined();
  });

  test('a daily setting keeps a clock, unless a day is enough for it to leave', () => {
    const log = daily(Array(6).fill(864));
    expect(dueFor(log, midday)).not.toHaveProperty('outsideAtMs');
    expect(dueFor(log, { ...midday, policy: { maxOffsetS: 1.296 } }).outsideDay).toBeCloseTo(5.25, 1);
  });
});

test('a mains clock has no forecast, and has a time only once it is outside', () => {
  const mains = { rtc: { timeBase: 'mains' }, factory: { errorPpm: 20, tempC: 25 } };
  expect(dueFor(logTo(5000), mains)).not.toHaveProperty('outsideAtMs');
  expect(dueFor(logTo(13_000), mains)).toMatchObject({ cause: 'mains', outsideDay: expect.closeTo(3.26, 1) });
});

test('a stopped clock left when it stopped', () => {
  const log = daily([0, 100, 200, 200 - DAY_MS, 200 - 2 * DAY_MS]);
  expect(dueFor(log)).toMatchObject({ cause: 'stopped', outsideDay: 2 });
});

test("a time zone's offset is named, since a setting may not mend it", () => {
  expect(dueFor(logTo(HOUR_MS))).toMatchObject({ cause: 'time-scale', outsideDay: 0 });
});

test("a reference's error is no part of the offset, and nothing is due while it may be one", () => {
  const due = dueFor(logTo(35_000), { reference: { foreignMs: 30_000 } });
  expect(due.offsetMs).toBeCloseTo(5000, -1);
  expect(due.outsideDay).toBeCloseTo(5 + 5000 / MS_PER_DAY, 1);
  expect(dueFor(logTo(35_000), { reference: { unclear: true } })).not.toHaveProperty('outsideAtMs');
});
