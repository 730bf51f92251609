import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import pg from 'pg';
import { query } from '../support/postgres.js';
import { Client, eventually } from '../support/client.js';
import { addMeters, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

let service, admin;
beforeAll(async () => (service = await startService()));
beforeEach(async () => (admin = await service.tenant()));
afterAll(() => service.stop());

describe('profiles', () => {
  test('only the part is required, and the defaults are shown', async () => {
    const profile = await admin.put('/v1/profiles/a', { rtc: { part: 'mcp79410' } });
    expect(profile).toMatchObject({
      name: 'a',
      rtc: { mode: 'fixed', maxShiftMs: 0, resolutionMs: 1 },
      policy: { maxErrorSPerDay: 0.5, maxOffsetS: 10, canaryPct: 5, timeoutDays: 14 },
    });
    expect(await admin.put('/v1/profiles/a', profile)).toEqual(await admin.get('/v1/profiles/a'));
    expect(await admin.all('/v1/profiles')).toEqual([profile]);
  });

  test.each([
    [{}, 'rtc'],
    [{ rtc: { part: 'z80' } }, 'rtc.part'],
    [{ rtc: { part: 'mcp79410', maxShiftMs: -1 } }, 'rtc.maxShiftMs'],
    [{ rtc: { part: 'mcp79410', mdoe: 'table' } }, 'rtc.mdoe'],
    [{ rtc: { part: 'mcp79410' }, policy: { canaryPct: '5' } }, 'policy.canaryPct'],
  ])('%j is refused by name', async (body, field) => {
    expect(await admin.send('PUT', '/v1/profiles/a', body)).toMatchObject({ status: 400, body: { field } });
  });

  test('a name that other clients could not put in a path is refused', async () => {
    const headers = { authorization: `Bearer ${admin.key}`, 'content-type': 'application/json' };
    // Not with fetch, which would resolve the dots itself.
    const putting = request(service.url, { method: 'PUT', path: '/v1/profiles/%2E%2E', headers });
    const [response] = await once(putting.end('{"rtc":{"part":"mcp79410"}}'), 'response');
    expect(await json(response)).toMatchObject({ status: 400, field: 'name' });
  });

  test('one with devices cannot be deleted', async () => {
    await addMeters(admin, ['M-1']);
    expect((await admin.send('DELETE', '/v1/profiles/meter')).status).toBe(409);
    await admin.delete('/v1/devices/M-1');
    await admin.delete('/v1/profiles/meter');
    expect((await admin.send('GET', '/v1/profiles/meter')).status).toBe(404);
  });
});

describe('devices', () => {
  test('bad rows are named and good rows are kept', async () => {
    await addMeters(admin, [{ id: 'old', group: 'north', factory: { errorPpm: 3 } }]);
    const answer = await admin.post('/v1/devices', {
      devices: [
        { id: 'new', profile: 'meter' },
        { id: 'old', profile: 'meter', group: 'south' },
        { id: 'a', profile: 'nope' },
        { id: 'x'.repeat(129), profile: 'meter' },
        { id: 'nul\0', profile: 'meter' },
        { id: 'b', profile: 'meter', factory: { errorPpm: 'fast' } },
        { id: 'c', profile: 'meter', constructor: 1 },
        null,
        { id: '.', profile: 'meter' },
        { id: '..', profile: 'meter' },
      ],
    });
    expect(answer).toMatchObject({ created: 1, updated: 1 });
    expect(answer.rejected.map((row) => [row.index, row.field])).toEqual([
      [2, 'profile'],
      [3, 'id'],
      [4, 'id'],
      [5, 'factory.errorPpm'],
      [6, 'constructor'],
      [7, 'device'],
      [8, 'id'],
      [9, 'id'],
    ]);
    expect(await admin.get('/v1/devices/old')).toMatchObject({ group: 'south', factory: { errorPpm: 3 } });
  });

  test.each([
    "'; DROP TABLE devices; --",
    'a/b?c#d %41',
    '{"x",NULL}\\',
    'NULL',
    ' 007 ',
    '../...',
    '😀'.repeat(128),
  ])('the id %s stays text', async (id) => {
    await addMeters(admin, [{ id, factory: { errorPpm: 20, tempC: 25 } }]);
    await report(admin, [{ device: id, at: day(0), tempC: 25 }]);
    expect(await admin.all(`/v1/devices/${encodeURIComponent(id)}/samples`)).toMatchObject([{ device: id }]);
    expect(await pull(admin, id)).toMatchObject([{ device: id }]);
  });

  test('lists page, search and put the worst first', async () => {
    await addMeters(admin, ['M-1', 'M-2', 'M-3', { id: 'Åre', group: 'north' }]);
    await report(admin, [
      ...drifting('M-1', { ratePpm: 1, toDay: 3 }),
      ...drifting('M-3', { ratePpm: -40, toDay: 3 }),
    ]);
    const ids = async (query) => (await admin.all(`/v1/devices?limit=1&${query}`)).map((device) => device.id);
    expect(await ids('')).toEqual(['M-1', 'M-2', 'M-3', 'Åre']);
    expect(await ids('search=åR')).toEqual(['Åre']);
    expect(await ids('group=north')).toEqual(['Åre']);
    expect(await ids('standing=outside')).toEqual(['M-3']);
    expect(await ids('standing=within')).toEqual(['M-1']);
    expect((await ids('sort=offset')).slice(0, 2)).toEqual(['M-3', 'M-1']);
    expect(await ids('sort=urgency')).toHaveLength(4);
  });

  test('deleting one removes its samples', async () => {
    await addMeters(admin, ['gone']);
    await report(admin, [{ device: 'gone', at: day(0), tempC: 77.125 }]);
    const blocks = async () => (await query(service.config.databaseUrl, 'SELECT FROM sample_blocks')).length;
    const before = await blocks();
    await admin.delete('/v1/devices/gone');
    expect(await blocks()).toBe(before - 1);
  });

  test('a factory measurement alone gives Method 3 and a first update that can be explained', async () => {
    await addMeters(admin, [{ id: 'M-1', factory: { errorPpm: -20.3, tempC: 25 } }], {
      rtc: { mode: 'table' },
    });
    const { rtc } = await admin.get('/v1/devices/M-1/calibration');
    expect(rtc.method).toBe('fleet-offset');
    expect(rtc.curve.map((point) => point.tempC)).toEqual(Array.from({ length: 26 }, (_, i) => -40 + 5 * i));

    const [update] = await pull(admin);
    expect(update.rtc.table).toMatchObject({
      register: 'OSCTRIM',
      address: 8,
      mask: 255,
      startC: -40,
      stepC: 1,
    });
    expect(update.rtc.table.values[65]).toBe(0x94);
    expect((await admin.get(`/v1/updates/${update.id}`)).calibration.rtc.curve).toEqual(rtc.curve);
  });
});

describe('registering', () => {
  const CSV = { 'content-type': 'text/csv' };
  const FACTORY = { errorPpm: 11.2, tempC: 24, correctionPpm: -10, sensor: { adcRef: 2200, tRefC: 30 } };
  const register = (devices, search = '') =>
    admin.post(`/v1/devices${search}`, { devices: devices.map((row) => ({ profile: 'meter', ...row })) });
  const factoryOf = async (id) => (await admin.get(`/v1/devices/${id}`)).factory;
  const asOperator = (statement) => query(service.config.databaseUrl, statement);
  const sequences = () =>
    asOperator(
      `SELECT sequencename, last_value FROM pg_sequences WHERE data_type = 'int4'::regtype ORDER BY 1`,
    );
  const waiting = (count) =>
    eventually(async () => {
      const rows = await asOperator(`SELECT FROM pg_stat_activity WHERE datname = current_database()
        AND wait_event_type = 'Lock' AND query NOT LIKE '%tidy_after%'`);
      return rows.length >= count;
    });

  /** Runs `work` while another transaction has run `statement`, and commits that one afterwards. */
  async function during(statement, work) {
    const other = new pg.Client(service.config.databaseUrl);
    await other.connect();
    try {
      await other.query(`BEGIN; ${statement}`);
      await work(other);
      await other.query('COMMIT');
    } finally {
      await other.end();
    }
  }
  const ofTenant = () => `tenant_id = (SELECT id FROM tenants WHERE public_id = '${admin.id}')`;

  beforeEach(() => addMeters(admin, [{ id: 'old', factory: FACTORY }], { sensor: { part: 's1c17w18' } }));

  test('factory data that is not sent stays, in JSON and in a file, and null removes it', async () => {
    await register([{ id: 'old', factory: { errorPpm: 12, tempC: 26 } }]);
    expect(await factoryOf('old')).toEqual({ ...FACTORY, errorPpm: 12, tempC: 26 });

    const file = 'id,Error (ppm),Temp C,Trim (ppm),sensor.adcRef\nold,13,,,2200\nold,,,null,\n';
    expect(await admin.post('/v1/devices?profile=meter', file, CSV)).toMatchObject({
      updated: 2,
      rejected: [],
    });
    expect(await factoryOf('old')).toEqual({ ...FACTORY, errorPpm: 13, tempC: 26 });

    await register([
      { id: 'old', factory: { errorPpm: null } },
      { id: 'old', factory: { sensor: null } },
    ]);
    expect(await factoryOf('old')).toEqual({ correctionPpm: -10 });
    await register([{ id: 'old', factory: null }]);
    expect(await factoryOf('old')).toEqual({});
  });

  test('two requests at once each keep what the other changed', async () => {
    let answers;
    await during(`SELECT FROM device_states WHERE ${ofTenant()} FOR NO KEY UPDATE`, async () => {
      answers = [{ errorPpm: 1 }, { correctionPpm: 2 }].map((factory) => register([{ id: 'old', factory }]));
      await waiting(2);
    });
    await Promise.all(answers);
    expect(await factoryOf('old')).toEqual({ ...FACTORY, errorPpm: 1, correctionPpm: 2 });
  });

  test('a dry run takes no 4-byte number, and counts as the real request does', async () => {
    const devices = [{ id: 'a' }, { id: 'old', group: 'north' }, { id: 'a' }, { id: 'b', profile: 'nope' }];
    const list = 'id,group\nM-3,north\nold,south\n';
    const samples = ['d,1', 'e,2', 'd,1', 'd,3', 'old,4'].map((row) => `${row},${day(0)}`);
    const log = ['device,tempC,at', ...samples].join('\n');
    const imports = [
      ['kind=devices&profile=meter', list],
      ['profile=meter', log],
    ];

    const before = await sequences();
    const tried = [await register(devices, '?dryRun=true')];
    for (const [search, file] of imports)
      tried.push((await admin.post(`/v1/imports/preview?${search}`, file, CSV)).outcome);
    expect(await sequences()).toEqual(before);
    expect(tried).toMatchObject([
      { created: 1, updated: 2 },
      { created: 1, updated: 1 },
      { created: 2, accepted: 3, duplicates: 1, rejectedRows: 1 },
    ]);

    const real = [await register(devices)];
    for (const [search, file] of imports)
      real.push(JSON.parse(await admin.post(`/v1/imports?${search}`, file, CSV)));
    expect(real).toMatchObject(tried);
    expect(await sequences()).not.toEqual(before);
  });

  test('a dry run that is held up holds up neither another nor a real request', async () => {
    let held;
    const blocker = `INSERT INTO devices (tenant_id, name, profile_id, factory, created_at)
      SELECT tenant_id, 'taken', id, '{}', now() FROM profiles WHERE ${ofTenant()}`;
    await during(blocker, async (other) => {
      held = register([{ id: 'a' }, { id: 'taken' }], '?dryRun=true');
      await waiting(1);
      expect(await register([{ id: 'b' }, { id: 'c' }], '?dryRun=true')).toMatchObject({ created: 2 });
      expect(await register([{ id: 'b' }])).toMatchObject({ created: 1 });
      await waiting(1);
      await other.query('ROLLBACK');
    });
    expect(await held).toMatchObject({ created: 2 });
  });

  test('no id is taken for a profile that is being deleted', async () => {
    const before = await sequences();
    let answer;
    await during(`DELETE FROM profiles WHERE ${ofTenant()}`, async () => {
      answer = register([{ id: 'a' }, { id: 'b' }]);
      await waiting(1);
    });
    expect(await answer).toMatchObject({
      created: 0,
      rejected: [{ field: 'profile' }, { field: 'profile' }],
    });
    expect(await sequences()).toEqual(before);
  });
});

describe('keys', () => {
  test('are stored hashed, listed without secrets, and revoked at once', async () => {
    const viewer = await admin.withKey({ role: 'viewer', name: 'dashboard' });
    const stored = await query(service.config.databaseUrl, 'SELECT api_keys::text AS row FROM api_keys');
    expect(JSON.stringify([stored, await admin.all('/v1/keys')])).not.toContain(viewer.key.slice(3));
    expect((await viewer.send('GET', '/v1/status')).status).toBe(200);
    expect(await admin.get(`/v1/keys/${viewer.keyId}`)).toMatchObject({ role: 'viewer', name: 'dashboard' });
    await admin.delete(`/v1/keys/${viewer.keyId}`);
    expect((await viewer.send('GET', '/v1/status')).status).toBe(401);
  });

  test('stop working when they expire', async () => {
    const viewer = await admin.withKey({
      role: 'viewer',
      expiresAt: new Date(Date.now() + 3_600_000).toISOString(),
    });
    expect((await viewer.send('GET', '/v1/status')).status).toBe(200);
    await query(service.config.databaseUrl, 'UPDATE api_keys SET expires_at = now() WHERE id = $1', [
      viewer.keyId,
    ]);
    expect((await viewer.send('GET', '/v1/status')).status).toBe(401);
  });

  test.each(['2001-01-01T00:00:00Z', '9999-12-31T23:59:59-05:00', 'soon'])(
    'cannot expire at %s',
    async (expiresAt) => {
      const answer = await admin.send('POST', '/v1/keys', { role: 'viewer', expiresAt });
      expect(answer).toMatchObject({ status: 400, body: { field: 'expiresAt' } });
    },
  );

  test('the last admin key cannot be revoked', async () => {
    const { keyId } = await admin.get('/v1/me');
    expect((await admin.send('DELETE', `/v1/keys/${keyId}`)).status).toBe(409);
  });
});

test('health and the reference need no key and no outside assets', async () => {
  const anybody = new Client(service.url, undefined);
  expect(await anybody.get('/healthz')).toEqual({ status: 'ok' });
  expect(await anybody.get('/readyz')).toEqual({ status: 'ok' });
  const assets = [...(await anybody.get('/docs')).matchAll(/(?:src|href)=["']([^"']+)/g)].map(
    (match) => match[1],
  );
  expect(assets.length).toBeGreaterThan(2);
  for (const asset of assets) {
    const url = new URL(asset, `${service.url}/docs`);
    expect([url.origin, (await anybody.send('GET', url.pathname)).status]).toEqual([service.url, 200]);
  }
  expect(Object.keys((await anybody.get('/docs-json')).paths)).toContain('/v1/telemetry');
});

test('rtc-trim gives the nearest register value', async () => {
  expect(await admin.post('/v1/tools/rtc-trim', { part: 'mcp79410', correctionPpm: 20 })).toMatchObject({
    writes: [{ register: 'OSCTRIM', address: 8, mask: 255, value: 148 }],
    correctionPpm: expect.closeTo(20.345, 3),
    saturated: false,
  });
});
