import { recordFor, steadyLog, typesOf } from '../../../../test/support/clock-log.js';

const at25 = (record) => record.calibration().curve.find(({ tempC }) => tempC === 25).errorPpm;
const withOffsets = (fieldsOn) =>
  steadyLog({ days: 12, errorPpm: 0 }).map((sample, hour) =>
    hour % 24 ? sample : { ...sample, ...fieldsOn(hour / 24) },
  );

test.each([
  ['resyncs that are announced', (day) => ({ offsetMs: 864, ...(day > 0 && { stepMs: -864 }) }), 10],
  ['an offset that stays', () => ({ offsetMs: 864 }), 0],
  ['a clock that is set once', (day) => ({ offsetMs: day < 4 ? 30_000 : 0 }), 0],
])('%s: no habit of resyncs is seen', (_, fieldsOn, errorPpm) => {
  const record = recordFor().receive(withOffsets(fieldsOn)).absorb();
  expect(typesOf(record.assess().findings)).not.toContain('clock-resynced');
  expect(at25(record)).toBeCloseTo(errorPpm, 1);
});
