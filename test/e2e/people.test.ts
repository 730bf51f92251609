import { once } from 'node:events';
import { createServer } from 'node:http';
import { guardedFetch } from '../../apps/api/src/people/guarded-fetch.js';
import { guardOf } from '#fleet';
import { Client, eventually } from '../support/client.js';
import { addMeters, drifting, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { signIn, startProvider, visitProvider } from '../support/sign-in.js';

const NAMES = ['roles', 'ends', 'expires', 'refusals', 'other', 'secret'];
let service, provider, anybody;

beforeAll(async () => {
  service = await startService({ config: { allowPrivateWebhooks: true } });
  provider = await startProvider(service.url, NAMES);
  anybody = new Client(service.url);
});
afterAll(() => Promise.all([service.stop(), provider.stop()]));

async function organisation(name, changes?) {
  const admin = await service.tenant(name);
  await admin.put('/v1/identity-provider', provider.settings(name, changes));
  return admin;
}
const finish = (body) => anybody.send('POST', '/v1/sign-in/finish', body);
const statusOf = async (client) => (await client.send('GET', '/v1/me')).status;

test('people get the most powerful role of their groups, and the audit log names them to a viewer', async () => {
  const admin = await organisation('roles');
  await addMeters(admin, ['M-1']);
  const people = {};
  for (const role of ['admin', 'operator', 'viewer']) {
    people[role] = await signIn(service.url, 'roles', role);
    expect(await people[role].get('/v1/me')).toMatchObject({
      role,
      person: { email: `${role}@example.com` },
      tenant: { id: admin.id },
    });
  }
  expect(await finish(await visitProvider(service.url, 'roles', 'outsider'))).toMatchObject({
    status: 403,
    body: { detail: expect.stringContaining('Test Outsider is in no group') },
  });

  await people.operator.post('/v1/devices/M-1/pin');
  await people.operator.post('/v1/sign-out');
  const named = await admin.withKey({ role: 'admin', name: 'Night job' });
  await named.post('/v1/devices/M-1/release');
  await admin.delete(`/v1/keys/${named.keyId}`);
  expect(await people.viewer.all('/v1/audit?device=M-1')).toMatchObject([
    { action: 'device.released', actorName: 'Night job' },
    {
      action: 'device.pinned',
      actor: `person:${people.operator.session.person.id}`,
      actorName: 'Test <b>Operator</b> (operator@example.com)',
    },
    { action: 'devices.registered', actorName: null },
  ]);
  expect(await people.viewer.all('/v1/audit?action=session.refused')).toMatchObject([
    { actorName: 'Test Outsider' },
  ]);

  // A session is no key: it is not listed as one, and does not stand in for the last admin key.
  const keys = await admin.all('/v1/keys');
  expect(keys).toHaveLength(1);
  expect((await people.admin.send('DELETE', `/v1/keys/${keys[0].id}`)).status).toBe(409);
  expect((await admin.send('POST', '/v1/sign-out')).status).toBe(409);
});

test('a session ends by signing out, by an admin, with a change of roles, and with the provider', async () => {
  const admin = await organisation('ends');
  const enter = () => signIn(service.url, 'ends', 'viewer');
  const sessions = [await enter(), await enter(), await enter()];
  const statuses = () => Promise.all(sessions.map(statusOf));
  await sessions[0].post('/v1/sign-out');
  await admin.delete(`/v1/sessions/${sessions[1].session.id}`);
  await admin.put('/v1/identity-provider', provider.settings('ends', { sessionHours: 2 }));
  expect(await statuses()).toEqual([401, 401, 200]);
  expect(await admin.all('/v1/sessions')).toMatchObject([{ id: sessions[2].session.id, role: 'viewer' }]);

  await admin.put('/v1/identity-provider', provider.settings('ends', { roles: { operator: ['staff'] } }));
  sessions.push(await enter());
  expect([sessions[3].session.role, ...(await statuses())]).toEqual(['operator', 401, 401, 401, 200]);
  await admin.delete('/v1/identity-provider');
  expect([await statusOf(sessions[3]), await statusOf(admin)]).toEqual([401, 200]);
  expect((await anybody.send('POST', '/v1/sign-in/begin', { organisation: 'ends' })).body.field).toBe(
    'organisation',
  );
});

test('a session expires', async () => {
  const admin = await organisation('expires', { sessionHours: 1 / 3600 });
  const person = await signIn(service.url, 'expires', 'viewer');
  const { createdAt, expiresAt } = person.session;
  expect(Date.parse(expiresAt) - Date.parse(createdAt)).toBeLessThanOrEqual(1000);
  await eventually(async () => (await statusOf(person)) === 401);
  expect(await admin.all('/v1/sessions')).toEqual([]);
});

test("the provider's answer works once, for its own attempt and its own organisation", async () => {
  const [admin, other] = [await organisation('refusals'), await organisation('other')];
  const [answer, second] = [
    await visitProvider(service.url, 'refusals', 'admin'),
    await visitProvider(service.url, 'refusals', 'admin'),
  ];
  const withSecondState = new URL(answer.returnedTo);
  withSecondState.searchParams.set('state', new URL(second.returnedTo).searchParams.get('state'));
  const statuses = [];
  for (const changes of [
    { verifier: second.verifier },
    { organisation: 'other' },
    { returnedTo: 'no address' },
    { verifier: second.verifier, returnedTo: withSecondState.href },
    second,
    second,
    await visitProvider(service.url, 'refusals', 'nobody'),
  ])
    statuses.push((await finish({ ...answer, ...changes })).status);
  expect(statuses).toEqual([400, 400, 400, 403, 201, 403, 403]);
  expect([(await admin.all('/v1/sessions')).length, await other.all('/v1/sessions')]).toEqual([1, []]);
  expect((await finish({ ...answer, verifier: 'x'.repeat(20_000) })).status).toBe(413);
});

test('the client secret is never shown, and is not carried over to another issuer', async () => {
  const admin = await organisation('secret');
  const put = (changes) =>
    admin.send(
      'PUT',
      '/v1/identity-provider',
      provider.settings('secret', { clientSecret: undefined, ...changes }),
    );
  expect((await put({})).body.provider).toMatchObject({
    hasClientSecret: true,
    redirectUri: `${service.url}/signed-in/secret`,
  });
  expect(await statusOf(await signIn(service.url, 'secret', 'viewer'))).toBe(200);
  expect(await admin.get('/v1/tenant/export')).not.toContain('client secret');
  for (const [field, value] of [
    ['consoleUrl', `${service.url}/signed-in/other`],
    ['issuer', 'javascript:alert(1)'],
    ['roles', { admin: [] }],
    ['organisation', 'North Grid'],
  ])
    expect((await put({ [field]: value })).body).toMatchObject({ status: 400, field });
  expect((await put({ issuer: service.url })).body).toMatchObject({ status: 400, field: 'clientSecret' });
  expect(
    (await (await service.tenant()).send('PUT', '/v1/identity-provider', provider.settings('secret'))).status,
  ).toBe(409);

  await put({ clientSecret: 'wrong' });
  expect((await finish(await visitProvider(service.url, 'secret', 'viewer'))).body).toMatchObject({
    status: 502,
    detail: expect.stringMatching(/client/),
  });
});

describe("the provider's address is guarded", () => {
  let server, url, asked;
  beforeAll(async () => {
    server = createServer((request, response) => {
      asked.push(request.url);
      if (request.url === '/long') response.end('x'.repeat(2 ** 20 + 1));
      else response.writeHead(302, { location: '/elsewhere' }).end();
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    url = `127.0.0.1:${server.address().port}`;
  });
  beforeEach(() => (asked = []));
  afterAll(() => server.close());

  test('when it is set, and again when it is used', async () => {
    const strict = await startService({ worker: false });
    const admin = await strict.tenant();
    const put = (issuer) =>
      admin.send('PUT', '/v1/identity-provider', provider.settings('strict', { issuer }));
    const refusals = [await put(`https://${url}`), await put(`http://${url}`)];
    // As if its name had led elsewhere when it was set.
    const settings = JSON.stringify(provider.settings('strict', { issuer: `https://${url}` }));
    await query(
      strict.config.databaseUrl,
      `UPDATE tenants SET organisation = 'strict'; INSERT INTO identity_providers SELECT id, '${settings}' FROM tenants`,
    );
    refusals.push(await new Client(strict.url).send('POST', '/v1/sign-in/begin', { organisation: 'strict' }));
    await strict.stop();
    expect(refusals.map(({ body }) => body)).toMatchObject([
      { field: 'issuer', detail: expect.stringContaining('private or loopback') },
      { field: 'issuer', detail: expect.stringContaining('https') },
      { status: 502, detail: expect.stringContaining('private or loopback') },
    ]);
  });

  test('no redirect is followed, and no long answer is read', async () => {
    const get = (path) =>
      guardedFetch(guardOf(service.config))(`http://${url}${path}`, { method: 'GET', headers: {} });
    expect((await get('/moved')).status).toBe(302);
    await expect(get('/long')).rejects.toThrow('longer than');
    expect(asked).toEqual(['/moved', '/long']);
  });
});

test('an operator handles alerts, pauses and pins, and puts no update in doubt by looking', async () => {
  const admin = await service.tenant();
  await addMeters(admin, ['M-1']);
  await report(admin, drifting('M-1', { ratePpm: 20, toDay: 10 }));
  const operator = await admin.withKey({ role: 'operator' });
  expect(await operator.all('/v1/ota/updates')).toHaveLength(1);
  expect((await admin.get('/v1/devices/M-1')).dueUpdate.inDoubt).toBe(false);

  const [{ id }] = await operator.all('/v1/alerts');
  expect((await operator.post(`/v1/alerts/${id}/acknowledge`)).status).toBe('acknowledged');
  expect((await operator.post(`/v1/alerts/${id}/clear`)).status).toBe('cleared');
  expect((await operator.post('/v1/rollouts/meter/pause')).state).toBe('paused');
  expect((await operator.post('/v1/devices/M-1/pin')).hold).toBe('pinned');
});

test("a tenant's zone is checked, and told to everybody", async () => {
  const admin = await service.tenant();
  expect((await admin.send('PATCH', '/v1/tenant', { zone: 'Europe/Bonn' })).body.field).toBe('zone');
  await admin.succeed('PATCH', '/v1/tenant', { zone: 'Europe/Berlin' });
  expect((await (await admin.withKey({ role: 'viewer' })).get('/v1/me')).tenant.zone).toBe('Europe/Berlin');
});
