import { PostgresConnection, PostgresQueueBackend, runMigrations, type BackendFactory } from 'bullmq';
import { Socket } from 'node:net';
import pg from 'pg';
import { ANSWER_S, type Connect } from './link.js';

/** Each of a worker's five queues keeps one to listen on, and the trial at its start takes another. */
const POOL_SIZE = 7;
/** Frees the pool of a dead connection whose query nobody waits for. */
const ABANDON_MS = 3 * ANSWER_S * 1000;

/**
 * BullMQ would send its `search_path` in the start-up parameter `options`, which PgBouncer refuses or drops, and
 * which the URL's own replaces. The time-out ends a statement that we have given up, unless the user has set one.
 */
const SET_UP_SESSION = `
  SET search_path = bullmq;
  SELECT set_config('statement_timeout', '${ABANDON_MS}', false) WHERE current_setting('statement_timeout') = '0'`;

const ignore = () => undefined;

export async function migrateQueues(connectionString: string): Promise<void> {
  const config = { connectionString, connectionTimeoutMillis: ABANDON_MS, query_timeout: 60_000 };
  const clients = [new pg.Client(config), new pg.Client(config)] as const;
  try {
    for (const client of clients) await client.on('error', ignore).connect(); // The query in hand fails too.
    if (!(await haveOwnSessions(clients))) {
      throw new Error(
        'DATABASE_URL leads to a pool in transaction mode, where the queue cannot work. ' +
          'Connect directly, or put the pool in session mode.',
      );
    }
    await runMigrations(clients[0]);
  } finally {
    await Promise.all(clients.map((client) => client.end()));
  }
}

/** A transaction pool moves a client between sessions, or gives two clients one. Our `search_path` would leak there. */
async function haveOwnSessions(clients: readonly pg.Client[]): Promise<boolean> {
  const pids = clients.map(() => new Set<number>());
  for (const turn of [0, 0, 1, 0, 1, 1, 0, 1]) {
    const { rows } = await clients[turn]!.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
    pids[turn]!.add(rows[0]!.pid);
  }
  return pids.every(({ size }) => size === 1) && new Set(pids.flatMap((seen) => [...seen])).size === 2;
}

/** The tables were checked at start. */
class PreparedConnection extends PostgresConnection {
  override waitUntilReady(): Promise<void> {
    return Promise.resolve();
  }
}

class ListeningBackend extends PostgresQueueBackend {
  /** A connection that only listens cannot tell a quiet queue from a lost server. This makes it say LISTEN again. */
  override async waitForJob(blockS: number) {
    const woken = await super.waitForJob(blockS);
    if (!woken) await this.reconnectBlocking();
    return woken;
  }
}

export function postgresAt(connectionString: string): Connect {
  return ({ signal }) => {
    const pool = new pg.Pool({
      connectionString,
      max: POOL_SIZE,
      query_timeout: ABANDON_MS,
      connectionTimeoutMillis: ABANDON_MS,
      // An orderly end would wait for a silent server, and keep the process alive.
      stream: () => new Socket({ signal }),
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it, whatever its types say.
      onConnect: (client) => client.query(SET_UP_SESSION),
    }).on('error', ignore);
    // Every queue and every worker listens to the pool, and Node would warn of a leak at eleven.
    pool.setMaxListeners(2 * POOL_SIZE);
    signal.addEventListener('abort', () => void pool.end());
    return Promise.resolve<BackendFactory>(
      (name, options) =>
        new ListeningBackend(new PreparedConnection(pool), name, { ...options, connection: pool }),
    );
  };
}
