// Work for a profile that is larger than one step, with the workers' steps taken by hand.
import { PLAN_AGAIN, START_OVER } from '#control';
import { loadBatch, sql, stepProfileMarks, withDatabase } from '#fleet';
import { startWorker } from '#worker';
import { refitBatch } from '../../apps/worker/src/refit/batch.js';
import { day, drifting } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const DEVICES = 2300;
const NAMES = Array.from({ length: DEVICES }, (_, i) => `M-${String(i).padStart(4, '0')}`);
const PROFILE = { rtc: { part: 'mcp79410' }, policy: { canaryPct: 1 } };
const OTHER_CHIP = { ...PROFILE, rtc: { part: 'ds3231' } };
let service, admin, tenantId, ids;

const inTransaction = (work) =>
  withDatabase(service.config.databaseUrl, (database) => database.forTenant(tenantId, work));
const step = () => inTransaction(stepProfileMarks);
const take = (some = ids) => inTransaction((tx) => tx.pending.take(some));
const refit = (some) => inTransaction((tx) => tx.pending.markDevices(some).then(() => refitBatch(tx, some)));
const pending = async () => (await admin.get('/v1/status')).pendingDevices;
const rollout = () => admin.get('/v1/rollouts/meter');
const sortedIds = (marks) => marks.map(({ deviceId }) => deviceId).sort((a, b) => a - b);
const makeAllWait = () =>
  inTransaction((tx) =>
    tx.run(sql`UPDATE device_states SET canary_merit = 50, joined_at = ${day(0)}, newest_at = ${day(1)}`),
  );

/** The marks that are taken between steps, until the whole profile is marked. */
async function takeToTheEnd() {
  const taken = [];
  do taken.push(...(await take()));
  while (await step());
  return taken;
}

beforeAll(async () => (service = await startService({ worker: false })));
afterAll(() => service.stop());
beforeEach(async () => {
  admin = await service.tenant();
  await admin.put('/v1/profiles/meter', PROFILE);
  await admin.post('/v1/devices', { devices: NAMES.map((id) => ({ id, profile: 'meter' })) });
  const devices = await query(
    service.config.databaseUrl,
    'SELECT d.id, tenant_id FROM devices d JOIN tenants t ON t.id = tenant_id WHERE public_id = $1 ORDER BY d.name',
    [admin.id],
  );
  [tenantId, ids] = [devices[0].tenant_id, devices.map(({ id }) => id)];
  await take();
});

test('a command marks one step, and the marking runs no more than a step ahead of the workers', async () => {
  await admin.post('/v1/rollouts/meter/widen');
  expect(await pending()).toBe(DEVICES - 1000);
  expect([await step(), await step()]).toEqual([true, false]);
  expect(sortedIds(await take())).toEqual(ids.slice(0, 2000));
  expect(await pending()).toBe(300);
  expect(sortedIds(await takeToTheEnd())).toEqual([ids[0], ...ids.slice(2000)]);
  expect(await pending()).toBe(0);
});

test('a second command reaches the devices that the first has passed', async () => {
  await admin.post('/v1/rollouts/meter/widen');
  await step();
  await take();
  await refit(ids.slice(1, 3));
  await admin.post('/v1/rollouts/meter/resume');
  expect(new Set(sortedIds(await takeToTheEnd()))).toEqual(new Set(ids));
});

test('a device that is pending anyway, or has been refitted since the command, gets no further mark', async () => {
  await inTransaction((tx) => tx.pending.markDevices(ids.slice(0, -2)));
  await admin.post('/v1/rollouts/meter/resume');
  await refit(ids.slice(-1));
  expect([await step(), await step(), await step()]).toEqual([true, true, false]);
  const marked = await inTransaction((tx) => tx.rows(sql`SELECT device_id AS "deviceId" FROM pending_marks`));
  // The first device's second mark is the one that brings a review at the end.
  expect(sortedIds(marked)).toEqual([ids[0], ...ids.slice(0, -1)]);
});

test('a device whose refit began before a command is marked all the same', async () => {
  await inTransaction((tx) => tx.pending.markDevices([ids[5]]));
  await inTransaction(async (tx) => {
    await tx.pending.take([ids[5]]);
    await admin.post('/v1/rollouts/meter/resume');
  });
  expect(await take([ids[5]])).toHaveLength(1);
});

test('a device that reports before new hardware settings have reached it starts over, and only once', async () => {
  const [device, last] = [NAMES.at(-1), ids.slice(-1)];
  const report = (hours) =>
    admin.post('/v1/telemetry', {
      samples: hours.map((hour) => ({ device, at: day(hour / 24), tempC: 25 })),
    });
  const changedFromMs = () =>
    inTransaction(async (tx) => {
      const batch = await loadBatch(tx, [{ deviceId: last[0], changedFromMs: PLAN_AGAIN, heard: false }]);
      return batch.devices[0].news.changedFromMs;
    });
  await report([0, 1]);
  await refit(last);
  await admin.put('/v1/profiles/meter', OTHER_CHIP);
  expect(await changedFromMs()).toBe(START_OVER);
  // A bare temperature, whose refit would otherwise be deferred.
  await report([2]);
  await inTransaction((tx) => refitBatch(tx, last));
  expect(await changedFromMs()).toBe(PLAN_AGAIN);
});

test('no device gets a place by the merit that it had under the old hardware settings', async () => {
  await makeAllWait();
  await admin.put('/v1/profiles/meter', OTHER_CHIP);
  await inTransaction(async (tx) => refitBatch(tx, await tx.pending.lockOldest(5)));
  expect(await rollout()).toMatchObject({ reached: 0, waiting: DEVICES - 1000 });
  await takeToTheEnd();
  expect(await rollout()).toMatchObject({ reached: 0, waiting: 0 });
});

test('no place is filled while much of the profile has yet to be reached', async () => {
  await admin.post('/v1/rollouts/meter/resume');
  await take();
  await admin.post('/v1/telemetry', { samples: drifting(NAMES[0], { ratePpm: 30, toDay: 3 }) });
  await refit([ids[0]]);
  expect(await rollout()).toMatchObject({ reached: 0, waiting: 1 });
  await takeToTheEnd();
  await refit([ids[0]]);
  expect(await rollout()).toMatchObject({ reached: 1, waiting: 0 });
});

test('a worker takes the last wave to the last device, though the device at the end of a step is gone', async () => {
  await query(service.config.databaseUrl, 'DELETE FROM tenants WHERE id <> $1', [tenantId]);
  await makeAllWait();
  await admin.post('/v1/telemetry', { samples: drifting(NAMES.at(-1), { ratePpm: 30, toDay: 3 }) });
  await inTransaction((tx) => refitBatch(tx, ids.slice(-1)));
  await admin.put('/v1/profiles/meter', { ...PROFILE, policy: { canaryPct: 0 } });
  await admin.delete(`/v1/devices/${NAMES[999]}`);
  const worker = await startWorker(service.config);
  await admin.settle().finally(() => worker.stop());
  expect(await rollout()).toMatchObject({ waiting: 0 });
  expect((await admin.all('/v1/updates?state=due')).map(({ device }) => device)).toEqual(NAMES.slice(-1));
});
