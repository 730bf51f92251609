// Meters that expose no trim, and can only be moved by whole seconds.
import { installedLoop } from '../support/clock-log.js';

const NO_TRIM = {
  meters: 10,
  rtc: { part: 'none', mode: 'fixed', maxShiftMs: 9000, shiftStepMs: 1000, resolutionMs: 1000 },
  crystal: { peakPpm: 15 },
  profile: { policy: {} },
  link: { contactEveryDays: 1 },
};
const BLIND = { telemetry: { tempEveryMinutes: Infinity } };

const profileOf = (loop) => loop.fleet.profiles.get('meter');
const updatesOf = (loop) => loop.records.flatMap(({ updates }) => updates);
const shifted = (loop) => loop.meters.filter(({ updatesApplied }) => updatesApplied > 0).length;

/** Has each meter do something else with the shifts that it gets. */
function spoilShifts(loop, ratio) {
  for (const meter of loop.meters) {
    const deliver = meter.deliver.bind(meter);
    meter.deliver = (update) => deliver({ ...update, shiftMs: ratio * (update.shiftMs ?? 0) });
  }
}

describe.each([
  ['with', {}],
  ['without', BLIND],
])('%s temperatures', (_, telemetry) => {
  test.each([1, 2])('whole-second shifts pass staging and hold every clock, with seed %i', (seed) => {
    const loop = installedLoop(NO_TRIM, telemetry, { seed });
    loop.run(12);
    expect(profileOf(loop).alerts).toEqual([]);
    loop.run(20, () =>
      expect(Math.max(...loop.meters.map(({ offsetMs }) => Math.abs(offsetMs)))).toBeLessThan(10_000),
    );
    for (const { config, shiftMs } of updatesOf(loop)) {
      expect(config).toEqual({ rtc: { part: 'none', mode: 'fixed', writes: [] } });
      expect([Math.abs(shiftMs % 1000), Math.abs(shiftMs) <= 9000, shiftMs !== 0]).toEqual([0, true, true]);
    }
    const types = new Set(loop.alertTypes());
    expect([types.has('clock-drift'), types.has('trim-saturated'), types.has('shift-ineffective')]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test.each([
    ['reversed', -1],
    ['dropped', 0],
  ])('shifts that are %s stay on the canaries', (_, ratio) => {
    const loop = installedLoop(NO_TRIM, telemetry);
    spoilShifts(loop, ratio);
    loop.run(30);
    expect([profileOf(loop).rollout.state, shifted(loop) <= 2]).toEqual(['stopped', true]);
    expect(loop.alerts.find(({ type }) => type === 'shift-ineffective').message).toContain(
      'No more are sent',
    );
  });
});

test('with no shifts allowed there is no update, and still a rate and alerts', () => {
  const loop = installedLoop(NO_TRIM, BLIND, {
    meters: 4,
    rtc: { maxShiftMs: 0 },
    crystal: { peakPpm: 30, peakSpreadPpm: 3 },
  });
  loop.run(20);
  expect(updatesOf(loop)).toEqual([]);
  loop.records.forEach(({ state, alerts }, i) => {
    expect(Math.abs(state.summary.rateSPerDay - loop.meters[i].driftMs / 20_000)).toBeLessThan(0.4);
    expect(alerts.map(({ type }) => type)).toEqual(['clock-offset', 'clock-drift']);
  });
});

test.each([
  [undefined, true],
  [900, false],
])(
  'with a billing interval of %s s, that a shift crosses the end of a quarter hour is %s',
  (billingIntervalS, crosses) => {
    const loop = installedLoop(NO_TRIM, {
      meters: 6,
      rtc: { billingIntervalS },
      profile: { policy: { canaryPct: 0 } },
    });
    const crossings = [];
    for (const meter of loop.meters) {
      const deliver = meter.deliver.bind(meter);
      meter.deliver = (update) => {
        const { offsetMs } = meter;
        const ack = deliver(update);
        const intervalOf = (ms) => Math.floor((ack.atMs + ms) / 900_000);
        crossings.push(intervalOf(offsetMs) !== intervalOf(meter.offsetMs));
        return ack;
      };
    }
    loop.run(20);
    expect([crossings.length > 10, crossings.includes(true)]).toEqual([true, crosses]);
  },
);
