import { Client, eventually } from '../support/client.js';
import { addMeters, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';
import { integrate } from '../support/integrations.js';
import { signIn, startProvider } from '../support/sign-in.js';

let service, provider, owner, routes, ids, integration;

beforeAll(async () => {
  service = await startService({ config: { allowPrivateWebhooks: true } });
  owner = await service.tenant('Owner');
  await addMeters(
    owner,
    [{ id: 'secret-north', group: 'north' }, { id: 'secret-south', group: 'south' }, 'secret-loose'],
    { profile: 'secret-profile' },
  );
  await report(
    owner,
    ['secret-north', 'secret-south', 'secret-loose'].flatMap((id) => drifting(id, { ratePpm: 60, toDay: 5 })),
  );
  const imported = await owner.post('/v1/telemetry?import=new&importName=secret-file', {
    samples: [{ device: 'secret-loose', at: day(6), tempC: 25 }],
  });
  await owner.settle();
  // Two generations, since a stranger who tries every route makes a first one of its own.
  await owner.post('/v1/signing-secrets', {});
  const { generation } = await owner.post('/v1/signing-secrets', {});
  await owner.post(`/v1/signing-secrets/${generation}/keys`, { devices: ['secret-unregistered'] });
  integration = await integrate(owner, { name: 'secret-network' });
  provider = await startProvider(service.url, ['secret-organisation']);
  await owner.put('/v1/identity-provider', provider.settings('secret-organisation'));
  await owner.put('/v1/tariffs/secret-tariff', {
    zone: 'UTC',
    loadKw: 1,
    bands: [{ name: 'flat', pricePerKwh: 1 }],
  });
  const issued = await owner.post('/v1/issued-reports', { from: day(0), to: day(5) });
  await eventually(async () => (await owner.get(`/v1/issued-reports/${issued.id}`)).state === 'issued');
  ids = {
    sessions: (await signIn(service.url, 'secret-organisation', 'viewer')).session.id,
    tariffs: 'secret-tariff',
    'issued-reports': issued.id,
    tenants: owner.id,
    keys: (await owner.withKey({ role: 'viewer', name: 'secret-key' })).keyId,
    profiles: 'secret-profile',
    rollouts: 'secret-profile',
    devices: 'secret-north',
    updates: (await pull(owner))[0].id,
    // Made after the alerts, so only a test is posted to it.
    webhooks: (await owner.post('/v1/webhooks', { url: `${service.url}/secret-hook` })).id,
    alerts: (await owner.all('/v1/alerts'))[0].id,
    imports: imported.import,
    integrations: integration.id,
    'signing-secrets': generation,
  };
  await owner.post(`/v1/webhooks/${ids.webhooks}/test`);
  ids.deliveries = (await owner.all(`/v1/webhooks/${ids.webhooks}/deliveries`))[0].id;
  const { paths } = await owner.get('/docs-json');
  routes = Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).map(([method, operation]) => ({
      method: method.toUpperCase(),
      path,
      roles: operation['x-roles'],
    })),
  );
});
afterAll(() => Promise.all([service.stop(), provider.stop()]));

/** The route's path, aimed at one of the owner's objects. A new kind of object must be added to `ids`. */
function aimed(path) {
  return path.replace(/([\w-]+)\/\{\w+\}/g, (_, kind) => {
    expect(Object.keys(ids)).toContain(kind);
    return `${kind}/${ids[kind]}`;
  });
}

function bodyFor(path) {
  if (/^\/v1\/signing-secrets\/.*\/(keys|devices)$/.test(path)) return { devices: ['secret-north'] };
  if (/^\/v1\/alerts\/\w+$/.test(path)) return { ids: [ids.alerts], note: 'Seen' };
  if (/^\/v1\/devices\/\w+$/.test(path)) return { ids: [ids.devices] };
  if (path.endsWith('}/preview')) return { rtc: { part: 'none' } };
  return path.endsWith('/replace') ? { at: day(3) } : {};
}
const call = (client, { method, path }) =>
  client.send(method, aimed(path), method === 'GET' || method === 'DELETE' ? undefined : bodyFor(path));
const nameOf = ({ method, path }) => `${method} ${path}`;

/** Who may use a route, said apart from the code that declares it. */
function rolesAllowed({ method, path }) {
  if (path === '/healthz' || path === '/readyz' || path.startsWith('/v1/sign-in/')) return undefined;
  if (path === '/metrics') return ['root', 'metrics'];
  if (path.startsWith('/v1/tenants')) return ['root'];
  if (path.startsWith('/v1/tools/') || path.startsWith('/v1/parts'))
    return ['root', 'admin', 'operator', 'viewer', 'gateway'];
  if (path.startsWith('/v1/ota/updates')) return ['admin', 'operator', 'viewer', 'gateway'];
  if (path.endsWith('/events') && method === 'POST') return ['admin', 'integration'];
  if (path === '/v1/telemetry' || path === '/v1/ota/acks') return ['admin', 'gateway'];
  if (/^\/v1\/(keys|sessions|identity-provider|signing-secrets|webhooks|tenant\/export)/.test(path))
    return ['admin'];
  if (method === 'GET' || path === '/v1/sign-out') return ['admin', 'operator', 'viewer'];
  return /^\/v1\/alerts\/|\/(pause|pin)$/.test(path) ? ['admin', 'operator'] : ['admin'];
}

