import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { promisify } from 'node:util';
import pg from 'pg';
import { startApi } from '#api';
import { startWorker } from '#worker';
import { ExportService, TenantDirectory, withDatabase } from '#fleet';
import { exportLines } from '../../apps/api/src/tenants/export.js';
import { Client, eventually } from '../support/client.js';
import { addMeters, DAY_MS, day, drifting, pull, report, START_MS } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

let service, admin;
beforeAll(
  async () =>
    (service = await startService({
      config: { allowPrivateWebhooks: true, metricsKey: 'metrics-key-for-tests' },
    })),
);
beforeEach(async () => (admin = await service.tenant()));
afterAll(() => service.stop());

const asOperator = (statement) => query(service.config.databaseUrl, statement, [admin.id]);

test("a tenant's rate limit is shared by all APIs, and spares other tenants", async () => {
  const second = await startApi(service.config);
  // Counted in minutes of the wall clock, so requests that straddle one are made again, for a fresh tenant.
  const minute = () => Math.floor(Date.now() / 60_000);
  const answers = await eventually(async () => {
    admin = await service.tenant();
    await service.root.succeed('PATCH', `/v1/tenants/${admin.id}`, { requestsPerMinute: 4 });
    const [began, answers] = [minute(), []];
    for (let i = 0; i < 8; i++)
      answers.push(await new Client(i % 2 ? second.url : service.url, admin.key).send('GET', '/v1/status'));
    return minute() === began && answers;
  });
  await second.stop();
  expect(answers.map((answer) => answer.status)).toEqual([200, 200, 200, 200, 429, 429, 429, 429]);
  expect(answers.at(-1).headers.get('retry-after')).toMatch(/^[1-9]\d?$/);
  expect((await (await service.tenant()).send('GET', '/v1/status')).status).toBe(200);

  await service.root.succeed('PATCH', `/v1/tenants/${admin.id}`, { requestsPerMinute: null });
  expect(await admin.all('/v1/audit?action=tenant.limit-set&actor=root')).toHaveLength(2);
});

test('a new rate limit is not used up by what was drawn under the old one', async () => {
  const minute = () => Math.floor(Date.now() / 60_000);
  const statuses = await eventually(async () => {
    const began = minute();
    admin = await service.tenant();
    const setLimit = (requestsPerMinute) =>
      service.root.succeed('PATCH', `/v1/tenants/${admin.id}`, { requestsPerMinute });
    const ask = async () => (await admin.send('GET', '/v1/status')).status;
    await setLimit(1_000_000);
    await ask();
    await setLimit(3);
    // As an API would that had looked the key up before the change, and draws after it.
    const [{ id }] = await asOperator('SELECT id FROM tenants WHERE public_id = $1');
    await withDatabase(service.config.databaseUrl, (database) =>
      new TenantDirectory(database).countRequests(
        { tenantId: id, requestsPerMinute: 1_000_000 },
        began,
        1000,
      ),
    );
    const statuses = [await ask(), await ask()];
    // Setting the same limit again gives no more.
    await setLimit(3);
    statuses.push(await ask(), await ask());
    return minute() === began && statuses;
  });
  expect(statuses).toEqual([200, 200, 200, 429]);
});

test('a request in hand is answered before the API stops', async () => {
  const api = await startApi(service.config);
  const headers = {
    authorization: `Bearer ${admin.key}`,
    'content-type': 'application/json',
    expect: '100-continue',
  };
  const posting = request(`${api.url}/v1/keys`, { method: 'POST', headers });
  await once(posting, 'continue');
  const stopped = api.stop();
  await eventually(() =>
    fetch(`${api.url}/healthz`).then(
      () => false,
      () => true,
    ),
  );
  const [response] = await once(posting.end('{"role":"viewer"}'), 'response');
  expect(await json(response)).toMatchObject({ role: 'viewer' });
  await stopped;
});

test('a client that reads nothing until it has sent all of an oversized body still gets the refusal', async () => {
  const body = Buffer.alloc(40e6, ' ');
  const head = ['POST /v1/telemetry HTTP/1.1', 'Host: trimtab', `Authorization: Bearer ${admin.key}`];
  const socket = connect(new URL(service.url).port, '127.0.0.1').on('error', () => undefined);
  socket.write(
    [...head, 'Content-Type: application/json', `Content-Length: ${body.length}`, '\r\n'].join('\r\n'),
  );
  await promisify(socket.write).call(socket, body);
  const [answer] = await once(socket, 'data');
  socket.destroy();
  expect(String(answer)).toMatch(/^HTTP\/1.1 413/);
});

