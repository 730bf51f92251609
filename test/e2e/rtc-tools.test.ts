import { startService } from '../support/service.js';

let service, admin, gateway;

beforeAll(async () => {
  service = await startService({ worker: false });
  admin = await service.tenant();
  gateway = await admin.withKey({ role: 'gateway' });
});
afterAll(() => service.stop());

const oscillator = { oscillator: 'osc3', nominalHz: 250_000 };
const sweep = (tempC) =>
  [0, 31].map((trim) => ({ tempC, trim, frequencyHz: 240_000 + 1000 * trim + 100 * tempC }));

test.each([
  [
    'rtc-trim',
    { part: 'stm32f1', measuredHz: 511.982, nominalHz: 512 },
    { writes: [{ value: 27 }, { value: 32765 }] },
  ],
  ['rtc-range-trim', { part: 'ade71xx', minC: 25, maxC: 59.3 }, { correctionPpm: 20 }],
  ['rtc-table', { part: 's1c17w18' }, { rtc: { periodS: 900, table: { unit: 'mHz' } }, saturated: false }],
  [
    'rtc-compact',
    { part: 'ade71xx', cPerCount: 0.78, crystal: { curvaturePpmPerC2: -0.0306 } },
    { square: { multiplier: 38 } },
  ],
  ['rtc-sensor-budget', { tempC: 75, sensorErrorC: 1 }, { errorPpm: expect.closeTo(3.434, 6) }],
  ['rtc-analog-search', { measuredHz: [511.99] }, { done: false, writes: [{ value: 0xa0 }], addedPf: -8 }],
  ['rtc-regulation', { errorsMillihertz: [1475, 1475] }, { periods: [{ value: 0x76 }] }],
  ['rc-counter', { nominalHz: 250_000, maxErrorPct: 1 }, { crystalCycles: 132 }],
  [
    'rc-walk',
    { ...oscillator, crystalCycles: 8000, measurements: [{ trim: 9, counts: 62_000 }] },
    { trim: 8 },
  ],
  ['rc-table', { ...oscillator, measurements: [0, 20].flatMap(sweep), stepC: 10 }, { values: [10, 9, 8] }],
])('%s answers, and names a field that it does not know', async (tool, request, expected) => {
  const answer = await gateway.post(`/v1/tools/${tool}`, request);
  expect(answer).toMatchObject(expected);
  // JSON turns NaN and Infinity into null.
  expect(JSON.stringify(answer)).not.toContain('null');
  const refusal = await gateway.send('POST', `/v1/tools/${tool}`, { ...request, colour: 1 });
  expect(refusal.body).toMatchObject({ status: 400, field: 'colour' });
});

test('the parts are listed with their settings, ranges and unconfirmed facts', async () => {
  const { items, next, policy } = await gateway.get('/v1/parts');
  expect(next).toBeNull();
  expect(await gateway.all('/v1/parts?limit=7')).toEqual(items);
  expect([...new Set(items.map(({ kind }) => kind))]).toEqual(['rtc', 'sensor', 'charger']);
  expect(JSON.stringify(items)).not.toContain('$ref');
  expect(policy.properties.maxOffsetS.default).toBe(10);

  const clocks = Object.fromEntries(
    (await gateway.all('/v1/parts?kind=rtc')).map((part) => [part.name, part]),
  );
  expect(Object.keys(clocks)).toHaveLength(13);
  expect(clocks.m41t83.ranges).toEqual([
    { name: 'correction', min: expect.closeTo(-63.07, 2), max: expect.closeTo(126.14, 2), unit: 'ppm' },
    { name: 'step', min: expect.closeTo(2.035, 3), max: expect.closeTo(4.069, 3), unit: 'ppm' },
  ]);
  expect(clocks.s1c17w18).toMatchObject({
    settings: { required: ['part'], properties: { part: { const: 's1c17w18' }, periodS: { default: 900 } } },
    unconfirmed: [expect.stringContaining('0x40C1')],
  });
  expect(clocks.pic24f.settings.properties).not.toHaveProperty('periodS');
});

test("a profile takes each clock with its schema's defaults", async () => {
  for (const { name, settings } of await gateway.all('/v1/parts?kind=rtc')) {
    const defaults = Object.entries(settings.properties).map(([field, schema]) => [
      field,
      schema.const ?? schema.default,
    ]);
    const trim = { register: 'CAL', address: 20, bits: 9, encoding: 'twos-complement', ppmPerStep: 1 };
    const rtc = { ...Object.fromEntries(defaults), ...(name === 'custom' && { trim }) };
    expect(await admin.put(`/v1/profiles/${name}`, { rtc })).toMatchObject({
      rtc: { part: name },
    });
  }
});
