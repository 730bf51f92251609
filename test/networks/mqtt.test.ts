import { startApi } from '#api';
import { MAX_PACKET_BYTES } from '#networks';
import { startWorker } from '#worker';
import { setTimeout as sleep } from 'node:timers/promises';
import { clientIdOf } from '../../apps/worker/src/brokers/session.js';
import { makeCertificate } from '../support/certificates.js';
import { Client } from '../support/client.js';
import { drifting, pull } from '../support/fleet.js';
import { ChirpStack } from '../support/lorawan/chirpstack.js';
import { TrimtabDevice } from '../support/lorawan/devices.js';
import { ThingsStack } from '../support/lorawan/things-stack.js';
import { hasMosquitto, startMosquitto } from '../support/mosquitto.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';
import {
  addIntegration,
  fastMeters,
  holdersOf,
  isVerified,
  numbered,
  numbersOf,
  TopicMeters,
  until,
  upTo,
} from './mqtt-scene.js';

const ALLOWED = { allowPrivateWebhooks: true, logLevel: process.env.TEST_LOG_LEVEL ?? 'fatal' };

// The tests mostly wait, and each has its own tenant and broker, so they run at once.
(hasMosquitto ? describe : describe.skip)('an MQTT integration', () => {
  const cleanUps = [];
  let service;
  beforeAll(async () => (service = await startService({ config: ALLOWED })));
  afterAll(async () => {
    await service.stop();
    for (const cleanUp of cleanUps) await cleanUp();
  });

  async function mosquitto(options?) {
    const broker = await startMosquitto(options);
    cleanUps.push(() => broker.stop());
    return broker;
  }

  async function connected({ server = {}, broker: more = {}, on = service } = {}) {
    const [admin, broker] = await Promise.all([on.tenant(), mosquitto(server)]);
    const integration = await addIntegration(admin, { url: broker.url, ...more });
    await integration.reaches('connected');
    return { admin, broker, integration };
  }

  test.concurrent("closes the loop over Trimtab's own topics", async () => {
    const { admin, broker, integration } = await connected({ broker: { scope: 'grid/north' } });
    const fleet = new TopicMeters(fastMeters(3), 'grid/north');
    const ids = fleet.meters.map((meter) => meter.id);
    await fleet.connect(broker);
    for (let round = 0; round < 12 && !(await isVerified(admin, ids)); round++) {
      await fleet.report(7);
      await integration.hasTaken(fleet.sent);
      if (round === 0) {
        await until(() => fleet.client.heard.length === ids.length);
        for (const { body } of fleet.client.heard) expect([body]).toEqual(await pull(admin, body.device));
      }
      await fleet.answer();
    }
    expect(await isVerified(admin, ids)).toBe(true);
    for (const meter of fleet.meters) expect(Math.abs(meter.offsetMs)).toBeLessThan(10_000);
    expect((await integration.read()).counters).toMatchObject({ dropped: 0, partial: 0, failed: 0 });
  });

  test.concurrent.each([
    ['chirpstack', ChirpStack],
    ['things-stack', ThingsStack],
  ])('takes uplinks from the topics of %s, and publishes the downlinks there', async (topics, Server) => {
    const { admin, broker, integration } = await connected({ broker: { topics } });
    const client = await broker.client();
    let sent = 0;
    const server = new Server({ deliver: ({ topic, body }) => client.send(topic, body).then(() => sent++) });
    client.on('message', (topic, payload) => server.command(topic, payload));
    await client.subscribeAsync(server.commandTopic, { qos: 1 });

    const device = new TrimtabDevice('70b3d57ed0000001', fastMeters(1)[0]);
    await server.join(device);
    const hear = async () => {
      device.meter.runDays(1, { logging: false });
      await server.hear(device);
    };
    for (let round = 0; round < 10 && device.applied.length === 0; round++) {
      for (let uplink = 0; uplink < 4; uplink++) await hear();
      await integration.hasTaken(sent);
      await client.unsubscribeAsync('nothing');
    }
    expect(device.applied[0].shiftMs).toBeLessThan(-10_000);
    const updates = await admin.all('/v1/updates');
    expect(updates.find(({ version }) => version === device.applied[0].version).appliedAt).not.toBeNull();
    expect((await integration.read()).counters).toMatchObject({ dropped: 0, failed: 0 });
  });

  test.concurrent(
    'drops malformed, oversized and poisonous messages with their reasons, and goes on',
    async () => {
      const { admin, broker, integration } = await connected();
      await query(
        service.config.databaseUrl,
        "ALTER TABLE devices ADD CONSTRAINT poison CHECK (name <> 'poison') NOT VALID",
      );
      const device = await broker.client();
      await device.send('trimtab/m1/telemetry', '{"at":');
      await device.send('trimtab/m1/telemetry', Buffer.alloc(2 * MAX_PACKET_BYTES, ' '));
      await device.send('trimtab/m1/telemetry', '7');
      await device.send('trimtab/100%/telemetry', numbered(0));
      await device.send('trimtab/poison/telemetry', numbered(0));
      await device.send('trimtab/m1/telemetry', [numbered(1), { ...numbered(2), device: 'm2' }]);
      await device.send('trimtab/a%2Fb/telemetry', { samples: [numbered(3)] });
      await integration.hasTaken(7);

      expect(await integration.details('dropped')).toEqual([
        'The message on "trimtab/m1/telemetry" is not JSON in UTF-8',
        'The message on "trimtab/m1/telemetry" is larger than 2 MiB',
        expect.stringContaining('message must be a JSON object'),
        expect.stringContaining('as %25'),
        expect.stringContaining('"trimtab/poison/telemetry" failed 3 times'),
      ]);
      expect([await numbersOf(admin, 'm1'), await numbersOf(admin, 'a%2Fb')]).toEqual([[1], [3]]);

      // All were acked, so a reconnect brings none again.
      await integration.change({ url: broker.url });
      await integration.reaches('connected');
      await device.send('trimtab/m1/telemetry', numbered(4));
      await integration.hasTaken(8);
      expect((await integration.read()).counters).toMatchObject({
        dropped: 5,
        partial: 1,
        stored: 2,
        duplicate: 0,
      });
    },
  );

  test.concurrent(
    'says what is wrong with a password or a certificate, and connects once it is mended',
    async () => {
      const [authority, stranger] = [makeCertificate('authority'), makeCertificate('stranger')];
      const [admin, plain, secure] = await Promise.all([
        service.tenant(),
        mosquitto({ users: { trimtab: 'right-secret' } }),
        mosquitto({
          settings: [
            'cafile DIR/ca',
            'certfile DIR/certificate',
            'keyfile DIR/privateKey',
            'require_certificate true',
          ],
          files: { ca: authority.certificate, ...makeCertificate('localhost', authority) },
        }),
      ]);
      const login = { url: plain.url, username: 'trimtab', password: 'right-secret' };
      const tls = { url: `mqtts://localhost:${secure.port}`, ca: authority.certificate };
      const mutual = { ...tls, ...makeCertificate('trimtab', authority) };
      const cases = [
        [{ ...login, password: 'wrong-secret' }, login, /refused the connection: not authorised/],
        [{ ...login, url: `mqtts://127.0.0.1:${plain.port}` }, login, /TLS handshake/],
        [{ url: `mqtt://127.0.0.1:${secure.port}` }, mutual, /port may need mqtts/],
        [{ ...mutual, ca: stranger.certificate }, mutual, /certificate is not signed by `ca`/],
        [{ ...mutual, url: `mqtts://127.0.0.1:${secure.port}` }, mutual, /not for the host in `url`/],
        [tls, mutual, /requires a client certificate/],
        [{ ...tls, ...stranger }, mutual, /refused the client certificate/],
      ];
      const integrations = [];
      for (const [wrong] of cases) integrations.push(await addIntegration(admin, wrong));
      const failures = await Promise.all(integrations.map((integration) => integration.reaches('failed')));
      expect(failures.map(([{ error }]) => error)).toEqual(
        cases.map(([, , error]) => expect.stringMatching(error)),
      );
      expect(JSON.stringify(await admin.get('/v1/integrations'))).not.toMatch(/-secret|PRIVATE KEY/);

      await Promise.all(integrations.map((integration, index) => integration.change(cases[index][1])));
      for (const integration of integrations) {
        expect(await integration.reaches('connected')).toEqual([
          { state: 'connected', since: expect.any(String), error: null },
        ]);
      }
      const refused = await admin.send('PATCH', integrations[0].path, { broker: { ...tls, ca: 'text' } });
      expect(refused).toMatchObject({
        status: 400,
        body: { detail: expect.stringContaining('broker.ca must hold') },
      });
    },
  );

  test.concurrent('shows an update that the broker refuses to take', async () => {
    const files = { acl: 'topic readwrite trimtab/+/telemetry\n' };
    const { broker, integration } = await connected({ server: { settings: ['acl_file DIR/acl'], files } });
    await (await broker.client()).send('trimtab/m1/telemetry', drifting('m1', { ratePpm: 60, toDay: 5 }));
    const detail = await until(async () => (await integration.details('failed'))[0]);
    expect(detail).toMatch('The broker refused the message on trimtab/m1/update: not authorised');
  });

  test.concurrent('leaves no subscription or session behind that is not wanted', async () => {
    const { admin, broker, integration } = await connected({ broker: { connections: 3 } });
    const device = await broker.client();
    const clientId = (slot) => clientIdOf({ integrationId: integration.id, slot });

    // Messages flow all through the change, and those of the slots that end are not lost.
    await integration.change({ url: broker.url, connections: 2 });
    let sent = 0;
    while ((await holdersOf(service, integration)).length > 2) {
      await device.send('trimtab/m1/telemetry', numbered(sent++));
      await sleep(40);
    }
    for (const last = sent + 6; sent < last;) await device.send('trimtab/m1/telemetry', numbered(sent++));
    await until(async () => (await integration.read()).counters.stored === sent);
    expect(await numbersOf(admin, 'm1')).toEqual(upTo(sent));
    expect(await broker.hasSession(clientId(2))).toBe(false);

    await integration.change({ url: broker.url, scope: 'other' });
    await integration.reaches('connected');
    await until(async () => (await holdersOf(service, integration)).length === 1);
    // MQTT 5 tells a publisher when nobody subscribes.
    const answers = [];
    device.on('packetreceive', (packet) => answers.push(packet.reasonCode));
    for (const scope of ['trimtab', 'other']) await device.send(`${scope}/m2/telemetry`, numbered(1));
    expect(answers).toEqual([16, 0]);

    const hasEnded = (on) => until(() => on.log.includes(`as ${clientId(0)} (p5, c1`));
    const next = await mosquitto();
    await integration.change({ url: next.url });
    await hasEnded(broker);
    expect(await broker.hasSession(clientId(0))).toBe(false);

    await admin.delete(integration.path);
    await hasEnded(next);
    expect(await next.hasSession(clientId(0))).toBe(false);
  });

  test.concurrent('acks and skips nothing while the database is away', async () => {
    const own = await startService({ config: ALLOWED });
    cleanUps.push(() => own.stop());
    const { admin, broker, integration } = await connected({ on: own });
    const device = await broker.client();
    const name = new URL(own.config.databaseUrl).pathname.slice(1);
    const onServer = (sql) => query(process.env.TEST_DATABASE_URL, sql);

    await onServer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
    await onServer(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`);
    await device.send('trimtab/m1/telemetry', 'malformed');
    for (const index of upTo(50)) await device.send('trimtab/m1/telemetry', numbered(index));
    await sleep(1500);
    await onServer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);

    await until(async () => (await admin.send('GET', integration.path)).body.counters?.stored === 50);
    expect(await numbersOf(admin, 'm1')).toEqual(upTo(50));
    expect((await integration.read()).counters).toMatchObject({ dropped: 1, duplicate: 0 });
  });

  test.concurrent('reaches a loopback broker only where the operator allows it', async () => {
    const broker = await mosquitto();
    const own = await startService({ config: ALLOWED, worker: false });
    const admin = await own.tenant();
    const integration = await addIntegration(admin, { url: broker.url });
    expect(await integration.reaches('unserved')).toHaveLength(1);

    const strict = { ...own.config, allowPrivateWebhooks: false };
    const api = await startApi(strict);
    const saving = new Client(api.url, admin.key).post('/v1/integrations', {
      type: 'mqtt',
      broker: { url: broker.url },
    });
    await expect(saving.finally(() => api.stop())).rejects.toThrow(
      'broker.url leads to a private or loopback address',
    );

    // The address was allowed when it was saved, as a name may be that later resolves to another.
    const worker = await startWorker(strict);
    cleanUps.push(
      () => worker.stop(),
      () => own.stop(),
    );
    const [{ error }] = await integration.reaches('failed');
    expect(error).toMatch('leads to a private or loopback address');
    expect(broker.log).not.toMatch('New connection');
  });
});
