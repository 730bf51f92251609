import { ack, addMeters, DAY_MS, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';
import {
  act,
  actions,
  errorAt25Ppm,
  flipped,
  importSamples,
  rounded,
  samplesOf,
} from '../support/corrections.js';

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

async function fleet(ids, settings?) {
  const admin = await service.tenant();
  await addMeters(admin, ids, settings);
  return admin;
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
