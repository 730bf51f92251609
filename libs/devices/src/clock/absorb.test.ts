import { DAY_MS, HOUR_MS } from '#calibration';
import { HARD_WORLD, ROUGH_FIELD } from '#simulator';
import fc from 'fast-check';
import {
  installedLoop,
  recordFor,
  simulatedLog,
  START_MS,
  worstMissPpm,
} from '../../../../test/support/clock-log.js';
import { absorbClock, clockResumeMs } from './absorb.js';
import { clockCalibrationSchema } from './calibration.js';

const curveOf =
  ({ curve }) =>
  (wantedC) =>
    curve.find(({ tempC }) => tempC === wantedC).errorPpm;

describe.each([
  ['a rough field', 130, ROUGH_FIELD],
  ['hourly offsets', 20, { telemetry: { offsetEveryHours: 1, glitchPct: 2 } }],
  ['weekly offsets', 70, { telemetry: { offsetEveryHours: 168 } }],
])('with %s', (_, days, field) => {
  test('any order and batching of the samples gives the same curve', () => {
    const loop = installedLoop(HARD_WORLD, field, { meters: 1 });
    loop.run(days);
    const [{ samples, events }] = loop.records;
    const fresh = () => Object.assign(recordFor({ rtc: field.rtc }), { events });
    const atOnce = fresh().receive(samples).absorb().calibration();
    expect(events.length).toBeGreaterThan(0);

    const batch = fc.record({
      end: fc.nat(samples.length),
      delay: fc.oneof(fc.nat(100), fc.nat(samples.length)),
    });
    fc.assert(
      fc.property(fc.array(batch, { minLength: 3, maxLength: 8 }), (batches) => {
        const record = fresh();
        const cut = [...batches, { end: samples.length, delay: 0 }]
          .sort((a, b) => a.end - b.end)
          .map(({ end, delay }, i, all) => ({
            due: end + delay,
            part: samples.slice(all[i - 1]?.end ?? 0, end),
          }));
        for (const { part } of cut.sort((a, b) => a.due - b.due)) record.receive(part).absorb();
        expect(worstMissPpm(record.calibration(), curveOf(atOnce))).toBeLessThan(0.005);
      }),
      { seed: 4, numRuns: 6 },
    );
  });
});

test.each([
  ['daily offsets', {}],
  ['no offsets', { offsetEveryHours: Infinity }],
  ['offsets every 15 minutes', { offsetEveryHours: 0.25, tempEveryMinutes: 15 }],
])('with %s, memory is bounded and new data needs only the last day or so again', (_, telemetry) => {
  const { samples } = simulatedLog(telemetry.tempEveryMinutes ? 30 : 400, { telemetry });
  const { memory } = recordFor().receive(samples).absorb();
  const lastMs = samples.at(-1).atMs;
  expect(memory.length).toBeLessThan(8500);
  expect(lastMs - clockResumeMs(memory, lastMs + 1)).toBeLessThanOrEqual(1.5 * DAY_MS);
  expect(clockResumeMs(memory, Infinity)).toBe(Infinity);
  expect(clockResumeMs(memory, samples[0].atMs)).toBe(-Infinity);
});

test.each([
  ['daily', 400, 24],
  ['hourly', 120, 1],
])(
  'with %s offsets, a sample a month late costs two more months at most, and is not lost',
  (_, days, offsetEveryHours) => {
    const { samples } = simulatedLog(days, { telemetry: { offsetEveryHours } });
    const lastMs = samples.at(-1).atMs;
    const isLate = ({ atMs }) => Math.abs(atMs - (lastMs - 28 * DAY_MS)) < 2 * DAY_MS;
    const record = recordFor()
      .receive(samples.filter((sample) => !isLate(sample)))
      .absorb();

    record.receive(samples.filter(isLate));
    expect(record.changedFromMs - clockResumeMs(record.memory, record.changedFromMs)).toBeLessThan(
      60 * DAY_MS,
    );
    const atOnce = recordFor().receive(samples).absorb().calibration();
    expect(worstMissPpm(record.absorb().calibration(), curveOf(atOnce))).toBeLessThan(0.005);
  },
);

