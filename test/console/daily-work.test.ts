import { createHash } from 'node:crypto';
import { ack, addMeters, day, DAY_MS, drifting, pull, report } from '../support/fleet.js';
import {
  button,
  confirm,
  download,
  downloadRows,
  expectAccessible,
  fillIn,
  panel,
  shown,
  useConsole,
} from './browser.js';

const bench = useConsole();

const numbered = (count) => Array.from({ length: count }, (_, i) => `M-${String(i).padStart(3, '0')}`);
const rowsOf = (page, name) => page.getByRole('table', { name, exact: true }).locator('tbody tr');

/** Meters that are 30 s ahead, and have no other fault. */
async function withWrongClocks(devices) {
  const admin = await bench.service.tenant();
  await addMeters(admin, devices, { rtc: { part: 'none' } });
  const ids = devices.map((device) => device.id ?? device);
  await report(
    admin,
    ids.flatMap((device) => [0, 2, 4, 6].map((days) => ({ device, at: day(days), offsetMs: 30_000 }))),
  );
  return admin;
}

test('an operator handles sixty alerts with one cause in a few clicks', async () => {
  const admin = await withWrongClocks(
    numbered(60).map((id, i) => ({ id, group: i < 5 ? 'north' : 'south' })),
  );
  const page = await bench.open(
    '/alerts?severity=critical',
    (await admin.withKey({ role: 'operator', name: 'Day shift' })).key,
  );
  await shown(page, 'It was already 30.0 s off');
  await shown(page, 'set the clock from your head-end');
  expect(await rowsOf(page, 'Alerts').count()).toBe(1);
  await page.getByLabel('Select all on this page').check();
  await fillIn(
    page,
    'Acknowledge',
    { Note: 'Crew <i>booked</i>' },
    page.getByRole('group', { name: 'Selection' }),
  );
  await shown(page, 'Acknowledged 60 alerts.');
  await shown(page, 'Crew <i>booked</i> (Day shift');
  expect(await admin.all('/v1/alerts?type=clock-offset&status=open')).toEqual([]);

  await page.getByLabel('Group').fill('north');
  await page.getByRole('link', { name: '5 alerts' }).click();
  for (const id of ['M-000', 'M-001']) await page.getByLabel(`Select Clock offset of ${id}`).check();
  await fillIn(page, 'Snooze', {});
  await shown(page, 'Snoozed 2 alerts.');
  expect((await downloadRows(page, 'Export alerts')).map(({ device }) => device).sort()).toEqual([
    'M-002',
    'M-003',
    'M-004',
  ]);
  await page.getByLabel('Status').selectOption('snoozed');
  await page.getByRole('link', { name: 'M-000' }).waitFor();
  await page.getByLabel('Select all on this page').check();
  await button(page, 'End the snooze').click();
  await shown(page, 'Reopened 2 alerts.');
  await shown(page, 'No alert matches');
});

test('devices are added, named, labelled, found, exported, pinned and deleted', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, numbered(60));
  const page = await bench.open('/devices', admin.key);
  await fillIn(page, 'Add a device', { Id: 'Z-1', Name: 'Mühlenweg 7', Labels: 'indoor, feeder-7' });
  await shown(page, 'Mühlenweg 7');
  await fillIn(page, 'Edit', { Name: 'Mühlenweg 9', Group: 'north' });
  expect(await admin.get('/v1/devices/Z-1')).toMatchObject({
    name: 'Mühlenweg 9',
    labels: ['indoor', 'feeder-7'],
    group: 'north',
  });

  await page.goto('/devices?search=M-0');
  await page.getByRole('heading', { name: '60 devices' }).waitFor();
  await page.getByLabel('Select all on this page').check();
  await button(page, 'Select all 60').click();
  await shown(page, '60 devices selected');
  await fillIn(page, 'Change labels', { 'Labels to add': 'batch-a' });
  await shown(page, 'Changed 60 devices.');
  expect(await admin.all('/v1/devices?label=batch-a')).toHaveLength(60);

  for (const id of ['M-001', 'M-002']) await page.getByLabel(`Select ${id}`).check();
  await confirm(page, 'Pin');
  await shown(page, 'Pinned 2 devices.');
  // A selection must not outlive the filters under which it was made.
  await page.getByLabel('Select M-003').check();
  await page.getByLabel('Hold').selectOption('true');
  await page.getByRole('heading', { name: '2 devices' }).waitFor();
  await page.getByLabel('Select all on this page').check();
  await button(page, 'Delete').click();
  await shown(page.getByRole('dialog'), 'Delete 2 devices?');
  await button(page.getByRole('dialog'), 'Delete').click();
  await shown(page, 'Deleted 2 devices.');

  await page.goto('/devices?search=weg');
  expect(await downloadRows(page, 'Export devices')).toMatchObject([
    { id: 'Z-1', labels: 'indoor, feeder-7' },
  ]);
});

