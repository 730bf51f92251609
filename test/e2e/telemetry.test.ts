import fc from 'fast-check';
import { addMeters, day, drifting, pull, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

let service, admin;
beforeAll(async () => (service = await startService()));
beforeEach(async () => {
  admin = await service.tenant();
  await addMeters(admin, ['M-1', 'M-2']);
});
afterAll(() => service.stop());

const post = (...samples) => admin.post('/v1/telemetry', { samples });
const stored = (device = 'M-1') => admin.all(`/v1/devices/${device}/samples?limit=1000`);

test('every field comes back as it was sent, oldest first', async () => {
  const full = {
    device: 'M-1',
    at: '2025-03-01T05:00:00.123Z',
    offsetMs: -946_684_800_000.25,
    tempC: -3.123456789,
    adc: 1712,
    vdd: 3.3,
    refTempC: -3.1,
    errorPpm: 11.2,
    stepMs: -500,
    clockReset: true,
    configVersion: 0,
    tsVolts: 0.41,
    chargerZone: 'normal',
    registers: { OSCTRIM: 148, CONTROL: 0 },
  };
  const answer = await admin.send('POST', '/v1/telemetry', {
    samples: [full, { device: 'M-1', at: '2025-03-01T05:00:00+01:00', deviceTime: '2025-03-01T04:00:01.5Z' }],
  });
  expect([answer.status, answer.body]).toEqual([202, { accepted: 2, duplicates: 0, rejected: [] }]);
  expect(await stored()).toEqual([{ device: 'M-1', at: '2025-03-01T04:00:00.000Z', offsetMs: 1500 }, full]);
});

test.each([
  ['device', { device: 'nobody' }],
  ['device', { device: 7 }],
  ['at', { at: undefined }],
  ['at', { at: '2025-03-01T04:00:00' }],
  ['at', { at: '2025-02-30T04:00:00Z' }],
  ['at', { at: '1999-12-31T23:59:59Z' }],
  ['at', { at: new Date(Date.now() + 3_600_000).toISOString() }],
  ['tempC', { tempC: -300 }],
  ['tempC', { tempC: '20' }],
  ['offsetMs', { offsetMs: 1e300 }],
  ['deviceTime', { offsetMs: 5, deviceTime: day(2) }],
  ['configVersion', { configVersion: 1.5 }],
  ['chargerZone', { chargerZone: 'tepid' }],
  ['registers', { registers: { OSCTRIM: -1 } }],
  ['registers', { registers: JSON.parse('{"__proto__":1}') }],
  ['sample', { tempC: null }],
])('a bad %s (%j) costs only its own row', async (field, fault) => {
  const good = { device: 'M-1', tempC: 20 };
  const answer = await post(
    { ...good, at: day(0) },
    { ...good, at: day(1), ...fault },
    { ...good, at: day(2) },
  );
  expect(answer).toEqual({
    accepted: 2,
    duplicates: 0,
    rejected: [{ index: 1, field, message: expect.stringContaining(field) }],
  });
  expect(await stored()).toHaveLength(2);
});

test('registers are one reading, in JSON or CSV, and reach the tenant export', async () => {
  const key = { device: 'M-1', at: day(0) };
  const registers = { RTCCOMP: 12, TEMPCAL: 254 };
  await post({ ...key, tempC: 20 });
  expect(await post({ ...key, registers })).toEqual({ accepted: 1, duplicates: 0, rejected: [] });

  const rows = [`${day(0)},TEMPCAL=0xFE RTCCOMP=12`, `${day(0)},RTCCOMP=13`, `${day(1)},{"RTCCOMP":13}`];
  const csv = ['device,at,registers', ...rows.map((row) => `M-1,${row}`)].join('\n');
  expect(await admin.post('/v1/telemetry', csv, { 'content-type': 'text/csv' })).toMatchObject({
    accepted: 1,
    duplicates: 1,
    rejected: [{ index: 1, field: 'registers', message: expect.stringContaining(JSON.stringify(registers)) }],
  });
  const samples = [
    { ...key, tempC: 20, registers },
    { ...key, at: day(1), registers: { RTCCOMP: 13 } },
  ];
  expect(await stored()).toEqual(samples);

  await admin.settle();
  const lines = (await admin.get('/v1/tenant/export'))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.filter(({ kind }) => kind === 'sample').map(({ data }) => data)).toEqual(samples);
});

