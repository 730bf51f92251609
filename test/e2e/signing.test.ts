import { decodeFrames, decodeSignedFrames, deriveDeviceKey, packUpdate } from '#devices';
import { createLog, withDataSource } from '#fleet';
import { createHmac } from 'node:crypto';
import { createHttpAdapter } from '../../apps/api/src/http/adapter.js';
import { addMeters, day } from '../support/fleet.js';
import { startService } from '../support/service.js';

const SECRETS = '/v1/signing-secrets';
const FRAMES = '/v1/ota/updates/frames';
const OWN = '5e'.repeat(32);
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const bytes = (hex) => Buffer.from(hex, 'hex');
const offlineKey = (secret, id) => Buffer.from(deriveDeviceKey(bytes(secret), id, hmac)).toString('hex');

let service, admin;
beforeAll(async () => {
  service = await startService();
});
beforeEach(async () => {
  admin = await service.tenant();
});
afterAll(() => service?.stop());

async function setFrames(profile, frames) {
  return admin.put(`/v1/profiles/${profile}`, { ...(await admin.get(`/v1/profiles/${profile}`)), frames });
}

/** Their factory data makes an update due at once. */
async function register(ids, profile = 'signed') {
  const devices = ids.map((id) => ({ id, profile, factory: { errorPpm: 20, tempC: 25 } }));
  await admin.post('/v1/devices', { devices });
  await admin.settle();
}

async function addProfiles() {
  for (const profile of ['signed', 'plain']) await addMeters(admin, [], { profile });
  await setFrames('signed', { format: 'signed', maxBytes: 11 });
}

const dueOf = async (id) => (await admin.get(`/v1/devices/${encodeURIComponent(id)}`)).dueUpdate;
const fetchKeys = (generation, devices) => admin.post(`${SECRETS}/${generation}/keys`, { devices });
const keyOf = async (generation, id) => (await fetchKeys(generation, [id])).keys[0].key;
const retire = async (generation, body = {}) =>
  (await admin.send('POST', `${SECRETS}/${generation}/retire`, body)).status;
const counts = async () =>
  (await admin.all(SECRETS)).map((each) => [each.generation, each.devices, each.waiting]);

async function expectSignedWith(deviceId, key) {
  const [{ frames }] = await admin.all(`${FRAMES}?device=${encodeURIComponent(deviceId)}`);
  expect(Math.max(...frames.map((hex) => hex.length / 2))).toBe(11);
  const recipient = { deviceId, part: 'mcp79410', key: bytes(key) };
  expect(decodeSignedFrames(recipient, frames.map(bytes), hmac)).toEqual(packUpdate(await dueOf(deviceId)));
}

test('a profile chooses the frames, and keeps its rollout and its due update', async () => {
  await addProfiles();
  await register(['a'], 'plain');
  const state = async () => [await admin.get('/v1/rollouts/plain'), await dueOf('a')];
  const before = await state();
  expect((await setFrames('plain', { format: 'signed' })).frames).toEqual({ format: 'signed', maxBytes: 51 });
  await admin.settle();
  expect(await state()).toEqual(before);

  for (const frames of [
    { format: 'signed', maxBytes: 10 },
    { format: 'plain', maxBytes: 11 },
  ])
    await expect(setFrames('plain', frames)).rejects.toThrow('frames.maxBytes');
  await setFrames('plain', { format: 'plain' });
  const [{ frames }] = await admin.all(FRAMES);
  expect(decodeFrames('mcp79410', frames.map(bytes))).toEqual(packUpdate(before[1]));
});

test('only an update whose signed frames were handed over is in doubt, and a viewer gets none', async () => {
  await addProfiles();
  await register(['a']);
  await register(['b'], 'plain');
  expect(await admin.get(FRAMES)).toMatchObject({
    items: [{ device: 'b' }],
    unframed: [{ device: 'a', message: expect.stringContaining(`POST ${SECRETS}`) }],
  });
  expect([(await dueOf('a')).inDoubt, (await dueOf('b')).inDoubt]).toEqual([false, true]);

  const { secret } = await admin.post(SECRETS, {});
  const seen = await (await admin.withKey({ role: 'viewer' })).all(FRAMES);
  expect(seen.map(({ device, frames }) => [device, frames.length])).toEqual([
    ['a', 0],
    ['b', 1],
  ]);
  expect((await dueOf('a')).inDoubt).toBe(false);
  await expectSignedWith('a', offlineKey(secret, 'a'));
  expect((await dueOf('a')).inDoubt).toBe(true);
});

test('a rotation strands no meter, in the field or in store, and each moves when the admin says so', async () => {
  await addProfiles();
  expect(await admin.post(SECRETS, { secret: OWN })).toEqual({
    generation: 1,
    createdAt: expect.any(String),
  });
  await register(['field']);
  await register(['upgraded'], 'plain');
  const stored = await keyOf(1, 'stored');
  expect(stored).toBe(offlineKey(OWN, 'stored'));

  const { secret } = await admin.post(SECRETS, {});
  const { keys } = await fetchKeys(2, ['field', 'stored', 'upgraded']);
  expect(keys.map(({ signedUnder }) => signedUnder)).toEqual([1, 1, 2]);
  expect(await counts()).toEqual([
    [2, 0, 1],
    [1, 1, 1],
  ]);
  expect(await admin.all(`${SECRETS}/1/devices?limit=1`)).toEqual([
    { device: 'field', generation: 1, waiting: false },
    { device: 'stored', generation: 1, waiting: true },
  ]);
  await register(['stored', 'later', 'upgraded']);
  await expectSignedWith('field', offlineKey(OWN, 'field'));
  await expectSignedWith('stored', stored);
  await expectSignedWith('later', offlineKey(secret, 'later'));
  await expectSignedWith('upgraded', keys[2].key);

  expect(await retire(1)).toBe(409);
  expect(
    await admin.post(`${SECRETS}/2/devices`, { devices: ['field', 'stored', 'feild', 7] }),
  ).toMatchObject({
    accepted: 3,
    unregistered: ['feild'],
    rejected: [{ index: 3, field: 'device' }],
  });
  expect(await retire(1)).toBe(204);
  expect(await counts()).toEqual([
    [2, 4, 1],
    [1, 0, 0],
  ]);
  await expectSignedWith('field', keys[0].key);
});

