import { chirpstack } from './index.js';

const EUI = '70b3d57ed0000a01';
const T0 = Date.UTC(2026, 0, 25, 2, 31, 40);
const at = (ms) => new Date(T0 + ms).toISOString();
const gps = (ms) => `${(T0 + ms) / 1000 - 315_964_782}s`;
const deviceInfo = { devEui: EUI };
const up = (members, message = {}) =>
  chirpstack.read({ event: 'up', body: { time: at(0), deviceInfo, ...members }, ...message });

test('takes an event with nothing but a time and a DevEUI, and one full of nulls', () => {
  const sparse = up({ deviceInfo: { devEui: EUI.toUpperCase() } });
  expect(sparse).toEqual({
    kind: 'uplink',
    device: EUI,
    address: {},
    atMs: T0,
    timeSource: 'unchecked',
    airtimeMs: 0,
    port: 0,
    counter: 0,
    bytes: new Uint8Array(),
    serverSync: { atMs: T0, leastS: 1 },
  });
  const members = ['fPort', 'fCnt', 'data', 'object', 'rxInfo', 'txInfo', 'dr', 'joinServerContext', 'later'];
  expect(up(Object.fromEntries(members.map((name) => [name, null])))).toEqual(sparse);
});

test.each([
  ['GPS that the arrival bears out', [{ nsTime: at(90), timeSinceGpsEpoch: gps(0) }], 0, 'gps'],
  ['the earliest arrival', [{ nsTime: at(150), gwTime: at(-9000) }, { nsTime: at(80) }], 80, 'server'],
  ['no GPS that is 18 s off', [{ nsTime: at(90), timeSinceGpsEpoch: gps(-18_000) }], 90, 'server'],
  [
    'the GPS stamp before the arrival, of two a second apart',
    [{ nsTime: at(600), timeSinceGpsEpoch: gps(1000) }, { timeSinceGpsEpoch: gps(0) }],
    0,
    'gps',
  ],
  [
    'the good stamps beside broken ones',
    [
      null,
      7,
      { nsTime: '0001-01-01T00:00:00Z', timeSinceGpsEpoch: gps(0) },
      { nsTime: at(70), timeSinceGpsEpoch: 5 },
    ],
    0,
    'gps',
  ],
  ['`time` where no arrival is given', [{ nsTime: 'soon', timeSinceGpsEpoch: '0s' }], 300, 'unchecked'],
])('takes %s', (_name, rxInfo, afterMs, timeSource) => {
  expect(up({ time: at(300), rxInfo })).toMatchObject({ atMs: T0 + afterMs, timeSource });
});

test("the server's own time is the first GPS stamp, however wrong, or else `time` with its fraction", () => {
  const rxInfo = [{ nsTime: at(0) }, { timeSinceGpsEpoch: gps(-18_000) }, { timeSinceGpsEpoch: gps(0) }];
  expect(up({ rxInfo }).serverSync.atMs).toBe(T0 - 18_000);
  const { atMs, serverSync } = up({ time: '2026-01-25T03:31:40.999750123+01:00' });
  expect(atMs).toBe(T0 + 999);
  expect(serverSync.atMs - T0).toBeCloseTo(999.75, 2);
});

const lora = (spreadingFactor, bandwidth, codeRate?) => ({
  txInfo: { modulation: { lora: { spreadingFactor, bandwidth, codeRate } } },
});

// For 11 bytes of payload, which are 24 on the air.
test.each([
  [lora(7, 125_000, 'CR_4_5'), 61.696],
  [lora(7, 125_000, 'CR_4_8'), 86.272],
  [lora(12, 125_000), 1482.752],
  [{ txInfo: { modulation: { fsk: { datarate: 50_000 } } } }, 5.6],
  [{ regionConfigId: 'eu868' }, 1482.752],
  [{ regionConfigId: 'us915_1' }, 370.688],
  [{ regionConfigId: 'mine', dr: 4, rxInfo: [{ metadata: { region_common_name: 'US915' } }] }, 28.288],
  [{ regionConfigId: 'eu868', dr: 9 }, 0],
  [lora(7, 0), 0],
])('the airtime of %j is %d ms', (members, airtimeMs) => {
  const data = Buffer.alloc(11).toString('base64');
  expect(up({ fPort: 188, data, ...members }).airtimeMs).toBeCloseTo(airtimeMs, 3);
});

test('the application comes from the topic or the body, and only if it is safe in a topic', () => {
  const addressOf = (applicationId, topic?) =>
    up({ deviceInfo: { devEui: EUI, applicationId } }, { topic }).address;
  expect(addressOf('a-1')).toEqual({ applicationId: 'a-1' });
  expect(addressOf('a-1', `application/b-2/device/${EUI}/event/up`)).toEqual({ applicationId: 'b-2' });
  for (const bad of ['a/b', '#', '', 'a\n', 7]) expect(addressOf(bad)).toEqual({});
  expect(() => addressOf('a', 'application/a/device/0000000000000001/event/up')).toThrow(/the topic names/);
});

test('other events are no errors, and a log is one readable line', () => {
  const read = (event, members = {}) => chirpstack.read({ event, body: { deviceInfo, ...members } });
  for (const event of ['status', 'location', 'integration', 'linkcheck', undefined])
    expect(read(event)).toMatchObject({ kind: 'other', device: EUI });
  expect(read(undefined, { integrationName: 'loracloud', object: {} }).kind).toBe('other');
  expect(read('ack')).toMatchObject({ kind: 'downlink', isLost: true });
  expect(read('log', { code: 'UPLINK_CODEC', description: 'Exception:\n\tbytes\0 is not defined' })).toEqual({
    kind: 'other',
    device: EUI,
    detail: 'ChirpStack logged UPLINK_CODEC: Exception: bytes is not defined',
  });
  expect(read('log', { description: 'x'.repeat(9000) }).detail.length).toBeLessThan(300);
  expect(up({ joinServerContext: { sessionKeyId: '0a' } }).detail).toMatch(/encrypted/);
});

test.each([
  [{ deviceInfo: undefined }, 'deviceInfo is required'],
  [{ deviceInfo: { devEui: 'meter-1' } }, 'deviceInfo.devEui must be 16 hexadecimal digits'],
  [{ time: undefined }, 'time must be an RFC 3339 time'],
  [{ data: '*' }, 'data must be base64'],
  [{ fPort: 256 }, 'fPort must be at most 255'],
])('names the fault in %j', (members, message) => {
  expect(() => up(members)).toThrow(message);
});

test('a body that is no object is refused', () => {
  for (const body of [null, [], 'up'])
    expect(() => chirpstack.read({ body })).toThrow('body must be an object');
});
