import { ApiClient } from '#simulator';
import { spawnCli, stopAllClis } from '../support/cli.js';

afterEach(stopAllClis);

// The demo must leave a configured database alone: this one does not exist.
const ENV = { PORT: '0', DATABASE_URL: 'postgres:///none?host=/no/such/folder' };

// `demo --exit` is run by the test of the package.
test('the demo shows a tenfold gain and a fleet with things to look at, and serves it until Ctrl-C', async () => {
  const demo = spawnCli(['demo'], ENV);
  const [, url, key, path] = await demo.printed(
    /TRIMTAB_URL=(\S+) TRIMTAB_KEY=(\S+)\n.*\$TRIMTAB_URL(\S+)\n/,
  );
  const [, before, after] = /^all +\d+ +([\d.]+) +([\d.]+)/m.exec(demo.output.stdout);
  expect(Number(after)).toBeLessThan(Number(before) / 10);
  expect(demo.output.stdout).toContain(`${url}/#key=${key}`);

  const api = new ApiClient(url, key);
  expect((await api.request('GET', path)).rtc.curve).toHaveLength(26);
  const rollouts = await api.list('/v1/rollouts');
  const profilesWhere = (holds) => rollouts.filter(holds).map(({ profile }) => profile);
  expect(profilesWhere(({ state }) => state === 'stopped')).toEqual(['pilot']);
  expect(profilesWhere(({ awaitingApproval }) => awaitingApproval > 0)).toContain('substation');
  expect((await api.request('GET', '/v1/devices/water-0007')).alerts).toContain('sensor-fault');

  const [, outside, soon] = /lists\n(\d+) of them as outside, and expects (\d+) more/.exec(
    demo.output.stdout,
  );
  const plan = await api.list('/v1/reports/sync-plan', { profile: 'legacy', days: '7' });
  expect(plan.filter(({ offsetMs }) => Math.abs(offsetMs) > 10_000)).toHaveLength(Number(outside));
  expect(plan).toHaveLength(Number(outside) + Number(soon));
  expect(Math.min(outside, soon)).toBeGreaterThan(0);
  expect((await api.request('GET', '/v1/devices/legacy-0001')).management).toContain('15 s');

  expect(await demo.signal('SIGINT')).toMatchObject({ status: 0, stderr: '' });
  await expect(api.request('GET', path)).rejects.toThrow('Cannot reach');
});
