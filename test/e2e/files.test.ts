import { READINGS } from '#devices';
import { parse } from 'csv-parse/sync';
import { gzipSync } from 'node:zlib';
import { addMeters, day, drifting, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const FILE = { 'content-type': 'application/octet-stream' };
const GZIP = { 'content-encoding': 'gzip' };
const LOG = 'Meter;Time;Temp °F;Signal\n007;13.03.2025 05:00;70,7;-90\n007;13.03.2025 06:00;warm;-90\n';
const STORED = [{ device: '007', at: '2025-03-13T04:00:00.000Z', tempC: 21.5 }];
const RARE_READINGS = {
  ...{ roundTripMs: 301, clockStatus: 'doubtful', clockReset: false, stepMs: -1e-7, configVersion: 0 },
  ...{
    tempC: 0.1 + 0.2,
    adc: 1712.4,
    vdd: 3.301,
    refTempC: -0.125,
    errorPpm: -11.2,
    tsVolts: 1.234,
    chargerZone: 'cool',
    stepIsExact: true,
    registers: { '=A1;"x", y': 0, OSCTRIM: 148 },
  },
};

let service, admin;
beforeAll(async () => (service = await startService()));
beforeEach(async () => {
  admin = await service.tenant();
  await addMeters(admin, ['007']);
});
afterAll(() => service.stop());

const upload = (path, file, client = admin) => client.send('POST', path, file, FILE);
const samples = () => admin.all('/v1/devices/007/samples');
const longLog = (rows) =>
  `device,at,adc\n${Array.from({ length: rows }, (_, i) => `N-${i % 2},${day(i / 1000)},1\n`).join('')}`;

test('a file is refused until it is settled, is tried out, and counts once', async () => {
  expect((await upload('/v1/telemetry', LOG)).body).toMatchObject({ status: 400, field: 'zone' });
  expect((await upload('/v1/telemetry?dryRun=true', LOG)).body.preview).toMatchObject({
    delimiter: 'semicolon',
    columns: [{ field: 'device' }, { field: 'at' }, { field: 'tempC', unit: 'F' }, { field: null }],
    questions: [{ option: 'zone' }],
  });

  const rejected = [
    { index: 1, field: 'tempC', message: 'tempC must be a number, not "warm"', line: 3, column: 3 },
  ];
  const answer = { accepted: 1, duplicates: 0, rejected, ignoredFields: ['Signal'] };
  expect(await upload('/v1/telemetry?zone=+01:00&dryRun=true', LOG)).toMatchObject({
    status: 200,
    body: answer,
  });
  expect((await upload('/v1/telemetry?zone=UTC&dryrun=true', LOG)).body).toMatchObject({ field: 'dryrun' });
  await admin.post('/v1/telemetry?dryRun=true', { samples: STORED });
  expect(await samples()).toEqual([]);

  const first = await upload('/v1/telemetry?zone=Europe/Berlin', gzipSync(LOG));
  expect([first.status, first.body]).toEqual([202, answer]);
  expect((await upload('/v1/telemetry?zone=Europe/Berlin', LOG)).body).toMatchObject({
    accepted: 0,
    duplicates: 1,
  });
  expect(await samples()).toEqual(STORED);
});

test('JSON may be gzipped, and limits hold for what a body unpacks to', async () => {
  const post = (body, headers) => admin.send('POST', '/v1/telemetry', body, headers);
  const json = JSON.stringify({ samples: STORED });
  expect((await post(gzipSync(json), GZIP)).body).toEqual({ accepted: 1, duplicates: 0, rejected: [] });
  const huge = gzipSync(Buffer.alloc(40e6, ' '));
  const refusals = [
    post(json, GZIP),
    post(json, { 'content-encoding': 'br' }),
    post(huge, GZIP),
    post(huge, FILE),
    post(longLog(10_001), FILE),
  ];
  expect((await Promise.all(refusals)).map(({ status }) => status)).toEqual([400, 415, 413, 413, 413]);
});

test('devices come from a file', async () => {
  const file = 'Serial No,Group,Error (ppm)\n0042,north,11.2\n0043,south,1e9\n';
  expect((await upload('/v1/devices?profile=meter', file)).body).toMatchObject({
    created: 1,
    rejected: [{ field: 'factory.errorPpm', line: 3, column: 3 }],
  });
  expect(await admin.get('/v1/devices/0042')).toMatchObject({ group: 'north', factory: { errorPpm: 11.2 } });
});

test('a long file is previewed, then imported batch by batch with its new devices', async () => {
  const file = gzipSync(`${longLog(10_001)}N-9,never,1\n`);
  expect((await upload('/v1/imports/preview?profile=meter', file)).body).toMatchObject({
    outcome: { accepted: 10_000, created: 2 },
    complete: false,
  });
  expect(await admin.all('/v1/devices')).toHaveLength(1);

  const { body } = await upload('/v1/imports?profile=meter', file);
  expect(
    body
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { state: 'running', accepted: 10_000, created: 2, rejected: [] },
    {
      state: 'done',
      fraction: 1,
      accepted: 10_001,
      created: 2,
      rejected: [{ index: 10_001, line: 10_003, cells: ['N-9', 'never', '1'] }],
    },
  ]);
  expect(parse(await admin.get('/v1/exports/samples'))).toHaveLength(10_002);
});

