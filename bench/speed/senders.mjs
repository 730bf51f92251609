// Three ways to send one sample at a time. Each gives `send`, and `arrived` for what a broker has yet to hand on.
import { encodeUplink } from '#devices';
import { connectAsync } from 'mqtt';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from './client.mjs';

export const euiOf = (n) => n.toString(16).padStart(16, '0');

const rowOf = ({ n, atMs, ...readings }) => ({
  device: euiOf(n),
  at: new Date(atMs).toISOString(),
  ...readings,
});

export function rest(admin) {
  return {
    bodyOf: (sample) => ({ samples: [rowOf(sample)] }),
    async send(body) {
      const { accepted } = await admin.send('POST', '/v1/telemetry', body);
      if (accepted !== 1) throw new Error('A sample was not accepted');
    },
  };
}

/** As large as a real `up` event that one gateway heard. A clock reading comes in Trimtab's own frame. */
function upEventOf({ n, atMs, tempC, offsetMs }) {
  const time = new Date(atMs).toISOString();
  const id = '0d6c7d0e-3b0a-4f5e-9d53-6f1f0a2c8b41';
  const frame = offsetMs !== undefined && encodeUplink({ clockMs: atMs + offsetMs, tempC, configVersion: 0 });
  return {
    deduplicationId: id,
    time,
    deviceInfo: {
      ...{ tenantId: id, tenantName: 'Utility', applicationId: id, applicationName: 'Meters' },
      ...{ deviceProfileId: id, deviceProfileName: 'Meter', deviceName: `Meter ${n}`, devEui: euiOf(n) },
      ...{ deviceClassEnabled: 'CLASS_A', tags: {} },
    },
    ...{ devAddr: '01a2b3c4', adr: true, dr: 5, fCnt: (atMs / 3_600_000) % 65_536, confirmed: false },
    ...(frame
      ? { fPort: 188, data: Buffer.from(frame).toString('base64') }
      : { fPort: 1, data: 'AWcA6w==', object: { temperature: tempC } }),
    rxInfo: [{ gatewayId: euiOf(1), uplinkId: n, nsTime: time, rssi: -97, snr: 7.5, context: 'AAAAAA==' }],
    txInfo: {
      frequency: 868_100_000,
      modulation: { lora: { bandwidth: 125_000, spreadingFactor: 7, codeRate: 'CR_4_5' } },
    },
  };
}

export async function chirpstack(admin) {
  const settings = { type: 'chirpstack', fields: { tempC: 'temperature' } };
  const { id, key } = await admin.send('POST', '/v1/integrations', settings);
  const server = new Client(admin.url, key);
  return {
    bodyOf: upEventOf,
    async send(body) {
      const { outcome, detail } = await server.send('POST', `/v1/integrations/${id}/events?event=up`, body);
      if (outcome !== 'stored') throw new Error(detail);
    },
  };
}

export async function mqtt(admin, stack) {
  const url = await stack.broker();
  const { id } = await admin.send('POST', '/v1/integrations', {
    type: 'mqtt',
    broker: { url, scope: 'bench' },
  });
  async function until(holds) {
    while (!holds(await admin.send('GET', `/v1/integrations/${id}`))) await sleep(100);
  }
  await until(({ connections }) => connections.every(({ state }) => state === 'connected'));
  const publisher = await connectAsync(url, { reconnectPeriod: 0 });
  publisher.stream.setNoDelay();
  return {
    bodyOf: (sample) => [rowOf(sample)],
    send: (body, { n }) => publisher.publishAsync(`bench/${euiOf(n)}/telemetry`, body, { qos: 1 }),
    arrived: (count) => until(({ counters }) => counters.stored === count),
  };
}
