// Meters with no trim, custom chips, and meters that send only temperatures, through the service.
import { decodeFrames, sectionCorrection } from '#devices';
import { ack, addMeters, alertTypes, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

let service, admin;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());
beforeEach(async () => (admin = await service.tenant()));

const NO_TRIM = { part: 'none', maxShiftMs: 9000, shiftStepMs: 1000 };

test.each([25, undefined])(
  'a meter with no trim and the temperature %s gets all but a trim',
  async (tempC) => {
    await addMeters(admin, ['M'], { rtc: NO_TRIM });
    await report(admin, drifting('M', { ratePpm: 20, toDay: 4, tempC }));
    const [update] = await pull(admin);
    expect(update).toEqual({
      id: expect.any(String),
      device: 'M',
      version: 1,
      rtc: { part: 'none', mode: 'fixed', writes: [] },
      shiftMs: -7000,
    });
    const { forecast } = (await admin.get('/v1/devices/M/calibration')).rtc;
    expect(forecast[1].offsetMs / 1000).toBeCloseTo(11 * 1.728, 0);
    expect(await alertTypes(admin, 'M')).toContain('clock-drift');
    expect(await admin.get('/v1/profiles/meter/tables.h')).toContain('TRIMTAB_RTC_LEAVES_TRIM');

    await ack(admin, update, 'applied', day(4));
    await report(
      admin,
      drifting('M', { ratePpm: 20, fromDay: 4.25, toDay: 6, startOffsetMs: 7344 - 7000, tempC }),
    );
    expect((await admin.get(`/v1/updates/${update.id}`)).verdict).toBe('verified');
  },
);

test('a shift that waits gets its window when the profile gains a billing interval', async () => {
  await addMeters(admin, ['M'], { rtc: NO_TRIM });
  await report(admin, drifting('M', { ratePpm: 20, toDay: 4 }));
  await addMeters(admin, ['M'], { rtc: { ...NO_TRIM, billingIntervalS: 900 } });
  const shiftWindow = { intervalS: 900, fromS: 37, toS: 870 };
  expect(await pull(admin)).toMatchObject([{ version: 2, shiftMs: -7000, shiftWindow }]);
  expect(await admin.all('/v1/ota/updates/frames')).toMatchObject([{ shiftWindow }]);
  expect(await admin.all('/v1/rollouts')).toHaveLength(1);
});

test('no shift takes more than half a billing interval', async () => {
  await addMeters(admin, ['M'], { rtc: { ...NO_TRIM, maxShiftMs: 900_000, billingIntervalS: 60 } });
  await report(admin, drifting('M', { ratePpm: 0, toDay: 2, startOffsetMs: -100_000 }));
  expect(await pull(admin)).toMatchObject([{ shiftMs: 30_000, shiftWindow: { fromS: 6, toS: 24 } }]);
});

describe('a custom chip', () => {
  const trim = { register: 'CAL', address: 20, bits: 9, encoding: 'twos-complement', ppmPerStep: -0.9537 };

  test.each(['fixed', 'table'])('is trimmed in %s mode, in JSON and in frames', async (mode) => {
    await addMeters(admin, ['M'], { rtc: { part: 'custom', trim, mode } });
    await report(admin, drifting('M', { ratePpm: -20, toDay: 2 }));
    const [{ rtc }] = await pull(admin);
    const written = mode === 'fixed' ? rtc.writes[0] : { ...rtc.table, value: rtc.table.values[65] };
    expect(written).toMatchObject({ register: 'CAL', address: 20, mask: 511, value: 512 - 21 });
    const [{ frames }] = await admin.all('/v1/ota/updates/frames');
    const packed = decodeFrames(
      'custom',
      frames.map((hex) => Buffer.from(hex, 'hex')),
    );
    expect(packed.table?.values[65] ?? packed.rtcWrites[0].value).toBe(512 - 21);
  });

  test('whose step is corrected has its earlier trim read by the corrected step', async () => {
    await addMeters(admin, ['M'], { rtc: { part: 'custom', trim: { ...trim, ppmPerStep: -1 } } });
    await report(admin, drifting('M', { ratePpm: 20, toDay: 2 }));
    const [first] = await pull(admin);
    await ack(admin, first, 'applied', day(2));
    await addMeters(admin, ['M'], { rtc: { part: 'custom', trim: { ...trim, ppmPerStep: -1.25 } } });
    await report(admin, drifting('M', { ratePpm: -5, fromDay: 2.25, toDay: 4, startOffsetMs: 3456 - 108 }));
    const { curve } = (await admin.get('/v1/devices/M/calibration')).rtc;
    expect([first.rtc.writes[0].value, curve[13].errorPpm]).toEqual([20, expect.closeTo(20, 0)]);
    expect((await pull(admin))[0].rtc.trim.ppmPerStep).toBe(-1.25);
  });
});

