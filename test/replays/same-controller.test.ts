// The quick scenarios and `bench:accuracy --in-process` say something about the service only while this test passes.
import { ApiClient, createFleet, Gateway, HARD_WORLD, ROUGH_FIELD, withSensor } from '#simulator';
import { ClockLoop } from '../support/clock-loop.mjs';
import { startService } from '../support/service.js';

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service?.stop());

/** Waits for the workers after every request, so that the service's batches are the same in every run. */
class SteppedClient extends ApiClient {
  async request(method, path, body) {
    const answer = await super.request(method, path, body);
    if (method === 'POST') await this.settle();
    return answer;
  }
}

const policy = (more) => ({ profile: { policy: { canaryPct: 0, ...more } } });
const OFTEN = { link: { contactEveryDays: 3 } };

// Each fleet names what its run must have reached, so that no comparison passes for want of anything to compare.
const FLEETS = [
  {
    name: 'updates spaced 30 days apart',
    days: 70,
    world: [{ meters: 6, rtc: { mode: 'fixed' } }, policy({ minUpdateIntervalDays: 30 })],
    reaches: ['update.verified'],
  },
  {
    name: 'a staged rollout in a rough field, with steps and failed deliveries',
    days: 45,
    world: [
      ROUGH_FIELD,
      OFTEN,
      policy({ canaryPct: 10, timeoutDays: 8, stopFailurePct: 100 }),
      { meters: 20, groups: ['north', 'south'], clock: { stepEveryDays: 30 }, firmware: { failurePct: 20 } },
    ],
    reaches: ['update.verified', 'wave 3'],
  },
  {
    name: 'backwards firmware, which stops its rollout',
    days: 24,
    world: [
      OFTEN,
      policy({ canaryPct: 25 }),
      { meters: 8, crystal: { peakPpm: 20 }, firmware: { trim: 'backwards' } },
    ],
    reaches: ['update.ineffective', 'device.held', 'stopped'],
  },
  {
    name: 'clocks that a head-end sets at 2 s',
    days: 18,
    world: [
      OFTEN,
      policy(),
      { meters: 6, rtc: { resolutionMs: 1000 }, crystal: { peakPpm: 15 }, headEnd: { setsOverS: 2 } },
    ],
    reaches: ['clock-resynced', 'update.verified'],
  },
  {
    name: 'ignored trims that are too small to verify',
    days: 24,
    world: [
      OFTEN,
      policy({ canaryPct: 5, timeoutDays: 8 }),
      { meters: 8, rtc: { resolutionMs: 1000 }, firmware: { trim: 'ignored' } },
      { crystal: { peakPpm: 1, peakSpreadPpm: 0.3 }, site: { indoorPct: 100 } },
    ],
    reaches: ['wave 1', 'rollout-stalled'],
  },
  {
    name: 'a gateway that loses every ack',
    days: 30,
    world: [
      OFTEN,
      policy({ timeoutDays: 5, maxAttempts: 2 }),
      { meters: 4, link: { lostAckPct: 100 }, firmware: { sendsConfigVersion: false } },
    ],
    reaches: ['update.timed-out', 'device.held'],
  },
  {
    name: 'sensors that a reference corrects',
    days: 15,
    world: [OFTEN, { meters: 3 }, withSensor('s1c17w18', { biasC: 4, referenceEveryHours: 48 })],
    reaches: ['update.verified'],
  },
];

const essentials = ({ version, kind, state, rtc, sensor, shiftMs = 0, reason, verdict }) => ({
  version,
  kind,
  state,
  rtc,
  sensor,
  shiftMs,
  reason,
  verdict,
});
const byType = (alerts) => Object.fromEntries(alerts.map(({ type, message }) => [type, message]));

test.each(FLEETS)('the service and the pure controller agree on $name', async ({ days, world, reaches }) => {
  const loop = new ClockLoop(createFleet(HARD_WORLD, { seed: 11 }, ...world));
  loop.install();
  loop.run(days);

  const admin = await service.tenant();
  const gateway = new Gateway(
    new SteppedClient(service.url, admin.key),
    createFleet(HARD_WORLD, { seed: 11 }, ...world),
  );
  await gateway.install();
  await gateway.run(days);

  for (const { device, updates, alerts, state } of loop.records) {
    const stored = await admin.all(`/v1/updates?device=${device.name}`);
    expect(stored.reverse().map(essentials)).toEqual(
      updates.map((update) => essentials({ ...update, ...update.config })),
    );
    expect(byType(await admin.all(`/v1/alerts?device=${device.name}`))).toEqual(byType(alerts));
    expect((await admin.get(`/v1/devices/${device.name}`)).hold).toBe(state.hold);
  }
  const { rollout, alerts } = loop.fleet.profiles.get('meter');
  const { state, wave, reason } = rollout;
  expect(await admin.get('/v1/rollouts/meter')).toMatchObject({ state, wave, reason });
  const ofProfile = (await admin.all('/v1/alerts')).filter(({ device }) => device === null);
  expect(byType(ofProfile)).toEqual(byType(alerts));

  const actions = loop.records.flatMap(({ audit }) => audit.map(({ action }) => action));
  expect([...new Set(actions), ...Object.keys(byType(alerts)), state, `wave ${wave}`]).toEqual(
    expect.arrayContaining(reaches),
  );
});
