import { Client } from '../support/client.js';
import { addMeters } from '../support/fleet.js';
import { uplinkEvent } from '../support/integrations.js';
import { button, shown, useConsole } from './browser.js';

const bench = useConsole();

test('a network is connected by what the page gives to paste, and its events say why one was dropped', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, []);
  const page = await bench.open('/networks', admin.key);
  await button(page, 'New integration').click();
  await page.getByLabel('Profile').selectOption('meter');
  await page.getByLabel('Auto register').check();
  for (const group of ['Fields', 'API']) await page.locator('summary', { hasText: group }).click();
  await page.getByLabel('tempC', { exact: true }).fill('temperature');
  await page.getByLabel('URL').fill('https://lorawan.invalid');
  await page.getByLabel('Key').fill('api-key');
  await button(page, 'Save').click();

  await shown(page, 'shown only this once');
  const [url, header, value] = await page.locator('main pre').allTextContents();
  for (const temperature of [21, '<b>warm</b>']) {
    const event = uplinkEvent(Date.UTC(2025, 0, 1), { object: { temperature } });
    await new Client(url).post('?event=up', event, { [header]: value });
  }
  await page.getByRole('link', { name: 'its events' }).click();
  await shown(page.getByRole('row', { name: 'Stored' }), "by the server's clock");
  await shown(page.getByRole('row', { name: 'Dropped' }), 'tempC (from temperature) must be a number');

  // The API's key is not asked for again.
  await button(page, 'Edit').click();
  await page.getByLabel('Downlinks per day').fill('4');
  await button(page, 'Save').click();
  await button(page, 'Replace the key').waitFor();
  expect(await admin.all('/v1/integrations')).toMatchObject([
    { downlinksPerDay: 4, autoRegister: true, api: { url: 'https://lorawan.invalid' } },
  ]);
});
