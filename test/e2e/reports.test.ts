import { parse } from 'csv-parse/sync';
import { deviceHistorySchema, fleetReportSchema, timeOfUseReportSchema } from '#reports';
import { eventually } from '../support/client.js';
import { ack, addMeters, day, DAY_MS, drifting, pull, report, START_MS } from '../support/fleet.js';
import { near } from '../support/near.js';
import { startService } from '../support/service.js';

const TARIFF = {
  zone: 'UTC',
  currency: 'EUR',
  loadKw: 3.6,
  bands: [
    { name: 'peak', pricePerKwh: 0.3, from: '07:00', to: '23:00' },
    { name: 'off-peak', pricePerKwh: 0.1 },
  ],
};
const timeOfUse = (query = {}) => `/v1/reports/time-of-use?${new URLSearchParams(query)}`;
const LAST_20_DAYS = { from: day(10), to: day(30) };

let service, admin, viewer, trimmed;

beforeAll(async () => {
  service = await startService();
  admin = await service.tenant();
  viewer = await admin.withKey({ role: 'viewer' });
  const north = ['good', 'stray', '=ahead()'].map((id) => ({ id, group: 'north' }));
  await addMeters(admin, [...north, 'fast', 'gone', 'mute']);
  await addMeters(admin, ['trimmed'], { profile: 'table', rtc: { mode: 'table', maxShiftMs: 5000 } });
  const stray = drifting('stray', { ratePpm: 1, toDay: 30 });
  stray[80].offsetMs += 143_000;
  await report(admin, [
    ...drifting('good', { ratePpm: 1, toDay: 30 }),
    ...stray,
    ...drifting('=ahead()', { ratePpm: 0, startOffsetMs: 60_000, toDay: 30 }),
    ...drifting('fast', { ratePpm: 10, startOffsetMs: -17_280, toDay: 30 }),
    ...drifting('gone', { ratePpm: 0, toDay: 15 }),
    ...drifting('trimmed', { ratePpm: 40, toDay: 2 }),
  ]);

  // From day 2 on, the meter of 40 ppm runs under the table and the shift that it was sent.
  [trimmed] = await pull(admin, 'trimmed');
  await ack(admin, trimmed, 'applied', day(2));
  const ratePpm = 40 - (trimmed.rtc.table.values[65] * 1e6) / 983_040;
  const after = drifting('trimmed', {
    ratePpm,
    fromDay: 2,
    toDay: 30,
    startOffsetMs: 6912 + trimmed.shiftMs,
  });
  await report(admin, after.slice(1));
});
afterAll(() => service.stop());

const byId = ({ meters }) => Object.fromEntries(meters.map((meter) => [meter.device, meter]));

test('a tenant with no data gets empty reports', async () => {
  const empty = await service.tenant('Empty');
  const answer = timeOfUseReportSchema.parse(await empty.get(timeOfUse({ from: '', to: '' })));
  expect(answer).toMatchObject({ summary: { meters: 0, within: 0 }, meters: [], tariff: null });
  expect(answer.targets.map(({ status }) => status)).toEqual(['unknown', 'unknown', 'unknown']);
  expect(parse(await empty.get(timeOfUse({ format: 'csv' })), { bom: true })).toHaveLength(1);
  const fleet = fleetReportSchema.parse(await empty.get('/v1/reports/fleet'));
  expect(fleet).toMatchObject({ summary: { devices: 0 }, offsetMs: { now: null }, trend: [] });
});

test('meters are within, outside or unknown, the worst first', async () => {
  const answer = timeOfUseReportSchema.parse(await viewer.get(timeOfUse(LAST_20_DAYS)));
  expect(answer.summary).toMatchObject({ meters: 7, within: 3, outside: 2, unknown: 2 });
  expect(answer.meters.slice(0, 4).map(({ device }) => device)).toEqual(['=ahead()', 'fast', 'gone', 'mute']);
  expect(byId(answer)).toMatchObject({
    good: { standing: 'within', worstOffsetMs: 2592, worstOffsetAt: day(30), rateSPerDay: 0.086, strays: 0 },
    stray: { standing: 'within', worstOffsetMs: 2592, strays: 1 },
    '=ahead()': { reason: 'Offset beyond 10 s.', worstOffsetMs: 60_000 },
    fast: { reason: 'Rate beyond 0.5 s/day.', rateSPerDay: 0.864, worstSPerMonth: 25.92 },
    gone: { reason: `No usable reading from ${day(15)} to ${day(30)}.` },
    mute: { reason: 'No usable reading in the period.', worstOffsetMs: null, rateSPerDay: null },
  });
  expect(answer.targets).toMatchObject([
    { name: 'rate', status: 'not-met', within: 4, outside: 1, unknown: 2, worst: 0.864 },
    { name: 'temperature', status: 'unknown', unknown: 7 },
    { name: 'month', status: 'unknown', within: 5, unknown: 2 },
  ]);
});

