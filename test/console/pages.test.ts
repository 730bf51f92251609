import { ack, addMeters, day, drifting, pull, report } from '../support/fleet.js';
import { addShiftOnly } from '../support/left-trim.js';
import { integrate } from '../support/integrations.js';
import { button, downloadRows, expectAccessible, panel, settled, shown, useConsole } from './browser.js';

const bench = useConsole();

const LONG_ID = 'W'.repeat(128);
const FOR_ALL = [
  '/',
  '/devices',
  '/devices/M-1',
  `/devices/${LONG_ID}`,
  '/rollouts',
  '/rollouts/meter',
  '/alerts',
  '/sync-plan',
  '/alerts?each=true',
  '/report',
  '/report/issued',
  '/profiles',
  '/profiles/meter',
  '/networks',
  '/audit',
  ...[
    'trim',
    'clock-fit',
    'range-trim',
    'trim-table',
    'fit',
    'table',
    'budget',
    'ts-design',
    'ts-check',
    'ts-curve',
  ].map((tool) => `/workbench/${tool}`),
];
const FOR_ADMINS = ['/profiles/meter?edit=1', '/networks?new=1', '/import', '/team', '/access'];

let admin;

beforeAll(async () => {
  admin = await bench.service.tenant();
  await addMeters(
    admin,
    ['M-1', 'M-2', { id: LONG_ID, group: 'north', name: LONG_ID, labels: [LONG_ID, 'indoor'] }],
    {
      rtc: { mode: 'table', maxShiftMs: 5000 },
      sensor: { part: 's1c17w18', vref: 2 },
      charger: {
        part: 'bq25190',
        ntc: { r25: 10_000, beta: 3435 },
        seriesOhms: 0,
        parallelOhms: 12_000,
        window: { minC: 10, maxC: 40 },
      },
      policy: { requireApproval: true },
    },
  );
  await report(
    admin,
    ['M-1', 'M-2', LONG_ID].flatMap((id) => drifting(id, { ratePpm: 20, toDay: 10 })),
  );
  await admin.post(`/v1/updates/${(await admin.get('/v1/devices/M-1')).dueUpdate.id}/approve`);
  await ack(admin, (await pull(admin))[0], 'applied', day(10));
  const integration = await integrate(admin, { profile: 'meter' });
  await integration.up(Date.UTC(2025, 0, 1));
  FOR_ALL.push(`/networks/${integration.id}`);
  await admin.succeed('PATCH', '/v1/tenant', { zone: 'America/Argentina/Buenos_Aires' });
  FOR_ALL.push(
    `/report/issued/${(await admin.post('/v1/issued-reports', { from: day(0), to: day(10) })).id}`,
  );
  // Otherwise the buttons of alerts would go untried.
  expect((await admin.get('/v1/alerts')).items).not.toEqual([]);
});

async function visit(page, path) {
  await page.goto(path);
  await settled(page);
  expect(await page.getByRole('heading', { level: 1 }).textContent()).not.toBe('No such page');
  expect(await page.locator('main').textContent()).not.toMatch(/NaN|undefined|\[object/);
}

test('no page has a serious accessibility fault', async () => {
  const page = await bench.open('/', admin.key);
  for (const path of [...FOR_ALL, ...FOR_ADMINS]) {
    await visit(page, path);
    await expectAccessible(page);
  }
});

test('a viewer on a phone gets pages that fit, and no control that changes anything', async () => {
  const viewer = await admin.withKey({ role: 'viewer' });
  const page = await bench.open('/', viewer.key, { width: 360, height: 720 });
  const controls = new Set();
  for (const path of FOR_ALL) {
    await visit(page, path);
    expect([path, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([path, 360]);
    for (const text of await page.locator('button, .mantine-Button-root').allTextContents())
      controls.add(text);
  }
  const harmless =
    /^(Sign out|Export .*|Download .*|C header|Print|Add a tariff|Its .*|Calculate|Add|Choose a file)$/;
  expect([...controls].filter((text) => !harmless.test(text))).toEqual([]);
  expect(await page.getByRole('link', { name: /^(Import|Keys)/ }).count()).toBe(0);
});

test('an update that leaves the trim says so, and shows no correction', async () => {
  const tenant = await bench.service.tenant();
  const update = await addShiftOnly(bench.service, tenant, { id: 'M-1' }, { shiftMs: -3000 });
  await pull(tenant);
  await ack(tenant, update, 'applied', day(5));
  const page = await bench.open('/devices/M-1', tenant.key);
  for (const name of ['Registers in force', 'Updates'])
    await shown(panel(page, name).first(), 'Trim left as found');
  expect(await panel(page, 'Registers in force').textContent()).not.toMatch(/ppm|rate alone|Address/);
});

test('the sync plan says which meters must be set, and saves them as CSV', async () => {
  const tenant = await bench.service.tenant();
  await addMeters(tenant, ['late', 'soon', 'later'], { rtc: { part: 'none' } });
  await report(tenant, [
    ...drifting('late', { ratePpm: 40, toDay: 4 }),
    ...drifting('soon', { ratePpm: 20, toDay: 4 }),
    ...drifting('later', { ratePpm: -5, toDay: 4 }),
  ]);
  const page = await bench.open('/', tenant.key);
  await page.getByRole('link', { name: 'Sync plan' }).click();
  const row = (name) =>
    page
      .getByRole('table', { name: 'Clocks to set' })
      .getByRole('row')
      .filter({ has: page.getByRole('link', { name, exact: true }) });
  expect(await row('late').textContent()).toMatch(/Outside.*2025-01-03 21:2\d UTC.*\+13\.8 s.*\+3\.46 ± /);
  expect(await row('soon').textContent()).toMatch(/In 4\d\.\d h.*2025-01-06 18:5\d UTC/);
  await row('later').waitFor();

  await page.getByLabel('Look ahead').selectOption('7');
  await row('later').waitFor({ state: 'detached' });
  expect((await downloadRows(page, 'Download CSV')).map(({ device }) => device)).toEqual(['late', 'soon']);
});

test('a profile that is saved through its form loses nothing', async () => {
  const before = await admin.get('/v1/profiles/meter');
  const page = await bench.open('/profiles/meter?edit=1', admin.key);
  await page.getByLabel('Silent (days)').fill('30');
  await button(page, 'Save').click();
  await page.getByRole('link', { name: 'Its devices' }).waitFor();
  expect(await admin.get('/v1/profiles/meter')).toEqual({
    ...before,
    policy: { ...before.policy, silentDays: 30 },
  });
});
