import { sectionCorrection } from '#devices';
import { HARD_WORLD, ROUGH_FIELD } from '#simulator';
import { installedLoop, worstMissPpm } from '../support/clock-log.js';

const FAST = { meters: 4, crystal: { peakPpm: 22, peakSpreadPpm: 2 }, link: { contactEveryDays: 2 } };
const verdictsOf = ({ events }) => events.map(({ verdict }) => verdict);

describe.each([
  ['table', true],
  ['table', false],
  ['fixed', true],
  ['fixed', false],
])('in %s mode, measured at the factory: %s', (mode, measuredAtFactory) => {
  const fleet = { ...FAST, measuredAtFactory, rtc: { mode } };

  test('correct firmware is verified within two contacts', () => {
    const loop = installedLoop(fleet);
    loop.run(measuredAtFactory ? 4 : 6);
    expect(loop.records.map((record) => verdictsOf(record)[0])).toEqual(Array(4).fill('verified'));
  });

  test.each(['backwards', 'ignored'])(
    '%s trims are caught before another goes out, and bend no curve',
    (trim) => {
      const loop = installedLoop(fleet, { firmware: { trim } });
      loop.run(14);
      for (const {
        events: [first, ...later],
      } of loop.records) {
        expect(first.verdict).toBe('ineffective');
        expect(new Set(later.map(({ rtc }) => Math.abs(sectionCorrection(rtc)(10))))).toEqual(new Set([0]));
      }

      loop.run(30);
      loop.records.forEach((record, index) => {
        const truth = (tempC) => loop.meters[index].errorPpmAtReading(tempC);
        expect(worstMissPpm(record.calibration(), truth)).toBeLessThan(2);
      });
    },
  );
});

test('firmware that ignores its trims is never verified, however small they are', () => {
  const loop = installedLoop(HARD_WORLD, ROUGH_FIELD, {
    meters: 12,
    firmware: { trim: 'ignored' },
    link: FAST.link,
  });
  loop.run(40);
  expect(loop.records.flatMap(verdictsOf)).not.toContain('verified');
  expect(loop.records.filter(({ held }) => held).length).toBeGreaterThan(6);
});

// These crystals are so nearly right that their clocks show the same second for weeks.
function expectNotVerified(seed) {
  const steady = {
    meters: 1,
    crystal: { peakPpm: 1, peakSpreadPpm: 2 },
    site: { indoorPct: 100 },
    link: FAST.link,
  };
  const loop = installedLoop(HARD_WORLD, ROUGH_FIELD, steady, { seed, firmware: { trim: 'ignored' } });
  loop.run(40);
  expect(loop.records[0].events.length).toBeGreaterThan(0);
  expect(verdictsOf(loop.records[0])).not.toContain('verified');
}

test.each([
  ['a run of equal readings', [7, 43]],
  ['readings that were marginalised on trust', [39, 254]],
])('ignored trims are not verified by %s', (_, seeds) => seeds.forEach(expectNotVerified));

// A known limit, whose rate docs/accuracy.md gives: this meter's ignored trim is wrongly verified.
test.failing('ignored trims are never verified on a whole-second clock that is nearly right', () =>
  expectNotVerified(19),
);

describe('with no temperatures, in autumn', () => {
  const blind = {
    meters: 12,
    start: '2025-10-01T00:00:00Z',
    telemetry: { tempEveryMinutes: Infinity },
    link: FAST.link,
  };
  const verdictsUnder = (overrides) => {
    const loop = installedLoop(HARD_WORLD, blind, overrides);
    loop.run(24);
    return loop.records.map(verdictsOf);
  };

  test('the weather is not taken for faulty firmware', () => {
    expect(verdictsUnder({ measuredAtFactory: true }).flat()).not.toContain('ineffective');
  });

  test('nor is it where the sensor is stuck from its first day', () => {
    const stuck = { meanReadingC: () => 21, readC: () => 21, report: (sample) => (sample.tempC = 21) };
    const loop = installedLoop(HARD_WORLD, blind, {
      telemetry: { tempEveryMinutes: 60 },
      sensor: { create: () => stuck },
    });
    loop.run(24);
    expect(loop.records.flatMap(verdictsOf)).not.toContain('ineffective');
  });

  test('backwards trims are still caught', () => {
    expect(
      verdictsUnder({ firmware: { trim: 'backwards' } }).filter((verdicts) =>
        verdicts.includes('ineffective'),
      ).length,
    ).toBeGreaterThan(8);
  });
});

test('correct firmware in a rough field is not held', () => {
  const loop = installedLoop(HARD_WORLD, ROUGH_FIELD, { meters: 16, link: FAST.link });
  loop.run(40);
  expect(loop.records.flatMap(verdictsOf)).not.toContain('ineffective');
  expect(loop.records.filter((record) => verdictsOf(record).includes('verified')).length).toBeGreaterThan(8);
});

test('a device that sends no offsets gets no verdict', () => {
  const loop = installedLoop(FAST, { measuredAtFactory: true, telemetry: { offsetEveryHours: Infinity } });
  loop.run(20);
  expect(loop.records.map(verdictsOf)).toEqual(Array(4).fill([undefined]));
});

// Measured at 24 C and kept at 0 C, this crystal needs so much more than expected that its trim seems lost.
test.each([
  ['correct', 'verified', 2],
  ['ignored', 'ineffective', 30],
])(
  'a suspicion of %s firmware that readings cannot settle is settled by going back',
  (trim, verdict, withinPpm) => {
    const loop = installedLoop({
      meters: 1,
      measuredAtFactory: true,
      rtc: { mode: 'fixed' },
      firmware: { trim },
      crystal: {
        peakPpm: 6,
        peakSpreadPpm: 0,
        turnoverC: trim === 'correct' ? 33 : 25,
        turnoverSpreadC: 0,
        curvatureSpreadPct: 0,
      },
      sensor: { biasSpreadC: 0 },
      site: { weather: [{ airC: [0], sunWm2: [0] }], selfHeatingC: 0, localSpreadC: 0 },
      link: FAST.link,
    });
    loop.run(24);
    const [[meter], [record]] = [loop.meters, loop.records];
    expect(record.events[1].rtc.correctionPpm).toBe(0);
    expect(record.events[0].verdict).toBe(verdict);
    expect(Math.abs(meter.crystal.errorPpm(0) + meter.correctionPpm)).toBeLessThan(withinPpm);
  },
);

test('a lost ack that is repeated with the time of the next delivery holds nobody and bends no curve', () => {
  const loop = installedLoop(FAST, {
    meters: 6,
    link: { contactEveryDays: 4, lostAckPct: 50 },
    clock: { startSpreadMs: 3000 },
    firmware: { sendsConfigVersion: false },
  });
  for (const meter of loop.meters) {
    const deliver = meter.deliver.bind(meter);
    meter.deliver = (update) => {
      const ack = deliver(update);
      return ack && { ...ack, atMs: meter.nowMs };
    };
  }
  loop.run(48);
  expect(
    loop.records.flatMap(({ events }) => events).some(({ pulledMs, earliestMs }) => earliestMs > pulledMs),
  ).toBe(true);
  loop.records.forEach((record, index) => {
    expect(record.held).toBe(false);
    expect(
      worstMissPpm(record.calibration(), (tempC) => loop.meters[index].errorPpmAtReading(tempC)),
    ).toBeLessThan(1.5);
  });
});
