import { parse } from 'csv-parse/sync';
import { eventually } from '../support/client.js';
import { ack, addMeters, day, DAY_MS, drifting, pull, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

let service;
beforeAll(async () => (service = await startService({ config: { allowPrivateWebhooks: true } })));
afterAll(() => service.stop());

const csv = async (client, path) =>
  parse(await client.get(`/v1/exports/${path}`), { columns: true, bom: true });
const fast = (ids) => ids.flatMap((id) => drifting(id, { ratePpm: 20, toDay: 10 }));

/** Four meters in two profiles and two groups. Each has `clock-offset` and `clock-drift`. */
async function withAlerts(before = undefined) {
  const admin = await service.tenant();
  await before?.(admin);
  await addMeters(admin, [{ id: 'A', group: 'north' }, { id: 'B', group: 'south' }, 'C']);
  await addMeters(admin, [{ id: 'D', group: 'north' }], { profile: 'other' });
  await report(admin, fast(['A', 'B', 'C', 'D']));
  return admin;
}

describe('alerts', () => {
  test('are acknowledged together with a note, and a bad id costs no other', async () => {
    const [admin, stranger] = [await withAlerts(), await withAlerts()];
    const operator = await admin.withKey({ role: 'operator', name: 'Day shift' });
    const [cleared, ...ids] = (await admin.all('/v1/alerts')).map(({ id }) => id);
    const [foreign] = await stranger.all('/v1/alerts');
    await operator.post('/v1/alerts/clear', { ids: [cleared] });

    const note = '=Crew booked\nfor Monday';
    const answer = await operator.post('/v1/alerts/acknowledge', {
      ids: ['x', 7, foreign.id, cleared, ...ids, ids[0].toUpperCase()],
      note,
    });
    expect(answer).toMatchObject({
      accepted: 7,
      rejected: [0, 1, 2, 3].map((index) => ({ index, field: 'id' })),
    });
    expect(await admin.all('/v1/alerts')).toMatchObject(
      ids.map(() => ({ status: 'acknowledged', notes: [{ actorName: 'Day shift', text: note }] })),
    );
    expect(await stranger.get(`/v1/alerts/${foreign.id}`)).toEqual(foreign);
    expect(await admin.all('/v1/audit?action=alert.acknowledged')).toMatchObject(
      ids.map(() => ({ message: expect.stringContaining(note) })),
    );

    // A refit rewords an alert, and keeps what people have done with it.
    await report(admin, drifting('A', { ratePpm: 20, fromDay: 10.25, toDay: 11, startOffsetMs: 17_712 }));
    expect(await admin.all('/v1/alerts?device=A&type=clock-offset')).toMatchObject([
      { status: 'acknowledged', message: expect.stringContaining('19.0 s'), notes: [{ text: note }] },
    ]);

    for (const [path, body, field] of [
      ['acknowledge', { ids: Array(1001).fill(cleared) }, 'ids'],
      ['acknowledge', { ids: cleared }, 'ids'],
      ['acknowledge', { ids, note: 'a\0' }, 'note'],
      ['note', { ids, note: ' ' }, 'note'],
      ['snooze', { ids, until: day(0) }, 'until'],
    ])
      expect((await operator.send('POST', `/v1/alerts/${path}`, body)).body).toMatchObject({
        status: 400,
        field,
      });
    expect((await operator.post('/v1/alerts/acknowledge', { ids: Array(1000).fill(ids[0]) })).accepted).toBe(
      1,
    );
  });

  test('that are snoozed count as acknowledged, and then open again', async () => {
    const admin = await withAlerts();
    const [short, long] = await admin.all('/v1/alerts?type=clock-offset');
    await admin.post('/v1/alerts/snooze', {
      ids: [short.id, long.id],
      until: new Date(Date.now() + DAY_MS).toISOString(),
    });
    expect(await admin.all('/v1/alerts?type=clock-offset&snoozed=false')).toHaveLength(2);
    expect(await admin.all('/v1/alerts/counts')).toContainEqual({
      type: 'clock-offset',
      severity: 'critical',
      open: 2,
      acknowledged: 2,
    });

    await query(
      service.config.databaseUrl,
      `UPDATE alerts SET snoozed_until = now() WHERE id = '${short.id}'; UPDATE tenants SET tidy_after = NULL`,
    );
    await eventually(async () => (await admin.get(`/v1/alerts/${short.id}`)).status === 'open');
    expect(await admin.all('/v1/alerts?snoozed=true')).toMatchObject([
      { id: long.id, status: 'acknowledged' },
    ]);
    await admin.post('/v1/alerts/snooze', { ids: [long.id] });
    expect(await admin.get(`/v1/alerts/${long.id}`)).toMatchObject({ status: 'open', snoozedUntil: null });
  });

  test('are filtered alike in the list, the causes and the export', async () => {
    const admin = await withAlerts();
    for (const [filter, devices] of Object.entries({
      'severity=critical': 'ABCD',
      'profile=meter&type=clock-drift': 'ABC',
      'group=north': 'AADD',
      'group=north&profile=other&severity=warning': 'D',
      'ungrouped=true': 'CC',
      'device=A&group=south': '',
      'profile=none': '',
      'status=cleared': '',
    })) {
      const listed = await admin.all(`/v1/alerts?limit=1&${filter}`);
      expect([
        filter,
        listed
          .map(({ device }) => device)
          .sort()
          .join(''),
      ]).toEqual([filter, devices]);
      expect((await csv(admin, `alerts?${filter}`)).map(({ id }) => id)).toEqual(listed.map(({ id }) => id));
      const causes = await admin.all(`/v1/alerts/causes?limit=1&${filter}`);
      expect(causes.reduce((sum, { alerts }) => sum + alerts, 0)).toBe(devices.length);
    }
  });

  test("share a row by profile, or by group where the cause is the gateway's", async () => {
    const admin = await withAlerts();
    await query(
      service.config.databaseUrl,
      `UPDATE device_states SET heard_at = now() - interval '20 days' WHERE tenant_id = (SELECT id FROM tenants WHERE public_id = '${admin.id}');
       UPDATE tenants SET tidy_after = NULL`,
    );
    await eventually(async () => (await admin.all('/v1/alerts?type=device-silent')).length === 4);
    const causes = await admin.all('/v1/alerts/causes');
    const rows = causes.map(({ type, profile, group, ungrouped, alerts }) => [
      type,
      profile,
      group,
      ungrouped,
      alerts,
    ]);
    expect(rows.slice(0, 5)).toEqual([
      ['clock-offset', 'meter', null, false, 3],
      ['clock-offset', 'other', null, false, 1],
      ['clock-drift', 'meter', null, false, 3],
      ['clock-drift', 'other', null, false, 1],
      ['device-silent', null, 'north', false, 2],
    ]);
    expect(rows.slice(5).sort()).toEqual([
      ['device-silent', null, 'south', false, 1],
      ['device-silent', 'meter', null, true, 1],
    ]);
    expect(causes[0].newest).toEqual((await admin.all('/v1/alerts?type=clock-offset&profile=meter'))[0]);
  });

  test('go to the webhooks that have chosen their type and severity', async () => {
    const hooks = [];
    const admin = await withAlerts(async (tenant) => {
      for (const choice of [
        {},
        { minSeverity: 'critical' },
        { types: ['clock-drift'] },
        { types: ['clock-drift'], minSeverity: 'critical' },
      ])
        hooks.push(await tenant.post('/v1/webhooks', { url: `${service.url}/healthz`, ...choice }));
    });
    async function sentTo({ id }, event = 'alert.opened') {
      const deliveries = (await admin.all(`/v1/webhooks/${id}/deliveries`)).filter(
        (each) => each.event === event,
      );
      return [...new Set(deliveries.map(({ payload }) => JSON.parse(payload).data.type))].sort();
    }
    expect(await Promise.all(hooks.map((hook) => sentTo(hook)))).toEqual([
      ['clock-drift', 'clock-offset'],
      ['clock-offset'],
      ['clock-drift'],
      [],
    ]);

    const change = (body) => admin.send('PATCH', `/v1/webhooks/${hooks[3].id}`, body);
    expect((await change({ types: ['clock-drfit'] })).body.field).toBe('types');
    expect((await change({ types: null })).body).toMatchObject({ types: null, minSeverity: 'critical' });
    await admin.post('/v1/alerts/clear', { ids: (await admin.all('/v1/alerts')).map(({ id }) => id) });
    expect(await sentTo(hooks[3], 'alert.cleared')).toEqual(['clock-offset']);
  });

  test('say how the clock came to be wrong', async () => {
    const admin = await service.tenant();
    await addMeters(admin, ['stepped', 'drifted', 'born', 'set']);
    const steady = (id, fields) => drifting(id, { ratePpm: 0, ...fields });
    const [firstSet, ...laterSet] = steady('set', { fromDay: 6, toDay: 10, startOffsetMs: 40_000 });
    await report(admin, [
      ...['stepped', 'set'].flatMap((id) => steady(id, { toDay: 5.75 })),
      ...steady('stepped', { fromDay: 6, toDay: 10, startOffsetMs: -56_000 }),
      { ...firstSet, stepMs: 40_000 },
      ...laterSet,
      ...steady('born', { toDay: 10, startOffsetMs: 45_000 }),
      ...fast(['drifted']),
    ]);
    const alerts = await admin.all('/v1/alerts?type=clock-offset');
    expect(
      Object.fromEntries(alerts.map(({ device, message }) => [device, message.split('10 s. ')[1]])),
    ).toEqual({
      stepped: `Something stepped it back by 56.0 s between ${day(5.75)} and ${day(6)}.`,
      drifted: 'No step accounts for that: it has built up by drift.',
      born: 'It was already 45.0 s off at its first readings.',
      set: `It was set to a wrong time, last before its reading of ${day(6)}.`,
    });
  });
});

describe('devices', () => {
  const idsOf = async (admin, filter) => (await admin.all(`/v1/devices?${filter}`)).map(({ id }) => id);

  test('are found by name and label, among few and among many, and are counted', async () => {
    const admin = await service.tenant();
    const many = Array.from({ length: 12_000 }, (_, i) => ({
      id: `M-${i}`,
      group: `g${i % 4}`,
      profile: 'meter',
    }));
    await addMeters(admin, [
      { id: 'Z-1', name: 'Mühlenweg 7', labels: ['feeder-7', 'indoor'] },
      { id: 'Z-2', labels: ['feeder-70'] },
    ]);
    const expectFound = async () => {
      for (const sort of ['id', 'urgency']) {
        const found = async (filter) => (await idsOf(admin, `limit=1&sort=${sort}&${filter}`)).sort();
        expect(await found('search=mühlenWEG')).toEqual(['Z-1']);
        expect(await found('search=feeder-7')).toEqual(['Z-1', 'Z-2']);
        expect(await found('label=feeder-7')).toEqual(['Z-1']);
        expect(await found('label=feeder-70&search=weg')).toEqual([]);
      }
    };
    await expectFound();
    for (const devices of [many.slice(0, 6000), many.slice(6000)])
      await admin.post('/v1/devices', { devices });
    await expectFound();

    await admin.post('/v1/devices', {
      devices: [
        { id: 'Z-1', name: null },
        { id: 'Z-2', name: 'Hafenstraße 1' },
      ],
    });
    expect([await idsOf(admin, 'limit=1&search=weg'), await idsOf(admin, 'limit=1&search=hafen')]).toEqual([
      [],
      ['Z-2'],
    ]);
    expect(await admin.get('/v1/devices/Z-1')).toMatchObject({
      name: null,
      labels: ['feeder-7', 'indoor'],
      profile: 'meter',
    });

    for (const [filter, total, totalIsExact] of [
      ['', 12_002, true],
      ['group=g1&profile=meter', 3000, true],
      ['standing=outside', 0, true],
      ['search=M-119', 111, true],
      ['search=M-', 1000, false],
    ])
      expect(await admin.get(`/v1/devices?count=true&limit=1&${filter}`)).toMatchObject({
        total,
        totalIsExact,
      });
    await service.root.delete(`/v1/tenants/${admin.id}`);
  });

  test('are exported by their filters, and the file imports again', async () => {
    const [admin, other] = [await withAlerts(), await service.tenant()];
    const described = { name: '=1+1; "Süd"', labels: ['a b', 'c'], factory: { errorPpm: -3.5, tempC: 24 } };
    const rows = [{ id: 'A', ...described }, { id: 'B', labels: ['x,y'] }, { id: 'new' }];
    expect((await admin.post('/v1/devices', { devices: rows })).rejected).toMatchObject([
      { index: 1, field: 'labels[0]' },
      { index: 2, field: 'profile' },
    ]);
    await admin.settle();
    expect(await csv(admin, 'devices?group=north&profile=meter')).toMatchObject([
      { id: 'A', name: `'${described.name}`, standing: 'outside' },
    ]);
    expect((await csv(admin, 'updates?profile=other&state=due')).map(({ device }) => device)).toEqual(['D']);
    expect([...new Set((await csv(admin, 'samples?label=c')).map(({ device }) => device))]).toEqual(['A']);

    await addMeters(other, []);
    const file = await admin.get('/v1/exports/devices?profile=meter');
    expect(await other.post('/v1/devices', file, { 'content-type': 'text/csv' })).toMatchObject({
      created: 3,
      rejected: [],
    });
    expect(await other.get('/v1/devices/A')).toMatchObject({ ...described, group: 'north' });
  });

  test('are pinned, released and deleted together', async () => {
    const admin = await withAlerts();
    expect(await admin.post('/v1/devices/pin', { ids: ['A', 'nobody', 'B', 'A', '\0'] })).toMatchObject({
      accepted: 2,
      rejected: [{ index: 1 }, { index: 4 }],
    });
    expect((await pull(admin)).map(({ device }) => device).sort()).toEqual(['C', 'D']);
    expect(await admin.post('/v1/devices/release', { ids: ['C', 'A'] })).toMatchObject({
      accepted: 1,
      rejected: [{ index: 0, message: expect.stringContaining('not held') }],
    });
    expect(await admin.delete('/v1/devices/A/samples?dryRun=true')).toEqual({ deleted: 41 });
    expect(await admin.post('/v1/devices/delete', { ids: ['C', 'D'] })).toEqual({
      accepted: 2,
      rejected: [],
    });
    expect([await idsOf(admin, ''), await idsOf(admin, 'held=true')]).toEqual([['A', 'B'], ['B']]);
    expect(await admin.all('/v1/devices/A/samples')).toHaveLength(41);
  });
});

test('a rollout tells planned, delivered and verified apart, and what a roll-back does', async () => {
  const admin = await service.tenant();
  const ids = ['A', 'B', 'C', 'D'];
  await addMeters(admin, [...ids, 'unheard'], {
    policy: { requireApproval: true, minUpdateIntervalDays: 30 },
  });
  await report(admin, fast(ids));
  const progress = () => admin.get('/v1/rollouts/meter/progress');
  const { planned } = await progress();
  expect(await progress()).toMatchObject({
    delivered: 0,
    verified: 0,
    open: { awaitingApproval: planned, offered: 0 },
    rollBack: { devices: 0 },
  });
  expect(planned).toBe((await admin.all('/v1/updates?state=awaiting-approval')).length);

  const preview = (changes) =>
    admin.post('/v1/profiles/meter/preview', { rtc: { part: 'mcp79410' }, ...changes });
  expect(await preview({})).toMatchObject({
    devices: 5,
    newHardware: false,
    approved: planned,
    withdrawn: 0,
  });
  expect(await preview({ rtc: { part: 'm41t83' } })).toMatchObject({
    newHardware: true,
    approved: 0,
    withdrawn: planned,
    firstWave: 1,
  });

  await admin.post('/v1/rollouts/meter/approve');
  for (const id of ['A', 'B', 'C']) await ack(admin, (await pull(admin, id))[0], 'applied', day(10));
  await report(admin, drifting('A', { ratePpm: -0.345, fromDay: 10.25, toDay: 16, startOffsetMs: 17_273 }));
  await admin.post('/v1/devices/C/pin');
  await admin.post('/v1/rollouts/meter/pause');
  expect(await progress()).toMatchObject({
    delivered: 3,
    verified: 1,
    open: { awaitingApproval: 0, withheld: planned - 3, offered: 0, withGateway: 0 },
    rollBack: { devices: 2, verified: 1, toFactory: 2, held: 1, restoring: 0 },
  });

  await admin.post('/v1/rollouts/meter/rollback');
  await admin.settle();
  const restorations = await pull(admin);
  expect(restorations.map(({ device, rtc }) => [device, rtc.correctionPpm])).toEqual([
    ['A', 0],
    ['B', 0],
  ]);
  await ack(admin, restorations[0], 'applied', day(16));
  expect((await progress()).rollBack).toMatchObject({ restored: 1, restoring: 1, failed: 0, held: 1 });
});
