import { eventually } from '../support/client.js';
import { spawnCli } from '../support/cli.js';
import { ack, addMeters, alertTypes, DAY_MS, day, drifting, pull, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

async function fleet(ids, settings?) {
  const admin = await service.tenant();
  await addMeters(admin, ids, settings);
  return admin;
}
const samplesOf = (admin, id) => admin.all(`/v1/devices/${id}/samples?limit=1000`);
const errorAt25Ppm = async (admin, id) =>
  (await admin.get(`/v1/devices/${id}/calibration`)).rtc.curve[13].errorPpm;
const actions = async (admin) => (await admin.all('/v1/audit')).map(({ action }) => action);
const flipped = (samples) => samples.map((sample) => ({ ...sample, offsetMs: -sample.offsetMs }));
const csvOf = (samples) =>
  ['device,at,tempC,offsetMs', ...samples.map((s) => [s.device, s.at, s.tempC, s.offsetMs].join())].join(
    '\n',
  );

async function importSamples(admin, samples, query = '') {
  const lines = await admin.post(`/v1/imports?${query}`, csvOf(samples), { 'content-type': 'text/csv' });
  await admin.settle();
  return JSON.parse(lines.trim().split('\n').at(-1));
}

async function act(admin, method, path, body?) {
  const answer = await admin.succeed(method, path, body);
  await admin.settle();
  return answer;
}

/** All that follows from the data, without ids, versions and wall times. */
async function outcome(admin) {
  const devices = await admin.all('/v1/devices');
  return {
    devices: devices.map(({ id, clock, alerts, standing, newestSampleAt }) => ({
      id,
      clock,
      alerts,
      standing,
      newestSampleAt,
    })),
    samples: await Promise.all(devices.map(({ id }) => samplesOf(admin, id))),
    curves: await Promise.all(devices.map(({ id }) => admin.get(`/v1/devices/${id}/calibration`))),
    profile: await admin.get('/v1/profiles/meter/calibration'),
    due: (await pull(await admin.withKey({ role: 'viewer' }))).map(({ device, rtc, shiftMs }) => ({
      device,
      rtc,
      shiftMs,
    })),
  };
}
const rounded = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, item) =>
      key === 'createdAt' ? undefined : typeof item === 'number' ? Number(item.toFixed(2)) + 0 : item,
    ),
  );

describe('a log with its sign wrong', () => {
  const IDS = ['A', 'B', 'C', 'unheard'];
  const good = [...drifting('A', { ratePpm: 18, toDay: 10 }), ...drifting('B', { ratePpm: 22, toDay: 10 })];
  const log = drifting('C', { ratePpm: 40, toDay: 10 });
  let withoutLog, withLog;

  beforeAll(async () => {
    const admin = await fleet(IDS);
    await report(admin, good);
    // A change of policy plans for every device again, as a correction does.
    const replan = async (silentDays) => {
      await addMeters(admin, [], { policy: { silentDays } });
      await addMeters(admin, []);
      return rounded(await outcome(admin));
    };
    withoutLog = await replan(20);
    await report(admin, log);
    withLog = await replan(21);
    expect(withLog.curves[3]).not.toEqual(withoutLog.curves[3]);
  });

  async function spoilt() {
    const admin = await fleet(IDS);
    await report(admin, good);
    const { import: id } = await importSamples(admin, flipped(log));
    expect(await errorAt25Ppm(admin, 'C')).toBeCloseTo(-40, 0);
    return { admin, id };
  }

  test('leaves no trace once it is deleted', async () => {
    const { admin } = await spoilt();
    expect(await act(admin, 'DELETE', '/v1/devices/C/samples')).toEqual({ deleted: 41 });
    expect(rounded(await outcome(admin))).toEqual(withoutLog);
    expect(await actions(admin)).toContain('samples.deleted');
  });

  test('leaves no trace once its import is undone', async () => {
    const { admin, id } = await spoilt();
    expect(await act(admin, 'POST', `/v1/imports/${id}/undo`)).toMatchObject({
      state: 'undone',
      accepted: 41,
    });
    expect(rounded(await outcome(admin))).toEqual(withoutLog);
    expect(await actions(admin)).toEqual(expect.arrayContaining(['import.undone', 'samples.taken-back']));
  });

  test('is overwritten by the right one, which only an admin may do', async () => {
    const { admin } = await spoilt();
    const gateway = await admin.withKey({ role: 'gateway' });
    for (const query of ['replace=true', 'import=new', 'registerIn=meter'])
      expect((await gateway.send('POST', `/v1/telemetry?${query}`, { samples: log })).status).toBe(403);
    const answer = await act(admin, 'POST', '/v1/telemetry?replace=true', { samples: log });
    expect(answer).toEqual({ accepted: 40, duplicates: 1, overwritten: 40, rejected: [] });
    expect(rounded(await outcome(admin))).toEqual(withLog);
    expect(await actions(admin)).toContain('samples.replaced');
  });

  test('has its update withdrawn before the answer', async () => {
    const { admin } = await spoilt();
    const [wrong] = await pull(await admin.withKey({ role: 'viewer' }), 'C');
    await admin.delete('/v1/devices/C/samples');
    expect((await admin.get(`/v1/updates/${wrong.id}`)).state).toBe('withdrawn');
  });

  test('teaches its profile nothing once its device is deleted', async () => {
    const { admin } = await spoilt();
    await act(admin, 'DELETE', '/v1/devices/C');
    expect(rounded(await admin.get('/v1/devices/unheard/calibration'))).toEqual(withoutLog.curves[3]);
  });
});

