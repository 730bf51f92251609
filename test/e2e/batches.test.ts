// Workers' batches, stepped by hand.
import { withDatabase } from '#fleet';
import { refitBatch } from '../../apps/worker/src/refit/batch.js';
import { loadRecords } from '../../libs/fleet/src/records/load.js';
import { eventually } from '../support/client.js';
import { day } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { storeUnpacked } from '../support/unpacked.js';

let service, admin, tenantId;
const sql = (text, values?) => query(service.config.databaseUrl, text, values);
const inTransaction = (work) =>
  withDatabase(service.config.databaseUrl, (database) => database.forTenant(tenantId, work));
const refit = async (tx) => refitBatch(tx, await tx.pending.lockOldest(1000));

async function addMeasured(names) {
  await admin.post('/v1/devices', { devices: names.map((id) => ({ id, profile: 'meter' })) });
  const samples = names.flatMap((device) =>
    [0, 1, 2, 3].map((onDay) => ({ device, at: day(onDay), tempC: 25, offsetMs: 1728 * onDay })),
  );
  await admin.post('/v1/telemetry', { samples });
}

beforeAll(async () => (service = await startService({ worker: false })));
afterAll(() => service.stop());
beforeEach(async () => {
  admin = await service.tenant();
  [{ id: tenantId }] = await sql('SELECT id FROM tenants WHERE public_id = $1', [admin.id]);
  await admin.put('/v1/profiles/meter', { rtc: { part: 'mcp79410' }, policy: { canaryPct: 0 } });
});

test('a slower batch of acks alone leaves a newer crystal as it is', async () => {
  const learnedFrom = async () => (await admin.get('/v1/profiles/meter/calibration')).learnedFrom;
  await addMeasured(['A', 'B', 'C']);
  await inTransaction(refit);
  expect(await learnedFrom()).toBe(3);

  const [update] = await admin.all('/v1/ota/updates');
  const repeated = { acks: [{ update: update.id, status: 'applied', at: day(4) }] };
  await admin.post('/v1/ota/acks', repeated);
  await inTransaction(refit);

  await addMeasured(Array.from({ length: 57 }, (_, i) => `M-${i}`));
  let slower;
  await inTransaction(async (tx) => {
    await refit(tx);
    await admin.post('/v1/ota/acks', repeated);
    slower = inTransaction(refit);
    const waiting =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    await eventually(async () => (await sql(waiting)).length > 0);
  });
  await slower;
  expect(await learnedFrom()).toBe(60);
});

describe('temperatures that come alone', () => {
  const hour = (count) => day(3 + count / 24);
  const device = () => admin.get('/v1/devices/A');
  async function send(...counts) {
    await admin.post('/v1/telemetry', {
      samples: counts.map((count) => ({ device: 'A', at: hour(count), tempC: 25 })),
    });
    await inTransaction(refit);
  }

  beforeEach(async () => {
    await addMeasured(['A']);
    await inTransaction(refit);
    await send(1);
    await send(2, 3);
  });

  test('wait for a refit, and every answer says what time it is for', async () => {
    expect(await admin.get('/v1/status')).toMatchObject({ pendingDevices: 0 });
    expect(await device()).toMatchObject({ newestSampleAt: hour(3), clockAt: hour(1) });
    const { rtc } = await admin.get('/v1/devices/A/calibration');
    expect(rtc.forecast[0].at).toBe(hour(3));
    expect(Math.abs(rtc.forecast[0].offsetMs - 1728 * (3 + 3 / 24))).toBeLessThan(20);
    expect(await admin.all('/v1/reports/sync-plan')).toMatchObject([{ offsetAt: hour(1), asOf: hour(3) }]);
  });

  test('are refitted when an ack comes with them', async () => {
    const [update] = await admin.all('/v1/ota/updates');
    await admin.post('/v1/ota/acks', { acks: [{ update: update.id, status: 'applied', at: hour(3.5) }] });
    await send(4);
    expect((await device()).clockAt).toBe(hour(4));
  });

  test('clear an alert for silence', async () => {
    await inTransaction(async (tx) =>
      tx.alerts.open([{ deviceId: await tx.devices.idOf('A'), type: 'device-silent', message: 'Silent' }]),
    );
    await send(4);
    expect((await device()).alerts).not.toContain('device-silent');
  });

  test('are refitted before retention deletes them', async () => {
    const prune = () => inTransaction((tx) => tx.housekeeping.prune(0, 10, Date.parse(day(5))));
    await prune();
    expect(await admin.all('/v1/devices/A/samples')).toHaveLength(7);
    await inTransaction(refit);
    await prune();
    expect(await admin.all('/v1/devices/A/samples')).toEqual([]);
    expect((await device()).clockAt).toBe(hour(3));
  });
});