test('retention drops old samples and changes no calibration', async () => {
  await addMeters(admin, ['M-1'], { rtc: { mode: 'table' } });
  const samples = drifting('M-1', { ratePpm: 0, toDay: 200 }).map((sample, i) => ({
    ...sample,
    tempC: i < 400 ? 0 : 25,
    offsetMs: 21.6 * (-10 * Math.min(i, 400) + 12 * Math.max(0, i - 400)),
  }));
  await report(admin, samples);
  const calibration = () => admin.get('/v1/devices/M-1/calibration');
  const before = await calibration();

  const retentionDays = Math.floor((Date.now() - START_MS) / DAY_MS) - 190;
  expect(await admin.succeed('PATCH', '/v1/tenant', { retentionDays })).toMatchObject({ retentionDays });
  await eventually(async () => (await admin.get('/v1/devices/M-1/samples?limit=1')).items[0].at >= day(190));
  expect(await admin.all('/v1/devices/M-1/samples')).toContainEqual(samples.at(-30));
  expect(await calibration()).toEqual(before);

  // A straggler from before the cut must not make the workers start over from what is left.
  await report(admin, [{ device: 'M-1', at: day(5.1), tempC: 0 }]);
  expect((await calibration()).rtc.curve[8]).toMatchObject({
    tempC: 0,
    errorPpm: expect.closeTo(before.rtc.curve[8].errorPpm, 1),
  });
});

test('a tenant is exported whole, and deleted whole', async () => {
  await addMeters(admin, ['M-1']);
  const samples = drifting('M-1', { ratePpm: 60, toDay: 300 });
  await report(admin, samples);
  const webhook = await admin.post('/v1/webhooks', { url: `${service.url}/unused` });
  const rotated = await admin.post(`/v1/webhooks/${webhook.id}/rotate-secret`, {});

  const file = await admin.get('/v1/tenant/export');
  const lines = file
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const of = (kind) => lines.filter((line) => line.kind === kind).map((line) => line.data);
  expect([...new Set(lines.map((line) => line.kind))]).toEqual([
    'tenant',
    'key',
    'profile',
    'rollout',
    'device',
    'calibration',
    'sample',
    'update',
    'alert',
    'webhook',
    'audit',
    'end',
  ]);
  expect(of('sample')).toEqual(samples);
  expect(of('update')).toMatchObject(await pull(admin));
  expect([webhook.secret, rotated.secret, admin.key].filter((secret) => file.includes(secret))).toEqual([]);

  const [{ id }] = await asOperator('SELECT id FROM tenants WHERE public_id = $1');
  await service.root.delete(`/v1/tenants/${admin.id}`);
  const tables = await query(
    service.config.databaseUrl,
    `SELECT table_name AS name FROM information_schema.columns WHERE column_name = 'tenant_id'`,
  );
  expect(tables.length).toBeGreaterThan(10);
  const left = tables.map(({ name }) => `SELECT '${name}' FROM ${name} WHERE tenant_id = $1`).join(' UNION ');
  expect(await query(service.config.databaseUrl, left, [id])).toEqual([]);
});

describe('an export under way', () => {
  let lines;
  const kindsOf = (chunks) =>
    chunks
      .join('')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line).kind);
  /** The generator behind the route waits for its reader, so a test can act between any two of its reads. */
  async function readUntil(kind) {
    const chunks = [];
    do chunks.push((await lines.next()).value);
    while (!kindsOf(chunks).includes(kind));
    return kindsOf(chunks);
  }
  async function exporting(work) {
    const [{ id: tenantId }] = await asOperator('SELECT id FROM tenants WHERE public_id = $1');
    await withDatabase(service.config.databaseUrl, (database) => {
      lines = exportLines(new ExportService(database).everything({ tenantId }));
      return work();
    });
  }

  test('leaves out what is deleted meanwhile, and ends', async () => {
    const factory = { errorPpm: 20, tempC: 25 };
    await addMeters(
      admin,
      ['M-1', 'M-2', 'M-3'].map((id) => ({ id, factory })),
    );
    await addMeters(admin, [], { profile: 'spare' });
    await exporting(async () => {
      await readUntil('rollout');
      await admin.delete('/v1/profiles/spare');
      expect(await readUntil('calibration')).toEqual(['device', 'calibration']);
      await admin.delete('/v1/devices/M-2');
      // The page of devices has been read by now, and that of updates has not.
      expect(await readUntil('update')).toEqual([
        'device',
        'calibration',
        'device',
        'calibration',
        'update',
        'update',
      ]);
      await admin.delete('/v1/devices/M-1');
      await admin.delete('/v1/devices/M-3');
      expect(new Set(await readUntil('end'))).toEqual(new Set(['audit', 'end']));
    });
  });

  test('has no end if its tenant is deleted', () =>
    exporting(async () => {
      await readUntil('tenant');
      await service.root.delete(`/v1/tenants/${admin.id}`);
      await expect(readUntil('end')).rejects.toThrow(/no tenant/);
    }));
});

