import type { QueueOptions } from 'bullmq';
import type { ServiceConfig } from '../common/config.js';
import type { Log } from '../common/log.js';
import { migrateQueues, postgresAt } from './postgres.js';
import { redisAt } from './redis.js';
import { QueueServer } from './server.js';

export type QueueAddress = Pick<ServiceConfig, 'databaseUrl' | 'redisUrl'>;

/** The options of every queue and worker: on Redis if there is one, else on Postgres. */
export function queueOptions({ databaseUrl, redisUrl }: QueueAddress, log?: Log): QueueOptions {
  const server = redisUrl
    ? new QueueServer('REDIS_URL', redisAt(redisUrl), log)
    : new QueueServer('DATABASE_URL', postgresAt(databaseUrl), log);
  return { connection: server };
}

/** The same, after making the tables that queues on Postgres need. */
export async function prepareQueues(address: QueueAddress, log: Log): Promise<QueueOptions> {
  if (!address.redisUrl) await migrateQueues(address.databaseUrl);
  return queueOptions(address, log);
}
