import { ApiClient, createFleet, Gateway, HARD_WORLD, summarize } from '#simulator';
import { startService } from '../support/service.js';

const SEEDS = process.env.FAULTS === 'full' ? [1, 2, 3, 4] : [1];
// The default policy: staged, with nobody watching.
const FLEET = { meters: 60, profile: { policy: {} }, link: { contactEveryDays: 2 } };

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

async function run(days, overrides, onDay?) {
  const admin = await service.tenant();
  const meters = createFleet(HARD_WORLD, FLEET, overrides);
  const gateway = new Gateway(new ApiClient(service.url, admin.key), meters);
  await gateway.install();
  await gateway.run(days, (day) => onDay?.(day, meters, admin));
  return { admin, meters };
}

const show = (figures) => process.env.SHOW_FIGURES && console.log(expect.getState().currentTestName, figures);

describe.each(SEEDS)('seed %i', (seed) => {
  // Every other seed has fixed-mode firmware, and starts in another season.
  const world = seed % 2 ? { seed } : { seed, start: '2025-11-01T00:00:00Z', rtc: { mode: 'fixed' } };

  test.each(['backwards', 'ignored'])(
    'firmware whose trims are %s leaves the fleet no worse',
    async (trim) => {
      const { admin, meters } = await run(60, { ...world, firmware: { trim } });
      const meanMs = (pick) => summarize(meters.map((meter) => Math.abs(pick(meter)))).mean;
      const ratio = meanMs((meter) => meter.driftMs) / meanMs((meter) => meter.untrimmedDriftMs);
      const rollout = await admin.get('/v1/rollouts/meter');
      show({ ratio, reached: rollout.reached, ineffective: rollout.ineffective });

      expect(ratio).toBeLessThanOrEqual(1.15);
      expect(rollout.state).toBe('stopped');
      expect((await admin.all('/v1/alerts?type=trim-ineffective&status=open')).length).toBeGreaterThan(0);
      expect(summarize(meters.map((meter) => Math.abs(meter.correctionPpm))).worst).toBe(0);
    },
    300_000,
  );

  test.each([1, 1000])(
    'correct firmware with a resolution of %i ms reaches the whole fleet, and none is held',
    async (resolutionMs) => {
      let openDay, unserved;
      const { admin } = await run(
        60,
        { ...world, rtc: { ...world.rtc, resolutionMs } },
        async (day, meters, client) => {
          if (!openDay && !(await client.get('/v1/rollouts/meter')).staging) openDay = day;
          if (day === 30)
            unserved = meters
              .filter((meter) => meter.updatesApplied === 0)
              .map((meter) => Math.abs(meter.driftMs) / 1000 / day);
        },
      );
      const held = await admin.all('/v1/audit?action=device.held');
      show({ openDay, unservedSPerDay: unserved, held: held.length });

      expect(openDay).toBeLessThanOrEqual(30);
      // A meter may rightly have had no update, if it is within one step of the trim (0.088 s/day) without one.
      expect(unserved.filter((sPerDay) => sPerDay > 0.088)).toEqual([]);
      expect(held).toEqual([]);
    },
    300_000,
  );
});
