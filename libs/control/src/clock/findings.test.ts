import { DAY_MS } from '#calibration';
import { recordFor, START_MS, steadyLog, typesOf } from '../../../../test/support/clock-log.js';

const findingsFor = (log, options) =>
  typesOf(
    recordFor(options)
      .receive(steadyLog({ days: 6, ...log }))
      .absorb()
      .assess().findings,
  );

test.each([
  [{ errorPpm: 1 }, []],
  [{ errorPpm: 0, offsetMs: -11_000 }, ['clock-offset']],
  [{ errorPpm: 3, offsetMs: 5000 }, ['clock-offset-forecast']],
  [{ errorPpm: -8, offsetMs: 14_000 }, ['clock-drift']],
  [{ errorPpm: 200 }, ['clock-offset', 'clock-drift', 'crystal-outlier', 'trim-saturated']],
])('%j gives %j', (log, types) => {
  expect(findingsFor(log, { policy: { maxOffsetS: 10.5 } })).toEqual(types);
});

test('one outlier opens nothing', () => {
  const record = recordFor().receive(steadyLog({ days: 6, errorPpm: 0 }));
  record.receive([{ atMs: START_MS + 7 * DAY_MS, tempC: 25, offsetMs: 90_000 }]).absorb();
  expect(record.assess().findings).toEqual([]);
});

test('a clock that has stopped is reported, though no two of its readings agree', () => {
  const record = recordFor().receive(steadyLog({ days: 9, errorPpm: -1e6 }));
  expect(record.absorb().assess().findings).toContainEqual({
    type: 'clock-offset',
    message: 'The clock is 9.0 days behind; the limit is 10 s. It has stopped.',
  });
});

test('an offset that hovers at the limit opens its alert once, and clears it well inside', () => {
  const record = recordFor();
  const offsetsS = [9, 9, 9, 11, 11, 11, 9.5, 9.5, 9.5, 10.6, 10.6, 9, 9, 9, 2, 2, 2];
  const open = offsetsS.map((offsetS, day) => {
    record.receive([{ atMs: START_MS + day * DAY_MS, tempC: 25, offsetMs: 1000 * offsetS }]).absorb();
    return typesOf(record.assess().findings).includes('clock-offset');
  });
  expect(open.filter((isOpen, day) => isOpen !== (open[day - 1] ?? false))).toEqual([true, false]);
});

test.each(['fixed', 'table'])(
  'a %s trim is saturated only where the device needs more than it gives',
  (mode) => {
    const at = (tempC) => findingsFor({ tempC, errorPpm: -0.034 * (tempC - 25) ** 2 }, { rtc: { mode } });
    expect(at(-30)).not.toContain('trim-saturated');
    expect(at(-39)).toContain('trim-saturated');
  },
);

test('ageing that will break the rate limit is forecast', () => {
  const samples = steadyLog({ days: 200, errorPpm: 0 })
    .filter(({ offsetMs }) => offsetMs !== undefined)
    .map(({ atMs, tempC }, day) => ({ atMs, tempC, errorPpm: (day * 5.6) / 200 }));
  expect(typesOf(recordFor().receive(samples).absorb().assess().findings)).toContain('clock-drift-forecast');
});
