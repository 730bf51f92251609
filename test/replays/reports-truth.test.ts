import { ApiClient, createFleet, DAY_MS, Gateway, ROUGH_FIELD, withSensor } from '#simulator';
import { startService } from '../support/service.js';

const START = '2025-10-01T00:00:00Z';
const [FROM_DAY, TO_DAY, LAST_DAY] = [12, 32, 42];
// Whole-second readings, 4% of them late by up to 8 s, with lost samples and acks.
const WORLD = [
  ROUGH_FIELD,
  { meters: 4, seed: 7, start: START, clock: { stepEveryDays: Infinity, startSpreadMs: 0 } },
];
const day = (days) => new Date(Date.parse(START) + days * DAY_MS).toISOString();
const largest = (values) => Math.max(...values.map(Math.abs));

let service;
beforeAll(async () => {
  service = await startService();
});
afterAll(() => service.stop());

test.each([
  ['with a table', { rtc: { part: 'mcp79410', mode: 'table', maxShiftMs: 5000 } }],
  ['that are steered', { rtc: { part: 'pic24f', mode: 'fixed', maxShiftMs: 0 } }],
  [
    'that send raw codes',
    { rtc: { part: 's1c17w18' }, ...withSensor('s1c17w18', { slopePct: 4, referenceEveryHours: 24 }) },
  ],
])('the report tells what simulated meters %s really did', async (_, design) => {
  const admin = await service.tenant();
  const meters = createFleet(...WORLD, design);
  const gateway = new Gateway(new ApiClient(service.url, admin.key), meters);
  const truths = meters.map(() => []);
  await gateway.install();
  await gateway.run(LAST_DAY, () =>
    meters.forEach(({ offsetMs, driftMs, untrimmedDriftMs }, i) =>
      truths[i].push({ offsetMs, driftMs, untrimmedDriftMs }),
    ),
  );
  await admin.settle();

  const report = await admin.get(`/v1/reports/time-of-use?from=${day(FROM_DAY)}&to=${day(TO_DAY)}`);
  expect(report.summary.unknown).toBeLessThan(meters.length / 2);
  meters.forEach(({ id }, i) => {
    const days = truths[i].slice(FROM_DAY - 1, TO_DAY);
    const truth = {
      offsetMs: largest(days.map(({ offsetMs }) => offsetMs)),
      untrimmedMs: largest(days.map(({ untrimmedDriftMs }) => untrimmedDriftMs)),
      weekSPerDay: largest(days.slice(7).map(({ driftMs }, k) => (driftMs - days[k].driftMs) / 7000)),
    };
    const told = report.meters.find((meter) => meter.device === id);
    expect(Math.abs(Math.abs(told.worstOffsetMs) - truth.offsetMs)).toBeLessThan(2000);
    expect(Math.abs(Math.abs(told.untrimmedWorstOffsetMs) - truth.untrimmedMs)).toBeLessThan(
      2000 + 0.05 * truth.untrimmedMs,
    );
    const wrong = truth.offsetMs > 10_000 || truth.weekSPerDay > 0.5 ? 'within' : 'outside';
    expect(told.standing).not.toBe(wrong);
  });
});