test.each([
  [0, 30, 1],
  [20, 30, 0],
  [12, 15, 0],
])("from day %d to %d, the untrimmed offset is the bare crystal's since day 0", async (from, to, updates) => {
  const { meters } = await viewer.get(timeOfUse({ from: day(from), to: day(to), profile: 'table' }));
  expect(trimmed.shiftMs).toBe(-5000);
  expect(meters).toMatchObject([
    {
      updates,
      shifts: updates,
      shiftedMs: updates ? -5000 : 0,
      untrimmedWorstOffsetMs: near(40 * 86.4 * to, 30),
    },
  ]);
});

test('the period defaults to the newest 30 days; group, standing and limit narrow the report', async () => {
  const north = await viewer.get(timeOfUse({ group: 'north', standing: 'within', limit: 1 }));
  expect(north).toMatchObject({
    from: day(0),
    to: day(30),
    summary: { meters: 3 },
    meters: [{ standing: 'within' }],
    omitted: 1,
  });
});

test("a plain date starts at midnight, in the tariff's zone if there is one", async () => {
  const dates = { from: '2025-01-11', to: '2025-01-31' };
  expect(await viewer.get(timeOfUse(dates))).toMatchObject(LAST_20_DAYS);
  const tariff = JSON.stringify({ ...TARIFF, zone: 'Europe/Paris' });
  const inParis = { from: '2025-01-10T23:00:00.000Z' };
  expect(await viewer.get(timeOfUse({ ...dates, tariff }))).toMatchObject(inParis);
  expect(await viewer.get('/v1/reports/time-of-use?from=2025-01-11T00:00:00+01:00')).toMatchObject(inParis);
});

test('a clock a minute ahead books two minutes a day to the wrong band', async () => {
  const answer = await viewer.get(timeOfUse({ ...LAST_20_DAYS, tariff: JSON.stringify(TARIFF) }));
  const meters = byId(timeOfUseReportSchema.parse(answer));
  expect(meters['=ahead()'].tariff.withTrimtab).toEqual({
    seconds: near(2400, 1e-3),
    kWh: near(2.4, 1e-6),
    money: near(0.48, 1e-6),
    netMoney: near(0, 1e-6),
  });
  // 3.456 s a day, at 40 edges whose mean time is day 20.125.
  expect(meters.trimmed.tariff.withoutTrimtab.seconds).toEqual(near(40 * 3.456 * 20.125, 1));
  expect(meters.trimmed.tariff.withTrimtab.seconds).toBeLessThan(40 * 3);
  expect([meters.gone.tariff.coveredDays, answer.tariff.coveredDays]).toEqual([5, 105]);
  expect(answer.assumptions.join()).toContain('typical load');
});

test('the CSV has a row a meter, and an id like a formula stays text', async () => {
  const path = timeOfUse({ ...LAST_20_DAYS, limit: 1, tariff: JSON.stringify(TARIFF) });
  const { headers, body } = await viewer.send('GET', path, undefined, { accept: 'text/csv' });
  expect(headers.get('content-type')).toContain('text/csv');
  const rows = parse(body, { bom: true, columns: true });
  expect(rows).toHaveLength(7);
  expect(rows[0]).toMatchObject({
    device: "'=ahead()",
    standing: 'outside',
    from: day(10),
    estimatedWrongSeconds: '2400',
    currency: 'EUR',
  });
});

