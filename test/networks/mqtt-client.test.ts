import { BrokerClient, BrokerPublisher, checkBroker, MAX_PACKET_BYTES, MOST_IN_HAND } from '#networks';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeCertificate } from '../support/certificates.js';
import { eventually } from '../support/client.js';
import { hasMosquitto, startMosquitto } from '../support/mosquitto.js';

/** No name is ever looked up: the tests' names exist only here. */
const guard = async () => [{ address: '127.0.0.1', family: 4 }];
const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function mosquitto(options?) {
  const broker = await startMosquitto(options);
  cleanUps.push(() => broker.stop());
  return broker;
}

/** A server of the test's own on loopback. */
async function serve(onSocket) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => undefined));
    onSocket(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  cleanUps.push(() => [server.close(), sockets.map((socket) => socket.destroy())]);
  return `mqtt://127.0.0.1:${server.address().port}`;
}

/** Mosquitto as a broker without MQTT 5, which meets a greeting of that version with `refuse`. */
function withoutMqtt5(broker, refuse) {
  return serve((socket) =>
    socket.once('data', (greeting) => {
      if (greeting[greeting.indexOf('MQTT') + 4] === 5) return refuse(socket);
      const upstream = connect(broker.port, '127.0.0.1').on('error', () => socket.destroy());
      upstream.write(greeting);
      socket.pipe(upstream).pipe(socket);
    }),
  );
}

async function listen(broker, take?) {
  const taken = [];
  take ??= async (batch) =>
    void taken.push(...batch.map(({ topic, payload }) => [topic, payload?.toString()]));
  const client = await BrokerClient.connect({ broker, guard, clientId: 'listener', take });
  cleanUps.push(() => client.close());
  return Object.assign(client, { taken });
}

