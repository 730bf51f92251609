// The loop through a LoRaWAN network server, which is the same for both. Each test has a tenant and a server of its
// own, and they run side by side, since most of their time is spent waiting for the workers.
import { dated, DAY_MS } from '#simulator';
import { eventually } from '../support/client.js';
import { report } from '../support/fleet.js';
import { ClockSyncDevice, TrimtabDevice } from '../support/lorawan/devices.js';
import { euiOf, indoorMeters, startRig } from '../support/lorawan/rig.js';
import { startService } from '../support/service.js';

const FIXED = { part: 'mcp79410', mode: 'fixed' };
const TABLE = { part: 'mcp79410', mode: 'table' };
const WHOLE_SECONDS = { part: 'none', resolutionMs: 1000, truncates: true };
const HOUR = 1 / 24;

export function testLoop(type) {
  let service;
  const servers = [];

  beforeAll(async () => {
    service = await startService({ config: { allowPrivateWebhooks: true } });
  });
  afterAll(async () => {
    await service.stop();
    for (const server of servers) server.stop();
  });

  async function start(options) {
    const rig = await startRig(service, type, options);
    servers.push(rig.server);
    return rig;
  }

  /** Days of readings in one request, which is one refit and no chance for a downlink. */
  async function upload({ admin }, { devEui, meter }, days) {
    meter.runDays(days);
    await report(
      admin,
      meter.upload().map((sample) => dated({ ...sample, device: devEui })),
    );
  }

  /** A device with an update that is due, and not queued until it is next heard. */
  async function withDueUpdate(rig, key?) {
    const device = new TrimtabDevice(euiOf(1), indoorMeters(25, { rtc: TABLE })[0], { key });
    await rig.admin.post('/v1/devices', { devices: [{ id: device.devEui, profile: 'meter' }] });
    await upload(rig, device, 8);
    expect(await rig.states(device)).toEqual(['due']);
    return device;
  }

  async function hearAndSettle(rig, devices, days) {
    await rig.hear(devices, days);
    await rig.settle();
  }

  test.concurrent('devices register themselves, get an update and are verified', async () => {
    const rig = await start({
      profile: { rtc: { ...FIXED, maxShiftMs: 5000 } },
      network: { repeatedEventPct: 20, lostDownlinkPct: 20 },
    });
    const meters = indoorMeters(25, { meters: 3, rtc: FIXED });
    const devices = meters.map((meter, index) => new TrimtabDevice(euiOf(index), meter));
    for (const device of devices) await rig.server.join(device);
    await rig.hear(devices, 0.5, 4);

    const isVerified = async (device) =>
      (await rig.updates(device)).some(({ verdict }) => verdict === 'verified');
    for (let day = 0; (await Promise.all(devices.map(isVerified))).includes(false); day++) {
      expect(day).toBeLessThan(20);
      await rig.hear(devices, 0.5);
      await hearAndSettle(rig, devices, 0.5);
    }
    expect(await rig.admin.get(rig.path)).toMatchObject({ registeredDevices: 3, counters: { dropped: 0 } });
    for (const { meter } of devices)
      expect(Math.abs(meter.crystal.errorPpm(meter.tempC) + meter.correctionPpm)).toBeLessThan(3);
  });

  test.concurrent("a radio's ack applies nothing, and the lost update is queued again", async () => {
    const rig = await start({ profile: { rtc: FIXED }, network: { lostDownlinkPct: 100 } });
    const device = await withDueUpdate(rig);
    await hearAndSettle(rig, [device], HOUR);
    await rig.hear([device], HOUR);
    await rig.server.confirm(device, rig.server.pushed[0]);
    await rig.settle();
    expect(await rig.details('ignored')).toContain("The device's radio confirmed a downlink");
    expect(await rig.updates(device)).toMatchObject([{ state: 'due', inDoubt: true, appliedAt: null }]);

    rig.server.options.lostDownlinkPct = 0;
    for (let count = 0; count < 4; count++) await hearAndSettle(rig, [device], HOUR);
    expect(await rig.states(device)).toEqual(['applied']);
    expect(rig.server.pushed).toHaveLength(2);
  });

  test.concurrent('a replaced or a withdrawn update leaves the queue', async () => {
    const rig = await start({ profile: { rtc: TABLE }, settings: { downlinksPerDay: 20 } });
    const device = await withDueUpdate(rig);
    const queuedVersions = () => [...new Set(rig.server.queueOf(device.devEui).map(({ bytes }) => bytes[1]))];
    await hearAndSettle(rig, [device], HOUR);
    const { version } = (await rig.device(device)).dueUpdate;
    expect(queuedVersions()).toEqual([version]);

    device.meter.crystal.peakPpm += 15;
    await upload(rig, device, 10);
    await hearAndSettle(rig, [device], HOUR);
    expect((await rig.states(device)).slice(version - 1)).toEqual(['replaced', 'due']);
    expect(queuedVersions()).toEqual([version + 1]);

    // The device is not heard again, which would deliver it.
    await rig.admin.post(`/v1/devices/${device.devEui}/pin`, {});
    await eventually(() => queuedVersions().length === 0);
    expect(device.applied).toEqual([]);
  });

  test.concurrent("a queue that holds another's downlink is never emptied", async () => {
    const rig = await start({ profile: { rtc: TABLE } });
    const device = await withDueUpdate(rig);
    await hearAndSettle(rig, [device], HOUR);
    const queue = rig.server.queueOf(device.devEui);
    queue.push({ port: 7, bytes: Buffer.from('open the valve') });
    await rig.admin.post(`/v1/devices/${device.devEui}/pin`, {});
    await hearAndSettle(rig, [device], HOUR);
    expect(await rig.details('held')).toContainEqual(expect.stringMatching(/holds other downlinks/));
    expect(queue.at(-1).port).toBe(7);
    expect(rig.server.calls).not.toContain('clear');
  });

  test.concurrent('the daily budget holds for a table in signed frames of 11 bytes', async () => {
    const rig = await start({
      profile: { rtc: TABLE, frames: { format: 'signed', maxBytes: 11 } },
      network: { maxDownlinkBytes: 11 },
    });
    const { generation } = await rig.admin.post('/v1/signing-secrets', {});
    const { keys } = await rig.admin.post(`/v1/signing-secrets/${generation}/keys`, { devices: [euiOf(1)] });
    const device = await withDueUpdate(rig, Buffer.from(keys[0].key, 'hex'));
    for (let round = 0; device.applied.length === 0; round++) {
      // Two days' budgets hold the table, unless a slightly better one starts the delivery again.
      expect(round).toBeLessThan(8);
      await rig.hear([device], 2 * HOUR, 4);
      await rig.settle();
    }
    await hearAndSettle(rig, [device], HOUR);
    expect(await rig.states(device)).toContain('applied');

    const timesMs = rig.server.pushed.map(({ atMs }) => atMs);
    const inDayTo = (endMs) => timesMs.filter((atMs) => atMs > endMs - DAY_MS + 1000 && atMs <= endMs).length;
    expect(timesMs.length).toBeGreaterThan(10);
    expect(Math.max(...timesMs.map(inDayTo))).toBe(10);
    expect(await rig.details('failed')).toEqual([]);
  });

  test.concurrent('an API that fails for a while is tried again, with no further uplink', async () => {
    const rig = await start({ profile: { rtc: FIXED } });
    const device = await withDueUpdate(rig);
    rig.server.isFailing = true;
    await rig.hear([device], HOUR);
    const [failure] = await eventually(
      async () => (await rig.details('failed')).length && rig.details('failed'),
    );
    expect(failure).toMatch(/(UNAVAILABLE|peer_unavailable\))\. Trimtab will try again/);
    expect(await rig.admin.get(rig.path)).toMatchObject({ waitingDevices: 1 });
    rig.server.isFailing = false;
    await rig.settle();
    expect(rig.server.pushed).toHaveLength(1);
  });

  test.concurrent(
    'a clock that the server keeps setting by TS003 shows its rate within 1.5 ppm',
    async () => {
      const rig = await start({
        profile: { rtc: WHOLE_SECONDS },
        network: {
          answersClockSync: true,
          ...{ lateAnswerPct: 20, lostUplinkPct: 10, lostDownlinkPct: 10 },
          ...{ lostEventPct: 3, repeatedEventPct: 10, delayedEventPct: 10 },
        },
      });
      const device = new ClockSyncDevice(euiOf(1), indoorMeters(19.4)[0]);
      await rig.hear([device], 1, 60);
      await rig.server.flush();
      await rig.settle();
      const { untrimmedDriftMs, ageMs } = device.meter;
      expect(device.corrections.length).toBeGreaterThan(10);
      expect(
        Math.abs((await rig.device(device)).clock.rateSPerDay / 0.0864 - (1e6 * untrimmedDriftMs) / ageMs),
      ).toBeLessThan(1.5);
      expect(rig.server.pushed).toEqual([]);
    },
  );

  test.concurrent("Trimtab's own TS003 answers bring a clock in, and no shift is applied twice", async () => {
    const rig = await start({
      profile: { rtc: { ...WHOLE_SECONDS, maxShiftMs: 60_000, shiftStepMs: 1000 } },
      settings: { clockSync: 'trimtab' },
      network: { lostDownlinkPct: 30, repeatedEventPct: 30, delayedEventPct: 10 },
    });
    const device = new ClockSyncDevice(euiOf(1), indoorMeters(19.4)[0]);
    device.meter.offsetMs = 100_000;
    for (let round = 0; Math.abs(device.meter.offsetMs) > 4000; round++) {
      expect(round).toBeLessThan(30);
      await hearAndSettle(rig, [device], 0.5);
    }
    await rig.hear([device], HOUR, 2);
    await rig.server.flush();
    await rig.settle();

    const applied = (await rig.updates(device)).filter(({ state }) => state === 'applied');
    expect(applied.length).toBeGreaterThan(1);
    expect(device.corrections.filter(Boolean)).toEqual(applied.map(({ shiftMs }) => shiftMs / 1000));
  });
}
