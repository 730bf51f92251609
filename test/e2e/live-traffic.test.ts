// Small requests that arrive together share a transaction. Each must get the answer that it would get alone.
import { startApi } from '#api';
import pg from 'pg';
import { Client, eventually } from '../support/client.js';
import { day } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const IDS = Array.from({ length: 24 }, (_, i) => `M-${i}`);
let service, admin;

const sql = (statement, values?) => query(service.config.databaseUrl, statement, values);
const send = (client, ...samples) =>
  client.send('POST', '/v1/telemetry', { samples: samples.map((s) => ({ at: day(0), tempC: 20, ...s })) });
const OWN_DEVICES = 'devices d JOIN tenants t ON t.id = d.tenant_id AND public_id = $1';

beforeAll(async () => (service = await startService({ worker: false, config: { logLevel: 'silent' } })));
afterAll(() => service.stop());
beforeEach(async () => {
  admin = await service.tenant();
  await admin.put('/v1/profiles/meter', { rtc: { part: 'mcp79410' } });
  const devices = ['stuck', ...IDS].map((id, i) => ({
    id,
    profile: 'meter',
    group: i % 2 ? 'west' : 'east',
  }));
  await admin.post('/v1/devices', { devices });
});

/** Runs `work` while a request for the device `stuck` waits for a lock, so that later requests gather behind it. */
async function behindStuckRequest(work) {
  await send(admin, { device: 'stuck' });
  const holder = new pg.Client(service.config.databaseUrl);
  await holder.connect();
  await holder.query('BEGIN');
  await holder.query(
    `SELECT FROM sample_blocks WHERE device_id = (SELECT d.id FROM ${OWN_DEVICES} WHERE d.name = 'stuck') FOR UPDATE`,
    [admin.id],
  );
  const stuck = send(admin, { device: 'stuck', at: day(0.25) });
  try {
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await eventually(async () => (await sql(waiting)).length > 0);
    return await work();
  } finally {
    await holder.end();
    await stuck;
  }
}

test('requests share a transaction, and each keeps its own rows, faults and group', async () => {
  const west = await admin.withKey({ role: 'gateway', group: 'west' });
  const [plain, mixed, confined, twins] = await behindStuckRequest(() =>
    Promise.all([
      Promise.all(IDS.slice(4).map((device) => send(admin, { device }))),
      send(admin, { device: 'nobody' }, { device: 'M-0', colour: 'red' }, { device: 'M-0', tempC: 'warm' }),
      send(west, { device: 'M-1' }, { device: 'M-2' }),
      Promise.all([20, 20, 20].map((tempC) => send(admin, { device: 'M-3', tempC }))),
    ]),
  );
  expect(plain.map(({ body }) => body)).toEqual(
    plain.map(() => ({ accepted: 1, duplicates: 0, rejected: [] })),
  );
  expect(mixed.body).toMatchObject({
    accepted: 1,
    ignoredFields: ['colour'],
    rejected: [
      { index: 0, field: 'device' },
      { index: 2, field: 'tempC' },
    ],
  });
  expect(confined.body).toMatchObject({ accepted: 1, rejected: [{ index: 0, field: 'device' }] });
  expect(twins.map(({ body }) => [body.accepted, body.duplicates]).sort()).toEqual([
    [0, 1],
    [0, 1],
    [1, 0],
  ]);
  const [{ blocks, transactions }] = await sql(
    `SELECT count(*)::int4 AS blocks, count(DISTINCT b.xmin::text)::int4 AS transactions
     FROM ${OWN_DEVICES} JOIN sample_blocks b ON b.device_id = d.id`,
    [admin.id],
  );
  expect(blocks).toBe(IDS.length);
  expect(transactions).toBeLessThan(blocks / 2);
});

test('a request that waits for a lock keeps none of its group waiting', async () => {
  let second;
  const others = await behindStuckRequest(() => {
    second = send(admin, { device: 'stuck', at: day(0.5) });
    return Promise.all(IDS.map((device) => send(admin, { device })));
  });
  expect(others.map(({ body }) => body.accepted)).toEqual(IDS.map(() => 1));
  expect((await second).body).toMatchObject({ accepted: 1 });
});

test('a request that the database refuses fails alone', async () => {
  const [{ id }] = await sql(`SELECT d.id FROM ${OWN_DEVICES} WHERE d.name = 'M-5'`, [admin.id]);
  await sql(`ALTER TABLE sample_blocks ADD CHECK (device_id <> ${id})`);
  const answers = await behindStuckRequest(() => Promise.all(IDS.map((device) => send(admin, { device }))));
  expect(answers.map(({ status }) => status)).toEqual(IDS.map((device) => (device === 'M-5' ? 500 : 202)));
  for (const device of ['M-4', 'M-6'])
    expect(await admin.all(`/v1/devices/${device}/samples`)).toHaveLength(1);
});

test('a key that is busy on one API stops there as soon as another has revoked it', async () => {
  const second = await startApi(service.config);
  const gateway = await admin.withKey({ role: 'gateway' });
  const [busy, other] = [gateway, await service.tenant()].map(({ key }) => new Client(second.url, key));
  let isRevoked = false;
  const before = [];
  const senders = IDS.map(async (device) => {
    while (!isRevoked) before.push((await send(busy, { device })).status);
    const answers = await Promise.all([send(busy, { device }), send(other, { device })]);
    return answers.map(({ status, body }) => [status, body.rejected?.length]);
  });
  await eventually(() => before.length > IDS.length);
  await admin.delete(`/v1/keys/${gateway.keyId}`);
  isRevoked = true;
  const after = await Promise.all(senders).finally(() => second.stop());
  expect(before[0]).toBe(202);
  // The other tenant's key shares the look-up, and still sees none of these devices.
  expect(after).toEqual(
    IDS.map(() => [
      [401, undefined],
      [202, 1],
    ]),
  );
});

test('concurrent requests get exactly the rate limit between them', async () => {
  const minute = () => Math.floor(Date.now() / 60_000);
  const statuses = await eventually(async () => {
    const tenant = await service.tenant();
    await service.root.succeed('PATCH', `/v1/tenants/${tenant.id}`, { requestsPerMinute: 10 });
    const began = minute();
    const answers = await Promise.all(IDS.map(() => tenant.send('GET', '/v1/status')));
    return minute() === began && answers.map(({ status }) => status);
  });
  expect(statuses.sort()).toEqual(IDS.map((_, i) => (i < 10 ? 200 : 429)));
});

test('a prepared statement gives way when its table gets another column', async () => {
  for (let i = 0; i < 30; i++) await admin.get('/v1/profiles');
  await sql('ALTER TABLE profiles ADD COLUMN later int4');
  for (let i = 0; i < 3; i++) expect((await admin.get('/v1/profiles')).items).toHaveLength(1);
});
