import { DAY_MS, HOUR_MS } from '#calibration';
import { recordFor, START_MS, steadyLog, typesOf } from '../../../../test/support/clock-log.js';
import { sectionCorrection } from '#devices';
import { assessClock } from './assess.js';

const shifting = { mode: 'fixed', maxShiftMs: 5000 };
const recordOf = (log, rtc = shifting) =>
  recordFor({ rtc })
    .receive(steadyLog({ days: 6, errorPpm: 0, ...log }))
    .absorb();
const assessWith = (record, more) =>
  assessClock({ ...record, fleet: undefined, mayShift: true, openAlerts: [], ...more });

test('a factory measurement alone gives a first update that slows a fast crystal', () => {
  const { action, plan } = recordFor({ factory: { errorPpm: 20.3, tempC: 25 } }).assess();
  expect(action).toBe('send');
  expect(sectionCorrection(plan.rtc)(25)).toBeCloseTo(-20.345, 2);
  expect(sectionCorrection(plan.rtc)(-20)).toBeGreaterThan(40);
  // Less two sigmas of the factory's measurement.
  expect(plan.effectPpm).toBeCloseTo(20.3 - 1.8, 0);
});

test('nothing is sent to a clock that is right, or on a hint', () => {
  expect(recordOf({ errorPpm: 0.3 }).assess().action).toBe('keep');
  expect(
    recordOf({ days: 1, errorPpm: 1000 / 86.4 / 4 }, { ...shifting, resolutionMs: 1000 }).assess().action,
  ).toBe('keep');
});

test('a first fixed trim corrects the rate alone, and steers only where the rate is right', () => {
  const planFor = (log) => recordOf(log, { mode: 'fixed' }).assess().plan;
  expect(planFor({ errorPpm: 20.3 }).rtc.correctionPpm).toBeCloseTo(-20.345, 2);
  expect(planFor({ offsetMs: 8000 })).toMatchObject({
    rtc: { correctionPpm: expect.closeTo(-5.09, 1) },
    reason: expect.stringContaining('ppm to steer'),
  });
  expect(planFor({ offsetMs: 600_000 }).rtc.writes).toEqual([]);
});

test('a table that is on its way gives way only to a clearly better one', () => {
  const tableFor = (errorPpm) => recordOf({ errorPpm }, { mode: 'table' });
  const actionFor = (offeredPpm, isPulled) =>
    assessWith(tableFor(25), {
      offered: { rtc: tableFor(offeredPpm).assess().plan.rtc, shiftMs: 0, isPulled },
    }).action;
  expect([actionFor(23.5, false), actionFor(23.5, true), actionFor(18, true)]).toEqual([
    'send',
    'keep',
    'send',
  ]);
});

test('an offset that is the fault of the reference is neither steered nor reported', () => {
  const record = recordOf({ offsetMs: 18_000 }, { mode: 'fixed' });
  expect(assessWith(record, { reference: { foreignMs: 18_000 } })).toMatchObject({
    action: 'keep',
    findings: [],
  });
});

test('a sweep on the production line is not taken for the climate', () => {
  const sweep = [-40, -20, 0, 25, 45, 65, 85].map((tempC, i) => ({
    atMs: START_MS + i * 1_200_000,
    tempC,
    errorPpm: 20.3 - 0.04 * (tempC - 25) ** 2,
  }));
  expect(recordFor({ rtc: shifting }).receive(sweep).absorb().assess().plan.rtc.correctionPpm).toBeCloseTo(
    -20.3,
    0,
  );
  expect(typesOf(recordFor().receive(sweep).absorb().assess().findings)).not.toContain('trim-saturated');
});

test('a part that compensates temperature itself gets a flat table', () => {
  const { plan } = recordFor({ rtc: { part: 'ds3231' }, factory: { errorPpm: 2, tempC: 25 } }).assess();
  expect(new Set(plan.rtc.table.values).size).toBe(1);
});

