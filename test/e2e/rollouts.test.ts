import { ack, addMeters, alertTypes, DAY_MS, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

// M-20 drifts most, then M-19, ...
const IDS = Array.from({ length: 20 }, (_, i) => `M-${i + 1}`);
const ratePpm = (id) => 10 + 2 * Number(id.slice(2));
const PROFILE = { rtc: { part: 'mcp79410', mode: 'table' }, policy: { canaryPct: 10, maxOffsetS: 1e6 } };
let service, admin, clocks;

beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

async function setUp(policy = {}) {
  admin = await service.tenant();
  clocks = new Map(IDS.map((id) => [id, { day: 0, offsetMs: 0, trimPpm: 0 }]));
  await addMeters(admin, IDS, { rtc: PROFILE.rtc, policy: { ...PROFILE.policy, ...policy } });
  await runTo(3);
}

async function runTo(toDay, ids = IDS) {
  const samples = ids.flatMap((id) => {
    const clock = clocks.get(id);
    const netPpm = ratePpm(id) + clock.trimPpm;
    const rows = drifting(id, { ratePpm: netPpm, fromDay: clock.day, toDay, startOffsetMs: clock.offsetMs });
    Object.assign(clock, {
      day: toDay,
      offsetMs: clock.offsetMs + netPpm * 1e-6 * DAY_MS * (toDay - clock.day),
    });
    return rows.slice(1);
  });
  await report(admin, samples);
}

/** Applies and acks whatever is due, with the given sign, and gives the devices. */
async function deliver(sign = 1) {
  const updates = await pull(admin);
  for (const { device, rtc } of updates) {
    const value = rtc.table.values[65];
    clocks.get(device).trimPpm = (sign * (value & 0x80 ? 1 : -1) * (value & 0x7f) * 1e6) / 983_040;
  }
  const acks = updates.map(({ id, device }) => ({
    update: id,
    status: 'applied',
    at: day(clocks.get(device).day),
  }));
  await admin.post('/v1/ota/acks', { acks });
  await admin.settle();
  return updates.map((update) => update.device);
}

async function rejectAll() {
  const acks = (await pull(admin)).map(({ id }) => ({ update: id, status: 'rejected', at: day(3) }));
  await admin.post('/v1/ota/acks', { acks });
  await admin.settle();
}

const rollout = () => admin.get('/v1/rollouts/meter');
const dueDevices = async () => (await pull(admin)).map((update) => update.device);
const act = async (path) => {
  const answer = await admin.post(path);
  await admin.settle();
  return answer;
};

test('the most measurable devices go first, and waves widen as they verify', async () => {
  await setUp();
  expect(await deliver()).toEqual(['M-19', 'M-20']);
  expect(await admin.get('/v1/devices/M-1/preview')).toMatchObject({
    worthSending: true,
    obstacle: 'staging',
  });
  await runTo(6);
  await deliver();
  expect(await rollout()).toMatchObject({ wave: 2, wavePct: 50, reached: 10, verified: 2, waiting: 10 });
  await runTo(9);
  await deliver();
  expect(await rollout()).toMatchObject({ state: 'running', staging: false, reached: 20, waiting: 0 });
  expect(await admin.all('/v1/audit?action=rollout.widened')).toMatchObject([
    { actor: 'service' },
    { actor: 'service' },
  ]);
});

test('silent canaries are replaced', async () => {
  await setUp();
  await runTo(11, IDS.slice(0, 18));
  expect(await dueDevices()).toEqual(['M-17', 'M-18']);
});

test('devices whose history is far behind the rest of their profile are staged all the same', async () => {
  admin = await service.tenant();
  await addMeters(admin, ['live', 'imported'], { policy: { canaryPct: 5 } });
  await report(admin, [{ device: 'live', at: day(0), tempC: 20 }]);
  await report(admin, [{ device: 'live', at: day(300), tempC: 20 }]);
  await report(admin, drifting('imported', { ratePpm: 20, toDay: 4 }));
  expect(await dueDevices()).toEqual(['imported']);
});

describe('devices whose clocks are not read', () => {
  const temperatures = (onDay) =>
    report(
      admin,
      IDS.map((device) => ({ device, at: day(onDay), tempC: 25 })),
    );
  const stalls = async () => (await admin.all('/v1/alerts?type=rollout-stalled')).length;

  beforeEach(async () => {
    admin = await service.tenant();
    clocks = new Map(IDS.map((id) => [id, { day: 0, offsetMs: 0, trimPpm: 0 }]));
    const devices = IDS.map((id) => ({ id, factory: { errorPpm: ratePpm(id), tempC: 25 } }));
    await addMeters(admin, devices, PROFILE);
  });

  test('keep their rollout at its canaries, with an alert, until an admin goes on without proof', async () => {
    expect(await deliver()).toEqual(['M-19', 'M-20']);
    for (const onDay of [0, 15, 30]) await temperatures(onDay);
    expect(await rollout()).toMatchObject({ wave: 1, reached: 2, waves: [{ unmeasured: 2 }] });
    expect(await stalls()).toBe(1);

    await addMeters(admin, [], { ...PROFILE, policy: { canaryPct: 100 } });
    expect([(await dueDevices()).length, await stalls()]).toEqual([18, 0]);
  });

  test('are reached a wave at a time by an admin who widens the rollout', async () => {
    const widenStatus = async () => (await admin.send('POST', '/v1/rollouts/meter/widen')).status;
    await deliver();
    for (const onDay of [0, 15]) await temperatures(onDay);
    expect(await stalls()).toBe(1);
    expect(await act('/v1/rollouts/meter/widen')).toMatchObject({ wave: 2, wavePct: 50 });
    expect([(await dueDevices()).length, await stalls()]).toEqual([8, 0]);
    const { keyId } = await admin.get('/v1/me');
    expect(await admin.all('/v1/audit?action=rollout.widened')).toMatchObject([
      { actor: `key:${keyId}`, profile: 'meter' },
    ]);

    await act('/v1/rollouts/meter/pause');
    expect(await widenStatus()).toBe(409);
    await act('/v1/rollouts/meter/resume');
    await act('/v1/rollouts/meter/widen');
    expect([(await dueDevices()).length, await widenStatus()]).toEqual([18, 409]);
  });

  test('prove nothing by a reading from before their update', async () => {
    await runTo(1);
    await deliver(-1);
    await temperatures(16);
    expect(await rollout()).toMatchObject({ wave: 1, waves: [{ inconclusive: 0, unmeasured: 2 }] });
  });

  test('give way to one that is read, and follow once it is verified', async () => {
    await deliver();
    for (const onDay of [0, 15]) await temperatures(onDay);
    await runTo(15, ['M-5']);
    expect(await deliver()).toEqual(['M-5']);
    await runTo(18, ['M-5']);
    expect(await rollout()).toMatchObject({ wave: 2, verified: 1, reached: 10 });
    expect(await stalls()).toBe(0);
  });
});

test.each([
  [100, 'stopped'],
  [0, 'running'],
])(
  'with canaryPct %i all are served at once, and when they reject the rollout is %s',
  async (canaryPct, state) => {
    await setUp({ canaryPct });
    await rejectAll();
    expect(await rollout()).toMatchObject({ state, undelivered: 20 });
  },
);

test('the time that a rollout is paused does not count towards a time-out', async () => {
  await setUp();
  const pulled = await pull(admin);
  await act('/v1/rollouts/meter/pause');
  await runTo(30);
  await act('/v1/rollouts/meter/resume');
  expect((await admin.get(`/v1/updates/${pulled[0].id}`)).state).not.toBe('timed-out');
  expect(await rollout()).toMatchObject({ state: 'running', undelivered: 0 });
});

test('switching approval on or off applies to the updates that are open', async () => {
  await setUp({ canaryPct: 0 });
  const requireApproval = (value) =>
    admin.put('/v1/profiles/meter', {
      ...PROFILE,
      policy: { ...PROFILE.policy, canaryPct: 0, requireApproval: value },
    });
  await pull(admin, 'M-7');
  await requireApproval(true);
  expect(await dueDevices()).toEqual(['M-7']);
  await requireApproval(false);
  await admin.settle();
  expect(await dueDevices()).toHaveLength(20);
});

test("no gateway is offered another chip's registers once the hardware has changed", async () => {
  await setUp({ canaryPct: 0 });
  await addMeters(admin, [], { profile: 'other', rtc: { part: 'pic24f' } });
  await admin.post('/v1/devices', { devices: [{ id: 'M-1', profile: 'other' }] });
  expect((await pull(admin, 'M-1')).filter((update) => update.rtc.part !== 'pic24f')).toEqual([]);

  await ack(admin, (await pull(admin, 'M-7'))[0], 'applied', day(3));
  await act('/v1/devices/M-7/rollback');
  await admin.put('/v1/profiles/meter', { ...PROFILE, rtc: { part: 'pcf8523' } });
  expect((await pull(admin)).filter((update) => update.rtc.part === 'mcp79410')).toEqual([]);
  await admin.settle();
  expect(await pull(admin, 'M-7')).toMatchObject([{ rtc: { part: 'pcf8523', correctionPpm: 0 } }]);
});

test('canaries that reject stop the rollout, until an admin resumes it', async () => {
  await setUp();
  await rejectAll();
  expect(await rollout()).toMatchObject({ state: 'stopped', undelivered: 2 });
  expect(await admin.all('/v1/alerts?type=rollout-stopped')).toMatchObject([
    { device: null, profile: 'meter' },
  ]);
  expect(await dueDevices()).toEqual([]);

  await act('/v1/rollouts/meter/resume');
  expect([(await rollout()).state, await dueDevices()]).toEqual(['running', ['M-17', 'M-18']]);
  expect(await admin.all('/v1/alerts?type=rollout-stopped')).toEqual([]);
});

test('failures that were resumed past and have mended do not hide new ones', async () => {
  await setUp({ canaryPct: 100 });
  await rejectAll();
  await act('/v1/rollouts/meter/resume');
  await runTo(11);
  await deliver(-1);
  await runTo(14);
  expect(await rollout()).toMatchObject({ state: 'stopped', ineffective: 20 });
});

test('time-outs stop the rollout', async () => {
  await setUp();
  await pull(admin);
  await runTo(18);
  expect(await rollout()).toMatchObject({ state: 'stopped', undelivered: 2, reached: 2 });
});

test('a backwards trim is undone, and the device held until it is released', async () => {
  await setUp();
  await deliver(-1);
  await runTo(6);
  expect(await rollout()).toMatchObject({ state: 'stopped', ineffective: 2 });
  expect(await deliver(-1)).toEqual(['M-19', 'M-20']);
  expect(Math.abs(clocks.get('M-20').trimPpm)).toBe(0);

  await runTo(12);
  expect(await dueDevices()).toEqual([]);
  expect((await admin.get('/v1/devices/M-20/calibration')).rtc.curve[13].errorPpm).toBeCloseTo(50, 0);
  const [alert] = await admin.all('/v1/alerts?device=M-20&type=trim-ineffective');
  expect((await admin.send('POST', `/v1/alerts/${alert.id}/clear`)).status).toBe(409);

  await act('/v1/devices/M-20/release');
  await act('/v1/rollouts/meter/resume');
  expect(await alertTypes(admin, 'M-20')).not.toContain('trim-ineffective');
  const resumed = await deliver();
  expect([resumed.includes('M-20'), resumed.includes('M-19')]).toEqual([true, false]);
  await runTo(15);
  expect((await admin.get('/v1/devices/M-20')).inForce.verdict).toBe('verified');
});

test('new hardware settings stage again, and a new policy does not', async () => {
  await setUp({ canaryPct: 0 });
  expect(await dueDevices()).toHaveLength(20);
  const { id } = await rollout();
  await admin.put('/v1/profiles/meter', {
    ...PROFILE,
    policy: { ...PROFILE.policy, canaryPct: 0, silentDays: 30 },
  });
  expect((await rollout()).id).toBe(id);

  await admin.put('/v1/profiles/meter', { ...PROFILE, rtc: { part: 'mcp79410', mode: 'fixed' } });
  await runTo(5);
  expect((await rollout()).id).not.toBe(id);
  expect((await pull(admin)).map((update) => update.rtc.mode)).toEqual(['fixed', 'fixed']);
});

test('a pause hides the updates at once, and a resume brings them back', async () => {
  await setUp({ canaryPct: 0 });
  await admin.post('/v1/rollouts/meter/pause');
  expect(await dueDevices()).toEqual([]);
  await act('/v1/rollouts/meter/resume');
  expect(await dueDevices()).toHaveLength(20);
  const { keyId } = await admin.get('/v1/me');
  expect(await admin.all('/v1/audit?action=rollout.paused')).toMatchObject([
    { actor: `key:${keyId}`, profile: 'meter' },
  ]);
});

test('updates that need approval wait for it', async () => {
  await setUp({ canaryPct: 0, requireApproval: true });
  expect([await dueDevices(), (await rollout()).awaitingApproval]).toEqual([[], 20]);
  const { dueUpdate } = await admin.get('/v1/devices/M-7');
  await act(`/v1/updates/${dueUpdate.id}/approve`);
  expect(await dueDevices()).toEqual(['M-7']);
  await act('/v1/rollouts/meter/approve');
  expect(await dueDevices()).toHaveLength(20);
});

test('a pinned device gets nothing, though its preview shows what it would', async () => {
  await setUp({ canaryPct: 0 });
  const { dueUpdate } = await admin.get('/v1/devices/M-7');
  await admin.post('/v1/devices/M-7/pin');
  expect(await pull(admin, 'M-7')).toEqual([]);
  await admin.settle();
  expect(await admin.get('/v1/devices/M-7/preview')).toMatchObject({
    obstacle: 'held',
    update: { rtc: { mode: dueUpdate.rtc.mode } },
  });
  await act('/v1/devices/M-7/release');
  expect(await pull(admin, 'M-7')).toHaveLength(1);
});

test('a device is rolled back, and the way back is retried until it arrives', async () => {
  await setUp({ canaryPct: 0 });
  expect((await admin.send('POST', '/v1/devices/M-7/rollback')).status).toBe(409);
  await deliver();
  await act('/v1/devices/M-7/rollback');
  const [back] = await pull(admin, 'M-7');
  expect(new Set(back.rtc.table.values)).toEqual(new Set([0]));
  await ack(admin, back, 'applied', day(3.1), { readBack: { OSCTRIM: 9 } });
  expect(await pull(admin, 'M-7')).toMatchObject([{ version: back.version + 1, rtc: back.rtc }]);
});

test('a rollout is rolled back on the devices that it reached, once', async () => {
  await setUp();
  await deliver();
  await act('/v1/rollouts/meter/rollback');
  expect(await deliver()).toEqual(['M-19', 'M-20']);
  expect(Math.abs(clocks.get('M-20').trimPpm)).toBe(0);
  await runTo(8);
  expect(await dueDevices()).toEqual([]);
});
