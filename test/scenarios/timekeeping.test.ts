import { CLIMATES, coast, HARD_WORLD, summarize } from '#simulator';
import { installedLoop, typesOf } from '../support/clock-log.js';

const INDOORS = { site: { indoorPct: 100 } };

test.each([0, -1])('a shift that firmware multiplies by %i is given up for steering', (factor) => {
  const loop = installedLoop(INDOORS, { meters: 1, rtc: { mode: 'fixed' }, link: { contactEveryDays: 2 } });
  const [meter] = loop.meters;
  const deliver = meter.deliver.bind(meter);
  meter.deliver = (update) => deliver({ ...update, shiftMs: factor * (update.shiftMs ?? 0) });
  meter.offsetMs = 4000;
  loop.run(24);
  const [record] = loop.records;
  expect(record.events.filter(({ shiftMs }) => shiftMs !== 0)).toHaveLength(2);
  expect(typesOf(record.findings)).toContain('shift-ineffective');
  expect(record.updates.map(({ reason }) => reason).join()).toContain('steer');
  expect(record.state.moves).toBeNull();
});

test.each([1, 5])(
  'with contact every %i days and no shifts, the trim steers an offset back without hunting',
  (contactEveryDays) => {
    const loop = installedLoop(INDOORS, {
      meters: 1,
      rtc: { mode: 'fixed', maxShiftMs: 0 },
      link: { contactEveryDays },
    });
    const [meter] = loop.meters;
    meter.offsetMs = 9000;
    const offsetsMs = [];
    loop.run(100, () => offsetsMs.push(meter.offsetMs));
    expect(Math.min(...offsetsMs)).toBeGreaterThan(-1500);
    expect(Math.max(...offsetsMs.slice(60).map(Math.abs))).toBeLessThan(1500);
    expect(meter.updatesApplied).toBeLessThanOrEqual(10);
  },
);

test('a part with coarse steps is steered in long turns', () => {
  const loop = installedLoop({
    meters: 6,
    site: { weather: [{ airC: [18], sunWm2: [0] }] },
    rtc: { part: 'pcf8523', mode: 'fixed', maxShiftMs: 0 },
    link: { contactEveryDays: 2 },
  });
  let worstMs = 0;
  loop.run(120, (day) => {
    if (day > 30) worstMs = Math.max(worstMs, ...loop.meters.map(({ offsetMs }) => Math.abs(offsetMs)));
  });
  expect(worstMs).toBeLessThan(4000);
  expect(summarize(loop.meters.map((meter) => meter.updatesApplied)).worst).toBeLessThanOrEqual(12);
});

test('a clock that creeps between two steps of a coarse table is shifted seldom', () => {
  const loop = installedLoop({
    meters: 1,
    rtc: { part: 'm41t83' },
    crystal: { peakPpm: -6, peakSpreadPpm: 0, turnoverSpreadC: 0 },
    site: { weather: [{ airC: [21], sunWm2: [0] }], localSpreadC: 0 },
  });
  const [meter] = loop.meters;
  let worstMs = 0;
  loop.run(185, (day) => day > 10 && (worstMs = Math.max(worstMs, Math.abs(meter.offsetMs))));
  expect(meter.updatesApplied).toBeLessThanOrEqual(13);
  expect(worstMs).toBeLessThan(2500);
});

test('fixed trims hold the offset from autumn into winter', () => {
  const loop = installedLoop(HARD_WORLD, {
    meters: 3,
    start: '2025-09-15T00:00:00Z',
    site: { weather: [CLIMATES.continental], indoorPct: 0 },
    rtc: { mode: 'fixed', maxShiftMs: 0 },
    link: { contactEveryDays: 1 },
  });
  let worstMs = 0;
  loop.run(100, (day) => {
    if (day > 20) worstMs = Math.max(worstMs, ...loop.meters.map(({ offsetMs }) => Math.abs(offsetMs)));
  });
  expect(worstMs).toBeLessThan(8000);
});

test.each([
  ['every ack', {}],
  ['half the acks lost', { link: { lostAckPct: 50 } }],
  [
    'a third of the acks lost and no version reported',
    { link: { lostAckPct: 33 }, firmware: { sendsConfigVersion: false } },
  ],
])('with %s, tables keep time after the link is cut, on few updates', (_, faults) => {
  const loop = installedLoop(HARD_WORLD, faults, { meters: 8, clock: { startSpreadMs: 3000 } });
  loop.run(90);
  expect(summarize(loop.meters.map(({ offsetMs }) => Math.abs(offsetMs))).worst).toBeLessThan(2500);
  expect(summarize(loop.meters.map((meter) => meter.updatesApplied)).worst).toBeLessThanOrEqual(8);
  expect(loop.records.flatMap((record) => record.calibration().steps)).toEqual([]);
  expect(summarize(loop.meters.map((meter) => coast(meter, 30).dailySPerDay)).mean).toBeLessThan(0.05);
});
