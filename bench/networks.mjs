// Events a second through a webhook and through a broker, refits included. It needs `mosquitto` on the PATH.
import { connectAsync } from 'mqtt';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../dist/apps/cli/src/free-port.js';
import { encodeUplink } from '../dist/libs/devices/src/index.js';
import { Client } from './speed/client.mjs';
import { withStack } from './speed/stack.mjs';

const DEVICES = 900;
const ROUNDS = 4;
const SENDERS = 16;
const START_MS = Date.UTC(2025, 0, 1);
const HOUR_MS = 3_600_000;

const devices = Array.from({ length: DEVICES }, (_, i) => i.toString(16).padStart(16, '0'));

async function fleet(tenant, settings) {
  const admin = await tenant();
  await admin.send('PUT', '/v1/profiles/meter', { rtc: { part: 'mcp79410' } });
  await admin.send('POST', '/v1/devices', { devices: devices.map((id) => ({ id, profile: 'meter' })) });
  await admin.settle();
  const { id, key } = await admin.send('POST', '/v1/integrations', settings);
  const path = `/v1/integrations/${id}`;
  const until = async (holds) => {
    while (!holds(await admin.send('GET', path))) await sleep(100);
  };
  return { admin, path, until, client: new Client(admin.url, key) };
}

/** Sends a message of every device in each round, and gives the messages a second until all are refitted. */
async function rate(admin, sendRound) {
  const startMs = performance.now();
  for (let round = 0; round < ROUNDS; round++) await sendRound(round);
  await admin.settle();
  return Math.round((1000 * DEVICES * ROUNDS) / (performance.now() - startMs));
}

async function webhook(tenant) {
  const { admin, path, client } = await fleet(tenant, { type: 'chirpstack' });
  const waitsMs = [];
  async function post(devEui, fCnt) {
    const clockMs = START_MS + fCnt * HOUR_MS;
    const data = Buffer.from(encodeUplink({ clockMs, tempC: 20, configVersion: 0 })).toString('base64');
    const rxInfo = [{ nsTime: new Date(clockMs).toISOString() }];
    const sentMs = performance.now();
    await client.send('POST', `${path}/events?event=up`, {
      deviceInfo: { devEui },
      fPort: 188,
      fCnt,
      data,
      rxInfo,
    });
    waitsMs.push(performance.now() - sentMs);
  }
  const perS = await rate(admin, (round) => {
    const left = devices.values();
    return Promise.all(
      Array.from({ length: SENDERS }, async () => {
        for (const device of left) await post(device, round);
      }),
    );
  });
  console.log(
    `Webhook, ${SENDERS} at once: ${perS} a second; slowest answer ${Math.round(Math.max(...waitsMs))} ms`,
  );
}

async function mqtt(tenant, url, connections, samples) {
  const scope = `bench${connections}x${samples}`;
  const { admin, until } = await fleet(tenant, { type: 'mqtt', broker: { url, scope, connections } });
  await until((status) => status.connections.every(({ state }) => state === 'connected'));
  const publisher = await connectAsync(url);
  const perS = await rate(admin, async (round) => {
    const at = (i) => new Date(START_MS + (round * samples + i) * HOUR_MS).toISOString();
    const body = JSON.stringify(Array.from({ length: samples }, (_, i) => ({ at: at(i), tempC: 20 })));
    await Promise.all(
      devices.map((id) => publisher.publishAsync(`${scope}/${id}/telemetry`, body, { qos: 1 })),
    );
    await until(({ counters }) => counters.stored === (round + 1) * DEVICES);
  });
  await publisher.endAsync();
  console.log(`MQTT, connections ${connections}, samples a message ${samples}: ${perS} messages a second`);
}

const port = await freePort();
// With no configuration it listens on loopback alone.
const broker = spawn('mosquitto', ['-p', String(port)], { stdio: 'ignore' });
await once(broker, 'spawn');
try {
  await withStack('postgres', async ({ serve, tenant }) => {
    await serve(undefined, { TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: 'true' });
    await webhook(tenant);
    for (const [connections, samples] of [
      [1, 1],
      [1, 24],
      [4, 1],
    ])
      await mqtt(tenant, `mqtt://127.0.0.1:${port}`, connections, samples);
  });
} finally {
  broker.kill();
}