test("wrong reference temperatures leave the sensor's curves, the device's and its profile's", async () => {
  const admin = await fleet(['A', 'B', 'C', 'D'], { sensor: { part: 's1c17w18' } });
  const read = (device, atDay, refTempC) => ({ device, at: day(atDay), adc: 2200, refTempC });
  const curves = async () =>
    rounded([(await outcome(admin)).curves, await admin.get('/v1/profiles/meter/calibration')]);
  await report(admin, [read('A', 0, 24), read('B', 0, 25), read('C', 0, 26)]);
  const before = await curves();
  await report(admin, [read('D', 0, 32), read('D', 0.1, 32)]);
  expect((await curves())[1].sensor).not.toEqual(before[1].sensor);
  await act(admin, 'DELETE', '/v1/devices/D/samples');
  expect(await curves()).toEqual(before);
});

test('uploads, deletions and undos at once leave whole blocks, and a calibration of what is left', async () => {
  const admin = await fleet(['M-1']);
  const samples = Array.from({ length: 1200 }, (_, i) => ({
    device: 'M-1',
    at: day(i / 200),
    tempC: 25,
    offsetMs: 8.64 * i,
  }));
  const share = (n) => samples.filter((_, i) => i % 6 === n);
  await Promise.all(
    [0, 1, 2, 3, 4, 5].map(async (n) => {
      const { import: id } = await admin.post('/v1/telemetry?import=new', { samples: share(n) });
      await (n % 2
        ? admin.post(`/v1/imports/${id}/undo`)
        : admin.delete(`/v1/devices/M-1/samples?from=${day(n + 0.3)}&to=${day(n + 1.6)}`));
    }),
  );
  const left = await samplesOf(admin, 'M-1');
  expect(await admin.post('/v1/telemetry', { samples })).toEqual({
    accepted: 1200 - left.length,
    duplicates: left.length,
    rejected: [],
  });
  await admin.settle();
  expect([await samplesOf(admin, 'M-1'), await errorAt25Ppm(admin, 'M-1')]).toEqual([
    samples,
    expect.closeTo(20, 0),
  ]);
});

