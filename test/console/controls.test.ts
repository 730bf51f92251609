import { ack, addMeters, alertTypes, day, drifting, pull, report } from '../support/fleet.js';
import {
  button,
  chooseFile,
  confirm,
  download,
  downloadRows,
  expectAccessible,
  panel,
  shown,
  useConsole,
} from './browser.js';

const bench = useConsole();

/** A tenant whose one meter is 17 s ahead, and has an update made for it. */
async function withFastMeter(settings?) {
  const admin = await bench.service.tenant();
  await addMeters(admin, ['M-1'], settings);
  await report(admin, drifting('M-1', { ratePpm: 20, toDay: 10 }));
  return admin;
}

test('a rollout is approved, paused, resumed, rolled back and begun again', async () => {
  const admin = await withFastMeter({ policy: { requireApproval: true } });
  const state = async () => (await admin.get('/v1/rollouts/meter')).state;
  const page = await bench.open('/', admin.key);
  await page.getByRole('link', { name: 'The rollout of meter' }).click();

  await shown(panel(page, 'Updates that have not arrived'), 'Awaiting approval');
  expect((await page.locator('.figures .value').allTextContents()).slice(0, 3)).toEqual(['1', '0', '0']);
  await confirm(page, 'Approve 1 update');
  await shown(page, 'It waits for a gateway');
  await button(page, 'Pause').click();
  await shown(page, 'Paused by hand');
  await shown(panel(page, 'Updates'), 'Gateways are not offered it');
  expect(await pull(admin)).toEqual([]);
  await button(page, 'Resume').click();
  await button(page, 'Pause').waitFor();

  await button(page, 'Roll back').click();
  await button(page.getByRole('dialog'), 'Cancel').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect(await state()).toBe('running');
  await confirm(page, 'Roll back');
  await shown(page, 'Rolled back by an admin');
  await confirm(page, 'Resume');
  expect(await state()).toBe('running');
});

test('a rollout is widened until it is open to every device', async () => {
  const admin = await withFastMeter({ policy: { canaryPct: 50 } });
  const page = await bench.open('/rollouts/meter', admin.key);
  await confirm(page, 'Widen');
  await shown(page, 'Open to every device');
  expect([(await admin.get('/v1/rollouts/meter')).wave, await button(page, 'Widen').count()]).toEqual([2, 0]);
});

test('a device is pinned and released, and its alert acknowledged', async () => {
  const admin = await withFastMeter();
  const hold = async () => (await admin.get('/v1/devices/M-1')).hold;
  const page = await bench.open('/devices/M-1', admin.key);
  await confirm(page, 'Pin');
  await shown(page, 'It has been pinned');
  expect(await hold()).toBe('pinned');
  await button(page, 'Release').click();
  await button(page, 'Pin').waitFor();
  expect(await hold()).toBeNull();

  const alert = panel(page, 'Alerts').getByRole('row', { name: 'Clock offset of' });
  await button(alert, 'Acknowledge').click();
  await shown(alert, 'Acknowledged');
});

test('an alert is cleared, and every export is the file that its button names', async () => {
  const admin = await withFastMeter();
  const page = await bench.open('/alerts?type=clock-offset', admin.key);
  await button(page, 'Clear').click();
  await shown(page, 'No alert matches');
  expect(await alertTypes(admin, 'M-1')).not.toContain('clock-offset');

  const follow = (name) => page.getByRole('link', { name, exact: true }).click();
  const expectExport = async (name, row) =>
    expect(await downloadRows(page, name)).toContainEqual(expect.objectContaining({ device: 'M-1', ...row }));
  expect(await downloadRows(page, 'Export alerts')).toEqual([]);
  await page.getByLabel('Status').selectOption('cleared');
  await expectExport('Export alerts', { type: 'clock-offset', status: 'cleared' });
  await follow('Rollouts');
  await expectExport('Export updates', { version: '1' });
  await page.goto('/devices/M-1');
  await expectExport('Export samples', { at: day(10), tempC: '25' });
  expect(await download(page, 'C header')).toContain('M-1');
  await follow('meter');
  await expectExport('Export calibrations', { tempC: '25' });
  expect(await download(page, 'C header')).toContain('#define');
});

test('a wider charging window is approved for a device, and for its profile', async () => {
  const admin = await bench.service.tenant();
  const ids = ['M-1', 'M-2'];
  const allowUpTo = (maxC) =>
    addMeters(admin, ids, {
      charger: { part: 'bq25188', ntc: { r25: 10_000, beta: 3435 }, window: { minC: -2, maxC } },
    });
  const reportOn = (days) =>
    report(
      admin,
      ids.map((device) => ({ device, at: day(days), tempC: 25 })),
    );
  async function widened() {
    await admin.settle();
    return (await pull(admin)).map(({ device }) => device).sort();
  }
  await allowUpTo(50);
  await reportOn(0);
  for (const update of await pull(admin)) await ack(admin, update, 'applied', day(0));
  await allowUpTo(56);
  await reportOn(2);
  expect(await widened()).toEqual([]);

  const page = await bench.open('/devices/M-1', admin.key);
  await confirm(page, 'Approve the wider window');
  expect(await widened()).toEqual(['M-1']);
  await page.getByRole('link', { name: 'meter', exact: true }).click();
  await confirm(page, 'Approve wider charging windows');
  expect(await widened()).toEqual(ids);
});

test('a device is deleted, and then its profile', async () => {
  const admin = await withFastMeter();
  const page = await bench.open('/devices/M-1', admin.key);
  // A request that is still on its way may find its subject gone.
  bench.allowFailed(404);
  await confirm(page, 'Delete');
  await shown(page, 'No device is registered yet');
  await page.getByRole('link', { name: 'Profiles' }).click();
  await page.getByRole('link', { name: 'meter', exact: true }).click();
  await confirm(page, 'Delete');
  await shown(page, 'There is no profile yet');
});

test('wrong data is overwritten, undone and deleted, and a meter is replaced', async () => {
  const admin = await withFastMeter();
  const offsetsMs = async () => (await admin.all('/v1/devices/M-1/samples')).map(({ offsetMs }) => offsetMs);
  const before = await offsetsMs();
  const page = await bench.open('/import', admin.key);
  await chooseFile(page, 'mended.csv', `device,at,offsetMs\nM-1,${day(0)},5\nM-1,${day(11)},19008`);
  await page.getByLabel('A reading that differs from the stored one').selectOption('true');
  await shown(page, 'would give 1 new sample, 1 overwritten');
  await button(page, 'Import').click();
  await shown(panel(page, 'Imports of samples'), 'mended.csv');
  expect(await offsetsMs()).toEqual([5, ...before.slice(1), 19008]);
  await confirm(page, 'Undo');
  await shown(page, 'Undone at');
  expect(await offsetsMs()).toEqual(before);

  await page.goto(`${admin.url}/devices/M-1`);
  await button(page, 'Delete samples').click();
  await page.getByRole('dialog').getByLabel('From').fill(day(9));
  await button(page, 'Count the samples').click();
  await shown(page, 'This deletes 5 samples');
  await expectAccessible(page);
  await button(page, 'Delete these samples').click();
  await shown(page, 'Deleted 5 samples');
  await button(page, 'Done').click();

  await button(page, 'Replace hardware').click();
  await button(page, 'Start afresh').click();
  await shown(page, 'The hardware was replaced at');
  await confirm(page, 'Undo replacement');
  await shown(page, 'Delete samples that were wrong');
  expect((await admin.get('/v1/devices/M-1')).replacements).toEqual([]);
});
