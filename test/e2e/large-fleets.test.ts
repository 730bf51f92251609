// The lists and counts that avoid reading a whole fleet, against plain queries that do read it. The data is older than
// the migration that brought the tallies, and is reached by an ordinary login.
import { stagingTimes } from '#control';
import { prepareDatabase, releaseWaiting, sql, trusted, withDatabase, withDataSource } from '#fleet';
import { MigrationExecutor } from 'typeorm';
import { createOwnedDatabase, query } from '../support/postgres.js';
import { fleetSql, NOW_MS, rolloutIdOf } from '../support/sql-fleet.mjs';

const DEVICES = 1200;
const DAY_MS = 86_400_000;
const ODD_NAMES = ["O'Neil \\ & (a|b):*!", 'ZÄHLER-1', 'Za\u0308hler-2', 'x', 'abcd-bcde', '100%_'];
let database, service, close, closed;

const inTenant = (work) => service.forTenant(1, work);
const rowsOf = (text) => inTenant((tx) => tx.rows(trusted(text)));
/** Every way to take one value of each. */
const combinations = (choices) =>
  Object.entries(choices).reduce(
    (made, [name, values]) => made.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );
const meets = (row, filter) =>
  Object.entries(filter).every(([name, value]) => value === undefined || row[name] === value);

/** The first two pages must be the start of `expected`, and the list must end where that does. */
async function expectPages(what, list, expected, limit = 4) {
  const first = await list({ limit });
  const second = first.next ? await list({ limit, cursor: first.next }) : first;
  const items = first.next ? [...first.items, ...second.items] : first.items;
  expect([what, items.map((item) => item.id ?? item.deviceId), second.next !== null]).toEqual([
    what,
    expected.slice(0, 2 * limit).map(({ id }) => id),
    expected.length > 2 * limit,
  ]);
}

beforeAll(async () => {
  database = await createOwnedDatabase();
  await withDataSource(database.ownerUrl, async (source) => {
    const executor = new MigrationExecutor(source);
    for (const migration of await executor.getPendingMigrations())
      if (migration.timestamp <= 1798170000000) await executor.executeMigration(migration);
  });
  await query(database.url, fleetSql(DEVICES, ODD_NAMES));
  await prepareDatabase(database.ownerUrl);
  service = await new Promise((opened) => {
    closed = withDatabase(database.ownerUrl, (open) => (opened(open), new Promise((done) => (close = done))));
  });
});
afterAll(async () => {
  close();
  await closed;
  await database.drop();
});

test('the device list gives the same pages whichever way it finds them', async () => {
  const devices = await rowsOf(`
    SELECT d.id, d.name, 'p' || d.profile_id AS profile, d.group_name AS "group", hold IS NOT NULL AS held, urgency,
      abs_offset_ms AS "offset", abs_rate_s_per_day AS rate,
      CASE WHEN urgency < 0 THEN 'unknown' WHEN urgency > 1 THEN 'outside' ELSE 'within' END AS standing
    FROM devices d JOIN device_states s ON s.device_id = d.id ORDER BY d.name`);
  const filters = [
    ...combinations({
      profile: [undefined, 'p2'],
      group: [undefined, 'wide'],
      standing: [undefined, 'unknown'],
    }),
    ...[
      { held: true },
      { held: false, standing: 'within' },
      { profile: 'p3' },
      { profile: 'p4' },
      { group: 'g9' },
    ],
    ...['m', '7', '011', '-00011', 'q'].map((search) => ({ search })),
    ...[
      { search: '1', group: 'g9', standing: 'outside' },
      { search: '0011', profile: 'p2', held: false },
    ],
  ].flatMap((filter) => ['id', 'urgency', 'offset'].map((sort) => ({ ...filter, sort })));
  await inTenant(async (tx) => {
    for (const filter of [...filters, { sort: 'rate' }]) {
      const { search = '', sort, ...rest } = filter;
      const expected = devices.filter((row) => meets(row, rest) && row.name.toLowerCase().includes(search));
      if (sort !== 'id') expected.sort((a, b) => b[sort] - a[sort] || b.id - a.id);
      await expectPages(filter, (page) => tx.deviceList.page(filter, page), expected);
    }
  });
});