test('a replay after retention gets to its end, even in pages shorter than the window', () => {
  const { samples } = simulatedLog(150);
  const record = recordFor().receive(samples).absorb();
  const before = record.calibration();
  let [changedFromMs, pages] = [-Infinity, 0];
  for (; changedFromMs < samples.at(-1).atMs && pages < 50; pages++) {
    const resumeMs = clockResumeMs(record.memory, changedFromMs, START_MS + DAY_MS);
    const page = samples.filter(({ atMs }) => atMs >= resumeMs).slice(0, 200);
    record.memory = absorbClock({ ...record, resumeMs, samples: page }).memory;
    changedFromMs = page.at(-1).atMs;
  }
  expect(pages).toBeLessThan(20);
  expect(worstMissPpm(record.calibration(), curveOf(before))).toBeLessThan(0.005);
});

test('a history of one sample a second can be read in pages', () => {
  const samples = Array.from({ length: 30_000 }, (_, s) => ({
    atMs: START_MS + 1000 * s,
    tempC: 25,
    offsetMs: s * 0.02,
  }));
  const record = recordFor();
  let [changedFromMs, pages] = [-Infinity, 0];
  for (; changedFromMs < samples.at(-1).atMs && pages < 10; pages++) {
    const resumeMs = clockResumeMs(record.memory, changedFromMs);
    const page = samples.filter(({ atMs }) => atMs >= resumeMs).slice(0, 10_000);
    record.memory = absorbClock({ ...record, resumeMs, samples: page }).memory;
    changedFromMs = page.at(-1).atMs;
  }
  expect(pages).toBe(4);
  expect(curveOf(record.calibration())(25)).toBeCloseTo(20, 0);
});

test.each([0.5, 10, 50, 79.5, 100])(
  'samples pruned up to day %d are never asked for, and nothing is forgotten',
  (day) => {
    const { samples } = simulatedLog(80);
    const record = recordFor().receive(samples).absorb();
    const before = record.calibration();
    const prunedBeforeMs = START_MS + day * DAY_MS;

    const resumeMs = clockResumeMs(record.memory, -Infinity, prunedBeforeMs);
    expect(resumeMs).toBeGreaterThanOrEqual(prunedBeforeMs);
    record.memory = absorbClock({
      ...record,
      resumeMs,
      samples: samples.filter(({ atMs }) => atMs >= resumeMs),
    }).memory;
    expect(worstMissPpm(record.calibration(), curveOf(before))).toBeLessThan(0.01);
  },
);

test('no log, however wild, breaks the estimate or the limit on shifts', () => {
  const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const number = (size) => fc.double({ min: -size, max: size, noNaN: true });
  const row = fc.record({
    afterMs: fc.oneof(
      fc.integer({ min: 1, max: HOUR_MS }),
      fc.constant(DAY_MS),
      fc.integer({ min: 1, max: 200 * DAY_MS }),
    ),
    tempC: sometimes(fc.integer({ min: -100, max: 200 })),
    offsetMs: sometimes(fc.oneof(number(3000), fc.integer(), number(2e12))),
    errorPpm: sometimes(sometimes(fc.integer({ min: -10_000, max: 10_000 }))),
    stepMs: sometimes(sometimes(number(1e12))),
    clockReset: sometimes(sometimes(fc.boolean())),
  });
  const settings = fc.record({
    mode: fc.constantFrom('fixed', 'table'),
    resolutionMs: fc.constantFrom(0.001, 1, 1000, 60_000),
    maxShiftMs: fc.constantFrom(0, 5000),
  });
  fc.assert(
    fc.property(fc.array(row, { maxLength: 80, size: 'max' }), settings, (rows, rtc) => {
      let atMs = START_MS;
      const record = recordFor({ rtc }).receive(
        rows.map(({ afterMs, ...fields }) => ({ atMs: (atMs += afterMs), ...fields })),
      );
      clockCalibrationSchema.parse(record.absorb().calibration());
      const { summary, plan } = record.assess();
      for (const figure of Object.values(summary)) expect(figure).not.toBeNaN();
      expect(Math.abs(plan?.shiftMs ?? 0)).toBeLessThanOrEqual(rtc.maxShiftMs);
      expect((plan?.rtc.table?.values ?? []).every(Number.isInteger)).toBe(true);
    }),
    { seed: 7, numRuns: 60 },
  );
});
