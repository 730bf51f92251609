import {
  createRedisBackend,
  PostgresConnection,
  PostgresQueueBackend,
  runMigrations,
  type BackendFactory,
  type PostgresPoolConfig,
  type QueueOptions,
} from 'bullmq';
import pg from 'pg';
import type { ServiceConfig } from '../common/config.js';

/** BullMQ's own waits grow to 15 or 20 s, which a short outage would then last. */
export const RECONNECT_MS = 500;

/** The options of every queue and worker: on Redis if there is one, else on Postgres, whose tables this makes. */
export async function prepareQueues({ databaseUrl, redisUrl }: ServiceConfig): Promise<QueueOptions> {
  if (redisUrl)
    return { connection: { url: redisUrl, retryStrategy: () => RECONNECT_MS }, prefix: 'trimtab' };

  const client = new pg.Client(databaseUrl).on('error', () => undefined); // The query in hand fails too.
  await client.connect();
  await runMigrations(client).finally(() => client.end());
  return { connection: { connectionString: databaseUrl, max: 3 } };
}

/** BullMQ checks its tables at the first use, and remembers a failure for ever. They were checked at start. */
class PreparedConnection extends PostgresConnection {
  override waitUntilReady(): Promise<void> {
    return Promise.resolve();
  }
}

export function isOnRedis({ connection }: Pick<QueueOptions, 'connection'>): boolean {
  return 'url' in connection;
}

/** Picks the backend that options from `prepareQueues` are meant for. */
export const createBackend: BackendFactory = (name, options, needs) => {
  if (isOnRedis(options)) return createRedisBackend(name, options, needs);
  const connection = options.connection as PostgresPoolConfig;
  return new PostgresQueueBackend(new PreparedConnection(connection), name, { ...options, connection });
};
