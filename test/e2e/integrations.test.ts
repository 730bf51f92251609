import { encodeUplink } from '#devices';
import { createLog, FleetModule, NetworkService, ServicesModule } from '#fleet';
import { NestFactory } from '@nestjs/core';
import { AsyncLocalStorage } from 'node:async_hooks';
import { Transaction } from '../../libs/fleet/src/sql/transaction.js';
import { eventually } from '../support/client.js';
import { addMeters, DAY_MS, day, drifting, HOUR_MS, pull, report, START_MS } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import { EUI, integrate, syncRequest, uplinkEvent } from '../support/integrations.js';

let service, app, networks;
beforeAll(async () => {
  service = await startService();
  const imports = [FleetModule.forRoot(service.config, createLog(service.config))];
  app = await NestFactory.createApplicationContext({ module: ServicesModule, imports }, { logger: false });
  networks = app.get(NetworkService);
});
afterAll(async () => {
  await app.close();
  await service.stop();
});

/** An integration as `NetworkService` names it. */
async function named({ id }) {
  const tenantOf = 'SELECT tenant_id AS "tenantId", id FROM integrations WHERE id = $1';
  return (await query(service.config.databaseUrl, tenantOf, [id]))[0];
}

/** Commits messages together, which requests over HTTP do only by chance. */
const receive = async (integration, messages) =>
  (await networks.receiveAll(integration, messages)).map(({ logged }) => logged);

async function connected(settings = {}, rtc = {}) {
  const admin = await service.tenant();
  await addMeters(admin, [], { rtc });
  const given = { profile: 'meter', autoRegister: true, fields: { tempC: 'temperature' }, ...settings };
  const samples = () => admin.all(`/v1/devices/${EUI}/samples`);
  return { admin, samples, ...(await integrate(admin, given)) };
}

const warm = { object: { temperature: 21.5 } };
const own = (uplink, members = {}) => ({ fPort: 188, bytes: encodeUplink(uplink), ...members });

describe('events', () => {
  test('register a device and store its mapped fields once, however often they come', async () => {
    const { up, samples, status, events } = await connected();
    const outcomes = await Promise.all([1, 2, 3].map(async () => (await up(START_MS, warm)).outcome));
    expect(outcomes.sort()).toEqual(['duplicate', 'duplicate', 'stored']);
    expect(await samples()).toEqual([{ device: EUI, at: day(0), tempC: 21.5 }]);
    expect(await status()).toMatchObject({ registeredDevices: 1, counters: { stored: 1, duplicate: 2 } });
    expect(await events('stored')).toMatchObject([{ device: EUI, uplinkAt: day(0), timeSource: 'server' }]);
  });

  test('without a reading make no sample and no device, and say what they did bring', async () => {
    const { admin, up } = await connected();
    expect(await up(START_MS, { object: { temp: 3, battery: 90 } })).toEqual({
      outcome: 'ignored',
      detail: 'Port 2 brought no mapped member, only: temp, battery',
    });
    expect(await admin.all('/v1/devices')).toEqual([]);
  });

  test('lose only the member that is at fault', async () => {
    const fields = { tempC: 'air.temperature', vdd: 'volts', deviceTime: 'clock' };
    const { up, samples } = await connected({ fields });
    const object = { air: { temperature: '-3.25' }, volts: 'low', clock: START_MS / 1000 + 2 };
    expect(await up(START_MS, { object })).toEqual({
      outcome: 'partial',
      detail: 'Stored 1 sample. vdd (from volts) must be a number',
    });
    expect(await samples()).toEqual([{ device: EUI, at: day(0), tempC: -3.25, offsetMs: 2000 }]);
  });

  test('register no more devices than the limit, also when they come at once', async () => {
    const { admin, up, status } = await connected({ maxDevices: 3 });
    const answers = await Promise.all(
      Array.from({ length: 8 }, (_, i) => up(START_MS, { ...warm, eui: `000000000000000${i}` })),
    );
    expect(answers.filter(({ detail }) => detail.includes('maxDevices of 3'))).toHaveLength(5);
    expect(await admin.all('/v1/devices')).toHaveLength(3);
    expect((await status()).warnings).toContainEqual(expect.stringContaining('maxDevices'));
  });

  test('reach no device beyond the group, and none that is unknown', async () => {
    const { admin, up } = await connected({ group: 'north', autoRegister: false });
    expect(await up(START_MS, warm)).toEqual({ outcome: 'dropped', detail: 'The device is not registered' });
    await addMeters(admin, [{ id: EUI, group: 'south' }]);
    expect((await up(START_MS, warm)).detail).toBe("The device is not in the integration's group");
  });

  test('that are malformed are refused and logged', async () => {
    const { client, path, events } = await connected();
    const post = (body, headers?) => client.send('POST', `${path}/events?event=up`, body, headers);
    expect(await post({ deviceInfo: { devEui: 'x\0' } })).toMatchObject({
      status: 400,
      body: { field: 'deviceInfo.devEui' },
    });
    expect(
      (await post(Buffer.from([10, 0, 255]), { 'content-type': 'application/octet-stream' })).status,
    ).toBe(400);
    expect((await events('dropped')).map(({ detail }) => detail)).toEqual([
      expect.stringContaining('not Protobuf'),
      expect.stringContaining('deviceInfo.devEui'),
    ]);
  });

  test('are all counted, though the log keeps only the last hundred of each outcome', async () => {
    const { id, client, path, events, status } = await connected();
    await client.send('POST', `${path}/events?event=up`, {});
    await receive(await named({ id }), Array(130).fill({ event: 'status', body: {} }));
    await Promise.all(Array.from({ length: 5 }, () => client.post(`${path}/events?event=status`, {})));
    await eventually(async () => (await events()).length === 101);
    expect((await status()).counters).toMatchObject({ ignored: 135, dropped: 1 });
  });
});

