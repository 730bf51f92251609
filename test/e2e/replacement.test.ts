import { ack, addMeters, alertTypes, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';
import { act, actions, errorAt25Ppm, rounded } from '../support/corrections.js';

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

async function fleet(ids, settings?) {
  const admin = await service.tenant();
  await addMeters(admin, ids, settings);
  return admin;
}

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