test.each(['one request', 'separate requests'])(
  'repeats in %s are counted, filled in or refused',
  async (how) => {
    const key = { device: 'M-1', at: day(0) };
    const rows = [
      { ...key, tempC: 20.1 },
      { ...key, tempC: 20.1 },
      { ...key, tempC: 20.1, offsetMs: 5, vdd: 3 },
      { ...key, tempC: 21, adc: 9 },
      { ...key, vdd: 3 },
    ];
    const answers = [];
    for (const batch of how === 'one request' ? [rows] : rows.map((row) => [row]))
      answers.push(await post(...batch));
    expect(answers.reduce((sum, answer) => sum + answer.accepted, 0)).toBe(2);
    expect(answers.reduce((sum, answer) => sum + answer.duplicates, 0)).toBe(2);
    expect(answers.flatMap((answer) => answer.rejected)).toMatchObject([{ field: 'tempC' }]);
    expect(await stored()).toEqual([{ ...key, tempC: 20.1, offsetMs: 5, vdd: 3 }]);
  },
);

test('the same samples sent at once by several gateways are stored once', async () => {
  const samples = ['M-1', 'M-2'].flatMap((device) => drifting(device, { ratePpm: 5, toDay: 100 }));
  const answers = await Promise.all(
    [samples, samples.toReversed(), samples, samples.toReversed()].map((rows) => post(...rows)),
  );
  expect(answers.reduce((sum, answer) => sum + answer.accepted, 0)).toBe(samples.length);
  expect(answers.reduce((sum, answer) => sum + answer.duplicates, 0)).toBe(3 * samples.length);
});

describe('days with more samples than a block holds', () => {
  // Every five minutes, from noon over two midnights.
  const at = (slot) => new Date(Date.parse(day(0.5)) + slot * 300_000).toISOString();
  const run = fc
    .record({
      device: fc.constantFrom('M-1', 'M-2'),
      field: fc.constantFrom('tempC', 'vdd'),
      from: fc.nat(400),
      length: fc.integer({ min: 1, max: 300 }),
      every: fc.constantFrom(1, 1, 7),
    })
    .map(({ device, field, from, length, every }) =>
      Array.from({ length: Math.ceil(length / every) }, (_, i) => from + i * every).map((slot) => ({
        device,
        at: at(slot),
        [field]: slot / 100,
      })),
    );
  const requests = fc.array(
    fc.array(run, { minLength: 1, maxLength: 3 }).map((runs) => runs.flat()),
    { minLength: 2, maxLength: 5 },
  );

  test.each([
    ['in turn', 1],
    ['at once', 2],
  ])('hold exactly what was sent %s', async (how, seed) => {
    for (const bodies of fc.sample(requests, { seed, numRuns: 5 })) {
      admin = await service.tenant();
      await addMeters(admin, ['M-1', 'M-2']);
      const answers = [];
      for (const rows of bodies) answers.push(how === 'in turn' ? await post(...rows) : post(...rows));

      const merged = new Map();
      for (const row of bodies.flat())
        merged.set(row.device + row.at, { ...merged.get(row.device + row.at), ...row });
      const expected = [...merged.keys()].sort().map((key) => merged.get(key));
      const paged = (device) => admin.all(`/v1/devices/${device}/samples?limit=150`);
      const accepted = (await Promise.all(answers)).reduce((sum, answer) => sum + answer.accepted, 0);
      expect([...(await paged('M-1')), ...(await paged('M-2'))]).toEqual(expected);
      expect(accepted).toBe(expected.flatMap((row) => Object.keys(row).slice(2)).length);
      expect(await admin.all(`/v1/devices/M-1/samples?from=${at(143)}&to=${at(290)}`)).toEqual(
        expected.filter((row) => row.device === 'M-1' && row.at >= at(143) && row.at < at(290)),
      );
    }
    const [{ most }] = await query(
      service.config.databaseUrl,
      'SELECT max(count) AS most FROM sample_blocks',
    );
    expect(most).toBe(128);
  });
});

