import { ApiClient, createFleet } from '#simulator';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawnCli, stopAllClis } from '../support/cli.js';
import { startService } from '../support/service.js';

const HEADER = 'device,at,tempC,offsetMs';
const NEW_PROFILE = ['--profile', 'p', '--part', 'mcp79410'];

let service;
let folder;
let api;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'trimtab-import-'));
  service = await startService();
});
beforeEach(async () => {
  api = new ApiClient(service.url, (await service.tenant()).key);
});
afterEach(stopAllClis);
afterAll(async () => {
  await service?.stop();
  rmSync(folder, { recursive: true });
});

function importRows(rows, args, { key = api.key, header = HEADER } = {}) {
  const file = join(folder, 'log.csv');
  writeFileSync(file, [header, ...rows].join('\n'));
  return spawnCli(['import', file, ...args], { TRIMTAB_URL: service.url, TRIMTAB_KEY: key }).ended;
}

test('a log of several batches gives its curve and registers, and a second import changes nothing', async () => {
  const [meter] = createFleet({ meters: 1, telemetry: { tempEveryMinutes: 15 } });
  meter.runDays(60);
  const rows = meter
    .upload()
    .map(({ atMs, tempC, offsetMs }) => ['007/a', new Date(atMs).toISOString(), tempC, offsetMs].join());
  const args = [...NEW_PROFILE, '--mode', 'table'];

  const first = await importRows(rows, args);
  expect(first).toMatchObject({ status: 0, stderr: '' });
  expect(first.stdout).toContain('5761 accepted, 0 already stored, 0 rejected');
  const [, at20C] = /^ +20 +(\S+)/m.exec(first.stdout);
  expect(Math.abs(at20C - meter.errorPpmAtReading(20))).toBeLessThan(0.5);
  const [update] = await api.list('/v1/ota/updates', { device: '007/a' });
  expect(first.stdout.match(/0x[0-9A-F]{2}/g).map(Number)).toEqual([8, ...update.rtc.table.values]);

  const second = await importRows(rows, args);
  expect(second.stdout).toContain('0 accepted, 5761 already stored');
  expect(await api.list('/v1/ota/updates')).toEqual([update]);
});

test('bad rows are named by line, and the rest is kept', async () => {
  const { status, stderr } = await importRows(
    [
      'A,2025-01-01T00:00:00Z,20,0',
      'A,yesterday,20,0',
      '',
      'A,2025-01-01T02:00:00Z,warm,0',
      'A,2025-01-01T03:00:00Z',
      `${'x'.repeat(129)},2025-01-01T00:00:00Z,20,0`,
      'A,2025-01-01T04:00:00Z,21,',
    ],
    NEW_PROFILE,
  );
  expect(status).toBe(0);
  expect(stderr.match(/line [\w, ]+: \w+/g)).toEqual([
    'line 3, column 2: at',
    'line 5, column 3: tempC',
    'line 6: sample',
    'line 7, column 1: device',
  ]);
  expect((await api.list('/v1/devices/A/samples')).map((sample) => sample.tempC)).toEqual([20, 21]);
});

test('a misspelt column is not dropped in silence, and a likely one is given its flag', async () => {
  const { stderr } = await importRows(['A,2025-01-01T00:00:00Z,20,0,1'], NEW_PROFILE, {
    header: 'device,at,tempC,ofset,drift (s)',
  });
  expect(stderr).toContain('the column "ofset" was not read');
  expect(stderr).toContain("--map 'offsetMs:drift (s)'");
});

test('a dry run needs no key, names the flag that is missing, and lists what it would reject', async () => {
  const rows = ['A;01.02.2025 05:00;68', 'A;01.02.2025 06:00;=1+1'];
  const tryOut = (...args) =>
    importRows(rows, ['--dry-run', '--zone', 'Europe/Berlin', ...args], {
      header: 'Meter;Time;Temp F',
      key: '',
    });
  expect(await tryOut()).toMatchObject({ status: 1, stderr: expect.stringContaining('--date-order dmy') });

  const list = join(folder, 'rejected.csv');
  const { stdout } = await tryOut('--date-order', 'dmy', '--rejected', list);
  expect(stdout).toContain('{"device":"A","at":"2025-02-01T04:00:00.000Z","tempC":20}');
  expect(readFileSync(list, 'utf8')).toMatch(/^3,3,tempC,/m);
});

test('a registered device keeps its profile and group', async () => {
  await api.request('PUT', '/v1/profiles/old', { rtc: { part: 'mcp79410' } });
  await api.request('POST', '/v1/devices', { devices: [{ id: 'A', profile: 'old', group: 'north' }] });
  const { stdout } = await importRows(
    ['A,2025-01-01T00:00:00Z,20,0', 'B,2025-01-01T00:00:00Z,20,0'],
    NEW_PROFILE,
  );
  expect(stdout).toContain('2 in the file, 1 newly registered');
  expect(await api.list('/v1/devices')).toMatchObject([
    { id: 'A', profile: 'old', group: 'north' },
    { id: 'B', profile: 'p' },
  ]);
});

test('what cannot be done ends with its cause and a failure status', async () => {
  const rows = ['A,2025-01-01T00:00:00Z,20,0'];
  const failure = (cause) => ({ status: 1, stderr: expect.stringContaining(cause) });
  expect(await importRows(rows, ['--profile', 'p'])).toMatchObject(failure('--part'));
  expect(await importRows(rows, NEW_PROFILE, { key: 'wrong' })).toMatchObject(failure('401'));
  expect(await importRows([], NEW_PROFILE)).toMatchObject(failure('no row'));
  expect(await importRows(rows, [...NEW_PROFILE, '--mode', 'table'])).toMatchObject(failure('mode fixed'));
  expect(await api.list('/v1/devices')).toEqual([]);
});
