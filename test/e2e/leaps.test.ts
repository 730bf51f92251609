import { controlDevices, finish } from '#control';
import { loadBatch, storeLessons, withDatabase } from '#fleet';
import { refitBatch } from '../../apps/worker/src/refit/batch.js';
import { ack, addMeters, alertTypes, day, drifting, pull, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const IDS = ['M-1', 'M-2', 'M-3', 'M-4'];
const TODAY = new Date().toISOString();
let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

const days = (device, fromDay, toDay) => drifting(device, { ratePpm: 20, toDay }).slice(4 * fromDay);
const heard = (admin, ids, at) =>
  report(
    admin,
    ids.map((device) => ({ device, at, tempC: 25 })),
  );
const states = async (admin) =>
  (await admin.all('/v1/updates')).filter(({ device }) => IDS.includes(device)).map(({ state }) => state);
const leaping = async (admin) =>
  (await admin.all('/v1/alerts?type=data-leap')).map(({ device }) => device).sort();
const all = (state) => IDS.map(() => state);

/** Every meter has pulled an update on day 4, and then falls silent. `early` devices have sent today's date before that. */
async function replay(early = []) {
  const admin = await service.tenant();
  await addMeters(admin, [...IDS, 'bench', 'bench-2', 'walker'], { policy: { canaryPct: 100 } });
  await heard(admin, early, TODAY);
  await report(
    admin,
    IDS.flatMap((id) => days(id, 0, 4)),
  );
  for (const id of IDS) expect(await pull(admin, id)).toHaveLength(1);
  return admin;
}

async function walkToDay19(admin) {
  for (const atDay of [10, 17]) await heard(admin, ['walker'], day(atDay));
  expect(await states(admin)).toEqual(all('due'));
  await heard(admin, ['walker'], day(19));
}

test.each(['during', 'before'])(
  "a bench unit that sends today's date %s a replay is named, and moves no time-out",
  async (when) => {
    const admin = await replay(when === 'before' ? ['bench'] : []);
    await heard(admin, ['bench'], TODAY);
    expect([await states(admin), await leaping(admin)]).toEqual([all('due'), ['bench']]);
    expect((await admin.get('/v1/rollouts/meter')).state).toBe('running');
    await walkToDay19(admin);
    expect([await states(admin), await leaping(admin)]).toEqual([all('timed-out'), ['bench']]);
  },
);

test('two devices that leap to different times do not bear each other out', async () => {
  const admin = await replay();
  await heard(admin, ['bench'], TODAY);
  await heard(admin, ['bench-2'], day(100));
  expect([await states(admin), await leaping(admin)]).toEqual([all('due'), ['bench', 'bench-2']]);
});

test("an ack with a wrong date does not move the profile's time", async () => {
  const admin = await replay();
  await ack(admin, (await pull(admin, 'M-1'))[0], 'applied', TODAY);
  expect((await states(admin)).filter((state) => state === 'timed-out')).toEqual([]);
  expect(await leaping(admin)).toEqual(['M-1']);
});

test.each(['/v1/devices/ID', '/v1/devices/ID/samples'])(
  "the profile's time goes back after DELETE %s",
  async (path) => {
    const admin = await replay(['bench', 'bench-2']);
    for (const id of ['bench', 'bench-2']) await admin.delete(path.replace('ID', id));
    await admin.settle();
    await walkToDay19(admin);
    expect([await states(admin), await leaping(admin)]).toEqual([all('timed-out'), []]);
  },
);

test('a device that returns alone after a long outage is believed once another does', async () => {
  const admin = await replay();
  await heard(admin, ['M-1'], day(60));
  expect([await leaping(admin), (await admin.get('/v1/devices/M-1')).newestSampleAt]).toEqual([
    ['M-1'],
    day(4),
  ]);
  await heard(admin, ['M-2'], day(61));
  expect([await leaping(admin), (await admin.get('/v1/devices/M-1')).newestSampleAt]).toEqual([[], day(60)]);
});

describe.each([
  ['alone in its profile', []],
  ['among others', ['M-2', 'M-3']],
])('a row with a wrong year, from a device %s', (_, others) => {
  const wrong = { device: 'M-1', at: day(369), tempC: 25, offsetMs: 6912 };

  /** The device's updates, when the row comes after `wrongAfter` uploads of two days each. */
  async function run(wrongAfter) {
    const admin = await service.tenant();
    await addMeters(admin, ['M-1', ...others], { rtc: { maxShiftMs: 60_000 } });
    const sent = [];
    for (const upload of [0, 1, 2, 3]) {
      if (upload === wrongAfter) await report(admin, [wrong]);
      await report(
        admin,
        ['M-1', ...others].flatMap((id) => days(id, 2 * upload, 2 * upload + 2)),
      );
      if (upload === 0) continue;
      for (const update of await pull(admin, 'M-1')) {
        sent.push({ upload, rtc: update.rtc, shiftMs: update.shiftMs });
        await ack(admin, update, 'failed', day(2 * upload + 2));
      }
    }
    return { admin, sent };
  }
  let clean;
  beforeAll(async () => (clean = (await run(undefined)).sent));

  test.each([0, 2])(
    'changes no update when it comes after %d uploads, and can be deleted',
    async (wrongAfter) => {
      const { admin, sent } = await run(wrongAfter);
      expect([sent.length, sent]).toEqual([3, clean]);
      const [alert] = await admin.all('/v1/alerts?type=data-leap');
      expect(alert).toMatchObject({ device: 'M-1', message: expect.stringContaining(day(369)) });
      expect(await admin.delete(`/v1/devices/M-1/samples?from=${day(369)}`)).toEqual({ deleted: 1 });
      await admin.settle();
      expect(await alertTypes(admin, 'M-1')).not.toContain('data-leap');
    },
  );
});

test('days with a wrong year are believed, and block no update once they are deleted', async () => {
  const admin = await service.tenant();
  await addMeters(admin, ['M-1']);
  await report(admin, [...days('M-1', 0, 3), ...days('M-1', 368, 372)]);
  const [first] = await pull(admin);
  await admin.delete(`/v1/devices/M-1/samples?from=${day(368)}`);
  await report(admin, days('M-1', 3, 6));
  const [next] = await pull(admin);
  expect(next.version).toBeGreaterThan(first.version);
});

test("a wait is dated back too if another batch held its update when the profile's time went back", async () => {
  const idle = await startService({ worker: false });
  const { databaseUrl } = idle.config;
  const admin = await idle.tenant();
  await admin.put('/v1/profiles/meter', { rtc: { part: 'mcp79410' }, policy: { canaryPct: 0 } });
  await admin.post('/v1/devices', {
    devices: ['M-1', 'M-2', 'bench', 'bench-2'].map((id) => ({ id, profile: 'meter' })),
  });
  const devices = await query(databaseUrl, 'SELECT id, tenant_id FROM devices ORDER BY name');
  const [first, second] = devices.map(({ id }) => id);
  const inTransaction = (work) => withDatabase(databaseUrl, (db) => db.forTenant(devices[0].tenant_id, work));
  async function send(samples) {
    await admin.post('/v1/telemetry', { samples });
    while ((await admin.get('/v1/status')).pendingDevices > 0)
      await inTransaction((tx) =>
        refitBatch(
          tx,
          devices.map(({ id }) => id),
        ),
      );
  }
  await send(['bench', 'bench-2'].map((device) => ({ device, at: TODAY, tempC: 25 })));
  await send([...days('M-1', 0, 4), ...days('M-2', 0, 4)]);
  await pull(admin);
  const waits = async () =>
    (
      await query(
        databaseUrl,
        `SELECT waiting_since FROM updates WHERE in_doubt AND device_id IN (${first}, ${second})`,
      )
    ).map((row) => row.waiting_since.toISOString());
  const before = await waits();

  await admin.post('/v1/devices/delete', { ids: ['bench', 'bench-2'] });
  await inTransaction((tx) => tx.pending.markDevices([second]));
  await inTransaction(async (tx) => {
    const batch = await loadBatch(tx, await tx.pending.take([first]));
    await inTransaction((other) => refitBatch(other, [second]));
    await storeLessons(tx, finish(controlDevices(batch)).lessons);
  });
  const after = await waits();
  await idle.stop();
  expect([before, after]).toEqual([
    [TODAY, TODAY],
    [day(4), day(4)],
  ]);
});
