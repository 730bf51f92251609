import { ApiClient, createFleet } from '#simulator';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '../support/client.js';
import { drifting } from '../support/fleet.js';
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
  expect(await importRows(rows, ['--profile', 'p'])).toMatchObject(failure('--part none'));
  expect(await importRows(rows, NEW_PROFILE, { key: 'wrong' })).toMatchObject(failure('401'));
  expect(await importRows([], NEW_PROFILE)).toMatchObject(failure('no row'));
  expect(await importRows(rows, [...NEW_PROFILE, '--mode', 'table'])).toMatchObject(failure('mode fixed'));
  expect(await api.list('/v1/devices')).toEqual([]);
});

const rowsOf = (samples) =>
  samples.map(({ device, at, tempC, offsetMs }) => [device, at, tempC, offsetMs].join());

test('a second board is told that it waits for its wave, what it would get, and what lifts that', async () => {
  const board = (id, ratePpm) => rowsOf(drifting(id, { ratePpm, toDay: 5 }));
  const first = await importRows(board('A', 40), ['--profile', 'p', '--part', 'MCP7940N']);
  expect(first.stdout).toContain('Update 1 is due (mcp79410, fixed mode)');
  const { stdout } = await importRows(board('B', 20), ['--profile', 'p', '--part', 'MCP7940N']);
  expect(stdout).toMatch(/No update is due: .* waits for its wave/);
  expect(stdout).toContain('This would be sent (mcp79410, fixed mode):\n  OSCTRIM at 0x08 = 0x14');

  const [, widen] = /POST (\S+widen)/.exec(stdout);
  for (let wave = 1; wave < 3; wave++) await api.request('POST', widen);
  await api.settle();
  const [update] = await api.list('/v1/ota/updates', { device: 'B' });
  expect(update.rtc.writes[0].value).toBe(0x14);
});

test('a custom chip is taken, and each device without an update has its own reason', async () => {
  const trim = '{"register":"CAL","address":20,"bits":8,"encoding":"twos-complement","ppmPerStep":-2}';
  const args = ['--profile', 'p', '--part', 'custom', '--trim', trim];
  await importRows(['pinned,2024-12-31T23:00:00Z,25,'], args);
  await api.request('POST', '/v1/devices/pinned/pin');
  const samples = [
    ...drifting('pinned', { ratePpm: 20, toDay: 5 }),
    ...drifting('good', { ratePpm: 0.1, toDay: 5 }),
    ...drifting('new', { ratePpm: 20, toDay: 0 }),
  ];
  const [, pinned, good, fresh] = (await importRows(rowsOf(samples), args)).stdout.split(/: crystal error/);
  expect(pinned).toMatch(
    /has pinned the device.*\n.*POST \/v1\/devices\/pinned\/release[^]*CAL at 0x14 = 0x0A/,
  );
  expect(good).toMatch(/No update is due: .* rate is 0\.01 s\/day/);
  expect(fresh).toContain("No update is due: the clock's rate is not known");
});

describe('a fit that stores nothing', () => {
  const FILE = { 'content-type': 'text/csv' };

  /** A simulated meter's log, in which somebody sets the clock whenever it reads `setOverMs` or more. */
  function logOf(setOverMs) {
    const [meter] = createFleet({ meters: 1, telemetry: { tempEveryMinutes: 30 } });
    meter.runDays(40);
    let setMs = 0;
    const samples = meter.upload().map(({ atMs, tempC, offsetMs: freeMs }) => {
      const offsetMs = freeMs === undefined ? undefined : freeMs - setMs;
      if (Math.abs(offsetMs) >= setOverMs) setMs = freeMs;
      return { device: 'A', at: new Date(atMs).toISOString(), tempC, offsetMs };
    });
    return [HEADER, ...rowsOf(samples)].join('\n');
  }

  test.each([
    ['table', Infinity],
    ['fixed', 2000],
  ])("gives the service's curve, registers and alerts in %s mode", async (mode, setOverMs) => {
    const [admin, log, file] = [new Client(service.url, api.key), logOf(setOverMs), join(folder, 'fit.csv')];
    writeFileSync(file, log);
    const offline = spawnCli(['fit', file, '--part', 'mcp79410', '--mode', mode, '--json']).ended;
    const gateway = await admin.withKey({ role: 'gateway' });
    const tool = await gateway.post(`/v1/tools/clock-fit?part=mcp79410&mode=${mode}`, log, FILE);
    expect(await admin.all('/v1/devices')).toEqual([]);

    await admin.put('/v1/profiles/p', { rtc: { part: 'mcp79410', mode }, policy: { canaryPct: 0 } });
    await admin.post('/v1/devices', { devices: [{ id: 'A', profile: 'p' }] });
    await admin.settle();
    await admin.post('/v1/telemetry', log, FILE);
    await admin.settle();
    const { rtc: calibration } = await admin.get('/v1/devices/A/calibration');
    const [update] = await admin.all('/v1/ota/updates');
    const alerts = (await admin.all('/v1/alerts')).map(({ type }) => type).sort();
    expect(alerts.includes('clock-resynced')).toBe(setOverMs < Infinity);

    const fit = JSON.parse((await offline).stdout);
    expect(fit).toMatchObject({ ...calibration, rtc: update.rtc });
    expect(fit.findings.map(({ type }) => type).sort()).toEqual(alerts);
    // The route takes a log in short steps, and what is kept between steps is rounded.
    expect(tool.rtc).toEqual(update.rtc);
    tool.curve.forEach(({ errorPpm }, i) => expect(errorPpm).toBeCloseTo(calibration.curve[i].errorPpm, 1));
  });

  test('is refused with its cause', async () => {
    const admin = new Client(service.url, api.key);
    const refusal = async (query, rows) => {
      const log = ['device,elapsed_s,offset_ms', ...rows].join('\n');
      const { status, body } = await admin.send('POST', `/v1/tools/clock-fit?${query}`, log, FILE);
      return `${status} ${body.detail}`;
    };
    const many = (length, row) => Array.from({ length }, (_, i) => row(i));
    expect(await refusal('part=sundial', ['A,0,0'])).toMatch(/^400 rtc.part must be one of none, /);
    expect(await refusal('part=custom&trim={', ['A,0,0'])).toMatch(/^400 trim must be JSON/);
    expect(await refusal('part=none', ['A,0,soon'])).toMatch(/^400 .*Line 2: offsetMs/);
    expect(await refusal('part=none&device=B', ['A,0,0'])).toBe('400 device is not in the file');
    expect(
      await refusal(
        'part=none',
        many(25_001, (i) => `A,${i},0`),
      ),
    ).toMatch(/^413 .*trimtab fit/);
    expect(
      await refusal(
        'part=none',
        many(101, (i) => `${i},0,0`),
      ),
    ).toMatch(/^413 .*100 devices/);
  });
});
