// A trial is a real job that only one worker can take. Each worker has a queue for them, on the connections of its
// other queues, so that no other worker answers for it and no backlog of refits delays it.
import type { QueueOptions } from 'bullmq';
import { createHash, randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { serverOf } from './lasting-backend.js';
import { describeCause } from './link.js';
import { PatientQueue, PatientWorker } from './patient.js';
import { isRefusalByRedis } from './redis.js';

const LOOK_MS = 50;
/** A check removes its own job. This bounds those of checks that were killed. */
const KEEP = { count: 20 };

/** The queues' server does not work. */
export class QueueFault extends Error {
  /** Redis may come back by itself, as it may not from a wrong password. */
  readonly isRedisAway: boolean;

  constructor(setting: string, cause: string) {
    super(`Cannot use the queue at ${setting}: ${cause}`);
    this.isRedisAway = setting === 'REDIS_URL' && !isRefusalByRedis(cause);
  }
}

/** A hash, since a queue's name may not hold every character, and an API shows it to anyone. */
export function trialQueueOf(workerName = hostname()): string {
  return `trial-${createHash('sha256').update(workerName).digest('hex').slice(0, 16)}`;
}

export function takeTrials(
  queueName: string,
  options: QueueOptions,
  useDatabase: () => Promise<void>,
): PatientWorker {
  const work = () =>
    useDatabase().catch((cause: unknown) => {
      throw new Error(describeCause(cause));
    });
  return new PatientWorker(queueName, work, { ...options, concurrency: 3 });
}

/** Gives a worker one job, and throws the cause unless it is done. `thenDelete` is for a queue that is used once. */
export async function runTrial(
  queueName: string,
  options: QueueOptions,
  { waitS, thenDelete = false }: { waitS: number; thenDelete?: boolean },
): Promise<void> {
  const queue = new PatientQueue(queueName, { ...options, streams: { events: { maxLen: 10 } } });
  const ended = new AbortController();
  const tried = followJob(queue, waitS).finally(() => thenDelete && queue.obliterate({ force: true }));
  try {
    await Promise.race([tried, watchServer(options, ended.signal)]);
  } finally {
    ended.abort();
    await queue.close();
  }
}

/** The queue itself would wait out a fault. */
async function watchServer(options: QueueOptions, signal: AbortSignal): Promise<never> {
  const server = serverOf(options);
  while (server.fault === undefined) await sleep(LOOK_MS, undefined, { signal });
  throw new QueueFault(server.setting, server.fault);
}

async function followJob(queue: PatientQueue, waitS: number): Promise<void> {
  const jobId = randomUUID();
  const job = await queue.add('trial', {}, { jobId, removeOnComplete: KEEP, removeOnFail: KEEP });
  let state = 'waiting';
  for (let leftMs = waitS * 1000; leftMs > 0 && !['completed', 'failed'].includes(state); leftMs -= LOOK_MS) {
    await sleep(LOOK_MS);
    state = await job.getState();
  }
  const failedReason = state === 'failed' && (await queue.getJob(jobId))?.failedReason;
  await queue.remove(jobId);

  if (state === 'completed') return;
  if (state === 'failed')
    throw new Error(`The worker cannot use the database at its DATABASE_URL: ${failedReason}`);
  throw new Error(
    state === 'active'
      ? `The worker took a job but did not finish it within ${waitS} s: it is frozen, or its DATABASE_URL does not answer.`
      : `The worker did not take a job within ${waitS} s. It has stopped or lost its queue, ` +
          'or it runs under another host name or TRIMTAB_WORKER_NAME.',
  );
}
