import { eventually } from '../support/client.js';
import { spawnCli } from '../support/cli.js';
import { addMeters, DAY_MS, day, drifting, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { act, csvOf, errorAt25Ppm, flipped, importSamples, samplesOf } from '../support/corrections.js';

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

async function fleet(ids, settings?) {
  const admin = await service.tenant();
  await addMeters(admin, ids, settings);
  return admin;
}

describe('undoing an import', () => {
  test('brings back what it overwrote, and leaves what others have sent', async () => {
    const admin = await fleet(['M-1']);
    const at = [0, 1, 2, 3].map(day);
    const before = [
      { device: 'M-1', at: at[0], tempC: 1, offsetMs: 1 },
      { device: 'M-1', at: at[1], tempC: 2 },
    ];
    await report(admin, before);
    const send = (id, samples) =>
      admin.post(`/v1/telemetry?replace=true&import=${id}`, {
        samples: samples.map((row) => ({ device: 'M-1', ...row })),
      });
    const { import: id } = await send('new', [
      { at: at[0], offsetMs: 7 },
      { at: at[0], offsetMs: 8 },
      { at: at[1], tempC: 2, offsetMs: 9 },
    ]);
    await send(id, [
      { at: at[0], offsetMs: 5 },
      { at: at[2], offsetMs: 3 },
      { at: at[3], offsetMs: 4 },
    ]);
    await report(admin, [{ device: 'M-1', at: at[2], tempC: 30 }]);

    await act(admin, 'POST', `/v1/imports/${id}/undo`);
    expect(await samplesOf(admin, 'M-1')).toEqual([...before, { device: 'M-1', at: at[2], tempC: 30 }]);
    expect((await admin.post(`/v1/imports/${id}/undo`)).state).toBe('undone');
    await expect(send(id, [{ at: at[3], offsetMs: 4 }])).rejects.toThrow(/409.*undone/);
    expect((await (await service.tenant()).send('POST', `/v1/imports/${id}/undo`)).status).toBe(404);
  });

  test('takes many steps, and deletes the devices that nothing else has used', async () => {
    const admin = await fleet(['old']);
    const ids = ['old', 'grouped', ...Array.from({ length: 250 }, (_, i) => `new-${i}`)];
    const samples = [
      ...ids.map((device) => ({ device, at: day(0), tempC: 1, offsetMs: 0 })),
      ...Array.from({ length: 11_000 }, (_, i) => ({
        device: 'old',
        at: day(1 + i / 400),
        tempC: 20,
        offsetMs: '',
      })),
    ];
    const { import: id, created } = await importSamples(admin, samples, 'profile=meter&importName=log.csv');
    await admin.post('/v1/devices', { devices: [{ id: 'grouped', profile: 'meter', group: 'north' }] });
    expect([created, await admin.all('/v1/imports')]).toMatchObject([
      251,
      [{ id, name: 'log.csv', accepted: 11_252, state: 'stored', firstSampleAt: day(0) }],
    ]);
    await act(admin, 'POST', `/v1/imports/${id}/undo`);
    expect(await admin.all('/v1/devices')).toMatchObject([
      { id: 'grouped', newestSampleAt: null },
      { id: 'old', newestSampleAt: null },
    ]);
    expect(await samplesOf(admin, 'old')).toEqual([]);
  });

  test('a file that changes nothing, and a dry run, make no import', async () => {
    const admin = await fleet(['M-1']);
    const samples = drifting('M-1', { ratePpm: 5, toDay: 1 });
    await admin.post('/v1/telemetry?dryRun=true&import=new', { samples });
    await report(admin, samples);
    expect(await importSamples(admin, samples)).not.toHaveProperty('import');
    expect(await admin.all('/v1/imports')).toEqual([]);
  });
});

describe('under retention', () => {
  const TODAY = Math.floor((Date.now() - Date.parse(day(0))) / DAY_MS);
  const log = (ratePpm, fromDay, toDay) =>
    drifting('M-1', {
      ratePpm,
      fromDay: TODAY + fromDay,
      toDay: TODAY + toDay,
      startOffsetMs: (fromDay + 40) * 20e-6 * DAY_MS,
    });

  async function pruned() {
    const admin = await fleet(['M-1']);
    // Only these early samples tell of the cold.
    const cold = { device: 'M-1', at: day(TODAY - 41), tempC: -20, errorPpm: -30 };
    await report(admin, [cold]);
    const { import: id } = await importSamples(admin, log(20, -40, -4));
    await admin.succeed('PATCH', '/v1/tenant', { retentionDays: 10 });
    await eventually(async () => (await samplesOf(admin, 'M-1'))[0].at === day(TODAY - 10));
    return { admin, id, curve: async () => (await admin.get('/v1/devices/M-1/calibration')).rtc.curve };
  }

  test('a later correction keeps what the deleted samples taught, and an earlier one says that it cannot', async () => {
    const { admin, curve } = await pruned();
    const before = await curve();
    await report(admin, log(60, -4, -1).slice(1));
    expect(await act(admin, 'DELETE', `/v1/devices/M-1/samples?from=${day(TODAY - 3.9)}`)).toEqual({
      deleted: 12,
    });
    expect(await curve()).toEqual(
      before.map(({ tempC, errorPpm, sigmaPpm }) => ({
        tempC,
        errorPpm: expect.closeTo(errorPpm, 1),
        sigmaPpm: expect.closeTo(sigmaPpm, 1),
      })),
    );

    const answer = await act(admin, 'DELETE', `/v1/devices/M-1/samples?to=${day(TODAY - 30)}`);
    expect(answer).toEqual({ deleted: 0, note: expect.stringContaining('Retention had deleted') });
    expect((await curve())[4].sigmaPpm).toBeGreaterThan(2 * before[4].sigmaPpm);
    expect((await curve())[13].errorPpm).toBeCloseTo(20, 0);
  });

  test('an undo takes the rest of its import, and all of it out of the calibration', async () => {
    const { admin, id } = await pruned();
    const copies = await query(
      service.config.databaseUrl,
      `SELECT count FROM import_changes WHERE import_id = '${id}'`,
    );
    expect(copies).toEqual([{ count: (await samplesOf(admin, 'M-1')).length }]);
    await act(admin, 'POST', `/v1/imports/${id}/undo`);
    expect([await samplesOf(admin, 'M-1'), await errorAt25Ppm(admin, 'M-1')]).toEqual([
      [],
      expect.closeTo(0, 1),
    ]);
  });
});

test('the command line imports, overwrites, undoes, deletes and replaces', async () => {
  const admin = await fleet(['M-1']);
  const folder = await mkdtemp(join(tmpdir(), 'trimtab-corrections-'));
  const trimtab = async (...args) =>
    await spawnCli(args, { TRIMTAB_URL: service.url, TRIMTAB_KEY: admin.key }).ended;
  const log = drifting('M-1', { ratePpm: 20, toDay: 3 }).map((row) => ({
    ...row,
    offsetMs: Math.round(row.offsetMs) + 1,
  }));
  await report(admin, flipped(log));
  const path = join(folder, 'right.csv');
  await writeFile(path, csvOf(log));

  expect((await trimtab('import', path)).stderr).toContain('only with --replace');
  const [, id] = /trimtab undo-import (\S+)/.exec((await trimtab('import', path, '--replace')).stdout);
  expect(await samplesOf(admin, 'M-1')).toEqual(log);
  expect((await trimtab('imports')).stdout).toMatch(new RegExp(`^${id} .* stored +13 samples +right.csv`));
  await trimtab('undo-import', id);
  expect(await samplesOf(admin, 'M-1')).toEqual(flipped(log));

  expect((await trimtab('delete-samples', 'M-1')).stderr).toContain('--from, --to or --all');
  expect((await trimtab('delete-samples', 'M-1', '--from', '2025-01-03T01:00:00+01:00')).stdout).toContain(
    'Deleted 5 samples',
  );
  await trimtab('replace-device', 'M-1', '--at', day(5), '--factory', '{"correctionPpm":3}');
  expect((await admin.get('/v1/devices/M-1')).factory).toEqual({ correctionPpm: 3 });
  await rm(folder, { recursive: true });
});
