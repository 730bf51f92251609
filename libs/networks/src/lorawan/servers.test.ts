// Both servers against their stand-ins: the events that these send, and the queue by API and by broker.
import { InputError } from '#calibration';
import { ChirpStack } from '../../../../test/support/lorawan/chirpstack.js';
import { GATEWAYS } from '../../../../test/support/lorawan/network-server.js';
import { ThingsStack } from '../../../../test/support/lorawan/things-stack.js';
import { chirpstack } from '../chirpstack/index.js';
import { thingsStack } from '../things-stack/index.js';
import { GPS_EPOCH_MS } from './stamps.js';

const EUI = '70b3d57ed0000a01';
const FRAMES = [1, 2, 3].map((n) => ({ port: 188, bytes: Uint8Array.of(n, 0xfb, 0xff) }));
const EXPIRY_MS = Date.UTC(2030, 0, 1);
const toLoopback = async () => [{ address: '127.0.0.1', family: 4 }];
const plain = (downlinks) => downlinks.map(({ port, bytes }) => [port, ...bytes]);

describe.each([
  ['ChirpStack', ChirpStack, chirpstack],
  ['The Things Stack', ThingsStack, thingsStack],
])('%s', (name, StandIn, network) => {
  let server, events, device, api, address;

  beforeEach(async () => {
    events = [];
    server = await new StandIn({ deliver: (event) => events.push(event) }).listen();
    // It always claims to be ten seconds behind, in TS003's form.
    device = {
      devEui: EUI,
      meter: { nowMs: Date.UTC(2026, 2, 1) },
      received: [],
      transmit(atMs) {
        const bytes = Buffer.from([1, 0, 0, 0, 0, 0]);
        bytes.writeUInt32LE(Math.floor((atMs - GPS_EPOCH_MS) / 1000) - 10, 1);
        this.startMs = atMs;
        return { port: 202, bytes };
      },
      receive: (downlink) => device.received.push(downlink),
    };
    await server.hear(device);
    ({ address } = network.read(events.pop()));
    // Only the guard knows this name.
    api = { url: server.url.replace('127.0.0.1', 'lorawan.test'), key: server.key };
  });
  afterEach(() => server.stop());

  test("finds when an uplink began whatever the gateways' clocks say, and the server's own correction", async () => {
    server.options.answersClockSync = true;
    const sources = new Set();
    for (let count = 0; count < 100; count++) {
      events.length = 0;
      await server.hear(device);
      const { atMs, airtimeMs, timeSource, bytes, serverSync } = network.read({ body: events[0].body });
      sources.add(timeSource);
      expect(Math.abs(atMs - airtimeMs - device.startMs)).toBeLessThan(timeSource === 'gps' ? 1.01 : 221);
      const deviceMs = GPS_EPOCH_MS + 1000 * Buffer.from(bytes).readUInt32LE(1);
      expect(Math.trunc((serverSync.atMs - deviceMs) / 1000)).toBe(
        device.received.at(-1).bytes.readInt32LE(1),
      );
    }
    expect(sources).toEqual(new Set(['gps', 'server']));
  });

  test('reads every event alike by topic and by its body alone, and subscribes to those it needs', async () => {
    Object.assign(server.options, { gateways: [GATEWAYS.gps], decode: () => ({ air: { tempC: 21.5 } }) });
    await server.join(device);
    server.queueOf(EUI).push({ port: 1, bytes: Buffer.alloc(52) }, { port: 1, bytes: Buffer.alloc(51) });
    await server.hear(device);
    const filters = network.topics(undefined).map((filter) => RegExp(`^${filter.replaceAll('+', '[^/]+')}$`));
    const isWanted = (topic) => filters.some((filter) => filter.test(topic));
    expect(events.every(({ topic }) => isWanted(topic))).toBe(true);
    expect(isWanted(server.commandTopic.replace('+', EUI))).toBe(false);

    await server.confirm(device, device.received[0]);
    const expected = [
      { kind: 'join', device: EUI },
      { kind: 'uplink', device: EUI, port: 202, counter: 0, decoded: { air: { tempC: 21.5 } } },
      {
        kind: 'downlink',
        isLost: true,
        detail: expect.stringMatching(/PAYLOAD_SIZE|`52` exceeds maximum `51`/),
      },
      { kind: 'downlink', isLost: false },
      { kind: 'downlink', isLost: false, detail: "The device's radio confirmed a downlink" },
    ];
    expect(events.map(({ body, topic }) => network.read({ body, topic }))).toMatchObject(expected);
    expect(events.map(({ body }) => network.read({ body }))).toMatchObject(expected);
  });

  test('queues by broker, in order and unconfirmed', async () => {
    await network
      .queueByBroker(async (...sent) => server.command(...sent), EUI, address)
      .push(FRAMES, EXPIRY_MS);
    expect(plain(server.queueOf(EUI))).toEqual(plain(FRAMES));
    expect(server.pushed.some(({ isConfirmed }) => isConfirmed)).toBe(false);
  });

  test('publishes nothing to an address that is missing or malformed', async () => {
    const publish = jest.fn();
    const malformed = Object.fromEntries(Object.keys(address).map((part) => [part, 'a/#']));
    for (const bad of [{}, malformed])
      await expect(network.queueByBroker(publish, EUI, bad).push(FRAMES, 0)).rejects.toThrow(
        /named no valid/,
      );
    expect(publish).not.toHaveBeenCalled();
  });

  test("pushes behind another's downlink, lists and clears, asking the guard each time", async () => {
    const guard = jest.fn(toLoopback);
    const queue = network.queueByApi(api, guard, EUI, address);
    const theirs = { port: 7, bytes: Buffer.from('hello') };
    server.queueOf(EUI).push(theirs);
    await queue.push(FRAMES, EXPIRY_MS);
    expect(plain(await queue.list())).toEqual(plain([theirs, ...FRAMES]));
    expect(server.pushed[0]).toMatchObject({ isConfirmed: false });
    expect(server.pushed[0].expiresAtMs).toBe(network === chirpstack ? EXPIRY_MS : undefined);
    await queue.clear();
    expect(await queue.list()).toEqual([]);
    expect(guard.mock.calls.map(([url]) => url.hostname)).toEqual(Array(4).fill('lorawan.test'));
  });

  test('takes no proxy from the environment', async () => {
    const proxy = await new ThingsStack().listen();
    const before = process.env;
    process.env = {
      ...before,
      grpc_proxy: proxy.url,
      http_proxy: proxy.url,
      no_proxy: '',
      no_grpc_proxy: '',
    };
    try {
      expect(await network.queueByApi(api, toLoopback, EUI, address).list()).toEqual([]);
    } finally {
      process.env = before;
      proxy.stop();
    }
  });

  test('says plainly why a call failed, and never repeats the key', async () => {
    const failure = (settings, guard = toLoopback) =>
      network
        .queueByApi({ ...api, ...settings }, guard, EUI, address)
        .list()
        .then(undefined, ({ message }) => message);
    const refusing = async () => {
      throw new InputError('url', 'leads to a private address');
    };
    expect(await failure({}, refusing)).toBe(
      `${name} was not called, as its address leads to a private address`,
    );
    expect(await failure({}, async () => [])).toMatch(/no address/);
    expect(server.calls).toEqual([]);

    const refused = await failure({ key: 'NOT-THE-KEY' });
    expect(refused).toMatch(/refused the API key/);
    expect(refused).not.toMatch(/NOT-THE/);
    server.queueOf(EUI).push({ port: 1, bytes: Buffer.alloc(1_100_000) });
    expect(await failure({})).toMatch(/too long an answer/);
    server.isFailing = true;
    expect(await failure({})).toMatch(/UNAVAILABLE|HTTP 503, peer_unavailable/);
  });
});
