import { DAY_MS, HOUR_MS } from '#calibration';
import {
  recordFor,
  simulatedLog,
  START_MS,
  steadyLog,
  worstMissPpm,
} from '../../../../test/support/clock-log.js';

const dayOf = ({ atMs }) => (atMs - START_MS) / DAY_MS;
const moveOffsets = (byMs) => (samples) =>
  samples.map((sample) =>
    sample.offsetMs === undefined ? sample : { ...sample, offsetMs: sample.offsetMs + byMs(dayOf(sample)) },
  );
const step = (day, stepMs) => moveOffsets((at) => (at >= day ? stepMs : 0));
const lateReplies = (days, lateMs) => moveOffsets((at) => (days.includes(at) ? -lateMs : 0));
const edit = (when, fields) => (samples) =>
  samples.map((sample, i) => (when(dayOf(sample), i) ? { ...sample, ...fields } : sample));
const drop = (when) => (samples) => samples.filter((sample, i) => !when(dayOf(sample), i));

const FAULTS = {
  'a step of 0.3 s': step(30, 300),
  'a step of 2 s in the second reading': step(1, 2000),
  'a step in the third reading': step(2, -900),
  'a step of twenty years': step(25, -20 * 365 * DAY_MS),
  'a step every week': moveOffsets((day) => 1500 * Math.floor(day / 7)),
  'an hour that comes and goes': moveOffsets((day) => (day >= 10 && day < 40 ? HOUR_MS : 0)),
  'a first reading of 1970': lateReplies([0], START_MS),
  'a late second reply': lateReplies([1], 3000),
  'three late replies in a row': lateReplies([20, 21, 22], 4000),
  'the first two replies late': moveOffsets((day) => [-6000, -2500][day] ?? 0),
  'a late last reply': lateReplies([60], 5000),
  'an announced step': (samples) => edit((day) => day === 30, { stepMs: 7000 })(step(30, 7000)(samples)),
  'a step announced but not made': edit((day) => day === 30, { stepMs: 7000 }),
  'an announced reset': (samples) =>
    edit((day) => day === 29.5, { clockReset: true })(step(30, 250)(samples)),
  'glitches to -20 C': edit((_, i) => i % 37 === 5, { tempC: -20 }),
  'glitches in pairs': edit((_, i) => i % 101 > 98, { tempC: 85 }),
  'a sensor stuck for half a day': edit((day) => day > 33.2 && day < 33.7, { tempC: -40 }),
  'a sensor silent for a week': edit((day) => day > 20 && day < 27, { tempC: undefined }),
  'a hole of three weeks': drop((day) => day > 15 && day < 36),
  'every third sample lost': drop((_, i) => i % 3 === 1),
};

describe.each([1, 2])('one fault in 60 days of meter %i', (seed) => {
  const { meter, samples } = simulatedLog(60, { seed });
  const clean = recordFor().receive(samples).absorb().calibration();

  test('without it, the curve is found', () => {
    expect(clean.method).toBe('device-curve');
    expect(worstMissPpm(clean, (tempC) => meter.errorPpmAtReading(tempC))).toBeLessThan(1);
    expect(clean.steps).toEqual([]);
  });

  test.each(Object.entries(FAULTS))('%s does not bend the curve', (_, fault) => {
    const { curve } = recordFor().receive(fault(samples)).absorb().calibration();
    for (const [i, { tempC, errorPpm }] of curve.entries())
      if (tempC >= 10 && tempC <= 25) expect(Math.abs(errorPpm - clean.curve[i].errorPpm)).toBeLessThan(0.4);
  });
});

const at25 = (record) => record.calibration().curve.find(({ tempC }) => tempC === 25);

test('a fault among the first readings is overturned by the next two', () => {
  const samples = lateReplies([1], 3000)(steadyLog({ days: 3, errorPpm: 12 }));
  const record = recordFor().receive(samples.slice(0, 25)).absorb();
  expect(at25(record).sigmaPpm).toBeGreaterThan(2);
  expect(at25(record.receive(samples).absorb()).errorPpm).toBeCloseTo(12, 0);
});

test('a step is reported once a second reading bears it out', () => {
  const samples = step(9, 4000)(steadyLog({ days: 10, errorPpm: 12 }));
  const record = recordFor().receive(samples.slice(0, -1)).absorb();
  expect(record.assess().moves.found).toEqual([]);
  expect(record.receive(samples).absorb().assess().moves.found).toEqual([
    {
      fromMs: START_MS + 8 * DAY_MS,
      toMs: START_MS + 9 * DAY_MS,
      stepMs: expect.closeTo(4000, -2),
    },
  ]);
});

test.each([8, -70, 300])('a crystal that jumps by %i ppm is followed', (jumpPpm) => {
  const samples = moveOffsets((day) => Math.max(0, day - 50) * 86.4 * jumpPpm)(
    steadyLog({ days: 56, errorPpm: 12 }),
  );
  expect(at25(recordFor().receive(samples).absorb()).errorPpm).toBeCloseTo(12 + jumpPpm, 0);
});

test('a new board, with another offset and another crystal, is followed', () => {
  const everySixHours = Array.from({ length: 48 }, (_, i) => ({
    atMs: START_MS + i * 6 * HOUR_MS,
    tempC: 25,
    offsetMs: i < 16 ? i * 21.6 * 20 : 90_000 - i * 21.6 * 50,
  }));
  expect(at25(recordFor().receive(everySixHours).absorb()).errorPpm).toBeCloseTo(-50, 0);
});

test.each([180, -2500])('a crystal %i ppm off is learned all the same', (errorPpm) => {
  expect(
    at25(
      recordFor()
        .receive(steadyLog({ days: 6, errorPpm }))
        .absorb(),
    ).errorPpm,
  ).toBeCloseTo(errorPpm, 0);
});

test('a wrong factory measurement gives way to the readings', () => {
  const record = recordFor({ factory: { errorPpm: -15, tempC: 25 } });
  expect(at25(record.receive(steadyLog({ days: 4, errorPpm: 15 })).absorb()).errorPpm).toBeCloseTo(15, 0);
});