test('a secret that is retired by force signs nothing, and no other signs in its place', async () => {
  await addProfiles();
  await admin.post(SECRETS, {});
  await register(['a']);
  await admin.post(SECRETS, {});
  expect([await retire(1, { force: true }), await retire(1), await retire(3), await retire('x')]).toEqual([
    204, 204, 404, 404,
  ]);
  expect(await admin.get(FRAMES)).toMatchObject({
    items: [],
    unframed: [{ message: expect.stringContaining('retired') }],
  });
  for (const route of ['keys', 'devices'])
    expect((await admin.send('POST', `${SECRETS}/1/${route}`, { devices: ['a'] })).status).toBe(409);
  await admin.post(`${SECRETS}/2/devices`, { devices: ['a'] });
  await expectSignedWith('a', await keyOf(2, 'a'));
});

test('an id keeps its generation through a replacement and a deletion, until a new meter is keyed for it', async () => {
  await addProfiles();
  await admin.post(SECRETS, { secret: OWN });
  await register(['replaced', 'back', 'reused']);
  await admin.post(SECRETS, {});
  await admin.post('/v1/devices/replaced/replace', { at: day(1), factory: { errorPpm: -30, tempC: 25 } });
  for (const id of ['back', 'reused']) await admin.delete(`/v1/devices/${id}`);
  expect(await counts()).toEqual([
    [2, 0, 0],
    [1, 1, 0],
  ]);

  const reused = await keyOf(2, 'reused');
  await register(['back', 'reused']);
  await keyOf(2, 'back');
  for (const id of ['replaced', 'back']) await expectSignedWith(id, offlineKey(OWN, id));
  await expectSignedWith('reused', reused);
});

test('a key is derived from the id as it is registered, however its accents are sent', async () => {
  await addProfiles();
  await admin.post(SECRETS, {});
  await register(['zähler']);
  const { keys } = await fetchKeys(1, ['zähler'.normalize('NFD'), 'zähler']);
  expect(keys).toMatchObject([{ device: 'zähler' }]);
  await expectSignedWith('zähler', keys[0].key);
});

test('everything is audited and exported, except secrets and keys', async () => {
  await admin.post(SECRETS, { secret: OWN });
  expect((await admin.send('POST', SECRETS, { secret: OWN.toUpperCase() })).status).toBe(409);
  for (const secret of ['', OWN.slice(2), [OWN]])
    expect((await admin.send('POST', SECRETS, { secret })).body).toMatchObject({
      status: 400,
      field: 'secret',
    });
  const { secret } = await admin.post(SECRETS, {});
  const key = await keyOf(1, 'a');
  await admin.post(`${SECRETS}/2/devices`, { devices: ['a'] });
  await retire(1);

  expect((await admin.all('/v1/audit')).slice(0, 4).map(({ action }) => action)).toEqual([
    'signing-secret.retired',
    'device.rekeyed',
    'device.key-issued',
    'signing-secret.created',
  ]);
  const exported = await admin.get('/v1/tenant/export');
  const lines = exported.trimEnd().split('\n').map(JSON.parse);
  const ofKind = (wanted) => lines.filter(({ kind }) => kind === wanted).map(({ data }) => data);
  expect(ofKind('signing-secret')).toEqual(await admin.all(SECRETS));
  expect(ofKind('key-holder')).toEqual([{ device: 'a', generation: 2, waiting: true }]);
  for (const hidden of [OWN, secret, key]) expect(exported).not.toContain(hidden);
  expect(exported).not.toContain('Buffer');
});

test("the log has a failed query's cause and none of its values, however it is wrapped", async () => {
  const lines = [];
  const log = createLog({ logLevel: 'error' }, { write: (line) => lines.push(line) });
  const requestLog = createHttpAdapter(log).getInstance().log;
  await withDataSource(service.config.databaseUrl, async (source) => {
    const runner = source.createQueryRunner();
    await runner.query(`CREATE TEMP TABLE kept (secret text UNIQUE, note text NOT NULL DEFAULT '')`);
    for (const [query, value, cause] of [
      ['INSERT INTO kept VALUES ($1, NULL)', 'hunter2', 'not-null constraint'],
      ['INSERT INTO kept VALUES ($1), ($1)', 'hunter2', 'kept_secret_key'],
      ['SELECT $1::uuid', 'hunter2', 'invalid input syntax for type uuid'],
      ['SELECT $1::json', '{"password": hunter2}', 'invalid input syntax for type json'],
    ]) {
      const failed = await runner.query(query, [value]).catch((error) => error);
      expect(JSON.stringify([failed.driverError, failed.message])).toContain('hunter2');
      const wrapped = [new Error('Outer', { cause: failed }), new AggregateError([failed])];
      for (const err of [failed, failed.driverError, ...wrapped]) {
        requestLog.error({ err }, 'It failed');
        log.error(err);
        expect(lines).toHaveLength(2);
        for (const line of lines.splice(0)) {
          expect(line).toContain(cause);
          expect(line).not.toContain('hunter2');
        }
      }
    }
    await runner.release();
  });
});