test('a full request of readings a second apart is stored once, and filled in', async () => {
  const every = (readings) =>
    Array.from({ length: 10_000 }, (_, s) => ({
      device: 'M-1',
      at: new Date(Date.parse(day(1)) + 1000 * (s - 5000)).toISOString(),
      ...readings,
    }));
  expect(await post(...every({ tempC: 20 }))).toMatchObject({ accepted: 10_000 });
  expect(await post(...every({ tempC: 20 }))).toMatchObject({ accepted: 0, duplicates: 10_000 });
  expect(await post(...every({ vdd: 3 }))).toMatchObject({ accepted: 10_000 });
  expect(await stored()).toEqual(every({ tempC: 20, vdd: 3 }));
});

test('an unknown field is reported and its row is kept', async () => {
  expect(await post({ device: 'M-1', at: day(0), tempC: 1, rssi: -90 })).toMatchObject({
    accepted: 1,
    ignoredFields: ['rssi'],
  });
});

test('CSV gives what JSON gives', async () => {
  const csv = `device,at,tempC,offsetMs\nM-1,${day(0)},-3.25,\nM-1,${day(1)},warm,1\nM-1,${day(2)},4,412\n`;
  const answer = await admin.post('/v1/telemetry', csv, { 'content-type': 'text/csv' });
  expect(answer).toMatchObject({ accepted: 2, rejected: [{ index: 1, field: 'tempC' }] });
  expect(await stored()).toEqual([
    { device: 'M-1', at: day(0), tempC: -3.25 },
    { device: 'M-1', at: day(2), tempC: 4, offsetMs: 412 },
  ]);
});

test.each([
  ['cut short', '{"samples":[{', 400],
  ['empty', '', 400],
  ['without samples', '{"rows":[]}', 400],
  ['not UTF-8', Buffer.from([0x7b, 0xff, 0x7d]), 400],
  ['nested too deep', `{"samples":${'['.repeat(1e6)}`, 400],
  ['with too many rows', JSON.stringify({ samples: Array(10_001).fill({}) }), 413],
  ['too large', `{"samples":[],"pad":"${'x'.repeat(40e6)}"}`, 413],
])('a body %s gets a problem document', async (_, body, status) => {
  const answer = await admin.send('POST', '/v1/telemetry', body);
  expect(answer.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  expect([answer.status, answer.body.status, typeof answer.body.detail]).toEqual([status, status, 'string']);
});

test.each(['?limit=0', '?limit=1001', '?limit=x', '?cursor=junk', '?from=yesterday', '%E0%A4%A'])(
  'samples%s is a 400',
  async (suffix) => {
    expect(await admin.send('GET', `/v1/devices/M-1/samples${suffix}`)).toMatchObject({
      status: 400,
      body: { status: 400 },
    });
  },
);

test('a range may reach to the end of time', async () => {
  await post({ device: 'M-1', at: day(0), tempC: 1 });
  expect(await admin.all('/v1/devices/M-1/samples?to=9999-12-31T23:59:59-01:00')).toHaveLength(1);
});

test('a fast clock is slowed and a slow one sped up, with one update each', async () => {
  await report(admin, [
    ...drifting('M-1', { ratePpm: 20, toDay: 4 }),
    ...drifting('M-2', { ratePpm: -20, toDay: 4 }),
  ]);
  const [fast, slow, ...more] = await pull(admin);
  expect(more).toEqual([]);
  expect([fast.device, fast.rtc.writes[0].value & 0x80, slow.rtc.writes[0].value & 0x80]).toEqual([
    'M-1',
    0,
    0x80,
  ]);
  expect(fast.rtc.correctionPpm).toBeLessThan(-18);
  expect(slow.rtc.correctionPpm).toBeGreaterThan(18);
});

test('a history longer than one batch is absorbed whole', async () => {
  const samples = Array.from({ length: 30_000 }, (_, i) => ({
    device: 'M-1',
    at: day(i / 288),
    tempC: i < 25_000 ? 25 : 5,
    offsetMs: 0.3 * (10 * Math.min(i, 25_000) - 4 * Math.max(0, i - 25_000)),
  }));
  // Newest first, so that the last request makes the workers start over.
  for (const from of [20_000, 10_000, 0]) await post(...samples.slice(from, from + 10_000));
  await admin.settle();
  const { curve } = (await admin.get('/v1/devices/M-1/calibration')).rtc;
  expect(curve.find((point) => point.tempC === 5).errorPpm).toBeCloseTo(-4, 0);
  expect((await admin.get('/v1/devices/M-1')).newestSampleAt).toBe(samples.at(-1).at);
});