test('a meter whose newest sample is 25 days old does not look fine, though it was imported today', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, ['old', 'new']);
  const ending = (device, daysAgo) =>
    [4, 3, 2, 1, 0].map((days) => ({
      device,
      at: new Date(Date.now() - (daysAgo + days) * DAY_MS).toISOString(),
      offsetMs: 0,
      tempC: 25,
    }));
  await report(admin, [...ending('old', 25), ...ending('new', 0)]);
  const page = await bench.open('/devices', admin.key);
  await shown(page, 'Old data: was within');
  expect(await page.locator('main [data-tone=good]').allTextContents()).toEqual(['✓Within']);
  await page.getByRole('link', { name: 'old', exact: true }).click();
  await shown(page, 'The newest sample is 25.0 days old');
  expect(await page.locator('main [data-tone=good]').count()).toBe(0);
});

test('a roll-back and a change of chip say what they will do, with counts', async () => {
  const admin = await bench.service.tenant();
  const ids = numbered(3);
  await addMeters(admin, ids);
  await report(
    admin,
    ids.flatMap((id) => drifting(id, { ratePpm: 20, toDay: 10 })),
  );
  for (const id of ids.slice(0, 2)) await ack(admin, (await pull(admin, id))[0], 'applied', day(10));

  const page = await bench.open('/rollouts/meter', admin.key);
  const dialog = page.getByRole('dialog');
  await button(page, 'Roll back').click();
  await shown(dialog, '2 devices will be sent back');
  await shown(dialog, 'For 2 of them that is the factory state');
  await expectAccessible(page);
  await button(dialog, 'Roll back').click();
  await shown(page, 'Rolled back by an admin');
  await admin.settle();
  await ack(admin, (await pull(admin))[0], 'applied', day(11));
  await page.reload();
  await shown(panel(page, 'Roll-back'), 'Taken back: 1 of 2 devices');
  await expectAccessible(page);

  await page.goto('/profiles/meter?edit=1');
  await page.getByLabel('Clock part').selectOption('m41t83');
  await page.getByLabel('Max error (s/day)').fill('0,25');
  await button(page, 'Save').click();
  await shown(dialog, 'registers of the m41t83, and no longer those of the mcp79410');
  await shown(dialog, 'all 3 can get updates at once');
  await expectAccessible(page);
  expect((await admin.get('/v1/profiles/meter')).rtc.part).toBe('mcp79410');
  await button(dialog, 'Save').click();
  await shown(page, 'Its devices');
  expect(await admin.get('/v1/profiles/meter')).toMatchObject({
    rtc: { part: 'm41t83' },
    policy: { maxErrorSPerDay: 0.25 },
  });
});

test('a tariff is saved, and a report is issued, printed whole and checked', async () => {
  const admin = await withWrongClocks(numbered(230));
  const page = await bench.open('/report?from=2025-01-02&to=2025-01-05', admin.key);
  await button(page, 'Add a tariff').click();
  await page.getByLabel('Save it as').fill('household');
  await page.getByLabel('Zone').fill('Europe/Berlin');
  await button(page, 'Save and apply').click();
  await shown(page, '2 January 2025 to 5 January 2025 (Europe/Berlin)');
  await confirm(page, 'Issue the report');
  await page.getByRole('heading', { name: 'Time-of-use report no. 1' }).waitFor();
  await shown(panel(page, 'Causes'), 'already past the offset limit at its first reading');

  await addMeters(admin, [], { rtc: { part: 'none' }, policy: { maxOffsetS: 60 } });
  await page.reload();
  await button(page, 'Show all 230').waitFor();
  expect(await page.getByRole('heading', { level: 2 }).first().textContent()).toBe('Limits');
  await shown(panel(page, 'Limits'), '±10 s');
  // 30 s at each of two changes of band on Thursday and Friday, at 1.2 kW and 0.15 EUR.
  await shown(rowsOf(page, 'Meters').first(), '0.0060');
  await page.pdf();
  expect(await rowsOf(page, 'Meters').count()).toBe(230);

  const document = await download(page, 'Download the document');
  await shown(page, createHash('sha256').update(document).digest('hex'));
  expect(await downloadRows(page, 'Download CSV')).toHaveLength(230);
});
