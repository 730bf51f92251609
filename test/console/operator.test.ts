import { ack, addMeters, day, drifting, pull } from '../support/fleet.js';
import {
  button,
  chooseFile,
  confirm,
  download,
  downloadRows,
  expectAccessible,
  panel,
  settled,
  shown,
  useConsole,
} from './browser.js';

const bench = useConsole();

const TAG = '<img src=x onerror=alert(1)>';

test('an operator signs in, imports a file, approves and rolls back an update, and downloads the report', async () => {
  const admin = await bench.service.tenant();
  const page = await bench.open('/');
  await expectAccessible(page);
  await page.getByLabel('Key').fill(admin.key);
  await page.keyboard.press('Enter');
  await shown(page, 'How to begin');

  await page.getByRole('link', { name: 'Make a profile' }).click();
  await page.getByLabel('Name').fill('meter');
  await page.getByLabel('Clock part').selectOption('mcp79410');
  await page.getByLabel('Canary (%)').fill('0');
  await page.getByLabel('Require approval').check();
  await expectAccessible(page);
  await button(page, 'Save').click();
  await shown(page, 'Profile meter');
  expect(await admin.get('/v1/profiles/meter')).toMatchObject({
    rtc: { part: 'mcp79410' },
    policy: { canaryPct: 0, requireApproval: true },
  });

  await page.getByRole('link', { name: 'Fleet', exact: true }).click();
  await shown(page.getByRole('listitem').filter({ hasText: 'Make a profile' }), 'Done');

  // Local times with no zone, a heading that cannot be guessed, and one bad row.
  const samples = drifting(TAG, { ratePpm: 20, toDay: 10 });
  const rows = samples.map(
    ({ at, offsetMs }) => `${TAG},${at.slice(0, 19).replace('T', ' ')},25,${offsetMs / 1000}`,
  );
  await page.getByRole('link', { name: 'Import', exact: true }).click();
  await chooseFile(
    page,
    'head-end.csv',
    ['Meter,Time,Temp C,Col7', ...rows, `${TAG},2025-01-12 00:00:00,=1+1,-3`].join('\n'),
  );
  await page.getByLabel('Read column 4 as').selectOption('offsetMs');
  await page.getByLabel('Unit of column 4').selectOption('s');
  await shown(page, 'This file needs it');
  expect(await button(page, 'Import').isDisabled()).toBe(true);
  await page.getByLabel('Zone of local times').fill('UTC');
  await page.keyboard.press('Enter');
  expect(await page.getByLabel('Profile for new devices').inputValue()).toBe('meter');
  await shown(page, 'would give 41 new samples');
  expect((await admin.get('/v1/devices')).items).toEqual([]);
  await expectAccessible(page);
  await button(page, 'Import').click();
  await shown(page, 'Imported: 41 new samples, 0 duplicates, 1 new device, 1 rejected row');
  expect(await downloadRows(page, 'Download rejected rows')).toMatchObject([
    { 'Temp C': "'=1+1", Col7: '-3', 'Rejected line': '43' },
  ]);
  await admin.settle();

  await page.getByRole('link', { name: 'See the devices' }).click();
  await page.getByRole('link', { name: TAG }).click();
  await shown(page, 'Version 1 awaits approval');
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(TAG);
  expect(await page.locator('main img').count()).toBe(0);
  await shown(panel(page, 'Registers of the due update'), '0x14');
  // 20 ppm fast for ten days.
  await shown(page.locator('.figures'), '+17.3 s');
  await shown(page.locator('.figures'), '+1.73 s/day');
  await expectAccessible(page);

  expect(await pull(admin)).toEqual([]);
  await button(page, 'Approve').first().click();
  await shown(panel(page, 'Updates'), 'It waits for a gateway');
  const [update] = await pull(admin);
  await ack(admin, update, 'applied', day(10));
  await page.reload();
  await shown(panel(page, 'Registers in force'), 'slows the clock down by 20.3');

  await confirm(page, 'Roll back');
  await shown(page, 'An admin rolled it back');
  await admin.settle();
  expect(await pull(admin)).toMatchObject([{ version: 2, rtc: { correctionPpm: 0 } }]);

  await page.getByRole('link', { name: 'Report' }).click();
  await shown(panel(page, 'Meters'), TAG);
  await button(page, 'Add a tariff').click();
  await page.getByLabel('Zone').fill('Europe/Paris');
  await button(page, 'Apply').click();
  await shown(page, 'Booked to the wrong band');
  await page.getByLabel('First day (Europe/Paris)').fill('2025-01-03');
  await page.getByLabel('Last day (Europe/Paris)').fill('2025-01-09');
  await shown(page, '3 January 2025 to 9 January 2025 (Europe/Paris)');
  await shown(panel(page, 'Limits'), '±0.5 s/day');
  await expectAccessible(page);
  expect(await downloadRows(page, 'Download CSV')).toMatchObject([{ device: TAG, standing: 'outside' }]);
});

test('devices are searched and paged on the server, and any id has a link that works', async () => {
  const admin = await bench.service.tenant();
  const odd = 'z/50%2F? #ü';
  await addMeters(admin, [...Array.from({ length: 50 }, (_, index) => `M-${index}`), odd]);
  const page = await bench.open('/devices', admin.key);
  await button(page, 'Next').click();
  await page.getByRole('link', { name: odd }).waitFor();
  await button(page, 'Previous').click();
  await page.getByRole('link', { name: 'M-0' }).waitFor();

  await page.getByLabel('Search').fill('%2f');
  await page.getByRole('link', { name: odd }).waitFor();
  await page.reload();
  expect(await page.getByLabel('Search').inputValue()).toBe('%2f');
  await page.getByRole('link', { name: odd }).click();
  await page.reload();
  await shown(page, 'The device reported no clock offset');
  expect(await page.title()).toBe(`${odd} · Trimtab`);
});