describe("Trimtab's own uplinks", () => {
  test('give the offset at the start of the packet, earlier temperatures and named registers', async () => {
    const { up, samples } = await connected();
    const uplink = {
      clockMs: START_MS + DAY_MS - 1000,
      tempC: 20,
      configVersion: 0,
      temperatures: [{ ageS: 3600, tempC: 18.5 }],
      registers: [{ address: 8, value: 148 }],
    };
    const txInfo = { modulation: { lora: { bandwidth: 125_000, spreadingFactor: 12, codeRate: 'CR_4_5' } } };
    await up(START_MS + DAY_MS, own(uplink, { txInfo }));
    // With LoRaWAN's 13 bytes these 20 take 55.25 symbols of 32.768 ms.
    expect(await samples()).toEqual([
      { device: EUI, at: new Date(START_MS + 23 * HOUR_MS - 1810).toISOString(), tempC: 18.5 },
      { device: EUI, at: day(1), offsetMs: 810, tempC: 20, configVersion: 0, registers: { OSCTRIM: 148 } },
    ]);
  });

  test('count once when the radio transmits them again', async () => {
    const { up, samples } = await connected();
    const reading = own({ clockMs: START_MS }, { fCnt: 7 });
    await up(START_MS, reading);
    expect((await up(START_MS + 4000, reading)).outcome).toBe('duplicate');
    expect(await samples()).toMatchObject([{ offsetMs: 0 }]);
  });

  test('date an ack after the last reading of the old version, whatever the error of its age', async () => {
    const { admin, up } = await connected();
    await addMeters(admin, [EUI]);
    await report(admin, drifting(EUI, { ratePpm: 60, toDay: 5, configVersion: 0 }));
    const [{ id, version }] = await pull(admin);
    await up(START_MS + 6 * DAY_MS, own({ ack: { status: 'applied', version, ageS: 86_404 } }));
    expect(await admin.get(`/v1/updates/${id}`)).toMatchObject({
      state: 'applied',
      appliedAt: new Date(START_MS + 5 * DAY_MS + 1).toISOString(),
    });
    const unknown = await up(
      START_MS + 7 * DAY_MS,
      own({ ack: { status: 'applied', version: 99, ageS: 1 } }),
    );
    expect(unknown).toEqual({ outcome: 'dropped', detail: 'ack names version 99, which was never issued' });
  });
});

test("TS003 requests out of order end with the server's steps on the right samples", async () => {
  const { up, samples } = await connected();
  // The clock gains 2.5 s a day, and ChirpStack takes off the whole seconds.
  const offsetsMs = [2500, 3000, 2500, 3000];
  for (const i of [0, 2, 3, 1, 1]) {
    const atMs = START_MS + i * DAY_MS;
    await up(atMs, { fPort: 202, fCnt: i, bytes: syncRequest(atMs + offsetsMs[i], i) });
  }
  expect(
    (await samples()).map(({ offsetMs, stepMs, clockReset }) => [offsetMs, stepMs, !!clockReset]),
  ).toEqual([
    [2000, undefined, false],
    [3000, -2000, false],
    [2000, -3000, false],
    [3000, -2000, false],
  ]);
});

