import { parse } from 'csv-parse/sync';
import {
  deviceHistorySchema,
  fleetReportSchema,
  syncPlanItemSchema,
  timeOfUseReportSchema,
} from '../../apps/api/src/reports/schemas.js';
import { eventually } from '../support/client.js';
import { ack, addMeters, day, DAY_MS, drifting, pull, report, START_MS } from '../support/fleet.js';
import { MemoryFleet } from '../support/memory-fleet.mjs';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { plannedIds } from '../support/sync-plan.mjs';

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
const near = (value, slack) => ({
  asymmetricMatch: (got) => Math.abs(got - value) <= slack,
  toAsymmetricMatcher: () => `${value} +/- ${slack}`,
});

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
    gone: { reason: `No believed reading from ${day(15)} to ${day(30)}.` },
    mute: { reason: 'No believed reading in the period.', worstOffsetMs: null, rateSPerDay: null },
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
    reset: { reason: `No believed reading from ${day(8)} to ${day(8.5)}.` },
    once: { reason: `Nothing bears out or refutes a reading of 90 s at ${day(3)}.` },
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

describe('the sync plan', () => {
  const plan = (query = {}) => `/v1/reports/sync-plan?${new URLSearchParams(query)}`;
  const idsOf = async (client, query?) => (await client.all(plan(query))).map(({ device }) => device);
  const dayOf = (time) => (Date.parse(time) - START_MS) / DAY_MS;
  /** A clock that has `offsetMs` on its last day. */
  const reaching = (id, offsetMs, ratePpm, toDay = 10) =>
    drifting(id, { ratePpm, toDay, startOffsetMs: offsetMs - 86.4 * ratePpm * toDay });

  const SAMPLES = [
    { device: '=far()', at: day(9), offsetMs: 95_000 },
    { device: 'new', at: day(10), offsetMs: 9000 },
    ...reaching('outside', -13_456, -20),
    ...reaching('silent', 5000, 20, 6),
    ...reaching('fast', 5000, 20),
    ...reaching('returning', 2000, -20),
    ...reaching('slow', -1000, -2),
    ...reaching('leapt', 0, 0.1),
    { device: 'leapt', at: day(200), tempC: 25, offsetMs: 1642 },
  ];
  const IDS = [...new Set(SAMPLES.map(({ device }) => device))];
  const ORDER = ['outside', 'silent', '=far()', 'fast', 'returning'];
  const OUTSIDE_DAYS = [8, 8.89, 9, 12.89, 16.94];
  let tenant;

  beforeAll(async () => {
    tenant = await service.tenant('No trim');
    const devices = IDS.map((id) => ({ id, group: { silent: 'north', leapt: 'west' }[id] ?? 'south' }));
    await addMeters(tenant, [...devices, 'mute'], { rtc: { part: 'none' } });
    await report(tenant, SAMPLES);
  });

  test('lists what is outside or will be, soonest first, by data time', async () => {
    const { items, next } = await (await tenant.withKey({ role: 'viewer' })).get(plan());
    expect(next).toBeNull();
    expect(items.map((item) => syncPlanItemSchema.parse(item).device)).toEqual(ORDER);
    expect(items.map(({ outsideAt }) => dayOf(outsideAt))).toEqual(OUTSIDE_DAYS.map((at) => near(at, 0.05)));
    expect(items.slice(1, 4)).toMatchObject([
      { offsetAt: day(6), asOf: day(10), group: 'north' },
      { offsetMs: 95_000, cause: 'unknown', rateSPerDay: null, rateSigmaSPerDay: null, setBy: day(9) },
      {
        offsetMs: near(5000, 20),
        cause: 'drift',
        rateSPerDay: near(1.728, 0.01),
        maxOffsetS: 10,
        profile: 'meter',
      },
    ]);
    expect(dayOf(items[3].setBy)).toEqual(near(12.8, 0.09));
  });

  test.each([
    [{ days: 0 }, ORDER.slice(0, 3)],
    [{ days: 2.5 }, ORDER.slice(0, 3)],
    [{ days: 3 }, ORDER.slice(0, 4)],
    [{ days: 60 }, [...ORDER, 'slow']],
    [{ days: 50 }, ORDER],
    [{ days: 50, by: 'setBy', group: 'south', profile: 'meter' }, [...ORDER.toSpliced(1, 1), 'slow']],
    // The silent device goes by its whole profile's time, whatever the filter.
    [{ days: 0, group: 'north' }, ['silent']],
  ])('%j', async (query, ids) => {
    expect(await idsOf(tenant, query)).toEqual(ids);
  });

  test('its pages and its CSV hold the same list', async () => {
    const { items } = await tenant.get(plan());
    const first = await tenant.get(plan({ limit: 3 }));
    const second = await tenant.get(plan({ limit: 3, cursor: first.next }));
    expect([first.items, second.items, second.next]).toEqual([items.slice(0, 3), items.slice(3), null]);

    const rows = parse(await tenant.get(plan({ format: 'csv', limit: 1 })), { bom: true, columns: true });
    expect(rows.map(({ device }) => device)).toEqual(ORDER.with(2, "'=far()"));
    expect(rows[0]).toMatchObject({ outsideAt: items[0].outsideAt, offsetMs: String(items[0].offsetMs) });
    const headers = { authorization: `Bearer ${tenant.key}`, accept: 'text/csv' };
    expect((await fetch(service.url + plan(), { headers })).headers.get('content-type')).toMatch(
      /^text\/csv/,
    );
  });

  test.each([
    [{ days: -1 }, 400, 'days'],
    [{ days: 'soon' }, 400, 'days'],
    [{ limit: 1001 }, 400, 'limit'],
    [{ cursor: 'x' }, 400, 'cursor'],
    [{ profile: 'table' }, 404, 'table'],
  ])('%j is refused', async (query, status, text) => {
    const answer = await fetch(service.url + plan(query), {
      headers: { authorization: `Bearer ${tenant.key}` },
    });
    expect([answer.status, await answer.text()]).toEqual([status, expect.stringContaining(text)]);
  });

  test('the benchmark selects as the route does', async () => {
    const fleet = new MemoryFleet();
    fleet.addProfile('meter', { rtc: { part: 'none' } });
    for (const id of IDS) fleet.register({ id, profile: 'meter' });
    fleet.ingest(SAMPLES.map(({ at, ...sample }) => ({ ...sample, atMs: Date.parse(at) })));
    fleet.settle();
    for (const days of [1, 2.85, 7])
      expect(plannedIds(fleet, Date.parse(day(10)), days).sort()).toEqual(
        (await idsOf(tenant, { days, by: 'setBy' })).sort(),
      );
  });

  test('a summary of release 0.1.0 is listed by its offset and rate', async () => {
    const old = await service.tenant('Old');
    await addMeters(
      old,
      IDS.map((id) => ({ id, group: 'old' })),
      { rtc: { part: 'none' } },
    );
    await report(old, SAMPLES);
    await query(
      service.config.databaseUrl,
      `UPDATE device_states SET summary = (summary::jsonb - 'due')::json
       WHERE device_id IN (SELECT id FROM devices WHERE group_name = 'old')`,
    );
    const { items } = await old.get(plan());
    expect(items.map(({ device }) => device)).toEqual(ORDER);
    expect(items.map(({ outsideAt }) => dayOf(outsideAt))).toEqual(OUTSIDE_DAYS.map((at) => near(at, 0.05)));
    expect(items.map(({ offsetSigmaMs }) => offsetSigmaMs)).toEqual(ORDER.map(() => null));
    expect(items[2].cause).toBe('unknown');
    expect(items[3].setBy < items[3].outsideAt).toBe(true);
  });

  test('a head-end keeps a clock off the list until it stops reading it', async () => {
    const managed = await service.tenant('Managed');
    const rtc = { part: 'none', sync: { when: 'after-reading', overS: 2 } };
    await addMeters(managed, ['kept', 'also-kept', 'lost'], { rtc });
    const sawtooth = (device, days) =>
      Array.from({ length: days }, (_, i) => ({ device, at: day(i + 1), offsetMs: 1728 * (1 + (i % 2)) }));
    await report(managed, [...sawtooth('kept', 8), ...sawtooth('also-kept', 8), ...sawtooth('lost', 8)]);
    expect(await idsOf(managed)).toEqual([]);
    await report(managed, [...sawtooth('kept', 40), ...sawtooth('also-kept', 40)]);
    const { items } = await managed.get(plan());
    expect(items.map(({ device, outsideAt }) => [device, dayOf(outsideAt)])).toEqual([
      ['lost', near(13.79, 0.1)],
    ]);
  });

  test('a setting takes a meter off the list, and a wider limit moves the rest', async () => {
    await report(tenant, [{ device: 'outside', at: day(10.001), stepMs: 13_456 }]);
    expect(await idsOf(tenant, { days: 1 })).toEqual(['silent', '=far()']);
    await tenant.put('/v1/profiles/meter', {
      rtc: { part: 'none' },
      policy: { canaryPct: 0, maxOffsetS: 50 },
    });
    await tenant.settle();
    const { items } = await tenant.get(plan({ days: 27 }));
    expect(items.map(({ device, outsideAt }) => [device, dayOf(outsideAt)])).toEqual([
      ['=far()', 9],
      ['silent', near(32.04, 0.3)],
      ['fast', near(36.04, 0.3)],
    ]);
  });
});
