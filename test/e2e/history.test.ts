// How updates, calibrations and audit entries are stored, and how they expire. The workers are stepped by hand.
import { START_OVER } from '#control';
import { sql, withDatabase } from '#fleet';
import { Housekeeper } from '../../apps/worker/src/housekeeping/housekeeper.js';
import { refitBatch } from '../../apps/worker/src/refit/batch.js';
import { loadRecords } from '../../libs/fleet/src/records/load.js';
import { day, DAY_MS, pull, START_MS } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { storeUnpacked } from '../support/unpacked.js';

let service, admin, database, closeDatabase, closed, tenantId;
const device = 'M-1';
const clock = { day: 0, offsetMs: 0, trimPpm: 0 };
const asOperator = (text, values?) => query(service.config.databaseUrl, text, values);
const inTransaction = (work) => database.forTenant(tenantId, work);
const setRetention = (settings) => admin.succeed('PATCH', '/v1/tenant', settings);
const updates = () => admin.all(`/v1/updates?device=${device}`);

async function refitAll(tx) {
  for (let ids; (ids = await tx.pending.lockOldest(100)).length > 0;) await refitBatch(tx, ids);
}

/** Two days of a crystal that is 20 ppm fast. Somebody keeps setting its clock ahead, so each contact brings an update. */
async function contact() {
  const samples = [0, 1, 2, 3].map((i) => {
    const stepMs = i === 0 ? 5000 : undefined;
    clock.day += 0.5;
    clock.offsetMs += (20 + clock.trimPpm) * 43.2 + (stepMs ?? 0);
    return {
      device,
      at: day(clock.day),
      tempC: 25,
      offsetMs: Math.round(clock.offsetMs),
      stepMs,
      stepIsExact: stepMs && true,
    };
  });
  expect(await admin.post('/v1/telemetry', { samples })).toMatchObject({ accepted: 4 });
  await inTransaction(refitAll);
  for (const { id, rtc, shiftMs = 0 } of await pull(admin)) {
    const value = rtc.table?.values[25 - rtc.table.startC];
    if (value !== undefined) clock.trimPpm = (value & 128 ? 1 : -1) * (value & 127) * 1.01725;
    clock.offsetMs += shiftMs;
    await admin.post('/v1/ota/acks', { acks: [{ update: id, status: 'applied', at: day(clock.day) }] });
  }
}

async function keepHouse() {
  await asOperator('UPDATE tenants SET tidy_after = NULL');
  const log = { warn: ({ err }) => expect(err).toBeUndefined() };
  await new Housekeeper(database, log).round(new AbortController().signal);
}

/** What a refit from the start makes of the device, with its memory or without. Nothing of it is stored. */
async function refitted(first = sql`SELECT`) {
  let record;
  const undo = new Error('undo');
  const work = inTransaction(async (tx) => {
    const deviceId = await tx.devices.idOf(device);
    await tx.run(first);
    await tx.pending.markDevices([deviceId], START_OVER);
    await refitAll(tx);
    [record] = await loadRecords(tx, [deviceId]);
    throw undo;
  });
  await expect(work).rejects.toBe(undo);
  const { state, updates, fallbacks } = record;
  return {
    state,
    updates: [...fallbacks, ...updates].map(({ version, config, shiftMs, verdict }) => ({
      version,
      config,
      shiftMs,
      verdict,
    })),
  };
}

beforeAll(async () => {
  service = await startService({ worker: false });
  database = await new Promise((resolve) => {
    closed = withDatabase(service.config.databaseUrl, (opened) => {
      resolve(opened);
      return new Promise((close) => (closeDatabase = close));
    });
  });
  admin = await service.tenant();
  [{ id: tenantId }] = await asOperator('SELECT id FROM tenants');

  const rtc = { part: 'mcp79410', mode: 'table', maxShiftMs: 5000 };
  await admin.put('/v1/profiles/meter', { rtc, policy: { canaryPct: 0, maxOffsetS: 3 } });
  await admin.post('/v1/devices', { devices: [{ id: device, profile: 'meter' }] });
  while (clock.day < 32) await contact();
});
afterAll(async () => {
  closeDatabase();
  await closed;
  await service.stop();
});

test('packed rows are small, and read as the rows of release 0.1.0 do', async () => {
  const bytesOf = async () => {
    const sums = ['updates', 'calibrations', 'audit_log'].map(
      (table) => `(SELECT sum(pg_column_size(t.*)) FROM ${table} t)`,
    );
    const [{ bytes }] = await asOperator(
      `SELECT ((${sums.join(' + ')}) / count(*))::int4 AS bytes FROM updates`,
    );
    return bytes;
  };
  const [{ id }] = await updates();
  const paths = ['/v1/tenant/export', '/v1/exports/updates', `/v1/updates/${id}`, '/v1/audit'];
  const answers = async () => JSON.stringify(await Promise.all(paths.map(admin.get)));
  const packed = await answers();
  expect(await bytesOf()).toBeLessThan(1000);

  await storeUnpacked(service.config.databaseUrl);
  expect(await bytesOf()).toBeGreaterThan(2000);
  expect(await answers()).toBe(packed);
});

