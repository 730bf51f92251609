// ChirpStack's events by hand, for tests that need to know exactly what was sent.
import { Client } from './client.js';

export const EUI = '70b3d57ed0001a2b';
const GPS_TO_UNIX_S = 315_964_800 - 18;

/** An `up` event that one gateway without GPS has heard at `atMs`. */
export function uplinkEvent(atMs, { eui = EUI, bytes = [], ...members } = {}) {
  const time = new Date(atMs).toISOString();
  return {
    time,
    deviceInfo: { devEui: eui },
    fPort: 2,
    data: Buffer.from(bytes).toString('base64'),
    rxInfo: [{ nsTime: time }],
    ...members,
  };
}

/** The bytes of a TS003 AppTimeReq from a clock that shows `clockMs`. */
export function syncRequest(clockMs, token, needsAnswer = false) {
  const bytes = Buffer.from([1, 0, 0, 0, 0, token | (needsAnswer ? 0x10 : 0)]);
  bytes.writeUInt32LE((Math.floor(clockMs / 1000) - GPS_TO_UNIX_S) >>> 0, 1);
  return bytes;
}

/** Makes an integration, with ways to post its events and to read what became of them. */
export async function integrate(admin, settings) {
  const { id, key } = await admin.post('/v1/integrations', { type: 'chirpstack', ...settings });
  const client = new Client(admin.url, key);
  const path = `/v1/integrations/${id}`;
  return {
    id,
    path,
    client,
    up: (atMs, members?) => client.post(`${path}/events?event=up`, uplinkEvent(atMs, members)),
    status: () => admin.get(path),
    events: (outcome?) => admin.all(`${path}/events${outcome ? `?outcome=${outcome}` : ''}`),
  };
}
