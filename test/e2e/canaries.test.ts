// Who gets a wave's places, with the workers' batches stepped by hand.
import { withDatabase } from '#fleet';
import { refitBatch } from '../../apps/worker/src/refit/batch.js';
import { drifting, pull } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

// M-20 drifts most, then M-19, ... The first wave has two places.
const IDS = Array.from({ length: 20 }, (_, i) => `M-${i + 1}`);
const ratePpm = (id) => 2 * Number(id.slice(2));
let service, admin, tenantId;

const inTransaction = (work) =>
  withDatabase(service.config.databaseUrl, (database) => database.forTenant(tenantId, work));

/** Runs one batch, and tells whether it had any devices. */
const refit = (marks = 200) =>
  inTransaction(async (tx) => {
    const deviceIds = await tx.pending.lockOldest(marks);
    if (deviceIds.length > 0) await refitBatch(tx, deviceIds);
    return deviceIds.length > 0;
  });

async function settle() {
  while (await refit());
}

async function upload(ids, fromDay = 0, toDay = 3) {
  const samples = ids.flatMap((id) =>
    drifting(id, { ratePpm: ratePpm(id), fromDay, toDay, startOffsetMs: ratePpm(id) * 86.4 * fromDay }),
  );
  await admin.post('/v1/telemetry', { samples });
}

/** Unlike a gateway's request, this pulls nothing. */
const offered = async () => (await admin.all('/v1/updates?state=due')).map(({ device }) => device).sort();
const rollout = () => admin.get('/v1/rollouts/meter');

beforeAll(async () => (service = await startService({ worker: false })));
afterAll(() => service.stop());
beforeEach(async () => {
  admin = await service.tenant();
  [{ id: tenantId }] = await query(
    service.config.databaseUrl,
    'SELECT id FROM tenants WHERE public_id = $1',
    [admin.id],
  );
  await admin.put('/v1/profiles/meter', {
    rtc: { part: 'mcp79410' },
    policy: { canaryPct: 10, maxOffsetS: 1e6 },
  });
  await admin.post('/v1/devices', { devices: IDS.map((id) => ({ id, profile: 'meter' })) });
  await settle();
});

test('no place is filled before the last batch of an import', async () => {
  for (const from of [0, 5, 10, 15]) await upload(IDS.slice(from, from + 5));
  for (let batch = 0; batch < 3; batch++) await refit(5);
  expect(await rollout()).toMatchObject({ reached: 0, waiting: 15 });
  await settle();
  expect(await admin.all('/v1/updates')).toHaveLength(2);
  expect(await offered()).toEqual(['M-19', 'M-20']);
});

test('a backlog that never ends holds the places for one round only', async () => {
  const [weak, strong] = [IDS.slice(0, 10), IDS.slice(10)];
  await upload(strong);
  await upload(weak);
  await refit(10);
  await upload(strong, 3, 4);
  await refit(10);
  expect((await rollout()).reached).toBe(0);
  await upload(weak, 3, 4);
  await refit(10);
  expect((await rollout()).reached).toBe(2);
});

describe('after an import of the weakest devices', () => {
  beforeEach(async () => {
    await upload(IDS.slice(0, 5));
    await settle();
    expect(await offered()).toEqual(['M-4', 'M-5']);
    await upload(IDS.slice(5));
  });

  test('better devices replace the canaries, which wait again', async () => {
    await settle();
    expect(await offered()).toEqual(['M-19', 'M-20']);
    expect(await rollout()).toMatchObject({ reached: 2, waiting: 18 });
  });

  test('a canary that has pulled its update keeps its place', async () => {
    await pull(admin, 'M-4');
    await settle();
    expect(await offered()).toEqual(['M-20', 'M-4']);
  });

  test('so does one whose update is being pulled', async () => {
    await inTransaction(async (tx) => {
      await tx.offers.due({ group: null }, { limit: 1 }, true);
      await settle();
    });
    expect([await offered(), (await rollout()).reached]).toEqual([['M-4', 'M-5'], 2]);
  });
});

test('a canary that is pinned before it pulls gives up its place', async () => {
  await upload(IDS);
  await settle();
  await admin.post('/v1/devices/M-20/pin');
  await settle();
  expect(await offered()).toEqual(['M-18', 'M-19']);
});

test('canaries that no gateway serves keep their places, with an alert', async () => {
  await upload(IDS);
  await settle();
  await upload(IDS, 3, 18);
  await settle();
  expect(await offered()).toEqual(['M-19', 'M-20']);
  expect(await admin.all('/v1/alerts?type=rollout-stalled')).toMatchObject([
    { message: expect.stringContaining('No update has been pulled for 2 devices') },
  ]);
});