describe('messages that are committed together', () => {
  const euiOf = (n) => n.toString(16).padStart(16, '0');
  const up = (atMs, members) => ({ event: 'up', body: uplinkEvent(atMs, members) });

  test('leave what they would leave one by one', async () => {
    const [asker, late, surplus] = [1, 2, 3].map(euiOf);
    const request = (i) => {
      const atMs = START_MS + i * DAY_MS;
      return up(atMs, {
        eui: asker,
        fPort: 202,
        fCnt: i,
        bytes: syncRequest(atMs + 2500 + (i % 2) * 500, i),
      });
    };
    const sixthDayMs = START_MS + 6 * DAY_MS;
    const reading = own({ clockMs: sixthDayMs + 31_104, configVersion: 0 }, { fCnt: 7 });
    const script = [
      [up(START_MS, { eui: late }), 'ignored'],
      [up(START_MS, { eui: late, ...own({ ack: { status: 'applied', version: 1, ageS: 1 } }) }), 'dropped'],
      [request(0), 'stored'],
      [up(START_MS, { eui: late, ...warm }), 'stored'],
      [up(START_MS, { eui: surplus, ...warm }), 'dropped'],
      [request(2), 'stored'],
      [up(START_MS, { eui: late, ...warm }), 'duplicate'],
      [up(START_MS, { eui: late, object: { temperature: 3 } }), 'dropped'],
      [{ event: 'up', body: 7 }, 'dropped'],
      [request(3), 'stored'],
      [request(1), 'stored'],
      [request(1), 'duplicate'],
      [{ ...up(START_MS, { eui: late }), event: 'join' }, 'ignored'],
      [up(sixthDayMs, reading), 'stored'],
      [up(sixthDayMs + 4000, reading), 'duplicate'],
      // The reading before it moves this ack, which its age alone would date two seconds earlier.
      [up(sixthDayMs + 60_000, own({ ack: { status: 'applied', version: 1, ageS: 62 } })), 'stored'],
    ];
    async function outcomeOf(groups) {
      const scene = await connected({ maxDevices: 2 });
      const { admin, id } = scene;
      await addMeters(admin, [EUI]);
      await report(admin, drifting(EUI, { ratePpm: 60, toDay: 5, configVersion: 0 }));
      const [update] = await pull(admin);
      const [integration, logged] = [await named(scene), []];
      for (const group of groups) logged.push(...(await receive(integration, group)));
      const links = 'SELECT memory, heard FROM device_links WHERE integration_id = $1 ORDER BY device_id';
      return {
        logged,
        listed: (await scene.events()).map(({ detail }) => detail),
        appliedAt: (await admin.get(`/v1/updates/${update.id}`)).appliedAt,
        samples: await Promise.all([EUI, asker, late].map((eui) => admin.all(`/v1/devices/${eui}/samples`))),
        links: await query(service.config.databaseUrl, links, [id]),
      };
    }
    const messages = script.map(([message]) => message);
    const [together, inTurn] = await Promise.all([[messages], messages.map((one) => [one])].map(outcomeOf));
    expect(together.logged.map(({ outcome }) => outcome)).toEqual(script.map(([, outcome]) => outcome));
    expect(together.appliedAt).toBe(new Date(sixthDayMs + 1).toISOString());
    expect(together).toEqual(inTurn);
  });

  test('take the statements of one, and are all counted', async () => {
    const scene = await connected();
    const integration = await named(scene);
    const counter = new AsyncLocalStorage();
    const { send } = Transaction.prototype;
    const spy = jest.spyOn(Transaction.prototype, 'send').mockImplementation(function (...args) {
      counter.getStore()?.push(args);
      return send.apply(this, args);
    });
    async function statements(devices, atMs) {
      const sent = [];
      const messages = devices.flatMap((n) => [0, 1].map((ms) => up(atMs + ms, { eui: euiOf(n), ...warm })));
      await counter.run(sent, () => receive(integration, messages));
      return sent.length;
    }
    const many = Array.from({ length: 60 }, (_, i) => i + 1);
    const registering = [await statements([0], START_MS), await statements(many, START_MS)];
    const known = [await statements([0], START_MS + 2), await statements(many, START_MS + 2)];
    spy.mockRestore();
    expect(registering[1]).toBe(registering[0]);
    expect(known).toEqual([7, 7]);
    expect(await scene.status()).toMatchObject({ registeredDevices: 61, counters: { stored: 244 } });
  });

  test("ack no other sender's update, and are each told their own faults", async () => {
    const admin = await service.tenant();
    await addMeters(admin, ['a', 'b']);
    await report(admin, drifting('b', { ratePpm: 60, toDay: 5 }));
    const [{ id: update }] = await pull(admin, 'b');
    const integration = await named(await integrate(admin, { type: 'mqtt' }));
    const logged = await receive(integration, [
      { topic: 'trimtab/a/ack', body: { update, status: 'rejected', at: day(6) } },
      { topic: 'trimtab/b/ack', body: [{ update, status: 'applied', at: day(7) }, 7] },
    ]);
    expect(logged.map(({ detail }) => detail)).toEqual([
      `acks[0]: update "${update}" does not exist`,
      'Took 1 ack. acks[1]: ack must be an object',
    ]);
    expect((await admin.get(`/v1/updates/${update}`)).state).toBe('applied');
  });

  test('lose nothing to one that is poisonous or malformed', async () => {
    const { id, status } = await connected();
    const integration = await named({ id });
    const poison = `ALTER TABLE devices ADD CONSTRAINT poison CHECK (name <> '${euiOf(0xbad)}') NOT VALID`;
    await query(service.config.databaseUrl, poison);
    const messages = [1, 2, 0xbad, 3].map((n) => up(START_MS, { eui: euiOf(n), ...warm }));
    const answers = await Promise.allSettled(
      [...messages, { body: 7 }].map((message) => networks.receive(integration, message)),
    );
    expect(answers.map(({ value, reason }) => value?.outcome ?? reason.code ?? reason.field)).toEqual([
      'stored',
      'stored',
      '23514',
      'stored',
      'body',
    ]);
    expect(await status()).toMatchObject({ registeredDevices: 3, counters: { stored: 3, dropped: 1 } });
  });
});

