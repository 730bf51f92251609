import { ack, addMeters, alertTypes, DAY_MS, day, drifting, pull, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const GAIN_MS_A_DAY = 20e-6 * DAY_MS;
let service, admin, first;

beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

// M-1 runs 20 ppm fast and is 6.9 s ahead on day 4, when its first update, with a shift, is pulled.
beforeEach(async () => {
  admin = await service.tenant();
  await addMeters(admin, ['M-1', 'other'], { rtc: { mode: 'table', maxShiftMs: 60_000 } });
  await report(admin, drifting('M-1', { ratePpm: 20, toDay: 4 }));
  [first] = await pull(admin);
  expect(first.shiftMs).toBeCloseTo(-4 * GAIN_MS_A_DAY, -2);
});

const stored = (update) => admin.get(`/v1/updates/${update.id}`);
/** The clock goes on as if nothing had been applied. */
const untouched = (fromDay, toDay, fields = {}) =>
  report(
    admin,
    drifting('M-1', { ratePpm: 20, fromDay, toDay, startOffsetMs: fromDay * GAIN_MS_A_DAY, ...fields }),
  );
/** The clock is right, as after the first update. */
const corrected = (fromDay, toDay, fields = {}) =>
  report(admin, drifting('M-1', { ratePpm: 0, fromDay, toDay, ...fields }));
const errorAt25Ppm = async () => (await admin.get('/v1/devices/M-1/calibration')).rtc.curve[13].errorPpm;

test('an update is listed until it is acked, and then proves itself', async () => {
  expect(await pull(admin)).toEqual([first]);
  await ack(admin, first, 'applied', day(4), { readBack: { OSCTRIM: first.rtc.table.values[70] } });
  expect(await pull(admin)).toEqual([]);
  await corrected(4.25, 9);
  expect(await stored(first)).toMatchObject({
    state: 'applied',
    appliedAt: day(4),
    inDoubt: false,
    verdict: 'verified',
    verdictReason: 'Since update 1 the clock runs as predicted.',
  });
  expect(await errorAt25Ppm()).toBeCloseTo(20, 0);
});

test('repeated and contradicting acks are harmless, and the shift counts once', async () => {
  await ack(admin, first, 'applied', day(4));
  await ack(admin, first, 'applied', day(5));
  await ack(admin, first, 'failed', day(6));
  await ack(admin, first, 'rejected', day(6));
  await corrected(4.25, 9);
  expect(await stored(first)).toMatchObject({ state: 'applied', appliedAt: day(4) });
  expect((await pull(admin)).filter((update) => update.shiftMs)).toEqual([]);
  expect(Math.abs((await admin.get('/v1/devices/M-1')).clock.offsetMs)).toBeLessThan(200);
});

test('a failed update is listed again, a bounded number of times', async () => {
  for (let attempt = 1; attempt <= 5; attempt++) {
    expect(await pull(admin)).toEqual([first]);
    await ack(admin, first, 'failed', day(4 + attempt / 100), { reason: 'bus\0error' });
    await ack(admin, first, 'failed', day(4 + attempt / 100));
  }
  expect(await pull(admin)).toEqual([]);
  expect(await stored(first)).toMatchObject({
    state: 'failed',
    failedAttempts: 5,
    failure: 'bus error',
    inDoubt: false,
  });
  expect(await alertTypes(admin, 'M-1')).toContain('update-failed');
});

test('a rejected update is final, and the next one waits a week', async () => {
  await ack(admin, first, 'rejected', day(4));
  await ack(admin, first, 'applied', day(4.1));
  await untouched(4.25, 10);
  expect([await pull(admin), (await stored(first)).state]).toEqual([[], 'rejected']);
  await untouched(10.25, 12);
  expect(await pull(admin)).toMatchObject([{ version: first.version + 1 }]);
});

test('after a wrong read-back the shift counts, and the retry is a new version without it', async () => {
  const foreign = [...Array(256).keys()].find((value) => !first.rtc.table.values.includes(value));
  await ack(admin, first, 'applied', day(4), { readBack: { OSCTRIM: foreign } });
  const [retry] = await pull(admin);
  expect([retry.version, retry.shiftMs, (await stored(first)).state]).toEqual([
    first.version + 1,
    undefined,
    'mismatched',
  ]);
  expect(Math.abs((await admin.get('/v1/devices/M-1')).clock.offsetMs)).toBeLessThan(200);
});

test('a device that always reads back wrong is given up, and held', async () => {
  for (let update = first, tries = 0; update; [update] = await pull(admin)) {
    expect(++tries).toBeLessThanOrEqual(5);
    const foreign = [...Array(256).keys()].find((value) => !update.rtc.table.values.includes(value));
    await ack(admin, update, 'applied', day(4 + tries / 100), { readBack: { OSCTRIM: foreign } });
  }
  expect((await admin.get('/v1/devices/M-1')).hold).toBe('undeliverable');
});

test.each([
  ['never arrived', 4 * GAIN_MS_A_DAY, 20],
  // Twenty steps of the trim are 20.345 ppm.
  ['was applied', 0, -0.345],
])('an unanswered update that %s stays in doubt, and bends no curve', async (_, offsetOnDay4Ms, ratePpm) => {
  for (let toDay = 10; toDay <= 40; toDay += 6) {
    const fromDay = toDay - 5.75;
    const startOffsetMs = offsetOnDay4Ms + (fromDay - 4) * 86.4 * ratePpm;
    await report(admin, drifting('M-1', { ratePpm, fromDay, toDay, startOffsetMs }));
    await pull(admin);
  }
  expect(await stored(first)).toMatchObject({ inDoubt: true });
  expect(await errorAt25Ppm()).toBeCloseTo(20, 0);
  expect((await admin.get('/v1/devices/M-1')).clock.rateSPerDay).toBeCloseTo(ratePpm * 0.0864, 1);
});

test('configVersion stands in for a lost ack', async () => {
  await untouched(4.25, 5, { configVersion: 0 });
  const after = drifting('M-1', {
    ratePpm: 0,
    fromDay: 5.25,
    toDay: 5.75,
    startOffsetMs: GAIN_MS_A_DAY,
    configVersion: first.version,
  });
  await report(admin, after);
  expect(await stored(first)).toMatchObject({ state: 'applied', inDoubt: false });
  expect(await errorAt25Ppm()).toBeCloseTo(20, 0);
});

test('configVersion shows that a failed update was applied after all', async () => {
  await ack(admin, first, 'failed', day(4));
  await corrected(4.25, 9, { configVersion: first.version });
  expect((await stored(first)).state).toBe('applied');
  expect(await errorAt25Ppm()).toBeCloseTo(20, 0);
});

test('a shift that the profile no longer allows is not listed again', async () => {
  await addMeters(admin, [], { rtc: { mode: 'table', maxShiftMs: 0 } });
  expect(await pull(admin)).toEqual([]);
  await untouched(4.25, 5);
  expect((await pull(admin)).map((update) => [update.version, update.shiftMs])).toEqual([
    [first.version + 1, undefined],
  ]);
});

test('a HEAD request pulls nothing', async () => {
  await report(admin, drifting('other', { ratePpm: 20, toDay: 4 }));
  await admin.send('HEAD', '/v1/ota/updates');
  expect((await admin.get('/v1/devices/other')).dueUpdate.inDoubt).toBe(false);
});

test('no shift goes out on top of one in doubt, timed out or not, until a higher version is acked', async () => {
  for (const toDay of [8, 12, 16, 20]) {
    await untouched(toDay - 3.75, toDay);
    expect((await pull(admin)).filter((update) => update.id !== first.id && update.shiftMs)).toEqual([]);
  }
  const [next] = await pull(admin);
  expect(next.version).toBeGreaterThan(first.version);
  expect(await stored(first)).toMatchObject({ inDoubt: true });

  await ack(admin, next, 'applied', day(20));
  expect(await stored(first)).toMatchObject({ inDoubt: false });
  await corrected(20.25, 23, { startOffsetMs: 20 * GAIN_MS_A_DAY });
  expect((await pull(admin))[0].shiftMs).toBeCloseTo(-20 * GAIN_MS_A_DAY, -3);
});

test("a silent device times out by its profile's time, and is served again when it returns", async () => {
  await report(admin, [{ device: 'other', at: day(17), tempC: 20 }]);
  expect(await pull(admin, 'M-1')).toEqual([first]);
  await report(admin, [{ device: 'other', at: day(18), tempC: 20 }]);
  expect([await pull(admin, 'M-1'), (await stored(first)).state]).toEqual([[], 'timed-out']);

  await untouched(19, 19);
  const [again] = await pull(admin, 'M-1');
  expect([again.version, again.shiftMs]).toEqual([first.version + 1, undefined]);
});

test('a late ack of a timed-out update is believed', async () => {
  await report(admin, [{ device: 'other', at: day(30), tempC: 20 }]);
  await corrected(4.25, 9);
  await ack(admin, first, 'applied', day(4));
  expect(await stored(first)).toMatchObject({ state: 'applied', appliedAt: day(4) });
  expect(await errorAt25Ppm()).toBeCloseTo(20, 0);
  expect(await alertTypes(admin, 'M-1')).toEqual([]);
  expect(await pull(admin, 'M-1')).toEqual([]);
});

test('a device that was offline through several updates gets only the newest, and a viewer puts none in doubt', async () => {
  const viewer = await admin.withKey({ role: 'viewer' });
  const versions = [];
  for (const toDay of [4, 8, 12]) {
    await report(admin, drifting('other', { ratePpm: 20, toDay }));
    versions.push((await pull(viewer, 'other'))[0].version);
  }
  expect(versions).toEqual([1, 2, 3]);
  expect(await pull(admin, 'other')).toMatchObject([
    { version: 3, shiftMs: expect.closeTo(-12 * GAIN_MS_A_DAY, -3) },
  ]);
});

test('a device gets at most one update a day', async () => {
  await addMeters(admin, ['far'], { profile: 'slow', rtc: { maxShiftMs: 1000 } });
  const samples = (fromDay, toDay, startOffsetMs) =>
    drifting('far', { ratePpm: 0, fromDay, toDay, startOffsetMs });
  await report(admin, samples(0, 4, 9000));
  await ack(admin, (await pull(admin, 'far'))[0], 'applied', day(4));
  await report(admin, samples(4.25, 4.75, 8000));
  expect(await pull(admin, 'far')).toEqual([]);
  await report(admin, samples(5, 5, 8000));
  expect(await pull(admin, 'far')).toMatchObject([{ shiftMs: -1000 }]);
});

test('a device that has lost its settings is sent them again', async () => {
  await ack(admin, first, 'applied', day(4));
  await corrected(4.25, 6, { configVersion: first.version });
  await corrected(6.25, 6.25, { configVersion: 0 });
  expect(await pull(admin)).toEqual([
    { id: expect.any(String), device: 'M-1', version: first.version + 1, rtc: first.rtc },
  ]);
});

test('versions go on from one that a device brings with it', async () => {
  await report(admin, drifting('other', { ratePpm: 20, toDay: 4, configVersion: 41 }));
  expect(await pull(admin, 'other')).toMatchObject([{ version: 42 }]);
});

test('a bad ack is named and costs no other', async () => {
  const good = { update: first.id, status: 'applied', at: day(4) };
  const faults = [
    { update: 'nope' },
    { status: 'done' },
    { at: undefined },
    { at: '2999-01-01T00:00:00Z' },
    { readBack: { OSCTRIM: 'x' } },
  ];
  const answer = await admin.post('/v1/ota/acks', {
    acks: [...faults.map((fault) => ({ ...good, ...fault })), good],
  });
  expect(answer.accepted).toBe(1);
  expect(answer.rejected.map((row) => row.field)).toEqual([
    'update',
    'status',
    'at',
    'at',
    'readBack.OSCTRIM',
  ]);
});

test('a device whose refit throws is set aside with an alert, and its batch goes on', async () => {
  const damage = (memory) =>
    query(
      service.config.databaseUrl,
      `UPDATE device_states s SET clock_memory = $1 FROM devices d, tenants t
       WHERE d.id = s.device_id AND t.id = d.tenant_id AND d.name = 'M-1' AND t.public_id = $2`,
      [memory, admin.id],
    );
  await damage(Buffer.from([255, 1, 2]));
  await report(admin, [
    ...drifting('other', { ratePpm: 20, toDay: 4 }),
    { device: 'M-1', at: day(4.1), tempC: 25 },
  ]);
  expect(await alertTypes(admin, 'M-1')).toContain('refit-failed');
  expect(await pull(admin, 'other')).toHaveLength(1);

  await damage(null);
  await untouched(4.25, 5);
  expect(await alertTypes(admin, 'M-1')).not.toContain('refit-failed');
  expect(await errorAt25Ppm()).toBeCloseTo(20, 0);
});

describe('a step in the offsets of a group', () => {
  const ids = ['G-1', 'G-2', 'G-3', 'G-4', 'G-5', 'G-6'];
  const steady = (id, fromDay, toDay, startOffsetMs) =>
    drifting(id, { ratePpm: 0, fromDay, toDay, startOffsetMs });
  const shifted = async () =>
    (await pull(admin))
      .filter((update) => ids.includes(update.device) && update.shiftMs)
      .map((update) => update.device);

  beforeEach(async () => {
    await addMeters(
      admin,
      ids.map((id) => ({ id, group: 'north' })),
      { profile: 'grouped', rtc: { mode: 'table', maxShiftMs: 60_000 } },
    );
    await report(
      admin,
      ids.flatMap((id) => steady(id, 0, 10, 0)),
    );
  });

  test('shifts none of them if they step together, even as they report one by one', async () => {
    for (const id of ids) {
      await report(admin, steady(id, 10.25, 14, 7000));
      expect(await shifted()).toEqual([]);
    }
    for (const id of ids) expect(await alertTypes(admin, id)).toContain('reference-step');

    await report(
      admin,
      ids.flatMap((id) => steady(id, 14.25, 18, 0)),
    );
    expect([await shifted(), await admin.all('/v1/alerts?type=reference-step')]).toEqual([[], []]);
  });

  test('shifts the one that steps alone', async () => {
    await report(
      admin,
      ids.flatMap((id) => steady(id, 10.25, 14, id === 'G-2' ? 7000 : 0)),
    );
    expect(await shifted()).toEqual(['G-2']);
  });

  test('shifts one whose alert an admin has cleared', async () => {
    await report(
      admin,
      ids.flatMap((id) => steady(id, 10.25, 14, 7000)),
    );
    const [alert] = await admin.all('/v1/alerts?device=G-3&type=reference-step');
    await admin.post(`/v1/alerts/${alert.id}/clear`);
    await admin.settle();
    expect(await shifted()).toEqual(['G-3']);
  });
});
