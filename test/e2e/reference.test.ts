import { z } from 'zod';
import { eventually } from '../support/client.js';
import { ack, addMeters, day, drifting, pull, report, START_MS } from '../support/fleet.js';
import { integrate } from '../support/integrations.js';
import { startService } from '../support/service.js';

let service;
beforeAll(async () => (service = await startService({ config: { allowPrivateWebhooks: true } })));
afterAll(() => service.stop());

/** A tenant with one object of each kind, by the name of its list. */
async function furnish(admin) {
  const settings = {
    rtc: { mode: 'table', maxShiftMs: 5000 },
    sensor: { part: 's1c17w18' },
    policy: { canaryPct: 5 },
  };
  await addMeters(admin, [{ id: 'M-1', group: 'north' }, 'M-2', 'M-3'], settings);
  await report(
    admin,
    ['M-1', 'M-2'].flatMap((id, i) => drifting(id, { ratePpm: 60 - 20 * i, toDay: 5 })),
  );
  const [update] = await pull(admin);
  await ack(admin, update, 'applied', day(5));
  await report(admin, drifting('M-1', { ratePpm: 0, fromDay: 5.25, toDay: 8, startOffsetMs: 20_920 }));
  const webhook = await admin.post('/v1/webhooks', { url: `${service.url}/unused` });
  await admin.post(`/v1/webhooks/${webhook.id}/test`);
  const integration = await integrate(admin, { profile: 'meter', fields: { tempC: 'temperature' } });
  await integration.up(START_MS);
  await admin.put('/v1/tariffs/flat', { zone: 'UTC', loadKw: 1, bands: [{ name: 'flat', pricePerKwh: 1 }] });
  const issued = await admin.post('/v1/issued-reports', { from: day(0), to: day(8), savedTariff: 'flat' });
  await eventually(async () => (await admin.get(`/v1/issued-reports/${issued.id}`)).state === 'issued');
  return {
    tariffs: 'flat',
    'issued-reports': issued.id,
    tenants: admin.id,
    keys: (await admin.get('/v1/me')).keyId,
    profiles: 'meter',
    rollouts: 'meter',
    devices: 'M-1',
    updates: update.id,
    webhooks: webhook.id,
    integrations: integration.id,
    'signing-secrets': (await admin.post('/v1/signing-secrets', {})).generation,
    alerts: (await admin.all('/v1/alerts'))[0].id,
  };
}

test('every GET answers with the fields that the reference describes, and no others', async () => {
  const admin = await service.tenant();
  const ids = await furnish(admin);
  const text = JSON.stringify(await admin.get('/docs-json')).replaceAll(
    '#/components/schemas/',
    '#/definitions/',
  );
  const { paths, components } = JSON.parse(text);

  const faults = {};
  for (const [path, { get }] of Object.entries(paths)) {
    const schema = get?.responses[200].content?.['application/json']?.schema;
    if (!schema) continue;
    const client = get['x-roles']?.includes('root') ? service.root : admin;
    const answer = await client.get(path.replace(/([\w-]+)\/\{\w+\}/, (_, kind) => `${kind}/${ids[kind]}`));
    const described = z.fromJSONSchema(
      { ...schema, definitions: components.schemas },
      { defaultTarget: 'openapi-3.0' },
    );
    faults[path] = described.safeParse(answer).error?.issues ?? [];
  }
  expect(Object.keys(faults).length).toBeGreaterThan(25);
  expect(Object.entries(faults).filter(([, issues]) => issues.length > 0)).toEqual([]);
});
