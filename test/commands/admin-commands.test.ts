import { firstStart } from '#fleet';
import { spawnCli } from '../support/cli.js';
import { Client } from '../support/client.js';
import { startService } from '../support/service.js';

let service;
const trimtab = (...args) => spawnCli(args, { DATABASE_URL: service.config.databaseUrl }).ended;
const holderOf = ({ stdout }) => new Client(service.url, /_KEY=(\S+)/.exec(stdout)[1]);

beforeAll(async () => {
  service = await startService({ worker: false, config: { rootKey: undefined } });
});
afterAll(() => service?.stop());

test('a replaced root key stops working at once, and the new one works', async () => {
  const lost = new Client(service.url, (await firstStart(service.config)).rootKey);
  expect((await lost.send('GET', '/v1/tenants')).status).toBe(200);
  const root = holderOf(await trimtab('root-key', 'replace'));
  expect((await lost.send('GET', '/v1/tenants')).status).toBe(401);
  expect((await root.send('GET', '/v1/tenants')).status).toBe(200);
});

test('a tenant is made with an admin key, is listed, and can be given another', async () => {
  const { role, tenant } = await holderOf(await trimtab('tenant', 'create', 'Südnetz')).get('/v1/me');
  expect([role, tenant.name]).toEqual(['admin', 'Südnetz']);
  expect((await trimtab('tenant', 'list')).stdout).toContain(`${tenant.id}  Südnetz\n`);

  const second = holderOf(await trimtab('tenant', 'key', tenant.id));
  expect(await second.get('/v1/me')).toMatchObject({ role: 'admin', tenant });
  expect((await second.get('/v1/audit')).items[0]).toMatchObject({ actor: 'root', action: 'key.created' });
});

test('a name that the API would refuse is refused', async () => {
  const refusal = await trimtab('tenant', 'create', 'two\nlines');
  expect(refusal).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining('printable') });
});