async function everythingOf(admin) {
  const lists = [
    'keys',
    'sessions',
    'tariffs',
    'issued-reports',
    'profiles',
    'devices',
    'devices/secret-north/samples',
    'imports',
    'updates',
    'alerts?status=all',
    'rollouts',
    'audit',
    'webhooks',
    'integrations',
    'signing-secrets',
    'signing-secrets/2/devices',
  ];
  return Promise.all(lists.map((list) => admin.all(`/v1/${list}`)));
}

test('every route refuses no key, an unknown key, and each role that it lacks', async () => {
  const clients = {
    root: service.root,
    admin: owner,
    operator: await owner.withKey({ role: 'operator' }),
    viewer: await owner.withKey({ role: 'viewer' }),
    gateway: await owner.withKey({ role: 'gateway' }),
    integration: integration.client,
  };
  expect(routes.length).toBeGreaterThan(30);
  for (const route of routes) {
    const allowed = rolesAllowed(route);
    expect([nameOf(route), route.roles]).toEqual([nameOf(route), allowed]);
    if (!allowed) continue;
    for (const key of [undefined, 'tt_unknown']) {
      expect([nameOf(route), (await call(new Client(service.url, key), route)).status]).toEqual([
        nameOf(route),
        401,
      ]);
    }
    for (const role of Object.keys(clients).filter((name) => !allowed.includes(name))) {
      expect([nameOf(route), role, (await call(clients[role], route)).status]).toEqual([
        nameOf(route),
        role,
        403,
      ]);
    }
  }
});

test.each(['admin', 'operator', 'viewer', 'gateway'])(
  "no route shows or changes anything for another tenant's %s",
  async (role) => {
    const before = await everythingOf(owner);
    const stranger = await (await service.tenant('Stranger')).withKey({ role });
    for (const route of routes.filter(({ roles }) => roles?.includes(role))) {
      const { status, body } = await call(stranger, route);
      if (route.path.includes('{') && route.method !== 'PUT')
        expect([nameOf(route), status]).toEqual([nameOf(route), 404]);
      else
        expect([nameOf(route), status < 500, JSON.stringify(body).includes('secret-')]).toEqual([
          nameOf(route),
          true,
          false,
        ]);
    }
    expect(await everythingOf(owner)).toEqual(before);
  },
);

test("another tenant's names in a body or a query reach nothing, and may be used anew", async () => {
  const before = await everythingOf(owner);
  const stranger = await service.tenant('Stranger');
  const sample = { device: 'secret-north', at: day(9), tempC: 1 };
  const acks = [{ update: ids.updates, status: 'rejected', at: day(9) }];
  expect(await stranger.post('/v1/telemetry', { samples: [sample] })).toMatchObject({
    accepted: 0,
    rejected: [{ field: 'device' }],
  });
  expect(await stranger.post('/v1/ota/acks', { acks })).toMatchObject({
    accepted: 0,
    rejected: [{ field: 'update' }],
  });
  expect(
    await stranger.post('/v1/devices', { devices: [{ id: 'x', profile: 'secret-profile' }] }),
  ).toMatchObject({ created: 0 });
  for (const list of ['ota/updates', 'updates', 'alerts']) {
    expect((await stranger.send('GET', `/v1/${list}?device=secret-north`)).status).toBe(404);
  }

  await addMeters(stranger, ['secret-north'], { profile: 'secret-profile' });
  await report(stranger, [sample]);
  expect(await stranger.all('/v1/devices/secret-north/samples')).toEqual([sample]);
  expect((await stranger.get('/v1/profiles/secret-profile/calibration')).learnedFrom).toBe(0);
  await service.root.delete(`/v1/tenants/${stranger.id}`);
  expect((await stranger.send('GET', '/v1/status')).status).toBe(401);
  expect(await everythingOf(owner)).toEqual(before);
});

test('a gateway key with a group reaches that group alone', async () => {
  const north = await owner.withKey({ role: 'gateway', group: 'north' });
  const updates = await pull(owner);
  expect((await pull(north)).map((update) => update.device)).toEqual(['secret-north']);
  expect((await north.send('GET', '/v1/ota/updates?device=secret-south')).status).toBe(404);

  const devices = updates.map((update) => update.device);
  const others = devices.flatMap((device, index) => (device === 'secret-north' ? [] : { index }));
  expect(others).toHaveLength(2);
  const samples = devices.map((device) => ({ device, at: day(5.1), tempC: 25 }));
  expect(await north.post('/v1/telemetry', { samples })).toMatchObject({ accepted: 1, rejected: others });
  const acks = updates.map((update) => ({ update: update.id, status: 'applied', at: day(5.1) }));
  expect(await north.post('/v1/ota/acks', { acks })).toMatchObject({ accepted: 1, rejected: others });
});
