import { IssuedReportService, sql, withDatabase } from '#fleet';
import { startWorker } from '#worker';
import { parse } from 'csv-parse/sync';
import { createHash } from 'node:crypto';
import { eventually } from '../support/client.js';
import { addMeters, day, drifting, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const TARIFF = {
  zone: 'Europe/Berlin',
  currency: 'EUR',
  loadKw: 1.2,
  bands: [
    { name: 'peak', pricePerKwh: 0.3, from: '07:00', to: '23:00' },
    { name: 'off-peak', pricePerKwh: 0.15 },
  ],
};
const PERIOD = { from: '2025-01-02', to: '2025-01-20' };
const NO_TRIM = { rtc: { part: 'none' } };

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

const finished = (client, { id }) =>
  eventually(async () => {
    const found = await client.get(`/v1/issued-reports/${id}`);
    return found.state !== 'running' && found;
  });

const steady = (id, fields) => drifting(id, { ratePpm: 0, toDay: 20, ...fields });
const jumping = (id, stepMs, ratePpm = 0) =>
  drifting(id, { ratePpm, toDay: 20 }).map((sample, i) => ({
    ...sample,
    offsetMs: sample.offsetMs + (i >= 40 ? stepMs : 0),
  }));

/** Each meter is named after its cause. */
const SAMPLES = [
  ...drifting('drift', { ratePpm: 20, toDay: 20 }),
  // It starts near the limit, but inside.
  ...drifting('drift 2', { ratePpm: 2, toDay: 20, startOffsetMs: 8000 }),
  ...jumping('step', -56_000),
  // It crosses the limit by drift, but most of its offset is the step.
  ...jumping('step 2', 9000, 2),
  ...jumping('time-zone', 3_600_000),
  ...steady('already-outside', { startOffsetMs: 45_000 }),
  ...drifting('rate', { ratePpm: 8, toDay: 20, startOffsetMs: -7000 }),
  ...drifting('erratic', { ratePpm: -1e6, toDay: 20 }),
  ...steady('gaps', { toDay: 5 }),
  ...steady('within'),
];
const IDS = [...new Set(SAMPLES.map(({ device }) => device)), 'no-readings'];

async function withFleet() {
  const admin = await service.tenant('Stadtwerke');
  await addMeters(admin, IDS, NO_TRIM);
  await report(admin, SAMPLES);
  await admin.put('/v1/tariffs/household', TARIFF);
  return admin;
}

test('a report goes by the zone of a saved tariff, and gives each meter its cause and cost', async () => {
  const admin = await withFleet();
  const live = await admin.get(
    `/v1/reports/time-of-use?${new URLSearchParams({ ...PERIOD, savedTariff: 'household' })}`,
  );
  expect(live).toMatchObject({
    from: '2025-01-01T23:00:00.000Z',
    zone: 'Europe/Berlin',
    limits: [
      {
        profile: 'meter',
        maxOffsetS: 10,
        maxErrorSPerDay: 0.5,
        meters: 11,
        within: 1,
        outside: 8,
        unknown: 2,
      },
    ],
  });
  for (const { device, cause } of live.meters)
    expect([device, cause ?? 'within']).toEqual([device, device.split(' ')[0]]);
  // 45 s at each of two changes of band, on 18 days.
  const cost = ((18 * 2 * 45) / 3600) * 1.2 * 0.15;
  expect(live.causes.find(({ cause }) => cause === 'already-outside')).toMatchObject({
    meters: 1,
    money: expect.closeTo(cost, 6),
  });
  expect(live.causes.reduce((sum, { meters }) => sum + meters, 0)).toBe(10);

  const holed = { ...TARIFF, bands: TARIFF.bands.slice(0, 1) };
  expect((await admin.send('PUT', '/v1/tariffs/holed', holed)).status).toBe(400);
  expect(await admin.all('/v1/tariffs')).toMatchObject([{ name: 'household', ...TARIFF }]);
});

test('an issued report equals the live one, and then outlasts its policy, tariff and meters', async () => {
  const admin = await withFleet();
  const author = await admin.withKey({ role: 'admin', name: 'Compliance desk' });
  const order = { ...PERIOD, savedTariff: 'household' };
  const livePath = `/v1/reports/time-of-use?${new URLSearchParams(PERIOD)}`;
  const { meters, omitted, ...findings } = await admin.get(`${livePath}&savedTariff=household`);
  const issued = await finished(admin, await author.post('/v1/issued-reports', order));
  expect(issued).toMatchObject({
    ...findings,
    number: 1,
    state: 'issued',
    progress: 1,
    tenant: 'Stadtwerke',
    authorName: 'Compliance desk',
  });

  const path = `/v1/issued-reports/${issued.id}`;
  const document = await admin.get(`${path}/document`);
  expect(createHash('sha256').update(document).digest('hex')).toBe(issued.sha256);
  const [heading, ...lines] = document
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(issued).toMatchObject(heading);
  expect([omitted, new Set(lines)]).toEqual([0, new Set(meters)]);

  await addMeters(admin, [], { ...NO_TRIM, policy: { maxOffsetS: 4000, maxErrorSPerDay: 5 } });
  await admin.delete('/v1/tariffs/household');
  await admin.delete('/v1/devices/step');
  await admin.delete(`/v1/keys/${author.keyId}`);
  expect((await admin.get(livePath)).summary.outside).toBe(1);
  expect([await admin.get(path), await admin.get(`${path}/document`)]).toEqual([issued, document]);
  const rows = parse(await admin.get(`${path}/meters?format=csv&standing=outside`), {
    columns: true,
    bom: true,
  });
  expect(rows).toHaveLength(8);
  expect(rows[0]).toMatchObject({
    device: 'already-outside',
    maxOffsetS: '10',
    estimatedWrongMoney: '0.081',
    cause: 'already-outside',
  });

  // The database itself refuses.
  const [{ id: tenantId }] = await query(
    service.config.databaseUrl,
    `SELECT id FROM tenants WHERE public_id = '${admin.id}'`,
  );
  const run = (statement) =>
    withDatabase(service.config.databaseUrl, (db) => db.forTenant(tenantId, (tx) => tx.rows(statement)));
  for (const statement of [
    sql`UPDATE issued_reports SET state = 'running' RETURNING 1`,
    sql`DELETE FROM issued_reports RETURNING 1`,
    sql`UPDATE report_parts SET meters = 0 RETURNING 1`,
    sql`DELETE FROM report_parts RETURNING 1`,
  ])
    expect(await run(statement)).toEqual([]);
  await expect(
    run(sql`INSERT INTO report_parts VALUES (${tenantId}, ${issued.id}, 0, 99, 1, '')`),
  ).rejects.toThrow(/row-level security/);
  await service.root.delete(`/v1/tenants/${admin.id}`);
  expect(
    await query(service.config.databaseUrl, `SELECT FROM report_parts WHERE tenant_id = ${tenantId}`),
  ).toEqual([]);
});

test('a bad order takes no number, and orders at once take one each', async () => {
  const admin = await withFleet();
  await admin.succeed('PATCH', '/v1/tenant', { zone: 'Asia/Kolkata' });
  for (const [changes, status] of [
    [{ to: '2999-01-01' }, 400],
    [{ to: PERIOD.from }, 400],
    [{ from: undefined }, 400],
    [{ savedTariff: 'none' }, 404],
    [{ profile: 'none' }, 404],
    [{ group: 'none' }, 409],
  ])
    expect([
      changes,
      (await admin.send('POST', '/v1/issued-reports', { ...PERIOD, ...changes })).status,
    ]).toEqual([changes, status]);
  const orders = await Promise.all([1, 2, 3].map(() => admin.post('/v1/issued-reports', PERIOD)));
  expect(orders.map(({ number }) => number).sort()).toEqual([1, 2, 3]);
  expect(orders[0]).toMatchObject({ zone: 'Asia/Kolkata', from: '2025-01-01T18:30:00.000Z' });
});

test('a report is made in steps by any workers, with the limits of its order, and lists each meter once', async () => {
  const idle = await startService({ worker: false });
  const { databaseUrl } = idle.config;
  const admin = await idle.tenant();
  const ids = Array.from({ length: 900 }, (_, i) => `M-${String(i).padStart(3, '0')}`);
  await admin.put('/v1/profiles/meter', NO_TRIM);
  await admin.post('/v1/devices', { devices: ids.map((id) => ({ id, profile: 'meter' })) });
  const failing = ids.filter((_, i) => i % 7 === 0);
  const samples = failing.flatMap((device) =>
    [2, 3, 4].map((days) => ({ device, at: day(days), offsetMs: 30_000 })),
  );
  await admin.post('/v1/telemetry', { samples });
  const { id } = await admin.post('/v1/issued-reports', PERIOD);
  const path = `/v1/issued-reports/${id}`;
  await admin.put('/v1/profiles/meter', { ...NO_TRIM, policy: { maxOffsetS: 60 } });

  // Three workers take the same step, and then all are gone.
  const [job] = await query(databaseUrl, 'SELECT tenant_id AS "tenantId", id FROM issued_reports');
  await withDatabase(databaseUrl, (db) =>
    Promise.all([1, 2, 3].map(() => new IssuedReportService(db).work(job, () => false))),
  );
  const begun = await admin.get(path);
  const early = await admin.send('GET', `${path}/document`);

  const worker = await startWorker(idle.config);
  const issued = await finished(admin, job);
  const lists = await Promise.all(
    ['limit=1000', 'limit=7&standing=not-within', 'limit=1&standing=outside'].map((filter) =>
      admin.all(`${path}/meters?${filter}`),
    ),
  );
  await worker.stop();
  await idle.stop();

  expect([begun.state, early.status]).toEqual(['running', 409]);
  expect(begun.progress).toBeGreaterThan(0);
  expect(issued.summary).toMatchObject({ meters: 900, outside: 129, unknown: 771 });
  const inOrder = [...failing, ...ids.filter((device) => !failing.includes(device))];
  expect(lists.map((list) => list.map(({ device }) => device))).toEqual([inOrder, inOrder, failing]);
});

test('a report that cannot be made fails, keeps its number, and holds up no other', async () => {
  const quiet = await startService({ config: { logLevel: 'silent' } });
  const admin = await quiet.tenant();
  await addMeters(admin, ['M-1'], NO_TRIM);
  await query(quiet.config.databaseUrl, `ALTER TABLE issued_reports ADD CHECK (number > 1 OR steps = 0)`);
  const orders = [
    await admin.post('/v1/issued-reports', PERIOD),
    await admin.post('/v1/issued-reports', PERIOD),
  ];
  const results = [await finished(admin, orders[0]), await finished(admin, orders[1])];
  await quiet.stop();
  expect(results).toMatchObject([
    { number: 1, state: 'failed', sha256: null },
    { number: 2, state: 'issued' },
  ]);
});
