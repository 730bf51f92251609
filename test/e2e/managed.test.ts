// Clocks that somebody already manages, through the API. test/scenarios has the many kinds of fleet.
import { ack, addMeters, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

let service, admin;
beforeAll(async () => (service = await startService()));
afterAll(() => service?.stop());
beforeEach(async () => (admin = await service.tenant()));

const IDS = ['A', 'B', 'C', 'D', 'E', 'F'];
const ratePpmOf = (id) => 10 + 3 * IDS.indexOf(id);
const errorAt25 = async (id) =>
  (await admin.get(`/v1/devices/${id}/calibration`)).rtc.curve.find(({ tempC }) => tempC === 25);

/** A daily reading from a clock that a head-end sets whenever it reads 2 s or more. */
function setAt2S(device, days) {
  let offsetMs = 0;
  return Array.from({ length: days + 1 }, (_, index) => {
    const sample = { device, at: day(index), tempC: 25, offsetMs: Math.round(offsetMs) };
    offsetMs = (offsetMs >= 2000 ? 0 : offsetMs) + 86.4 * ratePpmOf(device);
    return sample;
  });
}

test('an undeclared head-end gets one alert for the profile, which declaring it clears', async () => {
  const rtc = { maxShiftMs: 5000 };
  await addMeters(admin, IDS, { rtc });
  await report(
    admin,
    IDS.flatMap((id) => setAt2S(id, 50)),
  );
  expect(await admin.all('/v1/alerts?type=clock-resynced')).toMatchObject([
    { device: null, profile: 'meter', message: expect.stringContaining('after a reading of 2 s or more') },
  ]);
  for (const id of IDS) expect((await errorAt25(id)).errorPpm).toBeCloseTo(ratePpmOf(id), 0);
  expect((await pull(admin)).map(({ shiftMs }) => shiftMs)).toEqual(IDS.map(() => undefined));
  expect((await admin.get('/v1/devices/A')).management).toContain(
    'after a reading of 2 s or more, as the readings show',
  );

  await addMeters(admin, [], { rtc: { ...rtc, sync: { when: 'after-reading', overS: 2 } } });
  expect(await admin.all('/v1/alerts?type=clock-resynced')).toEqual([]);
  expect((await errorAt25('A')).errorPpm).toBeCloseTo(10, 0);
  expect((await admin.get('/v1/devices/A')).management).toContain('as the profile declares');
});

test('registers tell the trim as found, and a roll-back restores it', async () => {
  await addMeters(admin, ['A']);
  // The clock gains 5 ppm under a trim of +20.3 ppm.
  await report(admin, drifting('A', { ratePpm: 5, toDay: 6, registers: { OSCTRIM: 148 } }));
  expect((await errorAt25('A')).errorPpm).toBeCloseTo(-15.3, 0);
  const [update] = await pull(admin, 'A');
  expect(update.rtc.writes).toMatchObject([{ value: 128 + 15 }]);

  await ack(admin, update, 'applied', day(6.01));
  await admin.post('/v1/devices/A/rollback');
  await admin.settle();
  expect((await pull(admin, 'A'))[0].rtc.writes).toMatchObject([{ register: 'OSCTRIM', value: 148 }]);
});

test('a clock that runs right is shifted with its trim left as found', async () => {
  await addMeters(admin, ['A'], { rtc: { maxShiftMs: 9000, shiftStepMs: 1000 } });
  await report(admin, drifting('A', { ratePpm: 0, toDay: 6, startOffsetMs: 4321 }));
  expect(await pull(admin, 'A')).toMatchObject([{ shiftMs: -4000, rtc: { writes: [] } }]);
});

test('a declared mains clock gets no trim from its offsets', async () => {
  await addMeters(admin, ['A'], { rtc: { timeBase: 'mains', maxShiftMs: 5000 } });
  await report(admin, drifting('A', { ratePpm: 30, toDay: 10 }));
  expect(await pull(admin, 'A')).toEqual([]);
  expect((await errorAt25('A')).sigmaPpm).toBeGreaterThan(10);
});

test.each([
  [{ sync: { when: 'daily', atUtc: '24:00' } }, 'rtc.sync.atUtc'],
  [{ sync: { when: 'after-reading' } }, 'rtc.sync.overS'],
  [{ builtIn: 'yes' }, 'rtc.builtIn'],
])('the setting %j is refused by name', async (rtc, field) => {
  await expect(admin.put('/v1/profiles/bad', { rtc: { part: 'mcp79410', ...rtc } })).rejects.toThrow(field);
});