test('an import says what it assumed and left out', async () => {
  const { body } = await upload('/v1/imports', `device,at,Temp,Signal\n007,${day(0)},20,-90`);
  expect(JSON.parse(body)).toMatchObject({
    ignoredFields: ['Signal'],
    notes: [expect.stringContaining('Celsius')],
  });
});

test("DSMR's times in JSON take the query's zone or the profile's", async () => {
  const post = (device, query = '') =>
    admin.post(`/v1/telemetry${query}`, {
      samples: [{ device, at: '2025-07-01T10:00:00Z', deviceTime: '250701120002S' }],
    });
  expect((await post('007')).rejected).toMatchObject([
    { field: 'deviceTime', message: expect.stringContaining('zone=') },
  ]);
  await post('007', '?zone=Europe/Amsterdam');
  await admin.put('/v1/profiles/p1', { rtc: { part: 'mcp79410', dlms: { zone: 'Europe/Brussels' } } });
  await admin.post('/v1/devices', { devices: [{ id: 'P1', profile: 'p1' }] });
  await post('P1', '?zone=nowhere');
  for (const id of ['007', 'P1'])
    expect(await admin.all(`/v1/devices/${id}/samples`)).toMatchObject([{ offsetMs: 2000 }]);
});

describe('an id with accents', () => {
  const [NFC, NFD, MIXED] = ['Z\u00E4hl\u00E9', 'Za\u0308hle\u0301', 'Z\u00E4hle\u0301'];
  const samplesOf = (id) => admin.all(`/v1/devices/${encodeURIComponent(id)}/samples`);
  const ids = async (filter = '') => (await admin.all(`/v1/devices${filter}`)).map(({ id }) => id);

  test.each([NFC, NFD, MIXED])('is one device in any composition, and keeps its own: %#', async (id) => {
    await addMeters(admin, [id, NFC, NFD]);
    for (const [i, device] of [NFC, NFD, MIXED].entries()) {
      await addMeters(admin, [device]);
      await admin.post('/v1/telemetry', { samples: [{ device, at: day(i), adc: 1 }] });
      await upload('/v1/telemetry', `device,at,adc\n${device},${day(i + 0.5)},1`);
      expect(await samplesOf(device)).toHaveLength(2 * i + 2);
      expect((await admin.send('GET', `/v1/alerts?device=${encodeURIComponent(device)}`)).status).toBe(200);
    }
    expect(await ids()).toEqual(['007', id]);
    expect(await ids(`?search=${encodeURIComponent('\u00E9')}`)).toEqual([id]);
  });

  test('that is stored in two compositions stays two devices', async () => {
    await addMeters(admin, [NFC, 'twin']);
    await query(service.config.databaseUrl, "UPDATE devices SET name = $1 WHERE name = 'twin'", [NFD]);
    await admin.post('/v1/telemetry', {
      samples: [NFC, NFD].map((device, adc) => ({ device, at: day(0), adc })),
    });
    expect([await samplesOf(NFC), await samplesOf(NFD)]).toMatchObject([[{ adc: 0 }], [{ adc: 1 }]]);
  });
});

