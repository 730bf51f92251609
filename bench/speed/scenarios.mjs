// Each scenario gives rows of [what, figure].
import { assessClock } from '#control';
import { absorbClock, profileSettingsSchema } from '#devices';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, whole } from './figures.mjs';
import {
  baselineSeconds,
  batchesOf,
  countOf,
  query,
  range,
  register,
  samplesOf,
  seconds,
  upload,
} from './load.mjs';
import { withStack } from './stack.mjs';

const compared = (small, large, unit) =>
  `${(large / small).toFixed(2)}x (${small.toPrecision(3)} to ${large.toPrecision(3)} ${unit})`;

/** Lets V8 compile the hot paths, on a tenant of its own, as in a service that has been up for a while. */
async function warmUp(stack, devices) {
  const client = await stack.tenant();
  await register(client, range(0, devices / 10));
  await upload(client, batchesOf(range(0, devices / 10), 0, 3));
  await client.settle();
}

/** `workers` 0 is a plain `serve`, which runs both sides. */
export function throughput(devices, queue, workers, cut = batchesOf) {
  return withStack(queue, async (stack) => {
    const api = await stack.serve(workers > 0 ? 'api' : undefined);
    for (let i = 0; i < workers; i++) await stack.serve('worker');
    await warmUp(stack, devices);
    const client = await stack.tenant();
    await register(client, range(0, devices));
    const batches = cut(range(0, devices), 0, 3);
    const samples = countOf(batches);

    const baselineS = await baselineSeconds(stack.databaseUrl, batches);
    const ingestS = await seconds(() => upload(client, batches));
    const settledS = ingestS + (await seconds(() => client.settle()));
    const [{ bytes }] = await query(
      stack.databaseUrl,
      `SELECT pg_total_relation_size('sample_blocks')::float8 / sum(count) AS bytes FROM sample_blocks`,
    );
    const ratio = (takenS) => `${(baselineS / takenS).toFixed(2)}x (${whole(samples / takenS)} samples/s)`;
    return [
      ['baseline', `${whole(samples / baselineS)} rows/s`],
      ['ingest', ratio(ingestS)],
      ['until nothing is pending', ratio(settledS)],
      ['peak memory', `${whole(await api.peakMb())} MB`],
      ['disk for a sample', `${bytes.toFixed(1)} bytes`],
    ];
  });
}

/** Uploads with no worker running and then starts one, so that each cost is measured by itself. */
async function costs(stack, client, batches, devices) {
  const sampleUs = ((await seconds(() => upload(client, batches))) * 1e6) / countOf(batches);
  const worker = await stack.serve('worker');
  const refitMs = ((await seconds(() => client.settle())) * 1e3) / devices;
  return { sampleUs, refitMs, worker };
}

async function latenciesMs(client) {
  const latencies = {};
  for (const path of [
    '/v1/ota/updates?limit=100',
    '/v1/devices?limit=100',
    '/v1/devices?limit=100&sort=urgency',
    '/v1/status',
  ]) {
    const taken = [];
    for (let i = 0; i < 101; i++) taken.push(1000 * (await seconds(() => client.send('GET', path))));
    latencies[path] = median(taken);
  }
  return latencies;
}

export function tenTimesTheDevices(devices) {
  return withStack('postgres', async (stack) => {
    const api = await stack.serve('api');
    let worker = await stack.serve('worker');
    await warmUp(stack, devices);
    const client = await stack.tenant();
    const measured = [];
    let workerMb = 0;
    for (let tenth = 0; tenth < 10; tenth++) {
      const added = range(tenth * devices, (tenth + 1) * devices);
      const batches = batchesOf(added, 0, 3);
      await register(client, added);
      if (tenth === 0 || tenth === 9) {
        workerMb = Math.max(workerMb, await worker.peakMb());
        await worker.stop();
        const cost = await costs(stack, client, batches, devices);
        measured.push({ ...cost, latencies: await latenciesMs(client) });
        worker = cost.worker;
      } else await upload(client, batches);
    }
    const [small, large] = measured;
    return [
      ['cost of a sample', compared(small.sampleUs, large.sampleUs, 'us')],
      ['cost of a refit', compared(small.refitMs, large.refitMs, 'ms')],
      ...Object.keys(small.latencies).map((path) => [
        `GET ${path}`,
        compared(small.latencies[path], large.latencies[path], 'ms'),
      ]),
      ['peak memory of the API', `${whole(await api.peakMb())} MB`],
      ['peak memory of the worker', `${whole(Math.max(workerMb, await worker.peakMb()))} MB`],
    ];
  });
}

/** Three more days on top of three, and on top of thirty. */
export function tenTimesTheHistory(devices) {
  return withStack('postgres', async (stack) => {
    await stack.serve('api');
    let worker = await stack.serve('worker');
    await warmUp(stack, devices);
    const client = await stack.tenant();
    const fleet = range(0, devices / 2);
    await register(client, fleet);
    const measured = [];
    for (const [fromDay, historyDays] of [
      [0, 3],
      [6, 30],
    ]) {
      for (let day = fromDay; day < historyDays; day += 3)
        await upload(client, batchesOf(fleet, day, day + 3));
      await client.settle();
      await worker.stop();
      measured.push(await costs(stack, client, batchesOf(fleet, historyDays, historyDays + 3), fleet.length));
      worker = measured.at(-1).worker;
    }
    const [short, long] = measured;
    return [
      ['cost of a sample', compared(short.sampleUs, long.sampleUs, 'us')],
      ['cost of a refit', compared(short.refitMs, long.refitMs, 'ms')],
    ];
  });
}

export function fairness(devices) {
  return withStack('postgres', async (stack) => {
    await stack.serve();
    await warmUp(stack, devices);
    const [small, big] = [await stack.tenant(), await stack.tenant()];
    await register(small, [0]);
    await register(big, range(0, devices));
    const bulk = batchesOf(range(0, devices), 0, 3);

    let day = 0;
    async function waitsS(goOn) {
      const waits = [];
      while (goOn(waits)) {
        const batches = batchesOf([0], day, ++day);
        waits.push(await seconds(() => upload(small, batches).then(() => small.settle(5))));
        await sleep(200);
      }
      return waits;
    }
    const idleS = median(await waitsS((waits) => waits.length < 11));
    let importing = true;
    const done = upload(big, bulk)
      .then(() => big.settle())
      .finally(() => (importing = false));
    const [busy] = await Promise.all([waitsS(() => importing), done]);
    return [
      ['wait when idle, median', `${idleS.toFixed(3)} s`],
      ["wait during another's import, median", `${median(busy).toFixed(3)} s`],
      ['the same, worst', `${Math.max(...busy).toFixed(3)} s`],
    ];
  });
}

export async function pureLibrary(devices) {
  const { rtc, policy } = profileSettingsSchema.parse({
    rtc: { part: 'mcp79410', mode: 'table', maxShiftMs: 5000 },
  });
  const logs = range(0, devices).map((n) => samplesOf(n, 0, 3));
  const takenS = await seconds(() =>
    logs.forEach((samples, key) => {
      const known = { device: { key, rtc, factory: {} }, events: [] };
      const { memory } = absorbClock({ ...known, resumeMs: -Infinity, samples });
      assessClock({ ...known, policy, memory, mayShift: true, openAlerts: [] });
    }),
  );
  return [['refits on one core', `${whole(devices / takenS)} a second`]];
}
