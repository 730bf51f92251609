// Uploads and workers, stepped by hand through each order in which they can meet at a device's mark.
import { ingest, withDatabase } from '#fleet';
import { eventually } from '../support/client.js';
import { day, DAY_MS, START_MS } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

const NAMES = ['A', 'B', 'C'];
let service, admin, tenantId, ids;

const inTransaction = (work) =>
  withDatabase(service.config.databaseUrl, (database) => database.forTenant(tenantId, work));
const upload = (onDay, names = NAMES) => {
  const rows = names.map((device) => ({ device, at: day(onDay), tempC: 25 }));
  return (tx) => ingest(tx, rows, { group: null });
};
/** What a worker is told, as the day from which each device has changed. */
const take = async (tx) =>
  Object.fromEntries(
    (await tx.pending.take(ids)).map(({ deviceId, changedFromMs }) => [
      NAMES[ids.indexOf(deviceId)],
      (changedFromMs - START_MS) / DAY_MS,
    ]),
  );
/** Runs `second` from start to commit while `first` is done but not committed. Were it to wait, this would hang. */
const during = (first, second) => inTransaction(async (tx) => first(tx).then(() => inTransaction(second)));
const marksOfEach = async () => {
  const marks = await query(service.config.databaseUrl, 'SELECT device_id FROM pending_marks');
  return ids.map((id) => marks.filter((mark) => mark.device_id === id).length);
};

beforeAll(async () => (service = await startService({ worker: false })));
afterAll(() => service.stop());
beforeEach(async () => {
  admin = await service.tenant();
  await admin.put('/v1/profiles/meter', { rtc: { part: 'mcp79410' } });
  await admin.post('/v1/devices', { devices: NAMES.map((id) => ({ id, profile: 'meter' })) });
  const devices = await query(
    service.config.databaseUrl,
    'SELECT d.id, tenant_id FROM devices d JOIN tenants t ON t.id = tenant_id WHERE public_id = $1 ORDER BY d.id',
    [admin.id],
  );
  [tenantId, ids] = [devices[0].tenant_id, devices.map(({ id }) => id)];
  await inTransaction(take);
  await inTransaction(upload(5));
});

test('later samples of waiting devices add one mark a request', async () => {
  for (const onDay of [6, 7, 8]) await inTransaction(upload(onDay));
  expect(await marksOfEach()).toEqual([4, 1, 1]);
  expect(await inTransaction(take)).toEqual({ A: 5, B: 5, C: 5 });
  expect(await marksOfEach()).toEqual([0, 0, 0]);
});

test('an earlier sample moves the refit back', async () => {
  await inTransaction(upload(2, ['A', 'B']));
  expect(await inTransaction(take)).toEqual({ A: 2, B: 2, C: 5 });
});

test('a device that waits for another reason is still noted as heard', async () => {
  await inTransaction(take);
  await inTransaction((tx) => tx.pending.markDevices(ids, START_MS));
  await inTransaction(upload(6, ['A', 'B']));
  const marks = await inTransaction((tx) => tx.pending.take(ids));
  expect(ids.map((id) => marks.find(({ deviceId }) => deviceId === id).heard)).toEqual([true, true, false]);
});

test('a refit during an upload sees all that is committed, and leaves the rest pending', async () => {
  expect(await during(upload(6), take)).toEqual({ A: 5, B: 5, C: 5 });
  expect(await inTransaction(take)).toEqual({ A: 6, B: 5, C: 5 });
});

test('an upload during a refit leaves its devices pending', async () => {
  expect(await during(take, upload(6))).toMatchObject({ accepted: 3 });
  expect(await inTransaction(take)).toEqual({ A: 6, B: 6, C: 6 });
});

test('an upload that never ends keeps no other device from its turn', async () => {
  const lockTwo = (tx) => tx.pending.lockOldest(2);
  expect(await during(upload(6, ['A', 'B']), lockTwo)).toEqual([ids[0], ids[2]]);
});

test('a device that is deleted during its upload leaves no samples', async () => {
  const waiting =
    "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  let deleted;
  await inTransaction(async (tx) => {
    await upload(6)(tx);
    deleted = admin.succeed('DELETE', '/v1/devices/B');
    await eventually(async () => (await query(service.config.databaseUrl, waiting)).length > 0);
  });
  await deleted;
  const left = 'SELECT FROM sample_blocks WHERE device_id = $1';
  expect(await query(service.config.databaseUrl, left, [ids[1]])).toEqual([]);
});