test('any key may fit a thermistor, from a file or from points', async () => {
  const gateway = await admin.withKey({ role: 'gateway' });
  const { body } = await upload('/v1/tools/ntc-fit', 'T (°C),R (kΩ)\n-20,96.974\n25,10\n60,2.4871', gateway);
  expect(body.steinhartHart.a).toBeCloseTo(1.1296768e-3, 9);
  const points = [
    [-20, 96_974],
    [25, 10_000],
    [60, 2487.1],
  ].map(([tempC, ohms]) => ({ tempC, ohms }));
  expect(await gateway.post('/v1/tools/ntc-fit', { points })).toEqual(body);
});

test('exports keep formulas as text, and their samples import again unchanged', async () => {
  const id = '=SUM(1;2),"x"';
  const all = (client) => client.all(`/v1/devices/${encodeURIComponent(id)}/samples`);
  await addMeters(admin, [id]);
  await report(admin, [
    ...drifting(id, { ratePpm: -200, toDay: 4 }),
    { device: id, at: day(5), deviceTime: day(5), ...RARE_READINGS },
  ]);
  const viewer = await admin.withKey({ role: 'viewer' });
  const rows = async (list) => parse(await viewer.get(`/v1/exports/${list}`), { columns: true, bom: true });
  const guarded = `'${id}`;

  expect(await rows(`samples?from=${day(5)}`)).toMatchObject([
    { device: guarded, offsetMs: '-150.5', registers: JSON.stringify(RARE_READINGS.registers) },
  ]);
  const { curve } = (await admin.get(`/v1/devices/${encodeURIComponent(id)}/calibration`)).rtc;
  const curveRows = (await rows('calibrations')).filter(({ device }) => device === guarded);
  expect(curveRows.map((row) => Number(row.errorPpm))).toEqual(curve.map((point) => point.errorPpm));
  for (const list of ['updates', 'alerts']) {
    const items = await admin.all(`/v1/${list}?status=all`);
    expect(await rows(list)).toMatchObject(items.map((item) => ({ id: item.id })));
    expect(await rows(list)).toContainEqual(expect.objectContaining({ device: guarded }));
  }
  expect((await viewer.send('GET', '/v1/exports/samples?device=nobody')).status).toBe(404);

  const other = await service.tenant();
  await addMeters(other, [id]);
  const answer = await upload('/v1/telemetry', await viewer.get('/v1/exports/samples'), other);
  expect(answer.body).toEqual({ accepted: 18, duplicates: 0, rejected: [] });
  expect(await all(other)).toEqual(await all(admin));
  expect(Object.keys((await all(other)).at(-1))).toEqual(expect.arrayContaining(READINGS));
});

test('a device that is deleted while an export reads it costs no other', async () => {
  await addMeters(admin, ['gone', 'last']);
  // What the export sees if the deletion falls between two of its queries.
  const ofGone = "device_id IN (SELECT id FROM devices WHERE name = 'gone')";
  await query(service.config.databaseUrl, `DELETE FROM device_states WHERE ${ofGone}`);
  const exported = async (filter) => parse(await admin.get(`/v1/exports/calibrations${filter}`), { from: 2 });
  expect(await exported('?device=gone')).toEqual([]);
  expect([...new Set((await exported('')).map(([device]) => device))]).toEqual(['007', 'last']);
});

test('an import takes a JSON array that is sent as application/json', async () => {
  await admin.post('/v1/imports', [{ ...STORED[0], offsetMs: null }]);
  expect(await admin.all('/v1/devices/007/samples')).toEqual(STORED);
});