(hasMosquitto ? describe : describe.skip)('a connection to a broker', () => {
  describe.each([
    ['MQTT 5', undefined],
    ['3.1.1, after a refusal of MQTT 5', (socket) => socket.end(Buffer.from([0x20, 2, 0, 1]))],
    ['3.1.1, after a broker has hung up on MQTT 5', (socket) => socket.end()],
  ])('in %s', (_name, refuse) => {
    test('keeps its session, skips retained replays, and reports and acks an oversized message', async () => {
      const broker = await mosquitto();
      const url = refuse ? await withoutMqtt5(broker, refuse) : broker.url;
      const device = await broker.client();
      await device.send('a/old', 'retained', { retain: true });
      const first = await listen({ url });
      await first.subscribe(['a/+']);
      await device.send('a/huge', Buffer.alloc(3 * MAX_PACKET_BYTES), { properties: { contentType: 'x' } });
      await device.send('a/live', 'retained too', { retain: true });
      await eventually(() => first.taken.length === 2);
      await first.close();
      expect(first.taken).toEqual([
        ['a/huge', undefined],
        ['a/live', 'retained too'],
      ]);
      expect(broker.log).toMatch(refuse ? 'as listener (p2, c0' : 'as listener (p5, c0');

      await device.send('a/away', 'kept');
      const second = await listen({ url });
      await second.subscribe(['a/+']);
      await device.send('a/last', 'end');
      await eventually(() => second.taken.length >= 2);
      expect(second.taken.map(([topic]) => topic)).toEqual(['a/away', 'a/last']);

      const publisher = new BrokerPublisher({ url }, guard);
      await publisher.publish('a/out', 'sent', Date.now() + 60_000);
      await publisher.close();
      await eventually(() => second.taken.at(-1)[1] === 'sent');
    });
  });

  test('acks nothing that was not taken', async () => {
    const broker = await mosquitto();
    const stuck = await listen(broker, (_message, ended) => sleep(60_000, null, { signal: ended }));
    await stuck.subscribe(['a']);
    const device = await broker.client();
    for (const text of ['1', '2', '3']) await device.send('a', text);
    await eventually(() => stuck.received === 3);
    await stuck.close();

    const next = await listen(broker);
    await eventually(() => next.taken.length === 3);
    expect(next.taken.map(([, text]) => text)).toEqual(['1', '2', '3']);
  });

  test('has many messages in hand, and acks each in order once its batch is taken', async () => {
    const ids = Array.from({ length: 700 }, (_, index) => 65_535 - 7 * index);
    // The second message is a retained replay, which is acked in its turn and not taken.
    const publish = (id) => [id === ids[1] ? 0x33 : 0x32, 6, 0, 1, 97, id >> 8, id & 0xff, 0];
    let answers = Buffer.alloc(0);
    const url = await serve((socket) =>
      socket.once('data', () => {
        socket.write(Buffer.from([0x20, 3, 0, 0, 0, ...ids.flatMap(publish)]));
        socket.on('data', (chunk) => (answers = Buffer.concat([answers, chunk])));
      }),
    );
    const batches = [];
    const client = await listen(
      { url },
      ({ length }) => new Promise((finish) => batches.push({ length, finish })),
    );
    const acksOf = (count) => Buffer.from(ids.slice(0, count).flatMap((id) => [0x40, 2, id >> 8, id & 0xff]));

    await eventually(() => client.received === ids.length && batches.length > 0);
    expect([batches.length, answers.length]).toEqual([1, 0]);
    batches[0].finish();
    await eventually(() => batches.length === 2 && answers.length > 0);
    expect(answers).toEqual(acksOf(batches[0].length + 1));

    // Closing finishes what is in hand.
    const closing = client.close();
    batches[1].finish();
    await closing;
    expect(answers.subarray(0, 4 * ids.length)).toEqual(acksOf(ids.length));
    expect(batches[0].length + batches[1].length).toBe(ids.length - 1);
  });

  test.each([
    ['bytes', [0x80, 0x80, 4], 2 ** 16, MOST_IN_HAND.bytes / 2 ** 16],
    ['messages', [0x80, 8], 2 ** 10, MOST_IN_HAND.messages],
  ])(
    'stops reading at its limit of %s in hand, however much the broker sends',
    async (_limit, length, bytes, most) => {
      const message = Buffer.concat([Buffer.from([0x30, ...length, 0, 1, 97]), Buffer.alloc(bytes - 3)]);
      let sentBytes = 0;
      const url = await serve(async (socket) => {
        socket.write(Buffer.from([0x20, 3, 0, 0, 0]));
        while (!socket.destroyed && sentBytes < 2 ** 28) {
          await new Promise((resolve) => socket.write(message, resolve));
          sentBytes += message.length;
        }
      });
      const stuck = await listen({ url }, (_message, ended) => sleep(60_000, null, { signal: ended }));
      await eventually(() => stuck.received >= most);
      await sleep(300);
      expect(stuck.received).toBe(most);
      // What the two sockets' buffers hold.
      expect(sentBytes).toBeLessThan(2 ** 25);
    },
  );

  test('tells of a refused subscription and a refused message', async () => {
    const url = await serve((socket) =>
      socket.on('data', (packet) => {
        if (packet[0] === 0x10) socket.write(Buffer.from([0x20, 3, 0, 0, 0]));
        if (packet[0] === 0x82) socket.write(Buffer.from([0x90, 4, packet[2], packet[3], 0, 135]));
      }),
    );
    await expect((await listen({ url })).subscribe(['a/+'])).rejects.toThrow(
      'The broker refused the subscription to a/+: not authorised (code 135)',
    );

    const broker = await mosquitto({ settings: ['acl_file DIR/acl'], files: { acl: 'topic write open\n' } });
    const publisher = new BrokerPublisher(broker, guard);
    cleanUps.push(() => publisher.close());
    await expect(publisher.publish('shut', '{}', Date.now())).rejects.toThrow(
      'The broker refused the message on shut: not authorised (code 135)',
    );
    await publisher.publish('open', '{}', Date.now());
  });

  test('passes the guard again to publish after the broker was away', async () => {
    const broker = await mosquitto();
    const counting = jest.fn(guard);
    const publisher = new BrokerPublisher({ url: `mqtt://broker.test:${broker.port}` }, counting);
    cleanUps.push(() => publisher.close());
    const publish = () => publisher.publish('a', '{}', Date.now());
    await Promise.all([publish(), publish()]);
    expect(counting).toHaveBeenCalledTimes(1);
    await broker.kill();
    await expect(publish()).rejects.toThrow(/closed the connection|Nothing listens/);
    await broker.start();
    counting.mockClear();
    await publish();
    expect(counting).toHaveBeenCalledTimes(1);
  });

  describe('with TLS', () => {
    let authority, server, own, stranger;
    beforeAll(() => {
      [authority, stranger] = [makeCertificate('authority'), makeCertificate('stranger')];
      [server, own] = [makeCertificate('broker.test', authority), makeCertificate('trimtab', authority)];
    });

    test("checks the certificate against the URL's name, and not the address that the guard gave", async () => {
      const { port } = await mosquitto({
        settings: ['certfile DIR/certificate', 'keyfile DIR/privateKey'],
        files: server,
      });
      const ca = authority.certificate;
      await listen({ url: `mqtts://broker.test:${port}`, ca });
      for (const host of ['other.test', '127.0.0.1']) {
        await expect(listen({ url: `mqtts://${host}:${port}`, ca })).rejects.toThrow(
          'is not for the host in `url`',
        );
      }
    });

    test('refuses settings that could never work', () => {
      const url = 'mqtts://broker.test';
      checkBroker({ url, ...own, ca: `A comment\n${stranger.certificate}${authority.certificate}` });
      for (const [settings, message] of [
        [{ ca: 'text' }, 'broker.ca must hold certificates in PEM'],
        [{ ca: authority.certificate.replaceAll('\n', ' ') }, 'broker.ca must hold'],
        [{ ca: authority.certificate + own.certificate.slice(0, 200) }, 'broker.ca must hold'],
        [{ ...own, certificate: own.certificate + own.privateKey }, 'broker.certificate must hold'],
        [{ ...own, privateKey: own.certificate }, 'broker.privateKey must be a private key'],
        [{ ...own, privateKey: stranger.privateKey }, "broker.privateKey is not the certificate's key"],
        [{ certificate: own.certificate }, 'broker.privateKey is needed'],
        [{ privateKey: own.privateKey }, 'broker.certificate is needed'],
        [{ ...own, url: 'mqtt://broker.test' }, 'broker.url must begin with mqtts://'],
        [{ url: `${url}/meters` }, 'broker.url must have no path'],
        [{ password: 'secret' }, 'broker.username is needed'],
      ]) {
        expect(() => checkBroker({ url, ...settings })).toThrow(message);
      }
    });
  });
});