test('a family name finds its part', async () => {
  expect((await admin.put('/v1/profiles/p', { rtc: { part: 'MCP7940N' } })).rtc.part).toBe('mcp79410');
});

test.each([
  [{ RTC_PRL: 0 }, 'applied'],
  [{ RTC_PRL: 0x8000 }, 'applied'],
  [{ BKP_RTCCR: 1 }, 'mismatched'],
])('an stm32f1 that reads back %j has its update %s', async (wrong, state) => {
  await addMeters(admin, ['M'], { rtc: { part: 'stm32f1' } });
  await report(admin, drifting('M', { ratePpm: 20, toDay: 2 }));
  const [update] = await pull(admin);
  await ack(admin, update, 'applied', day(2), {
    readBack: { BKP_RTCCR: update.rtc.writes[0].value, ...wrong },
  });
  expect((await admin.get(`/v1/updates/${update.id}`)).state).toBe(state);
});

test("a meter that sends only temperatures gets the profile's table when staging ends, unless it shipped with a trim", async () => {
  const read = ['A', 'B', 'C', 'D', 'E', 'F'];
  const shipped = { id: 'shipped', factory: { correctionPpm: -24 } };
  await addMeters(admin, [...read, 'unread', shipped], { rtc: { mode: 'table' }, policy: { canaryPct: 5 } });
  await report(
    admin,
    ['unread', 'shipped'].flatMap((id) => drifting(id, { ratePpm: 0, toDay: 3, offsetMs: undefined })),
  );
  await report(
    admin,
    read.flatMap((id, i) => drifting(id, { ratePpm: 15 + i, toDay: 3 })),
  );
  expect((await admin.get('/v1/devices/unread/preview')).obstacle).toBe('staging');
  expect((await pull(admin)).map(({ device }) => device)).toEqual(['F']);

  await addMeters(admin, read, { rtc: { mode: 'table' }, policy: { canaryPct: 100 } });
  const [{ rtc }] = await pull(admin, 'unread');
  expect(sectionCorrection(rtc)(25)).toBeCloseTo(-17.5, -0.4);
  expect(sectionCorrection(rtc)(-5)).toBeCloseTo(-17.5 + 0.034 * 900, -0.8);
  expect(await pull(admin, 'shipped')).toEqual([]);
});

test('a sensor update for a table-mode meter that sends only temperatures carries no table', async () => {
  await addMeters(admin, ['M'], { rtc: { mode: 'table' }, sensor: { part: 's1c17w18' } });
  await report(admin, [
    { device: 'M', at: day(0), adc: 2230, refTempC: 25 },
    { device: 'M', at: day(0.05), adc: 2304, refTempC: 35 },
  ]);
  const [{ rtc, sensor }] = await pull(admin);
  expect([rtc, sensor.constants.adcRef]).toEqual([{ part: 'mcp79410', mode: 'fixed', writes: [] }, 2230]);
});
