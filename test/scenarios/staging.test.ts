import { HARD_WORLD } from '#simulator';
import { installedLoop } from '../support/clock-log.js';

const STAGED = { meters: 16, profile: { policy: {} }, link: { contactEveryDays: 3 } };
const SEEDS = [1, 2, 3];
const profileOf = (loop) => loop.fleet.profiles.get('meter');
const written = (loop) => loop.meters.filter((meter) => meter.trimsApplied > 0).length;

describe.each(['table', 'fixed'])('in %s mode', (mode) => {
  test.each([1, 1000])(
    'a sound fleet that is read to %i ms is through staging in 15 days',
    (resolutionMs) => {
      const waves = SEEDS.map((seed) => {
        const loop = installedLoop(HARD_WORLD, STAGED, { seed, rtc: { mode, resolutionMs } });
        loop.run(15);
        return profileOf(loop).rollout.wave;
      });
      expect(waves).toEqual([3, 3, 3]);
    },
  );

  test.each(SEEDS)(
    'ignored trims that are too small to tell stay on the canary and one spare, with seed %i',
    (seed) => {
      const loop = installedLoop(STAGED, {
        seed,
        rtc: { mode, resolutionMs: 1000 },
        firmware: { trim: 'ignored' },
        crystal: { peakPpm: 1, peakSpreadPpm: 0.3, turnoverSpreadC: 0 },
        site: { weather: [{ airC: [21], sunWm2: [0] }], localSpreadC: 0 },
      });
      loop.run(45);
      // In six weeks even so small a fault may have cost enough to be caught.
      expect(profileOf(loop).alerts.map(({ message }) => message)).toEqual([
        expect.stringMatching(/too small to verify on|1 ineffective/),
      ]);
      expect(profileOf(loop).rollout.wave).toBe(1);
      expect(written(loop)).toBeLessThanOrEqual(2);
    },
  );
});

test('a fleet whose clocks are never read stays on one meter', () => {
  const loop = installedLoop(STAGED, { measuredAtFactory: true, telemetry: { offsetEveryHours: Infinity } });
  loop.run(45);
  expect(written(loop)).toBe(1);
  expect(profileOf(loop).alerts[0].message).toContain('No clock offsets are arriving from 1 device');
});