test.each([
  ["'neil \\ & (", [ODD_NAMES[0]]],
  ['\\', [ODD_NAMES[0]]],
  [':*!', [ODD_NAMES[0]]],
  ['HLER-', [ODD_NAMES[2], ODD_NAMES[1]]],
  ['a\u0308h', [ODD_NAMES[2]]],
  ['X', ['x']],
  ['%_', ['100%_']],
  ['abcde', []],
])('a search for %j takes it as text', async (search, names) => {
  const { items } = await inTenant((tx) => tx.deviceList.page({ search, sort: 'offset' }, { limit: 3 }));
  expect(items.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  for (const { name } of items)
    expect(name.normalize().toLowerCase()).toContain(search.normalize().toLowerCase());
});

test("the index of names shows no other tenant's, whatever it is asked", async () => {
  expect(await rowsOf(`SELECT * FROM names_holding(2, '{m}', 10)`)).toEqual([]);
  expect(await rowsOf(`SELECT * FROM names_holding(1, '{m}', 10)`)).toHaveLength(10);
});

test('alerts, updates and audit entries are listed newest first under every filter', async () => {
  const alerts = await rowsOf(
    'SELECT id, device_id AS "deviceId", type, status FROM alerts ORDER BY id DESC',
  );
  const updates = await rowsOf(
    'SELECT id, device_id AS "deviceId", rollout_id AS "rolloutId", state FROM updates ORDER BY id DESC',
  );
  const entries = await rowsOf('SELECT * FROM audit_log ORDER BY id DESC');
  const deviceId = [undefined, 7];
  await inTenant(async (tx) => {
    const check = (repository, filter, rows, wanted = filter) =>
      expectPages(
        filter,
        (page) => repository.list(filter, page),
        rows.filter((row) => meets(row, wanted)),
      );
    const status = ['all', 'active', 'acknowledged', 'cleared'];
    for (const filter of combinations({ deviceId, type: [undefined, 'device-silent'], status })) {
      const inStatus = { all: () => true, active: (row) => row.status !== 'cleared' }[filter.status];
      const rows = alerts.filter(inStatus ?? ((row) => row.status === filter.status));
      await check({ list: (...asked) => tx.alertList.page(...asked) }, filter, rows, {
        ...filter,
        status: undefined,
      });
    }
    const [rolloutId, state] = [
      [undefined, rolloutIdOf(2)],
      [undefined, 'due', 'rejected'],
    ];
    for (const filter of combinations({ deviceId, rolloutId, state }))
      await check(tx.updates, filter, updates);
    for (const filter of combinations({
      device: [undefined, 'M-0000007'],
      profile: [undefined, 'p1'],
      action: [undefined, 'profile.created'],
      actor: [undefined, 'service', 'root'],
    }))
      await check(tx.audit, filter, entries);
  });
});

test.each([3, 10, 30])("a rollout's counts and candidates after %i days of data", async (days) => {
  const rollout = { tenantId: 1, id: rolloutIdOf(1), profileId: 1 };
  const profile = {
    id: 1,
    newestAtMs: NOW_MS,
    firstAtMs: NOW_MS - days * DAY_MS,
    settings: { policy: { timeoutDays: 14 } },
  };
  const { heardAfterMs, joinedAfterMs, watchMs } = stagingTimes(profile);
  const isAfter = (at, limitMs) => limitMs === undefined || (at !== null && at > limitMs);
  const isRecent = (at) => at !== null && isAfter(at, heardAfterMs);
  const states = (
    await rowsOf(`SELECT s.device_id AS id, wave, outcome, canary_merit AS merit, joined_at, newest_at, clock_read_at,
        pulled_at IS NOT NULL OR kind = 'restore' AS served, state = 'applied' AS applied, latest_at
      FROM device_states s LEFT JOIN updates u USING (device_id) WHERE profile_id = 1`)
  ).map((s) => ({
    ...s,
    place: isRecent(s.clock_read_at) ? 0 : isRecent(s.newest_at) ? 1 : 2,
    watched: s.applied && s.clock_read_at !== null && s.latest_at <= s.clock_read_at - watchMs,
    lapsed:
      s.outcome === null &&
      !(
        (isAfter(s.newest_at, heardAfterMs) || isAfter(s.joined_at, heardAfterMs)) &&
        isAfter(s.joined_at, joinedAfterMs)
      ),
  }));
  const staged = states.filter((s) => s.wave !== null);
  const lapsed = staged.filter((s) => s.lapsed);
  const waves = [1, 2].map((wave) => {
    const count = (test) => staged.filter((s) => s.wave === wave && test(s)).length;
    return {
      wave,
      devices: count(() => true),
      verified: count((s) => s.outcome === 'verified'),
      ineffective: count((s) => s.outcome === 'ineffective'),
      undelivered: count((s) => ['failed', 'timed-out'].includes(s.outcome)),
      inconclusive: count((s) => s.lapsed && s.watched),
      unmeasured: count((s) => s.lapsed && s.applied && !s.watched),
      pending: count((s) => s.outcome === null && !s.lapsed),
    };
  });
  const best = states
    .filter((s) => s.wave === null && s.merit !== null)
    .sort((a, b) => a.place - b.place || b.merit - a.merit || a.id - b.id);
  const weakest = staged
    .filter((s) => s.outcome === null && !s.served)
    .sort(
      (a, b) =>
        +(a.merit !== null) - +(b.merit !== null) || b.place - a.place || a.merit - b.merit || a.id - b.id,
    );
  const idsOf = (rows) => rows.map(({ id }) => id);

  await inTenant(async (tx) => {
    expect(await tx.rolloutCounts.progress(rollout, profile)).toEqual({
      waves,
      unread: lapsed.filter((s) => s.place > 0 && s.served && !s.watched).length,
      unserved: lapsed.filter((s) => !s.served).length,
      inconclusiveMeritPpm: Math.max(0, ...lapsed.filter((s) => s.watched).map((s) => s.merit)),
    });
    expect(await tx.rolloutCounts.delivered(rollout)).toBe(staged.filter((s) => s.applied).length);
    expect((await tx.rolloutCounts.totals(rollout)).waiting).toBe(best.length);
    for (const limit of [5, 70, DEVICES]) {
      expect(idsOf(await tx.staging.bestWaiting(profile, limit))).toEqual(idsOf(best.slice(0, limit)));
      expect(idsOf(await tx.staging.weakestUnpulled(rollout, profile, limit))).toEqual(
        idsOf(weakest.slice(0, limit)),
      );
    }
  });
});

test("a group's gateway is offered its own devices' updates, in order", async () => {
  const due = await rowsOf(`SELECT u.id FROM updates u JOIN devices d ON d.id = device_id
    WHERE group_name = 'wide' AND state = 'due' ORDER BY device_id`);
  await inTenant((tx) => expectPages('wide', (page) => tx.offers.due({ group: 'wide' }, page, true), due));
});

test("a backlog counts only the profile's devices that are outside the rollout", () =>
  inTenant(async (tx) => {
    const rollout = { tenantId: 1, id: rolloutIdOf(1), profileId: 1 };
    for (const profileId of [2, 1, 1]) {
      const members = await tx.rows(sql`SELECT id FROM devices WHERE profile_id = ${profileId}`);
      await tx.pending.markDevices(members.map(({ id }) => id));
    }
    const [{ count }] = await tx.rows(
      sql`SELECT count(*) FROM device_states WHERE profile_id = 1 AND rollout_id IS NULL`,
    );
    const answers = [];
    for (const devices of [0, 100, count - 1, count, DEVICES])
      answers.push(await tx.rolloutCounts.hasBacklog(rollout, devices));
    expect(answers).toEqual([true, true, true, false, false]);
  }));

describe('the tallies', () => {
  const COUNTED = {
    devices: `SELECT tenant_id, jsonb_build_object('profile_id', profile_id, 'waiting', canary_merit IS NOT NULL AND wave IS NULL,
      'listing', (urgency >= 0)::int4 + (urgency > 1)::int4 + 3 * (hold IS NOT NULL)::int4), profile_id::text FROM device_states`,
    groups: `SELECT d.tenant_id, jsonb_build_object('profile_id', d.profile_id, 'group_name', d.group_name, 'has_data', newest_at IS NOT NULL,
      'listing', (urgency >= 0)::int4 + (urgency > 1)::int4 + 3 * (hold IS NOT NULL)::int4), d.profile_id::text
      FROM devices d JOIN device_states ON device_id = id`,
    reached: `SELECT tenant_id, jsonb_build_object('profile_id', profile_id, 'wave', wave, 'outcome', outcome), rollout_id::text
      FROM device_states WHERE rollout_id IS NOT NULL`,
    updates: `SELECT tenant_id, jsonb_build_object('rollout_id', rollout_id, 'state', state), rollout_id::text FROM updates`,
    alerts: `SELECT tenant_id, jsonb_build_object('type', type, 'status', status), type FROM alerts`,
    audit: `SELECT tenant_id, jsonb_build_object('action', action, 'profile', coalesce(profile, ''), 'by_service', actor = 'service'),
      action FROM audit_log`,
  };
  async function expectRecount() {
    const counted = Object.entries(COUNTED).map(
      ([kind, rows]) => `SELECT *, '${kind}', -1 FROM (${rows}) rows`,
    );
    const differences = `SELECT tenant_id, cell, owner, kind, sum(count) FROM (
        SELECT tenant_id, cell::jsonb, owner, kind, count FROM tallies UNION ALL ${counted.join(' UNION ALL ')}) both_ways
      GROUP BY 1, 2, 3, 4 HAVING sum(count) <> 0`;
    expect(await query(database.url, differences)).toEqual([]);
  }
  const hold = (id) => (tx) => tx.run(sql`UPDATE device_states SET hold = 'paused' WHERE device_id = ${id}`);

  test('equal a recount after the migration', expectRecount);

  test('let two writers of one cell pass each other, and fold what they leave', async () => {
    const alike = await rowsOf(`SELECT device_id AS id FROM device_states
      WHERE profile_id = 1 AND urgency > 1 AND hold IS NULL AND canary_merit IS NULL LIMIT 3`);
    const rowCount = async () =>
      (await rowsOf('SELECT count(*) - count(DISTINCT (kind, owner, cell)) AS extra FROM tallies'))[0].extra;
    // Were the second to wait for the first, this would hang.
    await inTenant((tx) => hold(alike[0].id)(tx).then(() => inTenant(hold(alike[1].id))));
    await expectRecount();
    expect(await rowCount()).toBeGreaterThan(0);
    await inTenant(hold(alike[2].id));
    expect(await rowCount()).toBe(0);
  });

  test('stay exact through moves, releases, deletions, cascades and a rollback', async () => {
    await inTenant(async (tx) => {
      const moved = await tx.devices.byIds([10, 11, 12, 13, 14]);
      await tx.devices.update(moved.map((device) => ({ ...device, profileId: 2, groupName: 'moved' })));
      await tx.updates.approve({ rolloutId: rolloutIdOf(1) });
      await releaseWaiting(tx, 1);
      expect((await tx.rolloutCounts.totals({ id: rolloutIdOf(1), profileId: 1 })).waiting).toBe(0);
      await tx.devices.delete([20, 21, 22, 23]);
      await tx.run(sql`DELETE FROM profiles WHERE id = 3`);
    });
    const undone = inTenant((tx) =>
      tx.devices.delete([30, 31]).then(() => Promise.reject(new Error('undone'))),
    );
    await expect(undone).rejects.toThrow('undone');
    await expectRecount();
    expect((await inTenant((tx) => tx.deviceList.page({ search: '0000020' }, { limit: 1 }))).items).toEqual(
      [],
    );
  });
});
