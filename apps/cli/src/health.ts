import type { Command } from 'commander';
import { pingPostgres } from './database.js';
import { failWith } from './describe-error.js';
import { roleOption, type Role } from './serve/roles.js';
import { readSettings, type Settings } from './serve/settings.js';

const TIMEOUT_MS = 3000;

export function addHealthCommand(program: Command): void {
  program
    .command('health')
    .summary('exit 0 if a service with these settings can work, as a container health check')
    .description("Asks the API's /readyz. A worker has no port: for it, asks its Postgres and its Redis.")
    .addOption(roleOption('the side to check').default('api'))
    .action(async ({ role }: { role: Role }) => {
      await (role === 'api' ? checkApi : checkWorker)(readSettings());
      console.log('ok');
    });
}

async function checkApi({ host, port }: Settings): Promise<void> {
  const reachable = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host;
  const url = `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}/readyz`;
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(failWith(url));
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
}

async function checkWorker({ databaseUrl, redisUrl }: Settings): Promise<void> {
  if (!databaseUrl) throw new Error('DATABASE_URL is needed to check a worker');
  await pingPostgres(databaseUrl, TIMEOUT_MS).catch(failWith('DATABASE_URL'));
  if (redisUrl) await pingRedis(redisUrl).catch(failWith('REDIS_URL'));
}

async function pingRedis(url: string): Promise<void> {
  const { Redis } = await import('ioredis');
  const timeouts = { connectTimeout: TIMEOUT_MS, commandTimeout: TIMEOUT_MS };
  const redis = new Redis(url, { ...timeouts, retryStrategy: () => null });
  // The `error` event carries the cause. The failed ping would only say that the connection is closed.
  await new Promise((resolve, reject) => {
    redis.on('error', reject).ping().then(resolve, reject);
  });
  redis.disconnect();
}