describe('an integration', () => {
  const api = { url: 'https://lorawan.invalid', key: 'hidden-api-key' };

  test('has a key for its own events alone, which can be replaced', async () => {
    const { admin, client, path, id } = await connected();
    const other = await integrate(admin, {});
    const stranger = await connected();
    const post = async (from, to) => (await from.send('POST', `${to}/events`, uplinkEvent(START_MS))).status;
    expect([
      await post(client, other.path),
      await post(client, stranger.path),
      await post(client, path),
    ]).toEqual([403, 404, 200]);
    expect((await admin.all('/v1/keys')).map((key) => key.id)).not.toContain(id);

    const { key } = await admin.post(`${path}/rotate-key`);
    expect(await post(client, path)).toBe(401);
    client.key = key;
    expect(await post(client, path)).toBe(200);
    await admin.delete(path);
    expect(await post(client, path)).toBe(401);
  });

  test('never shows its credentials, nor sends them to a changed address', async () => {
    const { admin, path } = await connected({ api });
    await integrate(admin, {
      type: 'mqtt',
      broker: { url: 'mqtts://broker.invalid', username: 'trimtab', password: 'hidden-password' },
    });
    const changed = await admin.succeed('PATCH', path, { downlinksPerDay: 3, fields: null });
    expect(changed).toMatchObject({ downlinksPerDay: 3, fields: {}, api: { url: api.url } });
    const shown = JSON.stringify([
      changed,
      await admin.get('/v1/integrations'),
      await admin.get('/v1/tenant/export'),
    ]);
    expect(shown).toContain('broker.invalid');
    expect(shown).not.toContain('hidden');
    expect(await admin.send('PATCH', path, { api: { url: 'https://other.invalid' } })).toMatchObject({
      status: 400,
      body: { field: 'api.key' },
    });
  });

  test.each([
    [{ api: { ...api, url: 'http://127.0.0.1:1' } }, 'api.url', 'private or loopback'],
    [{ type: 'mqtt', broker: { url: 'mqtt://127.0.0.1:1' } }, 'broker.url', 'private or loopback'],
    [{ type: 'mqtt', broker: { url: 'mqtt://me:secret@broker.invalid' } }, 'broker.url', 'no user name'],
    [{ autoRegister: true }, 'profile', 'is required'],
    [{ profile: 'none-such' }, 'profile', 'does not exist'],
    [{ fields: { temp: 'temperature' } }, 'fields.temp', 'not a known field'],
    [{ clockSync: 'trimtab' }, 'clockSync', 'give api'],
    [{ port: 202 }, 'port', 'TS003'],
  ])('refuses %j', async (settings, field, cause) => {
    const admin = await service.tenant();
    expect(await admin.send('POST', '/v1/integrations', { type: 'chirpstack', ...settings })).toMatchObject({
      status: 400,
      body: { field, detail: expect.stringContaining(cause) },
    });
  });
});

test("a device's own JSON speaks for that device alone", async () => {
  const admin = await service.tenant();
  await addMeters(admin, ['a', 'b']);
  await report(admin, drifting('b', { ratePpm: 60, toDay: 5 }));
  const [update] = await pull(admin, 'b');
  const { client, path } = await integrate(admin, { type: 'mqtt' });
  const publish = (topic, body) => client.post(`${path}/events?topic=trimtab/a/${topic}`, body);
  expect(
    await publish('telemetry', [
      { at: day(1), tempC: 5 },
      { device: 'b', at: day(9), tempC: 5 },
    ]),
  ).toEqual({
    outcome: 'partial',
    detail: "Stored 1 sample. samples[1]: device is not the topic's device",
  });
  expect((await publish('ack', { update: update.id, status: 'rejected', at: day(9) })).outcome).toBe(
    'dropped',
  );
  expect((await admin.get(`/v1/updates/${update.id}`)).state).toBe('due');
});
