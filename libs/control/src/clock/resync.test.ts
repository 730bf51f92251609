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

test.each([
  ['three days after an exact step', { stepIsExact: true }, 3, true],
  ['once the offset has passed 10 s', { stepIsExact: true }, 7, false],
  ['after one step that was not exact', {}, 3, false],
])('%s, the offset is left to others or not', (_, flag, daysLater, isLeft) => {
  const log = steadyLog({ days: 5 + daysLater, errorPpm: 20 }).map((sample, hour) => ({
    ...sample,
    ...(hour >= 120 && hour % 24 === 0 && { offsetMs: sample.offsetMs - 8000 }),
    ...(hour === 120 && { stepMs: -8000, ...flag }),
  }));
  const { plan, findings } = recordFor({ rtc: { maxShiftMs: 60_000 } })
    .receive(log)
    .absorb()
    .assess();
  const isWarned = typesOf(findings).some((type) => type.startsWith('clock-offset'));
  expect([plan.shiftMs === 0, !isWarned]).toEqual([isLeft, isLeft]);
});
