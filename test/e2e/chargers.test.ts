import { ApiClient, Charger, CLIMATES, createFleet, Gateway } from '#simulator';
import { ack, addMeters, alertTypes, day, drifting, pull, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

const NTC = { r25: 10_000, beta: 3435 };
const near = expect.closeTo;

let service;
beforeAll(async () => {
  service = await startService();
});
afterAll(() => service?.stop());

describe('the calculators', () => {
  let gateway;
  beforeAll(async () => {
    gateway = await (await service.tenant()).withKey({ role: 'gateway' });
  });

  const points = [
    { tempC: -20, ohms: 96_974 },
    { tempC: 25, ohms: 10_000 },
    { tempC: 60, ohms: 2487.1 },
  ];
  const network = { charger: 'bq25190', ntc: { ...NTC, r25TolerancePct: 1, betaTolerancePct: 1 } };
  const twoLevel = { ntc: NTC, refOhms: 10_000 };
  const parabola = [0, 1, 2, 3].map((x) => ({ x, y: 1 + 2 * x * x }));

  test.each([
    [
      'ts-check',
      { ...network, seriesOhms: 0, parallelOhms: 12_000, resistorTolerancePct: 1 },
      { cold: { minC: near(6.42), maxC: near(13.45) }, hot: { minC: near(42.13), maxC: near(47.9) } },
    ],
    [
      'ts-design',
      { ...network, window: { minC: 10, maxC: 45 } },
      { e96: { seriesOhms: 0, parallelOhms: 12_100 } },
    ],
    [
      'beta-fit',
      { points: points.slice(1) },
      { r25: near(10_000), beta: near(3949, 0), residualsC: [near(0), near(0)] },
    ],
    ['steinhart-hart-fit', { points }, { steinhartHart: { a: near(1.1296768e-3, 9) }, maxErrorC: near(0) }],
    ['polynomial-fit', { points: parabola, degree: 2 }, { coefficients: [near(1), near(0), near(2)] }],
    [
      'thermistor-table',
      { ntc: NTC, minC: 10, maxC: 45, stepC: 35 },
      { values: [near(18_410, 0), near(4847, 0)] },
    ],
    [
      'two-level-reading',
      { ...twoLevel, highCode: 1100.5, lowCode: 77 },
      { ohms: near(10_000), tempC: near(25) },
    ],
    [
      'two-level-budget',
      { ...twoLevel, minC: 20, maxC: 25 },
      { points: [{ tempC: 20 }, { refC: near(0.259) }] },
    ],
  ])('%s answers', async (tool, request, answer) => {
    expect(await gateway.post(`/v1/tools/${tool}`, request)).toMatchObject(answer);
  });

  test.each([
    ['ts-check', { ...network, seriesOhms: -5 }, 'seriesOhms'],
    ['ts-design', { ...network, window: { minC: 24, maxC: 26 } }, 'window'],
    ['beta-fit', { points: [points[0], points[0]] }, 'points'],
    ['steinhart-hart-fit', { points: [...points, { tempC: 0, ohms: -1 }] }, 'points[3].ohms'],
    ['polynomial-fit', { points: parabola }, 'points'],
    ['thermistor-table', { ntc: NTC, minC: 130 }, 'maxC'],
    ['two-level-reading', { ...twoLevel, highCode: 77, lowCode: 77 }, 'highCode'],
    ['two-level-budget', { ...twoLevel, refOhms: 0 }, 'refOhms'],
  ])('%s refuses by name', async (tool, request, field) => {
    const { status, body } = await gateway.send('POST', `/v1/tools/${tool}`, request);
    expect([status, body.detail.split(' ')[0]]).toEqual([400, field]);
  });
});

/** Two simulated meters in a desert summer, whose cells pass 50 C every afternoon. */
async function deploy(charger, fitted = [{}, {}]) {
  const admin = await service.tenant();
  const chargers = [];
  const fit = (random) => {
    chargers.push(new Charger({ ...charger, ...fitted[chargers.length] }, random));
    return chargers.at(-1);
  };
  const meters = createFleet({
    meters: 2,
    start: '2025-07-10T00:00:00Z',
    profile: { charger, policy: { canaryPct: 0 } },
    sensor: { biasSpreadC: 0.5 },
    site: { weather: [CLIMATES.desert], sunlitPct: 100, selfHeatingC: 8 },
    link: { contactEveryDays: 1 },
    peripherals: [fit],
  });
  const gateway = new Gateway(new ApiClient(service.url, admin.key), meters);
  await gateway.install();
  return {
    chargers,
    gateway,
    alerts: (index) => chargerAlerts(admin, meters[index].id),
    calibration: async (index) => (await admin.get(`/v1/devices/${meters[index].id}/calibration`)).charger,
  };
}

async function chargerAlerts(admin, device) {
  return (await alertTypes(admin, device)).filter((type) => type.startsWith('charger-')).sort();
}

function expectTripsWithin(charger, bands) {
  for (const [end, tripC] of Object.entries(charger.tripsC())) {
    expect(tripC).toBeGreaterThan(bands[end].minC);
    expect(tripC).toBeLessThan(bands[end].maxC);
  }
}

describe('a charger that is only watched', () => {
  const limits = (min, max) => ({ min, typ: (min + max) / 2, max });
  const custom = {
    biasMicroamps: limits(48, 52),
    thresholdVolts: { cold: limits(1.3, 1.32), hot: limits(0.24, 0.25) },
  };
  const silicon = {
    biasMicroamps: [48, 52],
    coldMillivolts: { 0: [1300, 1320] },
    hotMillivolts: { 0: [240, 250] },
  };

  test.each([
    ['bq25170', { window: { minC: -5, maxC: 50 } }, {}, []],
    ['bq25190', { parallelOhms: 12_000, window: { minC: 10, maxC: 44 } }, {}, ['charger-window']],
    ['custom', { ...custom, window: { minC: -5, maxC: 50 } }, { part: silicon }, []],
  ])(
    '%s: a healthy unit is narrowed, and one with the wrong thermistor is found',
    async (part, design, unit, alerted) => {
      const { chargers, gateway, alerts, calibration } = await deploy({ part, ntc: NTC, ...design }, [
        { ...unit, reportsRefTemp: true },
        { ...unit, ntc: { ...NTC, r25: 22_000 } },
      ]);
      await gateway.run(2);

      const { device, dataSheet, withinWindow } = await calibration(0);
      expectTripsWithin(chargers[0], device);
      expect(device.hot.maxC - device.hot.minC).toBeLessThan(dataSheet.hot.maxC - dataSheet.hot.minC);
      expect([await alerts(0), withinWindow]).toEqual([alerted, alerted.length === 0]);
      expect(await alerts(1)).toEqual(['charger-mismatch', ...alerted]);
      expect(await calibration(1)).not.toHaveProperty('device');
    },
  );
});

describe('bq25188', () => {
  const charger = (maxC) => ({ part: 'bq25188', ntc: NTC, window: { minC: -2, maxC } });
  const tsControl = (update) => update.charger.writes[0].value;

  test('an acked update stops hot charging; where the watchdog undoes it, that is alerted on', async () => {
    const { chargers, gateway, alerts, calibration } = await deploy(charger(50), [
      {},
      { watchdogEveryDays: 0.25 },
    ]);
    await gateway.run(4);

    const [healthy, forgetful] = chargers;
    expect(healthy.tsControl).toBe(0xc0);
    expect(healthy.charged.maxC).toBeLessThan(50);
    expectTripsWithin(healthy, (await calibration(0)).device);
    expect(await alerts(0)).toEqual([]);
    expect(forgetful.charged.maxC).toBeGreaterThan(50);
    expect(await alerts(1)).toEqual(['charger-reset']);
    expect(await calibration(1)).toMatchObject({ setting: { coldC: 0, hotC: 45 }, withinWindow: false });
  });

  test('a window that no setting meets gets the narrowest, and an alert', async () => {
    const admin = await service.tenant();
    await addMeters(admin, ['M'], { charger: charger(45) });
    await report(admin, [{ device: 'M', at: day(0), tempC: 25 }]);
    expect((await pull(admin)).map(tsControl)).toEqual([0xd0]);
    expect(await chargerAlerts(admin, 'M')).toEqual(['charger-window']);
  });

  test.each(['devices/M', 'profiles/meter'])(
    'a wider setting waits for approval at %s; a trim does not',
    async (path) => {
      const admin = await service.tenant();
      await addMeters(admin, ['M'], { charger: charger(50) });
      await report(admin, [{ device: 'M', at: day(0), tempC: 25 }]);
      await ack(admin, (await pull(admin))[0], 'applied', day(0), { readBack: { TS_CONTROL: 0xc5 } });

      await addMeters(admin, ['M'], { charger: charger(56) });
      await report(admin, drifting('M', { ratePpm: 20, fromDay: 1, toDay: 6 }));
      const [trim] = await pull(admin);
      expect(trim.rtc.correctionPpm).toBeLessThan(-15);
      expect(tsControl(trim)).toBe(0xc0);
      expect((await admin.get('/v1/devices/M')).chargerAwaitingApproval.writes[0].value).toBe(0x80);
      await ack(admin, trim, 'applied', day(6));
      await report(admin, [{ device: 'M', at: day(8), tempC: 25 }]);
      expect(await pull(admin)).toEqual([]);

      const approve = `/v1/${path}/charger/approve`;
      expect((await (await admin.withKey({ role: 'viewer' })).send('POST', approve)).status).toBe(403);
      await admin.post(approve);
      await admin.settle();
      const [wider] = await pull(admin);
      expect([wider.rtc, tsControl(wider)]).toEqual([trim.rtc, 0x80]);
      expect((await admin.get('/v1/devices/M')).chargerAwaitingApproval).toBeFalsy();
    },
  );

  test('under staging the rest are alerted on while they wait, and follow once the canaries have applied it', async () => {
    const admin = await service.tenant();
    const devices = Array.from({ length: 20 }, (_, index) => `M-${index}`);
    await addMeters(admin, devices, { charger: charger(50), policy: { canaryPct: 5 } });
    await report(
      admin,
      devices.map((device) => ({ device, at: day(0), tempC: 25 })),
    );
    const canaries = await pull(admin);
    const rest = devices.filter((device) => !canaries.some((update) => update.device === device));
    expect(rest.length).toBeGreaterThan(10);
    expect(await chargerAlerts(admin, rest[0])).toEqual(['charger-window']);

    for (const update of canaries) await ack(admin, update, 'applied', day(0.1));
    await admin.settle();
    expect((await pull(admin)).map(tsControl)).toEqual(rest.map(() => 0xc0));
    expect(await chargerAlerts(admin, rest[0])).toEqual([]);
  });

  test('an impossible network is refused by name', async () => {
    const admin = await service.tenant();
    const settings = { rtc: { part: 'mcp79410' }, charger: { ...charger(50), parallelOhms: 10_000 } };
    const { status, body } = await admin.send('PUT', '/v1/profiles/meter', settings);
    expect([status, body.detail]).toEqual([400, expect.stringContaining('charger.parallelOhms is too low')]);
  });
});
