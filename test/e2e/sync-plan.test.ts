import { parse } from 'csv-parse/sync';
import { syncPlanItemSchema } from '#reports';
import { addMeters, day, DAY_MS, drifting, report, START_MS } from '../support/fleet.js';
import { MemoryFleet } from '../support/memory-fleet.mjs';
import { near } from '../support/near.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { plannedIds } from '../support/sync-plan.mjs';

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
let service, tenant;

beforeAll(async () => {
  service = await startService();
  tenant = await service.tenant('No trim');
  const devices = IDS.map((id) => ({ id, group: { silent: 'north', leapt: 'west' }[id] ?? 'south' }));
  await addMeters(tenant, [...devices, 'mute'], { rtc: { part: 'none' } });
  await report(tenant, SAMPLES);
});
afterAll(() => service.stop());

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
  expect((await fetch(service.url + plan(), { headers })).headers.get('content-type')).toMatch(/^text\/csv/);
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
