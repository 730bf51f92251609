import { ApiClient, coast, createFleet, Gateway, summarize } from '#simulator';
import { hasRedis } from '../support/redis.js';
import { startService } from '../support/service.js';

// Spelled out, so that a change to the simulator's defaults cannot make this test easier.
const FLEET = {
  meters: 60,
  rtc: { part: 'mcp79410', mode: 'table', maxShiftMs: 5000 },
  profile: { policy: { canaryPct: 0 } },
  measuredAtFactory: false,
  crystal: { peakSpreadPpm: 10, turnoverSpreadC: 2, curvatureSpreadPct: 5 },
  sensor: { biasSpreadC: 1.5 },
  telemetry: { tempEveryMinutes: 60, offsetEveryHours: 24, offsetNoiseMs: 40 },
  link: { contactEveryDays: 5 },
};

// Each backend gets its own fleet and season. In autumn the link is cut just as unseen cold arrives.
const RUNS = [
  { queue: 'postgres', seed: 1, start: '2025-09-01T00:00:00Z' },
  { queue: 'redis', seed: 2, start: '2025-03-01T00:00:00Z' },
];

describe.each(RUNS.filter(({ queue }) => queue === 'postgres' || hasRedis))(
  'the loop with its queue on $queue',
  ({ queue, seed, start }) => {
    let service;
    beforeAll(async () => {
      service = await startService({ queue });
    });
    afterAll(() => service?.stop());

    test('60 meters learn for 90 days, then keep time for 30 with the link cut', async () => {
      const { key } = await service.tenant();
      const meters = createFleet(FLEET, { seed, start });
      const gateway = new Gateway(new ApiClient(service.url, key), meters);
      const worstOffsetsS = meters.map(() => 0);

      await gateway.install();
      await gateway.run(90, (day) => {
        if (day < 30) return;
        meters.forEach((meter, index) => {
          worstOffsetsS[index] = Math.max(worstOffsetsS[index], Math.abs(meter.offsetMs) / 1000);
        });
      });
      const alone = meters.map((meter) => coast(meter, 30));

      const figures = {
        untrimmedSPerDay: summarize(alone.map((meter) => meter.untrimmedSPerDay)),
        errorSPerDay: summarize(alone.map((meter) => meter.dailySPerDay)),
        worstOffsetS: summarize(worstOffsetsS),
        updates: summarize(meters.map((meter) => meter.updatesApplied)),
      };
      if (process.env.SHOW_FIGURES) console.table(figures);
      expect(figures.untrimmedSPerDay.mean).toBeGreaterThan(0.5);
      expect(figures.errorSPerDay.mean).toBeLessThanOrEqual(0.1);
      expect(figures.worstOffsetS.p95).toBeLessThanOrEqual(3);
    });
  },
);
