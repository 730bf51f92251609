import type { QueueAddress } from '#fleet/queues';
import { InvalidArgumentError, type Command } from 'commander';
import { failWith } from './describe-error.js';
import { embeddedUrl } from './postgres/index.js';
import { roleOption, type Role } from './serve/roles.js';
import { readSettings, type Settings } from './serve/settings.js';

/** Longer than `/readyz` takes to give up on the database. */
const API_TIMEOUT_MS = 5000;

export function addHealthCommand(program: Command): void {
  program
    .command('health')
    .summary('exit 0 if a service with these settings can work, as a container health check')
    .description(
      "Asks the API's /readyz, and gives the worker a real job, in which it must reach the database. " +
        'With no role, checks the API, and the worker if the same process runs one.',
    )
    .addOption(roleOption('check one side only'))
    .option('--wait <seconds>', 'how long the worker may take over its job', readSeconds, 15)
    .action(async ({ role, wait }: { role?: Role; wait: number }) => {
      const settings = readSettings();
      if (role === 'worker') await checkWorker(settings, wait);
      else await checkApi(settings);
      if (!role) await checkWorkerBesideApi(settings, wait);
      console.log('ok');
    });
}

function readSeconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 3600))
    throw new InvalidArgumentError('It must be above 0, and at most 3600.');
  return Number(text);
}

async function askApi({ host, port }: Settings, path: string): Promise<Response> {
  const reachable = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host;
  const url = `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}${path}`;
  const response = await fetch(url, { signal: AbortSignal.timeout(API_TIMEOUT_MS) }).catch(failWith(url));
  if (response.ok) return response;
  const problem = (await response.json().catch(() => null)) as { detail?: string } | null;
  throw new Error(`${url} answered ${response.status}${problem?.detail ? `: ${problem.detail}` : ''}`);
}

async function checkApi(settings: Settings): Promise<void> {
  await askApi(settings, '/readyz');
}

async function checkWorkerBesideApi(settings: Settings, waitS: number): Promise<void> {
  const queueName = (await askApi(settings, '/healthz')).headers.get('trimtab-worker');
  if (!queueName) return;
  const address = findQueue(settings);
  if (address) return tryJob(address, waitS, queueName);
  console.error('The worker was not checked, since these settings name no database or Redis.');
}

async function checkWorker(settings: Settings, waitS: number): Promise<void> {
  const address = findQueue(settings);
  if (!address)
    throw new Error(`There is no database in ${settings.dataDir}. Set TRIMTAB_DATA_DIR or DATABASE_URL.`);
  const { trialQueueOf } = await import('#fleet/queues');
  await tryJob(address, waitS, trialQueueOf(settings.workerName));
}

function findQueue({ databaseUrl, redisUrl, dataDir }: Settings): QueueAddress | undefined {
  const url = databaseUrl ?? embeddedUrl(dataDir);
  return url || redisUrl ? { databaseUrl: url ?? '', redisUrl } : undefined;
}

async function tryJob(address: QueueAddress, waitS: number, queueName: string): Promise<void> {
  const { queueOptions, runTrial } = await import('#fleet/queues');
  await runTrial(queueName, queueOptions(address), { waitS });
}
