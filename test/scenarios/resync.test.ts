import { HARD_WORLD } from '#simulator';
import { installedLoop, worstMissPpm } from '../support/clock-log.js';

const FLEET = {
  meters: 4,
  crystal: { peakPpm: 25, peakSpreadPpm: 3 },
  site: { indoorPct: 0 },
  rtc: { mode: 'fixed' },
};

/** Runs the loop under a head-end that sets each clock right after its daily reading. */
function runResynced(loop, days) {
  loop.run(days, () => loop.meters.forEach((meter) => (meter.offsetMs = 0)));
}

function expectRightCurves({ records, meters }) {
  records.forEach((record, i) => {
    expect(worstMissPpm(record.calibration(), (tempC) => meters[i].errorPpmAtReading(tempC))).toBeLessThan(3);
    expect(record.held).toBe(false);
  });
}

test('daily resyncs that nobody announces are named and bend no curve, and their end is noticed', () => {
  const loop = installedLoop(HARD_WORLD, FLEET);
  runResynced(loop, 40);
  expect(loop.alerts.filter(({ type }) => type === 'clock-resynced')).toMatchObject([
    { message: expect.stringMatching(/after (every|a) reading|every day at 00:00/) },
  ]);
  expectRightCurves(loop);

  loop.run(50);
  expect(loop.alertTypes()).not.toContain('clock-resynced');
  expectRightCurves(loop);
});
