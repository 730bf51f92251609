import { addMeters, drifting, report } from '../support/fleet.js';
import { PROVIDER_CLIENT, startProvider } from '../support/sign-in.js';
import { button, confirm, expectAccessible, fillIn, panel, settled, shown, useConsole } from './browser.js';

const bench = useConsole({ allowPrivateWebhooks: true });

let provider;
beforeAll(async () => {
  provider = await startProvider(bench.service.url, ['northgrid', 'southgrid']);
  bench.otherOrigins.push(provider.issuer);
});
afterAll(() => provider.stop());

async function signIn(path, organisation, account) {
  const page = await bench.open(path);
  await page.getByLabel('Organisation').fill(organisation);
  await button(page, 'Continue').click();
  await page.getByLabel('Account').fill(account);
  await button(page, 'Log in').click();
  return page;
}

test('an admin sets up sign-in, an operator works under their own name, and the admin ends the session', async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, ['M-1']);
  await report(admin, drifting('M-1', { ratePpm: 20, toDay: 10 }));
  const team = await bench.open('/team', admin.key);
  await fillIn(team, 'Set up sign-in', {
    Organisation: 'northgrid',
    Issuer: provider.issuer,
    'Client id': PROVIDER_CLIENT.clientId,
    'Client secret': PROVIDER_CLIENT.clientSecret,
    'Groups of operators': 'cn=night,dc=example\nmetering',
    'Groups of viewers': 'staff',
  });
  await shown(panel(team, 'Sign-in'), `${bench.service.url}/signed-in/northgrid`);

  const page = await signIn('/rollouts/meter?state=due', 'Northgrid', 'operator');
  await button(page, 'Pause').click();
  await shown(page, 'Paused by hand');
  expect(page.url()).toBe(`${bench.service.url}/rollouts/meter?state=due`);
  expect(await button(page, /Resume|Roll back/).count()).toBe(0);
  await page.goto('/devices/M-1');
  await confirm(page, 'Pin');
  await shown(page, 'It has been pinned');
  expect(await button(page, /Release|Delete|Edit/).count()).toBe(0);

  const viewer = await signIn('/audit?action=rollout.paused', 'northgrid', 'viewer');
  await shown(viewer.getByRole('table'), 'Test <b>Operator</b> (operator@example.com)');
  await button(viewer, 'Sign out').click();
  expect(await viewer.getByLabel('Organisation').inputValue()).toBe('northgrid');
  await expectAccessible(viewer);
  expect(await admin.all('/v1/sessions')).toMatchObject([{ role: 'operator' }]);

  await team.reload();
  await expectAccessible(team);
  await confirm(team, 'End');
  bench.allowFailed(401);
  await page.reload();
  await shown(page, 'the session has ended');
});

test('whoever cannot sign in is told why', async () => {
  await (await bench.service.tenant()).put('/v1/identity-provider', provider.settings('southgrid'));
  bench.allowFailed(400, 403);
  const page = await signIn('/', 'southgrid', 'outsider');
  await shown(page.getByRole('alert'), 'Test Outsider is in no group that has a role');
  expect(page.url()).toBe(`${bench.service.url}/`);
  await page.goto('/signed-in/southgrid?code=planted&state=planted');
  await shown(page.getByRole('alert'), 'did not begin in this tab');
  await page.getByLabel('Organisation').fill('nowhere');
  await button(page, 'Continue').click();
  await shown(page, 'is not the name of one that has set up sign-in');
});

test("times are shown in the tenant's zone, or in UTC if the reader prefers", async () => {
  const admin = await bench.service.tenant();
  await addMeters(admin, ['M-1']);
  await report(admin, drifting('M-1', { ratePpm: 0, toDay: 10 }));
  const page = await bench.open('/team', admin.key);
  await button(page, 'Change the zone').click();
  await page.getByRole('dialog').getByLabel('Time zone').fill('Europe/Berlin');
  await button(page, 'Save').click();
  await shown(page, 'shows times in Europe/Berlin');
  await page.goto('/devices');
  await settled(page);
  await shown(page, '2025-01-11 01:00 CET');
  await page.getByLabel('Zone of times').selectOption('UTC');
  await shown(page, '2025-01-11 00:00 UTC');
});
