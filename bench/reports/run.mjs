// Times the reports on a large tenant. The rows are made in SQL, so that no refit runs: only reading is measured.
import { packSamples } from '#devices';
import { endOfDayMs } from '#fleet';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { range } from '../speed/load.mjs';
import { withStack } from '../speed/stack.mjs';

const DEVICES = 100_000;
/** These have a temperature every hour and an offset every day. The rest have only a summary. */
const WITH_SAMPLES = 2000;
const DAYS = 30;
const TARIFF = {
  zone: 'Europe/Paris',
  loadKw: 1,
  bands: [
    { name: 'peak', pricePerKwh: 0.3, from: '07:00', to: '23:00' },
    { name: 'off-peak', pricePerKwh: 0.15 },
  ],
};

const SEED = `
  WITH made AS (
    INSERT INTO devices (tenant_id, created_at, name, profile_id, group_name, factory)
    SELECT tenant_id, now(), 'M-' || n, id, CASE WHEN n <= ${WITH_SAMPLES} THEN 'read' END, '{}'
    FROM profiles, generate_series(1, ${DEVICES}) n RETURNING *)
  INSERT INTO device_states (tenant_id, device_id, profile_id, name, group_name, panel_rank, heard_at, newest_at, urgency, summary)
  SELECT tenant_id, id, profile_id, name, group_name, id, now(), timestamptz '2025-03-01Z' + interval '${DAYS} days', random(),
    json_build_object('offsetMs', 0, 'untrimmedOffsetMs', id, 'rateSPerDay', 0.1, 'untrimmedRateSPerDay', 1,
      'due', json_build_object('offsetMs', random(), 'sigmaMs', random(), 'rateSPerDay', random(), 'rateSigmaSPerDay', random(),
        'outsideAtMs', due_ms, 'setByMs', due_ms))
  FROM made, LATERAL (SELECT ${Date.UTC(2025, 2, 1 + DAYS)} + (id * 7919::int8 % ${DEVICES}) * 10000 AS due_ms) due`;

/** A day's samples, which every device that has any shares. */
function blockOf(day) {
  const samples = range(24 * day, 24 * day + 24).map((hour) => ({
    atMs: Date.UTC(2025, 2, 1, hour),
    tempC: Math.round(1500 + 1000 * Math.sin(hour / 50)) / 100,
    offsetMs: hour % 24 === 0 ? 4 * hour + Math.round(40 * Math.random()) : undefined,
  }));
  const timesMs = [endOfDayMs(samples[0].atMs), samples[0].atMs, samples.at(-1).atMs];
  return [...timesMs.map((atMs) => new Date(atMs)), samples.length, packSamples(samples)];
}

const SEED_DAY = `INSERT INTO sample_blocks SELECT tenant_id, id, $1, $2, $3, $4, $5 FROM devices WHERE group_name = 'read'`;

async function download({ url, key }, path) {
  const response = await fetch(url + path, { headers: { authorization: `Bearer ${key}` } });
  const rows = (await response.text()).trim().split('\n').length - 1;
  if (rows !== DEVICES) throw new Error(`${path} has ${rows} rows`);
}

/** Resolves to the report's path once a worker has made it. */
async function issue(client) {
  await client.send('PUT', '/v1/tariffs/peak', TARIFF);
  const order = { from: '2025-03-01', to: '2025-03-31', savedTariff: 'peak' };
  let report = await client.send('POST', '/v1/issued-reports', order);
  const path = `/v1/issued-reports/${report.id}`;
  while (report.state === 'running') {
    await sleep(200);
    report = await client.send('GET', path);
  }
  if (report.summary.meters !== DEVICES) throw new Error(`The report has ${report.summary.meters} meters`);
  return path;
}

await withStack('postgres', async ({ databaseUrl, serve, tenant }) => {
  const api = await serve('api');
  const client = await tenant();
  await client.send('PUT', '/v1/profiles/meter', { rtc: { part: 'mcp79410' } });
  const database = new pg.Client(databaseUrl);
  await database.connect();
  await database.query(SEED);
  for (const day of range(0, DAYS + 1)) await database.query(SEED_DAY, blockOf(day));
  await database.query('ANALYZE').finally(() => database.end());

  const requests = {
    'history of one device': '/v1/devices/M-1/history',
    [`fleet of ${DEVICES}`]: '/v1/reports/fleet',
    [`time of use, ${WITH_SAMPLES} meters`]: '/v1/reports/time-of-use?group=read',
    'the same with a tariff': `/v1/reports/time-of-use?group=read&tariff=${encodeURIComponent(JSON.stringify(TARIFF))}`,
    [`time of use, all ${DEVICES}`]: '/v1/reports/time-of-use',
    [`sync plan, a page of ${DEVICES}`]: '/v1/reports/sync-plan?limit=1000',
    'the same as CSV, whole': '/v1/reports/sync-plan?format=csv',
  };
  const figures = {};
  async function time(name, work, process = api) {
    const startMs = performance.now();
    const result = await work();
    figures[name] = {
      ms: Math.round(performance.now() - startMs),
      peakMb: Math.round(await process.peakMb()),
    };
    return result;
  }
  for (const [name, path] of Object.entries(requests))
    await time(name, () => (path.endsWith('csv') ? download(client, path) : client.send('GET', path)));
  const worker = await serve('worker');
  const issued = await time(`issuing, all ${DEVICES} (the worker)`, () => issue(client), worker);
  await time('its document', () => download(client, `${issued}/document`));
  console.table(figures);
});