test.each([
  [{ from: day(5), to: day(5) }, 400, 'from must be before'],
  [{ to: 'March' }, 400, 'to must be an RFC 3339 time'],
  [{ to: '2025-02-30' }, 400, 'to is not a date that exists'],
  [{ to: '9999-12-31T23:59:59Z' }, 400, 'to must lie between'],
  [{ tariff: '{' }, 400, 'tariff must be JSON'],
  [{ tariff: JSON.stringify({ ...TARIFF, zone: 'Mars/Olympus' }) }, 400, 'tariff.zone must be an IANA'],
  [
    { format: 'csv', tariff: JSON.stringify({ ...TARIFF, bands: [TARIFF.bands[0]] }) },
    400,
    'leave mon 00:00 in no band',
  ],
  [{ profile: 'none' }, 404, 'no profile'],
])('%j is refused', async (query, status, detail) => {
  expect((await viewer.send('GET', timeOfUse(query))).body).toMatchObject({
    status,
    detail: expect.stringContaining(detail),
  });
});

test('the fleet report counts, spreads and follows the devices', async () => {
  const fleet = fleetReportSchema.parse(await viewer.get('/v1/reports/fleet'));
  expect(fleet).toMatchObject({
    summary: { devices: 7, within: 4, outside: 2, unknown: 1 },
    profiles: [
      { name: 'meter', devices: 6, maxOffsetS: 10 },
      { name: 'table', devices: 1 },
    ],
    groups: [{ name: 'north', devices: 3, outside: 1 }],
    sampled: { withData: 6, spread: 6, trend: 6 },
    offsetMs: { now: { max: near(60_000, 5) }, untrimmed: { max: near(103_680, 30) } },
  });
  expect(
    fleet.offsetMs.bins.filter(({ lower }) => lower >= 50_000).map(({ now, untrimmed }) => [now, untrimmed]),
  ).toEqual([
    [1, 1],
    [0, 1],
    [0, 0],
    [0, 0],
  ]);
  expect(fleet.trend).toHaveLength(31);
  expect(fleet.trend[20]).toMatchObject({
    at: day(20),
    devices: 5,
    within: 4,
    untrimmedWithin: 3,
    offsetMs: { max: 60_000 },
    untrimmedOffsetMs: { max: near(69_120, 30) },
  });
});

test("a device's history is thinned, with its ends kept and its outliers apart", async () => {
  const history = deviceHistorySchema.parse(await viewer.get('/v1/devices/trimmed/history?points=20'));
  expect(history).toMatchObject({ from: day(0), to: day(30), readings: 121, strays: [], steps: [] });
  expect(history.offsets.length).toBeLessThanOrEqual(20);
  expect(history.offsets).toContainEqual({
    at: day(2),
    offsetMs: near(6912, 1e-6),
    untrimmedOffsetMs: near(6912, 30),
  });
  expect(history.offsets.at(-1).untrimmedOffsetMs).toEqual(near(103_680, 30));
  expect(history.temperatures).toHaveLength(20);
  expect(history.temperatureHours).toEqual([{ tempC: 25, hours: 720 }]);
  expect((await viewer.get('/v1/devices/stray/history')).strays).toEqual([
    { at: day(20), offsetMs: near(144_728, 1e-6) },
  ]);
  expect(await viewer.get('/v1/devices/mute/history')).toMatchObject({ offsets: [], temperatures: [] });
});

test('steps by others are marked, and are no part of the rate', async () => {
  const other = await service.tenant('Stepped');
  await addMeters(other, ['m']);
  const samples = drifting('m', { ratePpm: 1, toDay: 12 }).map((sample, i) => ({
    ...sample,
    offsetMs: sample.offsetMs + (i >= 12 ? 3000 : 0) - (i >= 24 ? 5000 : 0) + (i >= 36 ? 7000 : 0),
    ...{ 12: { stepMs: 3000 }, 36: { clockReset: true } }[i],
  }));
  await report(other, samples);
  expect((await other.get('/v1/devices/m/history')).steps).toEqual([
    { at: day(3), stepMs: 3000, announced: true },
    { at: day(6), stepMs: -5000, announced: false },
    { at: day(9), stepMs: 7000, announced: true },
  ]);
  expect((await other.get(timeOfUse())).meters).toMatchObject([
    { standing: 'within', worstRateSPerDay: 0.086 },
  ]);
});

