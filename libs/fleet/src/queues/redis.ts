import { createRedisBackend, type BackendFactory } from 'bullmq';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { describeCause, type Connect } from './link.js';
import { readRedisUrl, type RedisNode } from './redis-url.js';

/** A client never reconnects or waits for a goodbye: its link is replaced. */
const ONE_LIFE = { lazyConnect: true, retryStrategy: null, maxRetriesPerRequest: null, disconnectTimeout: 0 };
/** One silent sentinel must leave time to ask the next. */
const SENTINELS = { sentinelRetryStrategy: () => null, sentinelCommandTimeout: 1000, failoverDetector: true };

export function redisAt(url: string): Connect {
  const address = readRedisUrl(url);
  const options = { ...address.options, ...ONE_LIFE, ...SENTINELS };
  let namedNodes = address.clusterNodes;
  /** The cluster's nodes as last seen, since those that the URL names may be the ones that fail. */
  let seenNodes: RedisNode[] = [];

  return async (life) => {
    if (!namedNodes) {
      const client = await (options.sentinels
        ? openPrimary(options, life.signal)
        : open(new Redis(options), life.signal));
      const info = await client.info();
      if (!/^cluster_enabled:1/m.test(info)) {
        refuseUnfit(info);
        return backendsOn(client, 'trimtab', life);
      }
      client.disconnect();
      namedNodes = [{ host: options.host!, port: options.port! }];
    }
    const cluster = await openCluster([...namedNodes, ...seenNodes], options, life.signal);
    seenNodes = cluster.nodes().map(({ options: { host, port } }) => ({ host: host!, port: port! }));
    // The braces put all keys in one slot, as BullMQ's scripts need. A cluster has no databases to keep apart.
    return backendsOn(cluster, options.db ? `{trimtab-${options.db}}` : '{trimtab}', life);
  };
}

/** Whether a fault is one of settings, which no waiting will cure. */
export function isRefusalByRedis(cause: string): boolean {
  return /WRONGPASS|NOAUTH|NOPERM|invalid password|certificate|Redis version|REDIS_URL/.test(cause);
}

function backendsOn(connection: Redis | Cluster, prefix: string, life: AbortController): BackendFactory {
  connection.once('end', () => life.abort(new Error('The connection to Redis has ended')));
  const place = { connection, prefix };
  return (name, options, needs) => createRedisBackend(name, { ...options, ...place }, needs);
}

function refuseUnfit(info: string): void {
  if (/^redis_mode:sentinel/m.test(info))
    throw new Error(
      'This is a sentinel: set REDIS_URL to redis+sentinel://host1:26379,host2:26379/primary-name',
    );
  if (/^(slave|replica)_read_only:1/m.test(info)) throw new Error('Redis is a read-only replica');
}

/** Connects the client, until the signal is aborted. */
function open<Client extends Redis | Cluster>(client: Client, signal: AbortSignal): Promise<Client> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => client.disconnect());
    // The first error is the cause. The failed call would only say that the connection is closed.
    let cause: Error | undefined;
    const fail = () => reject(cause ?? new Error('Redis closed the connection'));
    client.on('error', (error: Error) => (cause ??= error)).once('end', fail);
    client.connect().then(() => resolve(client), fail);
  });
}

async function openPrimary(options: RedisOptions, signal: AbortSignal): Promise<Redis> {
  const client = new Redis(options);
  let isNameUnknown = false;
  client.on('sentinelError', ({ message }: Error) => (isNameUnknown ||= message.includes('No such master')));
  return open(client, signal).catch(async (error: Error) => {
    if (!error.message.startsWith('All sentinels are unreachable')) throw error;
    if (isNameUnknown)
      throw new Error('The sentinels know no primary of the name that is given in REDIS_URL');
    const login = {
      username: options.sentinelUsername,
      password: options.sentinelPassword,
      tls: options.tls,
    };
    throw new Error(
      `No sentinel answers: ${(await findCause(options.sentinels!, login, signal)) ?? error.message}`,
    );
  });
}

async function openCluster(nodes: RedisNode[], options: RedisOptions, signal: AbortSignal): Promise<Cluster> {
  const { username, password, family, tls } = options;
  const login = { username, password, family, tls };
  const cluster = new Cluster(nodes, {
    lazyConnect: true,
    clusterRetryStrategy: null,
    // A certificate is for the host's name, which ioredis would replace with its address.
    dnsLookup: (host, done) => done(null, host),
    redisOptions: { ...login, ...ONE_LIFE },
  });
  return open(cluster, signal).catch(async () => {
    const cause = await findCause(nodes, login, signal);
    throw new Error(cause ?? 'The nodes answer, but do not make a cluster that serves all slots');
  });
}

/** ioredis does not tell why it could not use sentinels or a cluster, so each node is tried by itself. */
async function findCause(
  nodes: Partial<RedisNode>[],
  login: RedisOptions,
  signal: AbortSignal,
): Promise<string | undefined> {
  const causes = await Promise.all(
    nodes.map(({ host, port }) =>
      open(new Redis({ ...login, ...ONE_LIFE, host, port }), signal).then(() => '', describeCause),
    ),
  );
  return causes.find(isRefusalByRedis) ?? causes.find(Boolean);
}