describe('verdicts', () => {
  /** M-1 gains 20 ppm, and its trim of day 4 leaves it with `afterPpm`. */
  async function trimmed(afterPpm, toDay) {
    const admin = await fleet(['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 20, toDay: 4 }));
    const [first] = await pull(admin);
    await ack(admin, first, 'applied', day(4));
    const after = (ratePpm) =>
      drifting('M-1', { ratePpm, fromDay: 4, toDay, startOffsetMs: 4 * 20e-6 * DAY_MS }).slice(1);
    await report(admin, after(afterPpm ?? 20 + first.rtc.correctionPpm));
    return { admin, first, after, verdict: async () => (await admin.get(`/v1/updates/${first.id}`)).verdict };
  }

  test('a hold that wrong readings caused ends with them, and the good trim stays', async () => {
    const { admin, first, after, verdict } = await trimmed(20, 10);
    expect((await admin.get('/v1/devices/M-1')).hold).toBe('ineffective');
    await act(admin, 'POST', '/v1/telemetry?replace=true', { samples: after(20 + first.rtc.correctionPpm) });
    expect(await verdict()).toBe('verified');
    expect(await admin.get('/v1/devices/M-1')).toMatchObject({
      hold: null,
      alerts: [],
      inForce: { version: 1 },
    });
    expect((await admin.all('/v1/updates?state=due')).map(({ kind }) => kind)).not.toContain('restore');
  });

  test.each([10, 200])(
    'a hold that is deserved outlasts the deletion of one sample, on day %d',
    async (toDay) => {
      const { admin, verdict } = await trimmed(20, 10);
      const [back] = await pull(admin);
      await ack(admin, back, 'applied', day(10));
      await report(admin, drifting('M-1', { ratePpm: 20, toDay }).slice(41));
      await act(admin, 'DELETE', `/v1/devices/M-1/samples?from=${day(2)}&to=${day(2.1)}`);
      expect([await verdict(), (await admin.get('/v1/devices/M-1')).hold]).toEqual([
        'ineffective',
        'ineffective',
      ]);
    },
  );

  test('a verdict stands when later samples are deleted', async () => {
    const { admin, after, first, verdict } = await trimmed(undefined, 10);
    await report(
      admin,
      drifting('M-1', {
        ratePpm: 0,
        fromDay: 11,
        toDay: 12,
        startOffsetMs: after(20 + first.rtc.correctionPpm).at(-1).offsetMs,
      }),
    );
    await admin.delete(`/v1/devices/M-1/samples?from=${day(11)}`);
    expect(await verdict()).toBe('verified');
  });

  test('an update that only deleted samples spoke for is in doubt again', async () => {
    const admin = await fleet(['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 20, toDay: 4 }));
    const [first] = await pull(admin);
    await report(admin, [{ device: 'M-1', at: day(4.5), configVersion: 1 }]);
    expect(await admin.get(`/v1/updates/${first.id}`)).toMatchObject({ state: 'applied', inDoubt: false });
    await act(admin, 'DELETE', `/v1/devices/M-1/samples?from=${day(4.5)}`);
    expect(await admin.get(`/v1/updates/${first.id}`)).toMatchObject({ state: 'withdrawn', inDoubt: true });
  });
});

describe('deleting samples', () => {
  test('takes `from` and leaves `to`, across full blocks, and the day takes samples again', async () => {
    const admin = await fleet(['M-1', 'M-2']);
    const rows = (device) =>
      Array.from({ length: 1500 }, (_, i) => ({ device, at: day(i / 300), tempC: i % 40 }));
    await report(admin, [...rows('M-1'), ...rows('M-2')]);
    let left = rows('M-1');
    for (const [from, to] of [
      [1, 2],
      [100, 1000],
      [1200, 1201],
      [1350, 1500],
      [0, 1],
    ]) {
      const gone = left.filter(({ at }) => at >= day(from / 300) && at < day(to / 300));
      const path = `/v1/devices/M-1/samples?from=${day(from / 300)}&to=${day(to / 300)}`;
      expect(await admin.delete(path)).toEqual({ deleted: gone.length });
      left = left.filter((row) => !gone.includes(row));
      expect(await samplesOf(admin, 'M-1')).toEqual(left);
    }
    expect(await admin.post('/v1/telemetry', { samples: rows('M-1') })).toMatchObject({
      duplicates: left.length,
    });
    expect([await samplesOf(admin, 'M-1'), await samplesOf(admin, 'M-2')]).toEqual([
      rows('M-1'),
      rows('M-2'),
    ]);
  });

  test.each([
    [`form=${day(1)}`, /form/],
    ['from=', /from/],
    ['to=2025-01-02', /to/],
    [`from=${day(2)}&to=${day(1)}`, /from.*before/],
  ])('refuses ?%s, and deletes nothing', async (query, message) => {
    const admin = await fleet(['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 5, toDay: 3 }));
    const { status, body } = await admin.send('DELETE', `/v1/devices/M-1/samples?${query}`);
    expect([status, body.detail]).toEqual([400, expect.stringMatching(message)]);
    expect(await samplesOf(admin, 'M-1')).toHaveLength(13);
  });
});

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

describe('a meter that is swapped under its id', () => {
  const SETTINGS = { rtc: { maxShiftMs: 60_000 }, policy: { maxOffsetS: 30 } };
  const swap = (admin, atDay, factory?) =>
    act(admin, 'POST', '/v1/devices/M-1/replace', { at: day(atDay), factory });

  /** The old meter gains 20 ppm, and is right from its update of day 4 on. */
  async function withOldMeter() {
    const admin = await fleet(
      [{ id: 'M-1', factory: { correctionPpm: 0, errorPpm: 20, tempC: 25 } }],
      SETTINGS,
    );
    await report(admin, drifting('M-1', { ratePpm: 20, toDay: 4 }));
    const [first] = await pull(admin);
    await ack(admin, first, 'applied', day(4));
    await report(
      admin,
      drifting('M-1', {
        ratePpm: 20 + first.rtc.correctionPpm,
        fromDay: 4.25,
        toDay: 20,
        configVersion: first.version,
      }),
    );
    return { admin, first };
  }
  const newMeter = drifting('M-1', {
    ratePpm: -15,
    fromDay: 21,
    toDay: 28,
    startOffsetMs: 3000,
    configVersion: 0,
  });

  test.each(['before', 'after'])(
    'gets its own curve and trim, when that is said %s its samples come',
    async (when) => {
      const { admin, first } = await withOldMeter();
      if (when === 'after') await report(admin, newMeter);
      expect(await swap(admin, 21)).toMatchObject({
        factory: {},
        inForce: null,
        dueUpdate: null,
        replacements: [{ at: day(21), factoryBefore: { errorPpm: 20 } }],
      });
      await report(admin, newMeter);
      expect(await errorAt25Ppm(admin, 'M-1')).toBeCloseTo(-15, 0);
      const [next] = await pull(admin);
      expect([next.version > first.version, next.rtc.correctionPpm, next.shiftMs]).toEqual([
        true,
        expect.closeTo(15, -0.3),
        expect.closeTo(6072, -2),
      ]);
      expect((await alertTypes(admin, 'M-1')).filter((type) => !/^clock-(drift|offset)/.test(type))).toEqual(
        [],
      );
      expect(await actions(admin)).toContain('device.replaced');
    },
  );

  test('keeps its history, in which each meter has only its own trim', async () => {
    const { admin, first } = await withOldMeter();
    const history = async (query = '') => (await admin.get(`/v1/devices/M-1/history${query}`)).offsets;
    const old = await history();
    await swap(admin, 21);
    await report(admin, newMeter);
    expect(await history()).toEqual([
      ...old,
      ...newMeter.map(({ at, offsetMs }) => ({ at, offsetMs, untrimmedOffsetMs: Math.round(offsetMs) })),
    ]);
    expect((await admin.get(`/v1/updates/${first.id}`)).appliedAt).toBe(day(4));
    const { steps } = await admin.get('/v1/devices/M-1/history');
    expect(steps.filter(({ announced }) => !announced)).toEqual([]);
  });

  test("is not sent the old one's trim because an update is in doubt", async () => {
    const admin = await fleet(['M-1', 'other'], SETTINGS);
    await report(admin, drifting('M-1', { ratePpm: 20, toDay: 4 }));
    const [first] = await pull(admin, 'M-1');
    await report(admin, [{ device: 'other', at: day(20), tempC: 20 }]);
    expect((await admin.get(`/v1/updates/${first.id}`)).state).toBe('timed-out');
    await swap(admin, 21);
    await report(admin, newMeter.slice(0, 1));
    expect((await pull(admin, 'M-1')).flatMap(({ rtc }) => rtc.writes)).toEqual([]);
  });

  test('can be unswapped', async () => {
    const { admin } = await withOldMeter();
    const state = async () => rounded({ ...(await admin.get('/v1/devices/M-1')), heardAt: 0, dueUpdate: 0 });
    const before = await state();
    await swap(admin, 15, { correctionPpm: 5 });
    await swap(admin, 10);
    await act(admin, 'POST', '/v1/devices/M-1/replace/undo');
    expect(await state()).toEqual(before);
    expect((await admin.send('POST', '/v1/devices/M-1/replace/undo')).status).toBe(409);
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
