import { cHeader, decodeFrames, fixedSection, packUpdate, rtcSettingsSchema, tableSection } from '#devices';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compileC, describeWithC, FIRMWARE_FOLDER, runC } from '../support/c-compiler.js';
import { ack, addMeters, day, drifting, report } from '../support/fleet.js';
import { LEFT_TRIM } from '../support/left-trim.js';
import { startService } from '../support/service.js';

const AWKWARD_ID = 'a"*/ ??/ \\n <é> %s';
const DEVICE_PATH = `/v1/devices/${encodeURIComponent(AWKWARD_ID)}`;

let service, admin;
const dueUpdate = async () => (await admin.get(DEVICE_PATH)).dueUpdate;

beforeAll(async () => {
  service = await startService();
});
beforeEach(async () => {
  admin = await service.tenant();
  await addMeters(admin, [{ id: AWKWARD_ID, group: 'north' }], { rtc: { mode: 'table', maxShiftMs: 5000 } });
  await report(admin, drifting(AWKWARD_ID, { ratePpm: 60, toDay: 5 }));
});
afterAll(() => service?.stop());

test("frames carry the due update, and only a gateway's pull of them puts it in doubt", async () => {
  const framesFor = async (key) => (await admin.withKey(key)).all('/v1/ota/updates/frames');
  expect(await framesFor({ role: 'gateway', group: 'south' })).toEqual([]);
  expect(await framesFor({ role: 'viewer' })).toHaveLength(1);
  await admin.get(`${DEVICE_PATH}/tables.h`);
  expect((await dueUpdate()).inDoubt).toBe(false);

  const [framed] = await framesFor({ role: 'gateway', group: 'north' });
  const update = await dueUpdate();
  expect(update).toMatchObject({ id: framed.id, inDoubt: true, shiftMs: -5000 });
  const frames = framed.frames.map((hex) => Buffer.from(hex, 'hex'));
  expect(decodeFrames('mcp79410', frames)).toEqual(packUpdate(update));

  const header = await admin.get(`${DEVICE_PATH}/tables.h`);
  await ack(admin, framed, 'applied', day(5));
  expect(await admin.all('/v1/ota/updates/frames')).toEqual([]);
  expect(await admin.get(`${DEVICE_PATH}/tables.h`)).toBe(header);
});

test.each(['equation', 'table', 'an942'])('frames carry a sensor in the form %s exactly', async (form) => {
  await addMeters(admin, [{ id: 'warm', factory: { errorPpm: 20, tempC: 25 } }], {
    profile: 'ntc',
    sensor: { part: 'ntc', form },
  });
  const [{ frames }] = await admin.all('/v1/ota/updates/frames?device=warm');
  const { constants } = decodeFrames(
    'mcp79410',
    frames.map((hex) => Buffer.from(hex, 'hex')),
  );
  const { sensor } = (await admin.get('/v1/devices/warm')).dueUpdate;
  expect(
    constants.map(({ name, values }) => [name, values.map((v) => Number(`${v.mantissa}e${v.exponent}`))]),
  ).toEqual(Object.entries(sensor.constants).map(([name, value]) => [name, [value].flat()]));
});

test('a device that has had no update has no header', async () => {
  await addMeters(admin, ['new'], { profile: 'other' });
  expect((await admin.send('GET', '/v1/devices/new/tables.h')).status).toBe(409);
});

describeWithC('a header', () => {
  /** Compiles the header with the firmware's arithmetic, and gives the lines that the statements print. */
  function printedWith(header, statements) {
    const folder = mkdtempSync(join(tmpdir(), 'trimtab-c-'));
    try {
      const includes = '#include "trimtab_tables.h"\n#include "trimtab.h"\n#include <stdio.h>';
      writeFileSync(join(folder, 'trimtab_tables.h'), header);
      writeFileSync(join(folder, 'main.c'), `${includes}\nint main(void) { ${statements} return 0; }\n`);
      compileC([join(folder, 'main.c'), join(FIRMWARE_FOLDER, 'tables.c')], join(folder, 'main'));
      return runC(join(folder, 'main')).trimEnd().split('\n');
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  const PRINT_TABLE = `puts(TRIMTAB_SOURCE);
    for (int c = -40; c <= 85; c++) printf("%d\\n", trimtab_look_up(trimtab_rtc_table, TRIMTAB_RTC_TABLE_COUNT,
      TRIMTAB_RTC_TABLE_START_C, TRIMTAB_RTC_TABLE_STEP_C, (int16_t)(100 * c)));`;

  test("of a device holds its update's table, and its id as mere text", async () => {
    const [source, ...values] = printedWith(await admin.get(`${DEVICE_PATH}/tables.h`), PRINT_TABLE);
    expect(source).toBe(`device ${AWKWARD_ID}`);
    expect(values.map(Number)).toEqual((await dueUpdate()).rtc.table.values);
  });

  test("of a profile holds its average crystal's table", async () => {
    const crystal = { turnoverC: 25, curvaturePpmPerC2: -0.04 };
    await admin.put('/v1/profiles/epson', { rtc: { part: 's1c17w18', mode: 'table', crystal } });
    const [, ...values] = printedWith(await admin.get('/v1/profiles/epson/tables.h'), PRINT_TABLE);
    const { curve } = (await admin.get('/v1/profiles/epson/calibration')).rtc;
    expect(curve[3].errorPpm).toBeCloseTo(-100, 0);
    for (const { tempC, errorPpm } of curve) expect(values[tempC + 40] / 32.768).toBeCloseTo(errorPpm, 1);
  });

  test("of a profile holds its average sensor's constants", async () => {
    await admin.put('/v1/profiles/sensing', {
      rtc: { part: 's1c17w18' },
      sensor: { part: 's1c17w18', vref: 2 },
    });
    const header = await admin.get('/v1/profiles/sensing/tables.h');
    const statements = 'printf("%de%d", trimtab_sensor_m_mantissas[0], trimtab_sensor_m_exponents[0]);';
    expect(Number(printedWith(header, statements))).toBe(483_184);
  });

  test('says so if it leaves the trim, and only then', () => {
    const statements = 'printf("%d %d", TRIMTAB_RTC_LEAVES_TRIM, TRIMTAB_RTC_WRITE_COUNT);';
    expect(printedWith(cHeader('unit', 3, { rtc: LEFT_TRIM }), statements)).toEqual(['1 0']);
    const table = tableSection(rtcSettingsSchema.parse({ part: 'mcp79410' }), () => 0);
    expect(cHeader('unit', 3, { rtc: table })).not.toContain('LEAVES_TRIM');
  });

  test('holds register writes, sensor constants and charger writes', () => {
    const header = cHeader('unit', 3, {
      rtc: fixedSection(rtcSettingsSchema.parse({ part: 'stm32f1' }), 20),
      sensor: { part: 'ntc', constants: { tRefC: -24.5, endPoints: [7, 65_535] } },
      charger: {
        part: 'bq25188',
        writes: [{ register: 'TS_CONTROL', address: 0x0b, mask: 0xf0, value: 0xd0 }],
      },
    });
    const statements = `printf("%u %x %u %u %de%d %d %x", TRIMTAB_CONFIG_VERSION,
      trimtab_rtc_writes[0][0], trimtab_rtc_writes[0][2], trimtab_rtc_writes[1][2],
      trimtab_sensor_t_ref_c_mantissas[0], trimtab_sensor_t_ref_c_exponents[0],
      trimtab_sensor_end_points_mantissas[1], trimtab_charger_writes[0][2]);`;
    expect(printedWith(header, statements)).toEqual(['3 40006c2c 43 32765 -245e-1 65535 d0']);
  });
});
