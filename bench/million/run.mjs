// npm run bench:million [-- --devices N]. A tenth of the fleet goes through every stage, and then the rest.
// The worker is stopped while devices are registered and their data is sent, so that each is refitted once.
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { sendSteadily, STEADY } from '../speed/live.mjs';
import { query, seconds } from '../speed/load.mjs';
import { withStack } from '../speed/stack.mjs';
import { whole } from '../speed/figures.mjs';
import { Figures, print } from './figures.mjs';
import { liveSampleOf, PROFILES } from './fleet.mjs';
import { checkDisk, printSizes, watchPostgres } from './footprint.mjs';
import { requestsFor } from './requests.mjs';
import { acknowledge, pullAll, register, settle, smallBatches, uploadDay, widenToAll } from './stages.mjs';

/** Requests that let V8 compile the API's paths, or the smaller fleet would seem the slower. */
const WARM_UPS = 300;

const { values } = parseArgs({ options: { devices: { type: 'string', default: '1000000' } } });
const devices = Number(values.devices);
if (!(devices >= 1000 && devices <= 10_000_000 && devices % 10 === 0))
  throw new Error('--devices must be a multiple of ten, from 1000 to 10000000');
await checkDisk(devices);

const figures = new Figures();

async function describeRollout(client) {
  const { state, waves, waiting } = await client.send('GET', '/v1/rollouts/meter');
  const staged = waves.map((wave) => `${whole(wave.devices)} devices in wave ${wave.wave}`);
  print('the rollout', [state, ...staged, `${whole(waiting)} waiting`].join('; '));
}

async function timeRequests(client, size) {
  for (let i = 0; i < WARM_UPS; i++) await client.send('GET', '/v1/devices?limit=50');
  for (const [title, requests] of Object.entries(requestsFor(size))) {
    console.log(title);
    for (const [what, path] of requests) await figures.median(what, () => client.send('GET', path));
  }
}

/** A device's first sample after a whole day's upload is refitted. Most of those that follow it soon are deferred. */
async function liveTraffic(client, { databaseUrl }, processes) {
  for (const [quarter, which] of ['first', 'second'].entries()) {
    console.log(`${whole(STEADY.perS)} requests a second, each a device's ${which} lone sample`);
    const sampleOf = (i) => liveSampleOf(i, devices, quarter + 1);
    for (const row of await sendSteadily(client, databaseUrl, processes, sampleOf)) print(...row);
    await settle(client);
  }
}

await withStack('postgres', async (stack) => {
  const [{ server_version: version }] = await query(stack.databaseUrl, 'SHOW server_version');
  console.log(
    `${whole(devices)} devices; ${cpus().length} cores of ${cpus()[0].model}; ${whole(totalmem() / 2 ** 30)} GB; ` +
      `Node ${process.version}; Postgres ${version}\nA ratio is the time at the whole fleet over that at a tenth.`,
  );
  const postgres = watchPostgres(stack.databaseUrl);
  const api = await stack.serve('api');
  const client = await stack.tenant();
  for (const [name, settings] of Object.entries(PROFILES))
    await client.send('PUT', `/v1/profiles/${name}`, settings);
  const refitSmallBatch = smallBatches(client);
  const seen = new Set();

  for (const [from, to] of [
    [0, devices / 10],
    [devices / 10, devices],
  ]) {
    console.log(`\nUp to ${whole(to)} devices`);
    await figures.stage('registration', 'devices', () => register(client, from, to));
    await figures.stage('a day of telemetry', 'samples', () => uploadDay(client, from, to));
    await figures.median('status, with all of them pending', () => client.send('GET', '/v1/status'));

    const worker = await stack.serve('worker');
    await figures.stage('refits, until the canaries have their updates', 'devices', () =>
      settle(client).then(() => to - from),
    );
    await figures.attempt("the worker's processor time", async () => {
      const eachMs = (1000 * (await worker.cpuS())) / (to - from);
      figures.compare("the worker's processor time for those", eachMs, `${eachMs.toFixed(2)} ms a device`);
    });
    const pulled = [];
    await figures.median('a small batch, with the canaries on offer', refitSmallBatch);
    await figures.stage('pulls', 'updates', () => pullAll(client, seen, pulled));
    await figures.stage('acks of two in five, and their refits', 'acks', async () => {
      const count = await acknowledge(client, pulled);
      await settle(client);
      return count;
    });
    await figures.median('a small batch, with the canaries pulled', refitSmallBatch);
    await figures.attempt('the rollout', () => describeRollout(client));
    await figures.attempt('requests', () => timeRequests(client, to));

    if (to === devices && devices >= STEADY.perS * STEADY.forS)
      await liveTraffic(client, stack, [api, worker]);

    console.log('Peak memory');
    for (const [name, part] of Object.entries({ API: api, worker, 'Postgres, sampled': postgres }))
      await figures.attempt(name, async () => print(name, `${whole(await part.peakMb())} MB`));
    await worker.stop();
  }

  console.log('\nThe rollout, to every device');
  await figures.attempt('widening', async () =>
    print('widening to the last wave', `${(await seconds(() => widenToAll(client))).toFixed(2)} s`),
  );
  const worker = await stack.serve('worker');
  await figures.stage('refits, until every device has its update', 'devices', () =>
    settle(client).then(() => devices),
  );
  await worker.stop();
  const pulled = [];
  await figures.stage('pulls of all', 'updates', () => pullAll(client, seen, pulled));
  await figures.stage('acks of all, without their refits', 'acks', () => acknowledge(client, pulled, 1));
  await figures.median("the rollout's tally", () => client.send('GET', '/v1/rollouts/meter'));
  console.log('Disk, as it stands and with indexes');
  await figures.attempt('sizes', () => printSizes(stack.databaseUrl, devices));
  postgres.stop();
});
console.log(
  `\nDone in ${(performance.now() / 60_000).toFixed(1)} minutes, with ${figures.failures} failures`,
);
process.exitCode = figures.failures > 0 ? 1 : 0;
