import { coast, createFleet } from '#simulator';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Gateway } from '../../examples/gateway/src/gateway.js';
import { simulatedMeters } from '../../examples/gateway/src/simulated-meters.js';
import { addMeters } from '../support/fleet.js';
import { addShiftOnly } from '../support/left-trim.js';
import { startService } from '../support/service.js';

let service, admin, outboxFolder, proxy, warnings;

/** A path to the service that can be `down`, `busy`, or lose each answer after the service has acted. */
async function startProxy() {
  const server = createServer((incoming, outgoing) => {
    if (path.state === 'down') return incoming.socket.destroy();
    if (path.state === 'busy') return outgoing.writeHead(503).end();
    const { method, headers } = incoming;
    incoming.pipe(
      request(service.url + incoming.url, { method, headers }, (answer) => {
        if (path.state !== 'losing answers')
          return answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
        answer.resume();
        incoming.socket.destroy();
      }),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const path = { state: 'up', url: `http://127.0.0.1:${server.address().port}`, server };
  return path;
}

async function gatewayOptions() {
  const { key } = await admin.withKey({ role: 'gateway' });
  return { url: proxy.url, key, outboxFolder, warn: (message) => warnings.push(message) };
}

beforeAll(async () => {
  service = await startService();
  proxy = await startProxy();
});
beforeEach(async () => {
  admin = await service.tenant();
  outboxFolder = mkdtempSync(join(tmpdir(), 'trimtab-outbox-'));
  warnings = [];
});
afterEach(() => rmSync(outboxFolder, { recursive: true }));
afterAll(async () => {
  proxy?.server.close();
  proxy?.server.closeAllConnections();
  await service?.stop();
});

test('through outages, restarts and lost acks, every sample is stored once and the clocks come right', async () => {
  const days = 24;
  const fleet = createFleet({ meters: 3, crystal: { peakPpm: 40 }, link: { lostAckPct: 30 } });
  await addMeters(
    admin,
    fleet.map(({ id }) => id),
    { rtc: fleet[0].scenario.rtc },
  );
  const options = await gatewayOptions();
  const troubles = { 5: 'down', 6: 'down', 7: 'busy', 10: 'losing answers', 11: 'losing answers' };

  const failedDays = [];
  for (let day = 1; day <= days; day++) {
    proxy.state = troubles[day] ?? 'up';
    // A new gateway each day: nothing but the outbox survives.
    await new Gateway(simulatedMeters(fleet), options).sync().catch(() => failedDays.push(day));
    await admin.settle();
  }

  expect(failedDays).toEqual([5, 6, 7, 10, 11]);
  expect([readdirSync(outboxFolder), warnings]).toEqual([[], []]);
  for (const meter of fleet) {
    expect(await admin.all(`/v1/devices/${meter.id}/samples`)).toHaveLength(days * 24 + 1);
    expect(Math.abs(meter.offsetMs)).toBeLessThan(3000);
    expect(coast(meter, 5).dailySPerDay).toBeLessThan(0.1);
  }
});

test('a message that can never be taken is set aside, and does not block the next', async () => {
  await addMeters(admin, ['A']);
  const sample = { device: 'A', at: '2025-01-01T00:00:00.000Z', tempC: 20 };
  const rounds = [[{ ...sample, note: 'x'.repeat(40e6) }], [sample, { ...sample, device: 'unknown' }]];
  const options = { ...(await gatewayOptions()), url: service.url };
  const gateway = new Gateway(
    { collect: async () => rounds.shift(), deliver: async () => undefined },
    options,
  );
  await gateway.sync();
  await gateway.sync();
  expect(readdirSync(outboxFolder)).toEqual([expect.stringMatching(/\.refused$/)]);
  expect(warnings).toEqual([expect.stringContaining('set aside'), expect.stringContaining('not registered')]);
  expect(await admin.all('/v1/devices/A/samples')).toEqual([sample]);
});

test('an update that leaves the trim is delivered, and only moves the clock', async () => {
  const [meter] = createFleet({ meters: 1, rtc: { maxShiftMs: 5000 } });
  const { id } = await addShiftOnly(service, admin, { id: meter.id }, { shiftMs: -3000 });
  const found = {
    part: 'mcp79410',
    mode: 'fixed',
    writes: [{ register: 'OSCTRIM', address: 8, mask: 255, value: 148 }],
  };
  meter.runDays(5);
  meter.deliver({ id: 'found', device: meter.id, version: 1, rtc: found });
  // That trim stands for the factory's, which has no version.
  meter.version = 0;
  const { offsetMs } = meter;

  const meters = { ...simulatedMeters([meter]), collect: async () => [] };
  await new Gateway(meters, { ...(await gatewayOptions()), url: service.url }).sync();
  expect(meter.offsetMs).toBeCloseTo(offsetMs - 3000);
  expect(meter.correctionPpm).toBeCloseTo(20.345);
  expect(await admin.all('/v1/updates?state=applied')).toMatchObject([{ id }]);
  expect(warnings).toEqual([]);
});

test('the example runs as its README says', async () => {
  const main = join(__dirname, '../../dist/examples/gateway/src/main.js');
  const env = { TRIMTAB_URL: service.url, TRIMTAB_KEY: admin.key };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [main], { env });
  expect([stdout.match(/: offset -?\d/g).length, stderr]).toEqual([3, '']);
  expect((await admin.all('/v1/updates?state=applied')).length).toBeGreaterThan(0);
});
