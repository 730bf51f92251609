import { MOST_IN_HAND } from '#networks';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../apps/cli/src/free-port.js';
import { spawnCli, stopAllClis } from '../support/cli.js';
import { eventually } from '../support/client.js';
import { hasMosquitto, startMosquitto } from '../support/mosquitto.js';
import { hasPgBouncer, startPgBouncer } from '../support/pgbouncer.js';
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

/** The settings that docs/mqtt.md advises. */
const DURABLE = [
  'persistence true',
  'persistence_location DIR/',
  'autosave_on_changes true',
  'autosave_interval 1',
];

(hasMosquitto ? describe : describe.skip)('workers as processes, behind a broker', () => {
  const cleanUps = [];
  afterAll(async () => {
    await stopAllClis();
    for (const cleanUp of cleanUps) await cleanUp();
  });

  async function startScene(connections, settings = []) {
    const service = await startService({ worker: false, config: { allowPrivateWebhooks: true } });
    const broker = await startMosquitto({ settings });
    const pooler = hasPgBouncer ? await startPgBouncer(service.config.databaseUrl) : undefined;
    cleanUps.push(() => Promise.all([pooler?.stop(), service.stop(), broker.stop()]));
    const admin = await service.tenant();
    const integration = await addIntegration(admin, { url: broker.url, connections });
    async function startWorker() {
      const worker = spawnCli(['serve', '--role', 'worker'], {
        DATABASE_URL: pooler?.url ?? service.config.databaseUrl,
        TRIMTAB_ROOT_KEY: service.rootKey,
        TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: 'true',
        PORT: `${await freePort()}`,
      });
      await worker.printed(/Ctrl-C stops it/);
      return worker;
    }
    const stores = (count) => until(async () => (await integration.read()).counters.stored >= count);
    return { service, broker, admin, integration, startWorker, stores };
  }

  test.concurrent(
    'two share the messages without doubling them, and one takes over from the other',
    async () => {
      const { service, broker, admin, integration, startWorker, stores } = await startScene(2, [
        'max_queued_messages 0',
      ]);
      async function spread() {
        await until(async () => new Set((await holdersOf(service, integration)).filter(Boolean)).size === 2);
        await integration.reaches('connected');
      }
      const [first, second] = await Promise.all([startWorker(), startWorker()]);
      await spread();
      const device = await broker.client();
      let sent = 0;
      async function send(count) {
        for (const last = sent + count; sent < last;)
          await device.send('trimtab/m1/telemetry', numbered(sent++));
      }

      await send(100);
      await stores(sent);
      expect((await integration.read()).counters).toMatchObject({ stored: 100, duplicate: 0 });

      // A clean stop finishes the messages in hand, and gives the slot up without waiting for its lease to end.
      const [holders] = await Promise.all([holdersOf(service, integration), send(100)]);
      expect(await first.signal('SIGTERM')).toMatchObject({ status: 0 });
      const left = await holdersOf(service, integration);
      expect(holders.filter((holder) => left.includes(holder))).toHaveLength(1);
      await Promise.all([stores(sent), startWorker()]);
      await spread();
      expect((await integration.read()).counters).toMatchObject({ stored: 200, duplicate: 0 });

      // The kill comes with many messages in flight, of which some are committed.
      const others = upTo(10).map((index) => `n${index}`);
      const burst = upTo(300).flatMap((index) =>
        others.map((id) => [`trimtab/${id}/telemetry`, numbered(index)]),
      );
      const publisher = await broker.client({ protocolVersion: 4 });
      const published = Promise.all(burst.map((message) => publisher.send(...message)));
      await eventually(async () => (await integration.read()).counters.stored > sent);
      await second.signal('SIGKILL');
      await Promise.all([published, send(50)]);
      await stores(sent + burst.length);
      expect(await numbersOf(admin, 'm1')).toEqual(upTo(sent));
      for (const id of others) expect(await numbersOf(admin, id)).toEqual(upTo(300));
      // Only a batch that was committed and not yet acked comes again.
      const { counters } = await integration.read();
      expect(counters.stored).toBe(sent + burst.length);
      expect(counters.duplicate).toBeLessThanOrEqual(MOST_IN_HAND.messages);
    },
  );

  test.concurrent(
    'killing worker and broker loses nothing that the broker kept, and doubles no shift',
    async () => {
      const { broker, admin, integration, startWorker } = await startScene(1, DURABLE);
      const worker = await startWorker();
      await integration.reaches('connected');
      const fleet = new TopicMeters(fastMeters(2));
      const ids = fleet.meters.map((meter) => meter.id);
      await fleet.connect(broker);
      await fleet.report(7);
      await until(() => fleet.client.heard.length === ids.length);

      // A subscriber that stays away shows afterwards what the broker has kept.
      const session = { clientId: 'witness', clean: false, properties: { sessionExpiryInterval: 600 } };
      const witness = await broker.client(session);
      await witness.subscribeAsync('trimtab/stream/telemetry', { qos: 1 });
      await witness.endAsync();
      let acked = 0;
      async function stream() {
        const device = await broker.client();
        for (const last = acked + 300; acked < last; acked++) {
          await device.send('trimtab/stream/telemetry', numbered(acked));
          await sleep(2);
        }
      }
      const streamed = (count) => until(() => acked >= count);

      // The meters apply their shifts while Trimtab is dead, and their acks are in the broker when that dies too.
      void stream().catch(() => undefined);
      await streamed(40);
      await worker.signal('SIGKILL');
      await fleet.answer();
      expect(fleet.applied.filter(({ shiftMs }) => shiftMs < -20_000)).toHaveLength(ids.length);
      await fleet.report(1);
      await streamed(acked + 20);
      await broker.kill();
      const lastBeforeKills = [acked - 1];
      await Promise.all([broker.start(), startWorker()]);

      // The broker dies again, under a worker that is taking messages.
      await until(async () => (await numbersOf(admin, 'stream')).length > 50);
      void stream().catch(() => undefined);
      await streamed(acked + 40);
      await broker.kill();
      lastBeforeKills.push(acked - 1);
      await broker.start();
      await fleet.connect(broker);

      const { heard, send } = await broker.client(session);
      await send('trimtab/stream/telemetry', numbered(1000));
      await until(() => heard.at(-1)?.body.offsetMs === 1000);
      await until(async () => (await numbersOf(admin, 'stream')).includes(1000));
      const kept = heard.map(({ body }) => body.offsetMs);
      expect(await numbersOf(admin, 'stream')).toEqual(expect.arrayContaining(kept));
      // Mosquitto acks a message before it saves it.
      expect(
        upTo(acked).filter((index) => !kept.includes(index) && !lastBeforeKills.includes(index)),
      ).toEqual([]);

      for (let round = 0; round < 12 && !(await isVerified(admin, ids)); round++) {
        const { stored } = (await integration.read()).counters;
        await fleet.report(7);
        await until(async () => (await integration.read()).counters.stored >= stored + ids.length);
        await integration.hasTaken(0);
        await fleet.answer();
      }
      expect(await isVerified(admin, ids)).toBe(true);
      for (const { id, offsetMs } of fleet.meters) {
        const large = fleet.applied.filter(
          ({ device, shiftMs }) => device === id && Math.abs(shiftMs) > 10_000,
        );
        expect(large).toHaveLength(1);
        expect(Math.abs(offsetMs)).toBeLessThan(10_000);
      }
    },
  );
});
