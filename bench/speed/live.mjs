// Live traffic: one sample a message, as network servers and brokers send it.
import { setTimeout as sleep } from 'node:timers/promises';
import { quantile, whole } from './figures.mjs';
import {
  baselineSeconds,
  batchesOf,
  idOf,
  overConnections,
  query,
  range,
  register,
  samplesOf,
  seconds,
  upload,
} from './load.mjs';
import { euiOf, rest } from './senders.mjs';
import { withStack } from './stack.mjs';

const CONNECTIONS = 32;
const HOURS = 12;
const ONE_ROW = 'INSERT INTO baseline VALUES ($1, $2, $3, $4)';

/** A tenant with its devices, and their messages hour by hour. */
async function fleetOf(stack, way, devices, hours = HOURS) {
  const admin = await stack.tenant();
  await register(admin, range(0, devices), euiOf);
  const { bodyOf, send, arrived } = await way(admin, stack);
  const logs = range(0, devices).map((n) => samplesOf(n, 0, Math.ceil(hours / 24)));
  const messages = range(0, hours).flatMap((hour) =>
    logs.map((log) => {
      const sample = log[hour];
      const body = Buffer.from(JSON.stringify(bodyOf(sample)));
      const columns = [sample.n, new Date(sample.atMs).toISOString(), sample.tempC, sample.offsetMs ?? null];
      return { columns, send: () => send(body, sample) };
    }),
  );
  return { admin, messages, arrived };
}

async function sendAll({ messages, arrived }) {
  const waitsMs = [];
  await overConnections(CONNECTIONS, messages, async ({ send }) =>
    waitsMs.push(1000 * (await seconds(send))),
  );
  await arrived?.(messages.length);
  return waitsMs;
}

/** `work` gets one `serve` that a smaller tenant has warmed up. */
function withServe(way, devices, work) {
  return withStack('postgres', async (stack) => {
    const serve = await stack.serve(undefined, { TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: 'true' });
    const small = await fleetOf(stack, way, Math.ceil(devices / 4));
    await sendAll(small);
    await small.admin.settle();
    return work(stack, serve);
  });
}

const waits = (waitsMs) => [0.5, 0.99, 1].map((share) => quantile(waitsMs, share).toFixed(1)).join(', ');

export function oneAtATime(way, devices) {
  return withServe(way, devices, async (stack, serve) => {
    const fleet = await fleetOf(stack, way, devices);
    const count = fleet.messages.length;
    const baselineS = await baselineSeconds(stack.databaseUrl, fleet.messages, CONNECTIONS, ONE_ROW);
    let waitsMs;
    const storedS = await seconds(async () => (waitsMs = await sendAll(fleet)));
    const settledS = storedS + (await seconds(() => fleet.admin.settle()));
    const ratio = (takenS) => `${(baselineS / takenS).toFixed(2)}x (${whole(count / takenS)} messages/s)`;
    return [
      ['baseline', `${whole(count / baselineS)} rows/s`],
      ['committed', ratio(storedS)],
      ['until nothing is pending', ratio(settledS)],
      ...(fleet.arrived ? [] : [['answer: median, 99th percentile, worst', `${waits(waitsMs)} ms`]]),
      ['peak memory', `${whole(await serve.peakMb())} MB`],
    ];
  });
}

/** Each request finds the service idle. */
export function lone(devices) {
  return withServe(rest, devices, async (stack) => {
    const { admin, messages } = await fleetOf(stack, rest, 20);
    const waitsMs = [];
    for (const { send } of messages) {
      waitsMs.push(1000 * (await seconds(send)));
      await admin.settle(10);
      await sleep(10);
    }
    return [['answer: median, 99th percentile, worst', `${waits(waitsMs)} ms`]];
  });
}

/** A million meters' rate. */
export const STEADY = { perS: 1100, forS: 60 };

/** Sends `sampleOf(0)`, `sampleOf(1)` and so on at that rate, whether or not the answers keep up. */
export async function sendSteadily(client, databaseUrl, processes, sampleOf) {
  const { perS, forS } = STEADY;
  const cpuS = async () => (await Promise.all(processes.map((each) => each.cpuS()))).reduce((a, b) => a + b);
  const [waitsMs, answers, lagsS] = [[], [], []];
  const [startMs, startCpuS] = [performance.now(), await cpuS()];
  const send = async (i) => {
    const samples = [sampleOf(i)];
    waitsMs.push(1000 * (await seconds(() => client.send('POST', '/v1/telemetry', { samples }))));
  };
  const oldestMark = `SELECT coalesce(date_part('epoch', now() - min(marked_at)), 0) AS s FROM pending_marks`;
  let refused = 0;
  for (let i = 0; i < perS * forS; i++) {
    while (i > ((performance.now() - startMs) * perS) / 1000) await sleep(1);
    answers.push(send(i).catch(() => refused++));
    if (i % perS === 0) answers.push(query(databaseUrl, oldestMark).then(([{ s }]) => lagsS.push(s)));
  }
  await Promise.all(answers);
  return [
    ['answer: median, 99th percentile, worst', `${waits(waitsMs)} ms; ${whole(refused)} failed`],
    [
      'longest wait for a refit: median, worst',
      `${quantile(lagsS, 0.5).toFixed(1)}, ${quantile(lagsS, 1).toFixed(1)} s`,
    ],
    ['processor time of Trimtab', `${(((await cpuS()) - startCpuS) / forS).toFixed(2)} cores`],
  ];
}

/** As in a fleet of a million, no device comes twice in the minute, and one message in 96 has a clock reading. */
export function steady(devices) {
  return withServe(rest, devices, async (stack, serve) => {
    const admin = await stack.tenant();
    const fleet = range(0, STEADY.perS * STEADY.forS);
    await register(admin, fleet);
    await upload(admin, batchesOf(fleet, 0, 1));
    await admin.settle();
    return sendSteadily(admin, stack.databaseUrl, [serve], (n) => {
      const { atMs, tempC, offsetMs } = samplesOf(n, 1, 2)[0];
      return { device: idOf(n), at: new Date(atMs), tempC, ...(n % 96 === 0 && { offsetMs }) };
    });
  });
}

/** Far more senders than the service can answer soon, each sending again as soon as it has an answer. */
export function overload(devices) {
  return withServe(rest, devices, async (stack, serve) => {
    const { messages } = await fleetOf(stack, rest, devices, 24);
    const [taken, refused] = [[], []];
    await overConnections(5000, messages, async ({ send }) => {
      const startMs = performance.now();
      const kind = await send().then(
        () => taken,
        (error) => ([429, 503].includes(error.status) ? refused : Promise.reject(error)),
      );
      kind.push(performance.now() - startMs);
    });
    return [
      ...Object.entries({ taken, refused }).map(([what, waitsMs]) => [
        `${whole(waitsMs.length)} ${what}: median, 99th, worst`,
        waitsMs.length > 0 ? `${waits(waitsMs)} ms` : '',
      ]),
      ['peak memory', `${whole(await serve.peakMb())} MB`],
    ];
  });
}
