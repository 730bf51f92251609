import { ApiClient, coast, createFleet, Gateway, withSensor } from '#simulator';
import { SENSOR_CHIPS } from '../../libs/simulator/src/peripherals/sensors/chips.js';
import { converterFor } from '../../libs/simulator/src/peripherals/sensors/firmware.js';
import { ack, addMeters, alertTypes, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

let service;
beforeAll(async () => {
  service = await startService();
});
afterAll(() => service?.stop());

const largest = (values) => Math.max(...values.map(Math.abs));

describe('simulated sensors, 3 C and 4% off their data sheets', () => {
  const PARTS = [
    'ntc',
    'tmp6',
    'pic16-indicator',
    'pic18-k42',
    'samr21',
    'mcp9700',
    'mcp9701',
    'mcp9800',
    's1c17w18',
    'rx63n',
    'ade71xx',
  ];
  const DESIGNS = [
    ...PARTS.map((part) => [part, {}]),
    ['ntc', { form: 'an942' }],
    ['tmp6', { form: 'table' }],
    ['mcp9700', { reports: 'tempC' }],
  ];
  const CHAMBER_C = [-15, 0, 15, 30, 45, 60, 75];
  const worstErrorC = ({ sensor }) => largest(CHAMBER_C.map((tempC) => sensor.meanReadingC(tempC) - tempC));
  const results = new Map();

  // Each unit goes through a chamber, and nothing else is known of it.
  beforeAll(async () => {
    const admin = await service.tenant();
    const meters = DESIGNS.flatMap(([part, options], index) =>
      createFleet(
        { name: `design-${index}`, meters: 1, sensor: { biasSpreadC: 0, noiseC: 0.1 } },
        withSensor(part, { biasC: 3, slopePct: 4, referenceEveryHours: 1, ...options }),
      ),
    );
    for (const meter of meters) meter.upload();
    await new Gateway(new ApiClient(service.url, admin.key), meters).install();
    const samples = meters.flatMap((meter) =>
      [...CHAMBER_C, ...CHAMBER_C.toReversed()].map((tempC, step) => {
        const sample = { device: meter.id, atMs: meter.nowMs + (step + 1) * 3_600_000 };
        meter.sensor.report(sample, tempC);
        return { ...sample, atMs: undefined, at: new Date(sample.atMs).toISOString() };
      }),
    );
    await report(admin, samples);

    const updates = await pull(admin);
    const acks = meters.map((meter, index) => {
      const beforeC = worstErrorC(meter);
      meter.runDays(1, { logging: false });
      const update = updates.find(({ device }) => device === meter.id);
      const { status } = meter.deliver(update);
      results.set(DESIGNS[index][1], { meter, update, beforeC });
      return { update: update.id, status, at: new Date(meter.nowMs).toISOString() };
    });
    expect(await admin.post('/v1/ota/acks', { acks })).toEqual({ accepted: meters.length, rejected: [] });
    await admin.settle();
    expect([await pull(admin), await admin.all('/v1/alerts')]).toEqual([[], []]);
  });

  test.each(DESIGNS)('%s %j reads truer after its acked update', (part, options) => {
    const { meter, update, beforeC } = results.get(options);
    expect(update.sensor).toMatchObject({ part, form: options.form ?? 'equation' });
    expect(beforeC).toBeGreaterThan(2);
    expect(worstErrorC(meter)).toBeLessThan(0.6);
  });
});

test('ten units seen from -30 to 80 C bring an eleventh, with one reading, within 1 C', async () => {
  const admin = await service.tenant();
  const codesPerC = 7.3728 * 1.04;
  // The twelfth is never measured, and happens to be the average of the others.
  const biasesC = [-2, 1.5, 0.5, 3, -1, 2, -3, 0, 1, -0.5, 4, 0.5];
  const codeOf = (unit, tempC) => 2191 + codesPerC * (tempC - 25 + biasesC[unit]);
  const pair = (unit, refTempC, hour) => ({
    device: `u${unit}`,
    at: day(hour / 24),
    adc: Math.round(codeOf(unit, refTempC)),
    refTempC,
  });
  await addMeters(
    admin,
    biasesC.map((_, unit) => `u${unit}`),
    { sensor: { part: 's1c17w18', vref: 2.0 } },
  );

  // The eleventh comes first and never reports again, so the workers must come back to it.
  await report(admin, [pair(10, 23, 0)]);
  const sweep = (unit) => Array.from({ length: 12 }, (_, step) => pair(unit, -30 + 10 * step, step));
  await report(
    admin,
    biasesC.slice(0, 10).flatMap((_, unit) => sweep(unit)),
  );

  for (const [unit, method] of [
    [0, 'device-curve'],
    [10, 'fleet-offset'],
    [11, 'fleet-curve'],
  ]) {
    const { sensor } = await admin.get(`/v1/devices/u${unit}/calibration`);
    expect([sensor.method, sensor.curve.length]).toEqual([method, 26]);
    expect(
      largest(sensor.curve.map(({ tempC, adc }) => (adc - codeOf(unit, tempC)) / codesPerC)),
    ).toBeLessThan(0.3);

    const [
      {
        sensor: { constants },
      },
    ] = await pull(admin, `u${unit}`);
    const readC = (adc) => ((adc - constants.adcRef) * 65_536) / constants.m + constants.tRefC;
    expect(largest([-40, 25, 85].map((tempC) => readC(codeOf(unit, tempC)) - tempC))).toBeLessThan(1);
  }
});

test.each([
  ['adc', false],
  ['tempC', false],
  ['both', true],
])(
  'a table keeps time across new sensor constants (reports %s, firmware ignores them: %s)',
  async (reports, ignoresConstants) => {
    const admin = await service.tenant();
    const [meter] = createFleet(
      { meters: 1, start: '2025-01-01T00:00:00Z', sensor: { biasSpreadC: 0 }, link: { contactEveryDays: 4 } },
      withSensor('s1c17w18', { biasC: 6, reports, ignoresConstants }),
    );
    const gateway = new Gateway(new ApiClient(service.url, admin.key), [meter]);
    await gateway.install();
    await gateway.run(20);

    // Far from turnover, 6 C is worth about 0.6 s a day. A technician's one reading now takes them away.
    const visit = { device: meter.id, atMs: meter.nowMs + 60_000 };
    meter.sensor.report(visit, meter.tempC);
    await report(admin, [
      { ...visit, atMs: undefined, at: new Date(visit.atMs).toISOString(), refTempC: meter.tempC },
    ]);
    await gateway.run(12);

    expect(meter.sensor.meanReadingC(10)).toBeCloseTo(ignoresConstants ? 16 : 10, 0);
    expect(await alertTypes(admin, meter.id)).toEqual(ignoresConstants ? ['sensor-constants'] : []);
    const { rtc } = await admin.get(`/v1/devices/${meter.id}/calibration`);
    const { errorPpm } = rtc.curve.find(({ tempC }) => tempC === 10);
    expect(Math.abs(errorPpm - meter.crystal.errorPpm(10))).toBeLessThan(1.5);
    expect(Math.abs(meter.offsetMs)).toBeLessThan(1500);
    expect(coast(meter, 7).dailySPerDay).toBeLessThan(0.15);
  },
);

test('an open sensor is stored as it came, alerts while it lasts, and leaves the crystal curve alone', async () => {
  const admin = await service.tenant();
  await addMeters(admin, ['m'], { sensor: { part: 'ntc' } });
  const hours = (from, count, adc) =>
    Array.from({ length: count }, (_, i) => ({
      device: 'm',
      at: day((from + i) / 24),
      adc: adc ?? 2047 + (i % 3),
      offsetMs: 36 * (from + i),
    }));
  const at25C = async () => (await admin.get('/v1/devices/m/calibration')).rtc.curve[13].errorPpm;

  await report(admin, [...hours(0, 96), ...hours(96, 12, 4094)]);
  expect(await alertTypes(admin, 'm')).toContain('sensor-fault');
  expect((await admin.all('/v1/devices/m/samples')).at(-1)).toEqual({
    device: 'm',
    at: day(107 / 24),
    adc: 4094,
    offsetMs: 3852,
  });
  expect(await at25C()).toBeCloseTo(10, 0);
  await report(admin, hours(108, 6));
  expect(await alertTypes(admin, 'm')).not.toContain('sensor-fault');
});

test("factory constants come from the calculator, must suit the part, and outlive a profile's change", async () => {
  const admin = await service.tenant();
  const sensor = { part: 'rx63n' };
  const request = {
    sensor,
    factory: { tscdr: 2085 },
    points: [{ tempC: 25, readings: [1580, 1579, 1581, 1700, 1580, 1500] }],
  };
  const { factory } = await admin.post('/v1/tools/sensor-calibrate', request);
  await addMeters(admin, [{ id: 'm', factory: { errorPpm: 20, tempC: 25, sensor: factory } }], { sensor });
  const [update] = await pull(admin);
  expect(update.sensor).toEqual({
    part: 'rx63n',
    form: 'equation',
    constants: { cal25: 1580, cal128: 2085 },
  });
  await ack(admin, update, 'applied', day(0));

  const { rejected } = await admin.post('/v1/devices', {
    devices: [{ id: 'n', profile: 'meter', factory: { sensor: { dia: 2456 } } }],
  });
  expect(rejected).toMatchObject([{ field: 'factory.sensor.dia' }]);
  await addMeters(admin, [], { sensor: { part: 'mcp9700' } });
  expect(await alertTypes(admin, 'm')).toEqual(['sensor-constants']);
});

describe('constants that would misread', () => {
  const sound = { part: 'ntc', circuit: 'current-source' };
  const coarse = { ...sound, form: 'an942' };
  const rtc = { mode: 'table' };
  const fast = [{ id: 'm', factory: { errorPpm: 20, tempC: 25 } }];
  const ERROR = 'read 85.0 C as 79.3 C';

  test('are warned of, kept out of updates and headers, and alerted on until the profile is mended', async () => {
    const admin = await service.tenant();
    await addMeters(admin, fast, { rtc, sensor: coarse });
    const profile = await admin.get('/v1/profiles/meter');
    expect(profile.warnings).toEqual([expect.stringContaining(ERROR)]);
    expect(await admin.put('/v1/profiles/meter', profile)).toEqual(profile);

    await report(admin, drifting('m', { ratePpm: 20, toDay: 1 }));
    const [update] = await pull(admin);
    expect([update.rtc.table.values.length, update.sensor]).toEqual([126, undefined]);
    for (const path of ['profiles/meter', 'devices/m'])
      expect(await admin.get(`/v1/${path}/tables.h`)).not.toContain('SENSOR');
    expect(await admin.all('/v1/alerts')).toContainEqual(
      expect.objectContaining({
        device: 'm',
        type: 'sensor-constants',
        message: expect.stringContaining(ERROR),
      }),
    );

    await addMeters(admin, [], { rtc, sensor: { ...sound, form: 'table' } });
    expect((await admin.get('/v1/profiles/meter')).warnings).toEqual([]);
    // The first update was pulled, so the next waits a day.
    await report(admin, drifting('m', { ratePpm: 20, toDay: 3 }));
    expect((await pull(admin))[0].sensor.form).toBe('table');
    expect(await alertTypes(admin, 'm')).not.toContain('sensor-constants');
  });

  test('leave a device with those that it holds, through a roll-back too', async () => {
    const admin = await service.tenant();
    await addMeters(admin, fast, { rtc, sensor: sound });
    await report(admin, drifting('m', { ratePpm: 20, toDay: 1 }));
    const [first] = await pull(admin);
    await ack(admin, first, 'applied', day(1));

    await addMeters(admin, [], { rtc, sensor: coarse });
    expect([await pull(admin), await alertTypes(admin, 'm')]).toEqual([[], ['sensor-constants']]);
    await admin.post('/v1/devices/m/rollback');
    await admin.settle();
    expect(await pull(admin)).toMatchObject([{ version: 2, sensor: first.sensor }]);
  });
});

test("AN1001 coefficients for other ends reach an MCP9800's firmware in its own terms", async () => {
  const admin = await service.tenant();
  const coefficients = await admin.post('/v1/tools/an1001-coefficients', {
    cold: { tempC: -40, errorC: -1 },
    middle: { tempC: 25, errorC: 0.1 },
    hot: { tempC: 125, errorC: 0.9 },
  });
  await addMeters(admin, [{ id: 'm', factory: { errorPpm: 20, tempC: 25 } }], {
    sensor: { part: 'mcp9800', ...coefficients },
  });
  const [{ sensor }] = await pull(admin);
  const firmwareC = converterFor(SENSOR_CHIPS.mcp9800(), sensor);
  expect([-41, 25.1, 125.9].map((readC) => firmwareC(256 * readC, 0))).toEqual([
    expect.closeTo(-40, 1),
    expect.closeTo(25, 2),
    expect.closeTo(125, 1),
  ]);
});

test('the calculators answer any key, and refuse by name', async () => {
  const gateway = await (await service.tenant()).withKey({ role: 'gateway' });
  const tool = (name, body) => gateway.post(`/v1/tools/${name}`, body);
  const sensor = { part: 'ntc', bits: 10 };
  const errorAt = (tempC, errorC) => ({ tempC, errorC });

  expect(await tool('sensor-convert', { sensor, tempC: 25 })).toMatchObject({ code: 512, ohms: 10_000 });
  expect((await tool('sensor-table', { sensor })).values[13]).toBe(512);
  expect((await tool('an942-table', { sensor, codes: [512] })).outputs).toEqual([(25 + 128) * 128]);
  expect(
    await tool('an1001-coefficients', {
      cold: errorAt(-55, -1.5),
      middle: errorAt(65, 0.42),
      hot: errorAt(125, -0.24),
    }),
  ).toEqual({
    ec2: expect.closeTo(150e-6, 9),
    ec1: expect.closeTo(7e-3, 9),
    errorColdC: -1.5,
    coldC: -55,
    hotC: 125,
  });
  expect((await tool('an942-function', { coefficients: [0, 64] })).endPoints[63]).toBe(0xfc00);

  const { status, body } = await gateway.send('POST', '/v1/tools/sensor-convert', { sensor, adc: 1023 });
  expect([status, body.detail]).toEqual([400, expect.stringMatching(/^adc .*open or shorted/)]);
});