test('metrics count ingest, refits and updates, behind their own key', async () => {
  const scraper = new Client(service.url, 'metrics-key-for-tests');
  const metric = async (name) =>
    Number(
      (await scraper.get('/metrics'))
        .split('\n')
        .find((line) => line.startsWith(`trimtab_${name} `))
        .split(' ')[1],
    );
  const [accepted, rejected, seconds] = [
    await metric('samples_accepted_total'),
    await metric('samples_rejected_total'),
    await metric('refit_seconds_total'),
  ];
  await addMeters(admin, ['M-1']);
  await admin.post('/v1/telemetry', {
    samples: [...drifting('M-1', { ratePpm: 20, toDay: 3 }), { device: 'nobody' }],
  });
  await admin.settle();

  expect([await metric('samples_accepted_total'), await metric('samples_rejected_total')]).toEqual([
    accepted + 13,
    rejected + 1,
  ]);
  await eventually(
    async () => (await metric('refit_seconds_total')) > seconds && (await metric('updates{state="due"}')) > 0,
  );
  await eventually(async () => (await metric('queue_age_seconds')) === 0);
  expect((await scraper.send('GET', '/v1/tenants')).status).toBe(403);
});

test("a small tenant is served in the middle of another's backlog", async () => {
  const idle = await startService({ worker: false });
  const [big, small] = [await idle.tenant('Big'), await idle.tenant('Small')];
  for (const [tenant, length] of [
    [big, 1200],
    [small, 1],
  ]) {
    await tenant.put('/v1/profiles/meter', { rtc: { part: 'mcp79410' }, policy: { canaryPct: 0 } });
    const factory = { errorPpm: 20, tempC: 25 };
    await tenant.post('/v1/devices', {
      devices: Array.from({ length }, (_, i) => ({ id: `M-${i}`, profile: 'meter', factory })),
    });
  }
  const worker = await startWorker(idle.config);
  try {
    await Promise.all([small.settle(), big.settle()]);
    // Ids sort by age.
    const [{ id }] = await pull(small);
    expect((await pull(big)).filter((update) => update.id < id).length).toBeLessThan(1000);
  } finally {
    await worker.stop();
    await idle.stop();
  }
});

test("one tenant's batches cannot fill a worker, however long they take", async () => {
  const large = await service.tenant();
  const names = Array.from({ length: 700 }, (_, i) => `L-${i}`);
  await addMeters(large, names);
  await addMeters(admin, ['M-1']);

  // Each of its batches ends by locking the profile, and so stalls while this connection has it.
  const stall = new pg.Client(service.config.databaseUrl);
  await stall.connect();
  try {
    await stall.query('BEGIN');
    await stall.query(
      'SELECT FROM profiles WHERE tenant_id = (SELECT id FROM tenants WHERE public_id = $1) FOR NO KEY UPDATE',
      [large.id],
    );
    await large.post('/v1/telemetry', {
      samples: names.map((device) => ({ device, at: day(0), tempC: 25 })),
    });
    const stalled =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    await eventually(async () => (await query(service.config.databaseUrl, stalled)).length >= 2);

    await report(admin, drifting('M-1', { ratePpm: 20, toDay: 3 }));
    expect(await pull(admin)).toHaveLength(1);
    expect(await large.get('/v1/status')).toMatchObject({ pendingDevices: 700 });
  } finally {
    await stall.end();
  }
  await large.settle();
});
