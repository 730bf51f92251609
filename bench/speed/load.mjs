// The load: meters in table mode with hourly temperatures and one offset a day, about 1,000 samples a request.
import pg from 'pg';

const HOUR_MS = 3_600_000;
const START_MS = Date.UTC(2025, 3, 1);
const CONNECTIONS = 2;
const MANY_ROWS =
  'INSERT INTO baseline SELECT * FROM unnest($1::int4[], $2::timestamptz[], $3::float8[], $4::float8[]) ON CONFLICT DO NOTHING';

export const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
export const idOf = (n) => `M-${String(n).padStart(7, '0')}`;
/** Fixed for each pair of numbers, and spread evenly from -1 to 1. */
export const scatter = (a, b) => (Math.sin(a * 12.9898 + b * 78.233) * 43758.5453) % 1;

export async function seconds(work) {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

export function samplesOf(n, fromDay, toDay) {
  const samples = [];
  let offsetMs = 0;
  for (let hour = 0; hour < toDay * 24; hour++) {
    const tempC =
      14 + 8 * scatter(n, 1) + 7 * Math.sin((hour / 24) * 2 * Math.PI) + 4 * Math.sin(hour / 50 + n);
    if (hour >= fromDay * 24) {
      const sample = { n, atMs: START_MS + hour * HOUR_MS, tempC: Math.round(tempC * 100) / 100 };
      if (hour % 24 === 0) sample.offsetMs = Math.round(offsetMs + 60 * scatter(n, hour));
      samples.push(sample);
    }
    offsetMs += 3.6 * (20 * scatter(n, 2) - 0.035 * (tempC - 25) ** 2);
  }
  return samples;
}

/** One request: as a JSON body, and as columns for the baseline. */
function batchOf(rows) {
  const samples = rows.map(({ n, atMs, ...readings }) => ({
    device: idOf(n),
    at: new Date(atMs).toISOString(),
    ...readings,
  }));
  const columns = [
    rows.map((row) => row.n),
    ...['at', 'tempC', 'offsetMs'].map((field) => samples.map((sample) => sample[field] ?? null)),
  ];
  return { count: rows.length, body: Buffer.from(JSON.stringify({ samples })), columns };
}

const chunks = (items, size) =>
  range(0, Math.ceil(items.length / size)).map((i) => items.slice(i * size, (i + 1) * size));

/** Each request has all that a few devices measured. */
export function batchesOf(devices, fromDay, toDay) {
  const perRequest = Math.max(1, Math.round(1000 / (24 * (toDay - fromDay))));
  return chunks(devices, perRequest).map((some) =>
    batchOf(some.flatMap((n) => samplesOf(n, fromDay, toDay))),
  );
}

/** The same samples, uploaded day by day. */
export const dailyBatchesOf = (devices, fromDay, toDay) =>
  range(fromDay, toDay).flatMap((day) => batchesOf(devices, day, day + 1));

/** The same samples, uploaded hour by hour: a request has one each of 1,000 devices. */
export function hourlyBatchesOf(devices, fromDay, toDay) {
  const logs = devices.map((n) => samplesOf(n, fromDay, toDay));
  return chunks(
    logs[0].flatMap((_, hour) => logs.map((log) => log[hour])),
    1000,
  ).map(batchOf);
}

export const countOf = (batches) => batches.reduce((sum, batch) => sum + batch.count, 0);

export async function overConnections(connections, batches, send) {
  const queue = batches[Symbol.iterator]();
  await Promise.all(
    range(0, connections).map(async (connection) => {
      for (const batch of queue) await send(batch, connection);
    }),
  );
}

export async function register(client, devices, nameOf = idOf) {
  await client.send('PUT', '/v1/profiles/meter', {
    rtc: { part: 'mcp79410', mode: 'table', maxShiftMs: 5000 },
    policy: { canaryPct: 0 },
  });
  for (let i = 0; i < devices.length; i += 10_000) {
    await client.send('POST', '/v1/devices', {
      devices: devices.slice(i, i + 10_000).map((n) => ({ id: nameOf(n), profile: 'meter' })),
    });
  }
  await client.settle();
}

export function upload(client, batches) {
  return overConnections(CONNECTIONS, batches, async ({ body, count }) => {
    const { accepted } = await client.send('POST', '/v1/telemetry', body);
    if (accepted !== count) throw new Error(`Only ${accepted} of ${count} samples were accepted`);
  });
}

export async function query(databaseUrl, text) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** The seconds that bare inserts of the same rows take. */
export async function baselineSeconds(databaseUrl, batches, connections = CONNECTIONS, insert = MANY_ROWS) {
  await query(
    databaseUrl,
    'CREATE TABLE baseline (device int4, at timestamptz, temp_c float8, offset_ms float8, PRIMARY KEY (device, at))',
  );
  const clients = range(0, connections).map(() => new pg.Client(databaseUrl));
  await Promise.all(clients.map((client) => client.connect()));
  const taken = await seconds(() =>
    overConnections(connections, batches, ({ columns }, connection) =>
      clients[connection].query(insert, columns),
    ),
  );
  await Promise.all(clients.map((client) => client.end()));
  await query(databaseUrl, 'DROP TABLE baseline');
  return taken;
}
