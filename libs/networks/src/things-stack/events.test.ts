import { thingsStack } from './index.js';

const EUI = '70b3d57ed0000a01';
const T0 = Date.UTC(2026, 0, 25, 2, 31, 40);
const at = (ms) => new Date(T0 + ms).toISOString();
const read = (members, ids = {}, topic?) =>
  thingsStack.read({
    body: { end_device_ids: { dev_eui: EUI.toUpperCase(), ...ids }, received_at: at(500), ...members },
    topic,
  });
const up = (uplink_message) => read({ uplink_message });

test('takes an uplink with nothing but the outer time and a DevEUI, and one full of nulls', () => {
  expect(up({})).toEqual({
    kind: 'uplink',
    device: EUI,
    address: {},
    atMs: T0 + 500,
    timeSource: 'server',
    airtimeMs: 0,
    port: 0,
    counter: 0,
    bytes: new Uint8Array(),
    serverSync: { atMs: T0 + 500, leastS: 4 },
  });
  const members = [
    'f_port',
    'f_cnt',
    'frm_payload',
    'decoded_payload',
    'rx_metadata',
    'received_at',
    'later',
  ];
  expect(up(Object.fromEntries(members.map((name) => [name, null])))).toEqual(up({}));
});

// The network server has the packet at 300 ms. The last figure is the time that its TS003 package takes.
test.each([
  ['GPS', [{ received_at: at(40) }, { gps_time: at(0) }], 0, 'gps', 0],
  ['the earliest arrival', [{ received_at: at(90) }, { received_at: at(40) }], 40, 'server', 90],
  ['an arrival by a slow backhaul', [{ received_at: at(-1200) }], -1200, 'server', -1200],
  ["no gateway's own clock", [{ time: at(0) }], 300, 'server', 300],
  ['no GPS that is 18 s off', [{ gps_time: at(18_000), received_at: at(40) }], 40, 'server', 18_000],
  [
    'no arrival that disagrees',
    [{ received_at: at(-60_000), gps_time: at(-60_000) }],
    300,
    'server',
    -60_000,
  ],
  ['no arrival that is later', [{ received_at: at(9000) }], 300, 'server', 9000],
  ['good stamps beside broken ones', [null, { gps_time: 'x', received_at: at(40) }], 40, 'server', 40],
])('takes %s', (_name, rx_metadata, afterMs, timeSource, syncMs) => {
  expect(up({ received_at: at(300), rx_metadata })).toMatchObject({
    atMs: T0 + afterMs,
    timeSource,
    serverSync: { atMs: T0 + syncMs },
  });
});

test.each([
  [{ consumed_airtime: '1.482752s' }, 1482.752],
  [
    {
      consumed_airtime: '900s',
      settings: { data_rate: { lora: { bandwidth: 125e3, spreading_factor: 7 } } },
    },
    61.696,
  ],
  [{ settings: { data_rate: { fsk: { bit_rate: 50_000 } } } }, 5.6],
  [{ settings: { data_rate_index: 5 }, version_ids: { band_id: 'EU_863_870' } }, 61.696],
  [{ settings: { data_rate: { lrfhss: {} } }, version_ids: { band_id: 'EU_863_870' } }, 0],
])('the airtime of %j is %d ms', (members, airtimeMs) => {
  const frm_payload = Buffer.alloc(11).toString('base64');
  expect(up({ f_port: 188, frm_payload, ...members }).airtimeMs).toBeCloseTo(airtimeMs, 3);
});

test("the address keeps the topic's tenant, and only ids that are safe in a URL", () => {
  const addressOf = (device_id, application_id, topic?) =>
    read({ uplink_message: {} }, { device_id, application_ids: { application_id } }, topic).address;
  const address = { applicationId: 'app', deviceId: 'm-1' };
  expect(addressOf('m-1', 'app')).toEqual(address);
  expect(addressOf('m-1', 'app', 'v3/app@ttn/devices/m-1/up')).toEqual({
    ...address,
    topicApplication: 'app@ttn',
  });
  expect(addressOf(null, null, 'v3/app/devices/m-1/up')).toEqual({ ...address, topicApplication: 'app' });
  for (const bad of ['..', 'a/b', 'a?b', 'a\n', 'a'.repeat(37), '', 7])
    expect(addressOf(bad, bad)).toEqual({});
  expect(() => addressOf('m-1', 'app', 'v3/app/devices/m-2/up')).toThrow(/the topic names/);
});

test('what is of no use is no error, and says why', () => {
  const other = (detail) => ({ kind: 'other', detail: expect.stringMatching(detail) });
  expect(read({ uplink_message: {}, simulated: true })).toMatchObject(other(/simulated/));
  expect(up({ app_s_key: { key: 'AA' } })).toMatchObject(other(/encrypted/));
  for (const dev_eui of [undefined, null, '0000000000000000'])
    expect(read({ uplink_message: {} }, { dev_eui, device_id: 'abp' })).toEqual(other(/"abp" has no DevEUI/));
  for (const member of ['uplink_normalized', 'location_solved', 'service_data', 'later'])
    expect(read({ [member]: {} })).toMatchObject(other(/no reading/));
  expect(read({ downlink_failed: {} })).toMatchObject({ kind: 'downlink', isLost: true });
});

test.each([
  [{ end_device_ids: undefined }, 'end_device_ids is required'],
  [{ end_device_ids: { dev_eui: '70B3' } }, 'end_device_ids.dev_eui must be 16 hexadecimal digits'],
  [{ uplink_message: {}, received_at: undefined }, 'received_at must be an RFC 3339 time'],
  [{ uplink_message: { frm_payload: 'A' } }, 'uplink_message.frm_payload must be base64'],
  [{ uplink_message: 'hello' }, 'uplink_message must be an object'],
])('names the fault in %j', (members, message) => {
  expect(() => read(members)).toThrow(message);
});