test('a meter is not within if it was beyond its limit where no reading fell', async () => {
  const other = await service.tenant('Unseen');
  await addMeters(other, ['stepped', 'edge', 'reset', 'once']);
  const daily = (device, clock) => drifting(device, { toDay: 9, ...clock }).filter((_, i) => i % 4 === 0);
  await report(other, [
    ...daily('stepped', { ratePpm: 0 }),
    { device: 'stepped', at: day(4.25), tempC: 25, stepMs: 60_000 },
    { device: 'stepped', at: day(4.75), tempC: 25, stepMs: -60_000 },
    // 9.956 s on day 8, and 10.388 s on day 9.
    ...daily('edge', { ratePpm: 5, startOffsetMs: 6500 }),
    ...daily('reset', { ratePpm: 0, toDay: 8 }),
    { device: 'reset', at: day(8.25), tempC: 25, clockReset: true },
    { device: 'once', at: day(3), offsetMs: 90_000 },
  ]);
  const answer = await other.get(timeOfUse({ from: day(0), to: day(8.5) }));
  expect(answer.summary).toMatchObject({ meters: 4, unknown: 4 });
  expect(byId(answer)).toMatchObject({
    stepped: { reason: expect.stringContaining('works out at 60 s') },
    edge: { reason: `No reading shows it, but the offset at ${day(8.5)} works out at 10.172 s.` },
    reset: { reason: `No usable reading from ${day(8)} to ${day(8.5)}.` },
    once: { reason: `No other reading confirms or refutes the reading of 90 s at ${day(3)}.` },
  });
});

test("without Trimtab a meter keeps its factory's trim, and untrimmed it has none", async () => {
  const other = await service.tenant('Factory');
  await addMeters(other, [{ id: 'm', factory: { correctionPpm: -10 } }]);
  await report(other, drifting('m', { ratePpm: 0, startOffsetMs: 2000, toDay: 10 }));
  const expected = [
    {
      untrimmedWorstOffsetMs: near(2000 + 10 * 864, 2),
      tariff: { withoutTrimtab: { seconds: near(5 * 2 * 2, 0.01) } },
    },
  ];
  const path = timeOfUse({ from: day(5), tariff: JSON.stringify(TARIFF) });
  expect((await other.get(path)).meters).toMatchObject(expected);

  // The same once the first days' samples are gone.
  const retentionDays = Math.floor((Date.now() - START_MS) / DAY_MS) - 2;
  await other.succeed('PATCH', '/v1/tenant', { retentionDays });
  await eventually(async () => (await other.get('/v1/devices/m/samples?limit=1')).items[0].at >= day(2));
  expect((await other.get(path)).meters).toMatchObject(expected);
});

test('a device that sends raw codes has temperatures, but none from a shorted sensor', async () => {
  const other = await service.tenant('Raw');
  await addMeters(other, ['m'], { sensor: { part: 'ade71xx' } });
  await report(
    other,
    [139, 149, 0].map((adc, i) => ({ device: 'm', at: day(i / 4), adc })),
  );
  const { temperatures } = await other.get('/v1/devices/m/history');
  expect(temperatures.map(({ meanC }) => meanC)).toEqual([25, 32.8]);
});

test('the rate is held against temperature where that varies', async () => {
  const other = await service.tenant('Warming');
  await addMeters(other, ['m']);
  // A degree warmer each day, and 0.2 s/day faster for each degree.
  const samples = drifting('m', { ratePpm: 0, toDay: 10 });
  await report(
    other,
    samples.map((sample, i) => ({ ...sample, tempC: i / 4, offsetMs: 100 * (i / 4) ** 2 })),
  );
  const { targets } = await other.get(timeOfUse());
  expect(targets[1]).toMatchObject({ name: 'temperature', status: 'not-met', worst: 0.2 });
});

test('a fleet of several batches is counted once', async () => {
  const large = await service.tenant('Large');
  const ids = Array.from({ length: 260 }, (_, i) => `m-${1000 + i}`);
  await addMeters(large, ids);
  const rows = parse(await large.get(timeOfUse({ format: 'csv' })), { bom: true, columns: true });
  expect(rows.map(({ device }) => device)).toEqual(ids);
  expect(await large.get(timeOfUse({ limit: 5 }))).toMatchObject({ summary: { unknown: 260 }, omitted: 255 });
});
