import type { firstStart } from '#fleet';
import { setFlagsFromString } from 'node:v8';
import { withAdvice } from '../connection-advice.js';
import { nameDatabase, openDatabase } from '../database.js';
import { failWith } from '../describe-error.js';
import { tryListening } from '../free-port.js';
import { ROLES, type Role } from './roles.js';
import type { Settings } from './settings.js';
import { startWorkerHere, WorkerThread } from './worker-side.js';

const DRAIN_S = 15;
/** On a large machine V8 lets a heap grow to four times what is in use before it collects the garbage. */
const HEAP_GROWTH_PCT = 40;

export type NewKeys = Awaited<ReturnType<typeof firstStart>>;

interface StartOptions extends Settings {
  /** Defaults to both roles. */
  roles?: readonly Role[];
  /** False skips the embedded Postgres's fsync, for data that is thrown away. */
  durable?: boolean;
  /** Called as soon as keys are made, even if the start then fails, because the keys cannot be shown again. */
  onNewKeys?: (keys: NewKeys) => void;
}

interface Stoppable {
  stop(): Promise<void>;
}

interface Trimtab extends Stoppable {
  /** Absent without the API. */
  url?: string;
  /** Why the worker cannot work yet. It starts while Redis is away, and catches up. */
  workerWaitsFor?: string;
}

/** Starts database, worker and API, in that order. If one fails, those before it are stopped. */
export async function startTrimtab(options: StartOptions): Promise<Trimtab> {
  const { roles = ROLES, durable, onNewKeys, ...settings } = options;
  if (roles.includes('api')) await checkAddress(settings);

  const thread = roles.includes('api') && roles.includes('worker') ? new WorkerThread() : undefined;
  // Nest is loaded only here, so that the other commands start quickly.
  const { createLog, firstStart, prepareDatabase } = await import('#fleet');
  const log = createLog({ ...settings, databaseUrl: '' });
  const running: Stoppable[] = thread ? [thread] : [];
  const stop = () => stopInReverse(running.splice(0));
  try {
    const database = await openDatabase(settings, { roles, durable, warn: (message) => log.warn(message) });
    running.push(database);
    const config = { ...settings, databaseUrl: database.url };
    await prepareDatabase(database.url)
      .catch(withAdvice)
      .catch(failWith(`Cannot use ${nameDatabase(settings)}`));

    let workerWaitsFor: string | undefined;
    if (roles.includes('worker')) {
      const worker = await (thread ? thread.start(config) : startWorkerHere(config));
      running.push(withDeadline('worker', worker));
      workerWaitsFor = worker.waitsFor;
    }
    if (!roles.includes('api')) return { workerWaitsFor, stop };

    // Nearly all objects last for one request or batch. Both flags make collecting them cheaper.
    setFlagsFromString('--no-parallel-scavenge --no-allocation-site-pretenuring');
    setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PCT}`);
    const { startApi } = await import('#api');
    const keys = await firstStart(config);
    if (keys.rootKey ?? keys.tenant) onNewKeys?.(keys);
    const api = await startApi({ ...config, hasWorker: roles.includes('worker') });
    running.push(withDeadline('API', api));
    return { url: api.url, workerWaitsFor, stop };
  } catch (error) {
    await stop().catch((err: unknown) => log.error({ err }, 'could not clean up after a failed start'));
    throw error;
  }
}

/** Checks for a busy port, the commonest failure, before a database or key is made. */
async function checkAddress({ host, port }: Pick<Settings, 'host' | 'port'>): Promise<void> {
  await tryListening(host, port).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'EADDRINUSE') failWith(`Cannot listen on HOST ${host}, PORT ${port}`)(cause);
    throw new Error(`PORT ${port} is in use on ${host}. Is trimtab already running? If not, set PORT.`);
  });
}

/** A hung API or worker must not keep Postgres from stopping. Its unfinished work is resumed later. */
function withDeadline(name: string, side: Stoppable): Stoppable {
  return {
    stop: () =>
      new Promise((resolve, reject) => {
        const late = () => reject(new Error(`The ${name} did not finish its work within ${DRAIN_S} s`));
        setTimeout(late, DRAIN_S * 1000).unref();
        side.stop().then(resolve, reject);
      }),
  };
}

async function stopInReverse([first, ...later]: Stoppable[]): Promise<void> {
  if (first) await stopInReverse(later).finally(() => first.stop());
}
