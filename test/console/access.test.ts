import { once } from 'node:events';
import { createServer } from 'node:http';
import { Client } from '../support/client.js';
import { addMeters } from '../support/fleet.js';
import { button, confirm, expectAccessible, shown, useConsole } from './browser.js';

const bench = useConsole({ allowPrivateWebhooks: true });

describe('signing in', () => {
  test('a link signs in, leaves no key in the address, and lasts until signing out', async () => {
    const admin = await bench.service.tenant('Northgrid');
    const page = await bench.open('/alerts?status=all', admin.key);
    await shown(page, 'No alert matches');
    expect(page.url()).toBe(`${bench.service.url}/alerts?status=all`);
    await page.reload();
    await button(page, 'Sign out').click();
    await page.getByLabel('Key').waitFor();
    expect(await page.evaluate('JSON.stringify([sessionStorage, localStorage])')).not.toContain(admin.key);
  });

  test('a key that cannot read a fleet is told why', async () => {
    const gateway = await (await bench.service.tenant()).withKey({ role: 'gateway' });
    const page = await bench.open('/');
    for (const [key, why] of [
      [gateway.key, 'Gateway keys and the root key'],
      ['no-such-key', 'unknown, revoked or expired'],
      [bench.service.rootKey, 'Gateway keys and the root key'],
      ['clé ✓', 'unknown, revoked or expired'],
    ]) {
      await page.getByLabel('Key').fill(key);
      await button(page, 'Sign in').click();
      await shown(page.getByRole('alert'), why);
    }
    bench.allowFailed(401, 403);
  });

  test('a new key works, and revoking its own key signs the admin out', async () => {
    const page = await bench.open('/access', (await bench.service.tenant()).key);
    await button(page, 'New key').click();
    await page.getByLabel('Role').selectOption('admin');
    await button(page, 'Create').click();
    const made = new Client(bench.service.url, await page.getByRole('dialog').locator('pre').textContent());
    expect((await made.get('/v1/me')).role).toBe('admin');
    await button(page, 'Done').click();

    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await confirm(page, 'Revoke', page.getByRole('row', { name: 'This key' }));
    await page.getByLabel('Key', { exact: true }).waitFor();
    await shown(page, 'unknown, revoked or expired');
    bench.allowFailed(401);
  });
});

test('a webhook is made, tried and deleted', async () => {
  const receiver = createServer((_request, response) => response.writeHead(204).end())
    .listen(0, '127.0.0.1')
    .unref();
  await once(receiver, 'listening');
  const page = await bench.open('/access', (await bench.service.tenant()).key);
  await button(page, 'New webhook').click();
  await page.getByLabel('Address').fill(`http://127.0.0.1:${receiver.address().port}/hook`);
  await page.getByLabel('Severity').selectOption('critical');
  await page.getByText('Only some types of alert').click();
  await page.getByLabel('Clock stopped').check();
  await expectAccessible(page);
  await button(page, 'Create').click();
  await shown(page, /^whsec_/);
  await button(page, 'Done').click();
  await shown(page, 'Clock stopped; critical only');
  await button(page, 'Send a test').click();
  await shown(page, 'Status 204');
  receiver.close();

  await page.goto('/access');
  await confirm(page, 'Delete');
  await shown(page, 'There is no webhook yet');
});

test('a disabled webhook is enabled, gets a new secret, and is sent what it refused', async () => {
  const received = [];
  const receiver = createServer(({ headers }, response) =>
    response.writeHead(received.push(headers) === 1 ? 410 : 204).end(),
  )
    .listen(0, '127.0.0.1')
    .unref();
  await once(receiver, 'listening');
  const admin = await bench.service.tenant();
  const { id } = await admin.post('/v1/webhooks', {
    url: `http://127.0.0.1:${receiver.address().port}/hook`,
  });
  const page = await bench.open(`/access?webhook=${id}`, admin.key);
  await button(page, 'Send a test').click();
  await shown(page, 'The receiver answered 410 Gone');
  await shown(page, /^Answered 410/);
  expect(await button(page, 'Send again').count()).toBe(0);
  await expectAccessible(page);
  await button(page, 'Enable').click();

  await button(page, 'Rotate the secret').click();
  await page.getByLabel('The old secret signs too').selectOption('For an hour');
  await button(page, 'Rotate').click();
  await shown(page, /^whsec_/);
  await button(page, 'Done').click();
  await shown(page, 'The old secret signs too until');

  await button(page, 'Send again').click();
  await shown(page, 'Status 204');
  receiver.close();
  expect(received[1]['webhook-id']).toBe(received[0]['webhook-id']);
  expect(received[1]['webhook-signature'].split(' ')).toHaveLength(2);
});

test('a page says when the service is out of reach, and recovers', async () => {
  const page = await bench.open('/devices', (await bench.service.tenant()).key);
  await page.route('**/v1/rollouts?*', (route) => route.abort());
  await page.getByRole('link', { name: 'Rollouts' }).click();
  await shown(page.getByRole('alert'), 'The service cannot be reached');
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await shown(page, 'There is no profile yet');
  bench.allowFailed('ERR_FAILED');
});

describe('serving', () => {
  const get = (path, accept = 'text/html') =>
    new Client(bench.service.url, undefined).send('GET', path, undefined, { accept });

  test.each([
    ['/', '*/*'],
    ['/devices/M-1?days=7', 'text/html'],
  ])('%s is the console, under a policy that allows nothing inline', async (path, accept) => {
    const { status, headers } = await get(path, accept);
    expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
    expect(headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
  });

  test.each([
    ['/v1/nothing', 'text/html'],
    ['/assets/nothing.js', 'text/html'],
    ['/nothing', 'application/json'],
  ])('%s is a problem document', async (path, accept) => {
    expect((await get(path, accept)).body).toMatchObject({ status: 404, title: 'Not Found' });
  });
});

test('a profile is set to sign, and signing secrets are made, brought and retired', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, ['M-1']);
  const page = await bench.open('/profiles/meter?edit=1', admin.key);
  await page.locator('summary', { hasText: 'Frames' }).click();
  await page.getByRole('group', { name: 'Frames' }).getByLabel('Given as').selectOption({ label: 'Signed' });
  await page.getByLabel('Max bytes').fill('11');
  await button(page, 'Save').click();
  await shown(page, 'Its devices');
  expect((await admin.get('/v1/profiles/meter')).frames).toEqual({ format: 'signed', maxBytes: 11 });

  await page.goto('/access');
  await button(page, 'New signing secret').click();
  await button(page, 'Create').click();
  await shown(page, /^[\da-f]{64}$/);
  await button(page, 'Done').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await button(page, 'New signing secret').click();
  await page.getByLabel('Your own secret').fill('5e'.repeat(32));
  await button(page, 'Create').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  await confirm(page, 'Retire', page.getByRole('table', { name: 'Signing secrets' }).getByRole('row').last());
  await shown(page, /^Retired /);
  await expectAccessible(page);
  expect(await admin.all('/v1/signing-secrets')).toMatchObject([
    { generation: 2, devices: 0, retiredAt: null },
    { generation: 1, devices: 1, retiredAt: expect.any(String) },
  ]);
});