describe('a shift', () => {
  test.each([
    [3000, -3000],
    [-12_000, 5000],
    [40, 0],
    [900_000, 0],
  ])('for an offset of %i ms is %i ms', (offsetMs, shiftMs) => {
    expect(recordOf({ offsetMs }).assess().plan.shiftMs).toBeCloseTo(shiftMs, -1);
  });

  test('is all that the reason speaks of where the trim stays', () => {
    expect(recordOf({ offsetMs: 2500 }).assess().plan.reason).toBe('Moves the clock back by 2.5 s.');
  });

  test('waits for a second reading', () => {
    const record = recordOf({})
      .receive([{ atMs: START_MS + 7 * DAY_MS, tempC: 25, offsetMs: 4000 }])
      .absorb();
    expect(record.assess().action).toBe('keep');
    record.receive([{ atMs: START_MS + 8 * DAY_MS, tempC: 25, offsetMs: 4000 }]).absorb();
    expect(record.assess()).toMatchObject({ action: 'send', plan: { shiftMs: expect.closeTo(-4000, -2) } });
  });

  test('that was applied after the last sample is not made again', () => {
    const record = recordOf({ offsetMs: 3000 });
    const atMs = START_MS + 6 * DAY_MS;
    record.events.push({
      ...record.assess().plan,
      version: 1,
      applied: true,
      earliestMs: atMs,
      latestMs: atMs,
    });
    expect(record.assess()).toMatchObject({ action: 'keep', summary: { offsetMs: expect.closeTo(0, -1) } });
  });

  test('on offer is kept while it is right, and withdrawn once the reference is suspect', () => {
    const record = recordOf({ offsetMs: 3000 });
    const offered = { rtc: record.assess().plan.rtc, shiftMs: -2900 };
    expect(assessWith(record, { offered }).action).toBe('keep');
    expect(assessWith(record, { offered: { ...offered, shiftMs: 2000 } }).action).toBe('send');
    expect(assessWith(record, { offered, reference: { unclear: true } }).action).toBe('withdraw');
  });
});

test.each([
  ['clock-time-zone', HOUR_MS + 4000],
  ['clock-time-zone', -5.5 * HOUR_MS],
  ['clock-gps-rollover', -1024 * 7 * DAY_MS],
])('%s is named at %i ms, and neither shifted nor steered', (type, offsetMs) => {
  for (const maxShiftMs of [0, 1e13]) {
    const { findings, plan } = recordOf({ offsetMs, errorPpm: 3.05 }, { mode: 'fixed', maxShiftMs }).assess();
    expect(typesOf(findings)).toEqual([type]);
    expect(plan).toMatchObject({ shiftMs: 0, rtc: { correctionPpm: expect.closeTo(-3.05, 1) } });
  }
});

test.each([
  [18_000, 20],
  [18_000, -20],
  [-18_000, 20],
])(
  'of a clock that started at %i ms and drifts by %i ppm, only the drift is shifted',
  (offsetMs, errorPpm) => {
    const { findings, plan } = recordOf(
      { offsetMs, errorPpm },
      { mode: 'fixed', maxShiftMs: 60_000 },
    ).assess();
    expect(typesOf(findings)).toContain('clock-gps-time');
    expect(plan.shiftMs).toBeCloseTo(-6 * 86.4 * errorPpm, -2);
  },
);

test('a clock that drifted to 18 s is not taken for GPS time', () => {
  const { findings, plan } = recordOf({ errorPpm: 18_000 / 6 / 86.4 }).assess();
  expect(typesOf(findings)).toEqual(['clock-offset', 'clock-drift']);
  expect(plan.shiftMs).toBe(-5000);
});

test('a fixed trim is chosen for the colder weeks to come', () => {
  const samples = steadyLog({ days: 30, errorPpm: 0 }).map(({ atMs }, hour) => {
    const tempC = 10 - hour / 96;
    return { atMs, tempC, ...(hour % 24 === 0 && { errorPpm: -0.034 * (tempC - 25) ** 2 }) };
  });
  const { plan } = recordFor({ rtc: shifting }).receive(samples).absorb().assess();
  expect(plan.rtc.correctionPpm).toBeGreaterThan(samples.at(-1).errorPpm * -1 + 1);
});