test('a batch takes as many statements for many profiles as for one', async () => {
  async function statementsFor(profiles) {
    const devices = Array.from({ length: 6 }, (_, i) => ({
      id: `${profiles}-${i}`,
      profile: `p${i % profiles}`,
    }));
    for (const { profile } of devices)
      await admin.put(`/v1/profiles/${profile}`, { rtc: { part: 'mcp79410' } });
    await admin.post('/v1/devices', { devices });
    await admin.post('/v1/telemetry', {
      samples: devices.map(({ id }) => ({ device: id, at: day(0), tempC: 25 })),
    });
    return inTransaction(async (tx) => {
      const sent = jest.spyOn(tx, 'send');
      await refit(tx);
      return sent.mock.calls.length;
    });
  }
  expect(await statementsFor(6)).toBe(await statementsFor(1));
});

describe('a device with more updates than a batch loads', () => {
  /** Gives it 14 applied updates of different trims. Version 1 is of an earlier rollout. */
  beforeEach(async () => {
    await addMeasured(['A']);
    await inTransaction(refit);
    await storeUnpacked(service.config.databaseUrl);
    await sql(
      `INSERT INTO updates (tenant_id, device_id, version, id, rollout_id, kind, state, config, shift_ms, reason, created_at,
         planned_at, in_doubt, pulled_at, earliest_at, latest_at, failed_attempts)
       SELECT tenant_id, device_id, v, gen_random_uuid(), rollout_id, kind, 'applied',
         jsonb_set(config::jsonb, '{rtc,writes,0,value}', to_jsonb(v)), 0, reason, created_at, planned_at, false, $2, $2, $2, 0
       FROM updates, generate_series(2, 14) v WHERE tenant_id = $1`,
      [tenantId, day(0)],
    );
    await sql(
      `UPDATE updates SET state = 'applied', rollout_id = gen_random_uuid(), pulled_at = $2, earliest_at = $2, latest_at = $2
       WHERE tenant_id = $1 AND version = 1`,
      [tenantId, day(0)],
    );
    await sql('UPDATE device_states SET last_version = 14 WHERE tenant_id = $1', [tenantId]);
  });

  const dueReason = async () => (await admin.get('/v1/devices/A')).dueUpdate.reason;

  test('goes back to its state from before a rollout that is rolled back', async () => {
    await admin.post('/v1/rollouts/meter/rollback');
    await inTransaction(refit);
    expect(await dueReason()).toBe('Back to the state of version 1.');
  });

  test('goes back past all the updates that were ineffective', async () => {
    await sql("UPDATE updates SET verdict = 'ineffective' WHERE tenant_id = $1 AND version > 2", [tenantId]);
    await admin.post('/v1/devices/A/rollback');
    await inTransaction(refit);
    expect(await dueReason()).toBe('Back to the state of version 2.');
  });

  test('is loaded with its last verified update', async () => {
    const [{ device_id }] = await sql(
      "UPDATE updates SET verdict = 'verified' WHERE tenant_id = $1 AND version < 4 RETURNING device_id",
      [tenantId],
    );
    const [{ updates, fallbacks }] = await inTransaction((tx) => loadRecords(tx, [device_id]));
    expect([updates[0].version, fallbacks.map(({ version }) => version)]).toEqual([6, [3]]);
  });
});

test('a log with more samples in an hour than a batch takes is worked through to its end', async () => {
  await admin.post('/v1/devices', { devices: [{ id: 'dense', profile: 'meter' }] });
  const samples = Array.from({ length: 50_000 }, (_, i) => ({
    device: 'dense',
    at: day(i / 864_000),
    tempC: 25 + (i % 7) / 100,
    offsetMs: i / 500,
  }));
  for (let i = 0; i < samples.length; i += 10_000)
    await admin.post('/v1/telemetry', { samples: samples.slice(i, i + 10_000) });
  for (let pass = 0; pass < 6; pass++) await inTransaction(refit);
  expect(await admin.get('/v1/status')).toMatchObject({ pendingDevices: 0 });
  const { forecast } = (await admin.get('/v1/devices/dense/calibration')).rtc;
  expect(forecast[0]).toMatchObject({ at: samples.at(-1).at, offsetMs: expect.closeTo(100, -1) });
});