test('a refused profile names its field, and keeps what was typed', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, []);
  const page = await bench.open('/profiles/meter?edit=1', admin.key);
  await page.getByLabel('Max offset (s)').fill('ten');
  await button(page, 'Save').click();
  await shown(page.getByRole('alert'), 'policy.maxOffsetS');
  expect(await page.locator('[aria-invalid=true]').inputValue()).toBe('ten');
  bench.allowFailed(400);
});

test('a refused tariff marks the field of the band at fault', async () => {
  const tariff = { zone: 'UTC', loadKw: 1, bands: [{ name: 'peak', pricePerKwh: 1, from: '7am' }] };
  const path = `/report?${new URLSearchParams({ tariff: JSON.stringify(tariff) })}`;
  const page = await bench.open(path, (await bench.service.tenant()).key);
  bench.allowFailed(400);
  expect(await page.locator('[aria-invalid=true]').inputValue()).toBe('7am');
});

test('a calculation has a link', async () => {
  const page = await bench.open('/workbench', (await bench.service.tenant()).key);
  await shown(panel(page, 'Result'), '0x94');
  await page.getByLabel('Correction (ppm)').fill('-20,000');
  await shown(page, 'This comma could mark thousands or decimals');
  await page.getByLabel('Correction (ppm)').fill('-20,1');
  await shown(panel(page, 'Result'), 'The inputs have changed');
  expect(await panel(page, 'Result').textContent()).not.toContain('0x94');
  await page.keyboard.press('Enter');
  await shown(panel(page, 'Result'), '0x14');
  await page.reload();
  await settled(page);
  expect(await panel(page, 'Result').textContent()).toContain('−20.35 ppm');
});

test("a calculator shows and sends only the chosen chip's fields", async () => {
  const page = await bench.open('/workbench/trim', (await bench.service.tenant()).key);
  await page.getByLabel('Part').selectOption('s1c17w18');
  await page.getByLabel('Period (s)').fill('600');
  await button(page, 'Calculate').click();
  await shown(panel(page, 'Result'), 'every 600 s');
  await page.getByLabel('Part').selectOption('mcp79410');
  await button(page, 'Calculate').click();
  await shown(panel(page, 'Result'), '0x94');
  expect(await panel(page, 'Inputs').textContent()).not.toMatch(/Period|Offset mode|Trim/);
});

test("the TS pin's voltage is drawn across the charger's thresholds", async () => {
  const page = await bench.open('/workbench/ts-curve', (await bench.service.tenant()).key);
  await shown(panel(page, 'Result'), '42.1 to 47.9 °C');
  await settled(page);
  const chart = page.getByRole('img', { name: /TS pin's voltage/ });
  expect(await chart.locator('[aria-label=text] text').allTextContents()).toEqual(['Cold', 'Hot']);
  expect(await chart.locator('circle').count()).toBe(2);
});

test("a profile's warnings are shown, and do not stand in the way of saving it", async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, [], { sensor: { part: 'ntc', circuit: 'current-source', form: 'an942' } });
  const page = await bench.open('/profiles/meter?edit=1', admin.key);
  await button(page, 'Save').click();
  await shown(page.getByRole('status'), 'read 85.0 C as 79.3 C');
});

test("a thermistor's table is fitted", async () => {
  const ohmsAt = (tempC) => 10_000 * Math.exp(3950 * (1 / (tempC + 273.15) - 1 / 298.15));
  const rows = [-20, 0, 25, 50, 85].map((tempC) => `${tempC},${ohmsAt(tempC).toFixed(2)}`);
  const page = await bench.open('/workbench/fit', (await bench.service.tenant()).key);
  await chooseFile(page, 'ntc.csv', ['Temperature (C),Resistance (ohm)', ...rows].join('\n'));
  await shown(panel(page, 'Result'), '3,950 K');
  await expectAccessible(page);
});

test("a clock's log is fitted with no chip named, and then gives a chip's registers and header", async () => {
  const rows = Array.from({ length: 50 }, (_, hour) => [
    hour,
    hour * 79.2 + (hour === 30 ? 5000 : 0),
    23 + (hour % 3),
  ]);
  const page = await bench.open('/workbench/clock-fit', (await bench.service.tenant()).key);
  await chooseFile(page, 'bench.csv', ['Elapsed (h),Offset (ms),Temp (C)', ...rows].join('\n'));
  const result = panel(page, 'Result');
  await shown(result, 'The part none has no trim');
  await shown(result, '+1.90 s/day');
  await shown(result, '1 stray clock reading');

  await page.getByLabel('Clock chip').selectOption('mcp79410');
  await shown(result, '0x16');
  expect(await download(page, 'Download the C header')).toContain('{0x08u, 0xFFu, 0x16u}');
  await expectAccessible(page);
});

test('a dropped file beyond the limit on a body is sent packed', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, ['M-1']);
  const page = await bench.open('/import', admin.key);
  const dataTransfer = await page.evaluateHandle(`{
    const at = (hours) => new Date(Date.UTC(2025, 0, 1, hours)).toISOString();
    const rows = Array.from({ length: 2000 }, (_, hours) => ['M-1', at(hours), 20, 'x'.repeat(9000)].join() + '\\n');
    const transfer = new DataTransfer();
    transfer.items.add(new File(['device,at,tempC,remark\\n', ...rows], 'large.csv'));
    transfer;
  }`);
  await page.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
  await shown(page, 'would give 2,000 new samples');
});