describe('retention', () => {
  let retentionDays, keptFrom;

  beforeAll(async () => {
    // The run took seconds. This dates its records as if it had been live.
    await asOperator(`
      UPDATE updates SET created_at = planned_at, id = (lpad(to_hex((extract(epoch FROM planned_at) * 1000)::int8), 12, '0')
        || right(replace(id::text, '-', ''), 20))::uuid;
      UPDATE audit_log SET at = now() - interval '40 days'`);
    await inTransaction(refitAll);
    retentionDays = Math.floor((Date.now() - START_MS) / DAY_MS) - 29;
  });

  test('of samples takes nothing else', async () => {
    const [before, entries] = [await updates(), await admin.all('/v1/audit')];
    await setRetention({ retentionDays });
    await keepHouse();
    keptFrom = (await admin.get(`/v1/devices/${device}/samples?limit=1`)).items[0].at;
    expect(Date.parse(keptFrom)).toBeGreaterThanOrEqual(Date.parse(day(29)));
    expect(await updates()).toEqual(before);
    expect((await admin.all('/v1/audit')).slice(1)).toEqual(entries);
  });

  test('of history changes neither a refit from the start nor a report, and frees no version', async () => {
    const forget = sql`UPDATE device_states SET clock_memory = NULL, sensor_memory = NULL`;
    const answers = async () => [
      await refitted(),
      await refitted(forget),
      await admin.get(`/v1/devices/${device}/history?from=${keptFrom}`),
      await admin.get(`/v1/devices/${device}/calibration`),
    ];
    const [before, all] = [await answers(), await updates()];
    // The answer does rest on updates from before the first sample that is kept.
    const careless = await refitted(
      sql`WITH gone AS (DELETE FROM updates WHERE latest_at < ${keptFrom}) ${forget}`,
    );
    expect(careless.state.summary).not.toEqual(before[1].state.summary);

    expect(await setRetention({ historyRetentionDays: 1 })).toMatchObject({
      retentionDays,
      historyRetentionDays: 1,
      auditRetentionDays: null,
    });
    await keepHouse();
    const left = await updates();
    expect(left.length).toBeLessThanOrEqual(all.length - 2);
    expect(all).toEqual(expect.arrayContaining(left));
    expect(await asOperator('SELECT FROM calibrations')).toHaveLength(left.length);
    expect(await answers()).toEqual(before);

    await contact();
    const issued = (await updates()).slice(0, -left.length).map(({ version }) => version);
    expect(issued.at(-1)).toBe(all[0].version + 1);
  });

  test('looks at old updates once, and again after a month', async () => {
    const hasWork = () => inTransaction((tx) => tx.expiry.deleteSome());
    expect(await hasWork()).toBe(false);
    await asOperator(`UPDATE tenants SET update_sweep = jsonb_set(update_sweep::jsonb, '{beganAtMs}', '0')`);
    expect([await hasWork(), await hasWork(), await hasWork()]).toEqual([true, true, false]);
  });

  test('of history takes alerts by when they were cleared, and imports whose samples are gone', async () => {
    const oldId = (n) => `'00000000-0001-7000-8000-00000000000${n}'::uuid`;
    await asOperator(`
      DELETE FROM alerts;
      INSERT INTO alerts (tenant_id, id, device_id, type, status, message, opened_at, cleared_at)
      SELECT tenant_id, gen_random_uuid(), id, 'clock-stopped', status, message, '2020-01-01', at FROM devices, (VALUES
        ('open', 'open', NULL), ('cleared', 'just cleared', now()), ('cleared', 'old', '2020-01-02')) v (status, message, at);
      INSERT INTO imports (tenant_id, id, name, actor, created_at, parts, accepted, overwritten, created, last_at)
      SELECT ${tenantId}, id, name, 'root', '1970-01-01', 1, 1, 0, 0, at
      FROM (VALUES (${oldId(1)}, 'spent', '2020-01-01'), (${oldId(2)}, 'kept', now())) v (id, name, at);
      INSERT INTO import_changes SELECT i.tenant_id, i.id, d.id, part, false, last_at, last_at, 'infinity', 0, '', ''
      FROM imports i, devices d, generate_series(1, 1001) part`);
    await keepHouse();
    const alerts = await admin.all('/v1/alerts?status=all&type=clock-stopped');
    expect(alerts.map(({ message }) => message).sort()).toEqual(['just cleared', 'open']);
    expect((await admin.all('/v1/imports')).map(({ name }) => name)).toEqual(['kept']);
  });

  test('of the audit log takes expired entries alone, and keeps its own changes', async () => {
    const deleteAll = () => inTransaction((tx) => tx.run(sql`DELETE FROM audit_log`));
    await asOperator(
      `UPDATE audit_log SET at = now() - interval '40 days' WHERE action = 'tenant.retention-set'`,
    );
    expect(await deleteAll()).toBe(0);
    expect((await admin.send('PATCH', '/v1/tenant', { auditRetentionDays: 29 })).status).toBe(400);
    await setRetention({ auditRetentionDays: 45 });
    expect(await deleteAll()).toBe(0);

    await setRetention({ auditRetentionDays: 30 });
    const all = await admin.all('/v1/audit');
    await keepHouse();
    const isKept = ({ at, action }) =>
      action === 'tenant.retention-set' || Date.parse(at) > Date.now() - DAY_MS;
    expect(all.every(isKept)).toBe(false);
    expect(await admin.all('/v1/audit')).toEqual(all.filter(isKept));
    expect(await deleteAll()).toBe(0);
    expect(await inTransaction((tx) => tx.run(sql`UPDATE audit_log SET at = '2000-01-01'`))).toBe(0);
    expect((await admin.all('/v1/audit?action=tenant.retention-set')).map(({ message }) => message)).toEqual([
      'Audit entries are kept for 30 days',
      'Audit entries are kept for 45 days',
      'Past updates, cleared alerts and imports are kept for 1 days',
      `Samples are kept for ${retentionDays} days`,
    ]);
  });
});
