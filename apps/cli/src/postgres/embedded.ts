import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCluster, openCluster, SUPERUSER, type Cluster } from './cluster.js';
import { Lease } from './lease.js';
import { ensureRunning, shutDown } from './postmaster.js';

const DATABASE = 'trimtab';
const START_ATTEMPTS = 8;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 5000;

export interface EmbeddedOptions {
  dataDir: string;
  /** Roles that only one process on the folder may hold. With no roles, this process can share with any other. */
  roles?: readonly string[];
  /** False skips fsync, for data that is thrown away. */
  durable?: boolean;
  /** Called when Postgres goes away, and when attempts to restart it keep failing. */
  warn?: (message: string) => void;
}

function urlOf(password: string, port: number | undefined, database: string): string {
  return `postgres://${SUPERUSER}:${password}@127.0.0.1:${port}/${database}?sslmode=disable`;
}

/** Where a data folder's Postgres last listened, if there is one. This starts nothing. */
export function embeddedUrl(dataDir: string): string | undefined {
  if (!hasCluster(dataDir)) return undefined;
  const read = (name: string) => readFileSync(join(dataDir, name), 'utf8').trim();
  return urlOf(read('postgres.password'), Number(read('postgres.port')), DATABASE);
}

/** The Postgres of a data folder. Processes share it, any of them restarts it, and the last one stops it. */
export class EmbeddedPostgres {
  private readonly stopping = new AbortController();
  private lease?: Lease;
  private port?: number;
  private recovery?: Promise<void>;
  private stopped?: Promise<void>;

  private constructor(
    private readonly cluster: Cluster,
    private readonly options: EmbeddedOptions,
  ) {}

  static async start(options: EmbeddedOptions): Promise<EmbeddedPostgres> {
    const cluster = await openCluster(options.dataDir, options.durable ?? true);
    const postgres = new EmbeddedPostgres(cluster, options);
    try {
      const refused = await postgres.retry((attempt) => attempt < START_ATTEMPTS);
      if (refused) {
        throw new Error(
          `Another trimtab is already running the ${refused} on ${cluster.dataDir}. ` +
            'Stop it, or set TRIMTAB_DATA_DIR to another folder.',
        );
      }
    } catch (error) {
      if (postgres.lease) await postgres.stop();
      throw error;
    }
    return postgres;
  }

  /** Stays the same when Postgres is restarted. */
  get url(): string {
    return urlOf(this.cluster.password, this.port, DATABASE);
  }

  stop(): Promise<void> {
    return (this.stopped ??= this.leave());
  }

  /** Gets Postgres running and takes a lease on it. Gives the first role that another process has, if any. */
  private async join(): Promise<string | undefined> {
    const port = await ensureRunning(this.cluster, this.stopping.signal, this.port);
    if (this.port && port !== this.port) throw new Error(`It has moved to port ${port}: restart trimtab.`);
    const lease = await Lease.take(urlOf(this.cluster.password, port, 'postgres'));
    let refused: string | undefined;
    try {
      await lease.ensureDatabase(DATABASE);
      for (const role of this.options.roles ?? []) {
        if (!refused && !(await lease.claim(role))) refused = role;
      }
    } catch (error) {
      await lease.end();
      throw error;
    }
    this.port = port;
    this.lease = lease;
    void lease.ended.then(() => (this.recovery = this.recover()));
    return refused;
  }

  /** After a crash Postgres cannot start until the old server's helpers have noticed and gone. */
  private async retry(goOn: (attempt: number, error: Error) => boolean): Promise<string | undefined> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.join();
      } catch (error) {
        if (this.stopping.signal.aborted || !goOn(attempt, error as Error)) throw error;
      }
      const waitMs = Math.min(FIRST_RETRY_MS * 2 ** (attempt - 1), LONGEST_RETRY_MS);
      await sleep(waitMs, undefined, { signal: this.stopping.signal });
    }
  }

  private async recover(): Promise<void> {
    if (this.stopping.signal.aborted) return;
    this.lease = undefined;
    const { warn } = this.options;
    warn?.('Embedded Postgres went away; bringing it back.');
    await this.retry((attempt, error) => {
      if (attempt >= START_ATTEMPTS) warn?.(`Embedded Postgres is still away. ${error.message}`);
      return true;
    }).catch(() => undefined); // Only stop() ends the attempts.
  }

  private async leave(): Promise<void> {
    this.stopping.abort();
    await this.recovery;
    // Without a lease we cannot tell if we are alone. Stop Postgres anyway: any other process will restart it.
    const alone = (await this.lease?.release().catch(() => true)) ?? true;
    try {
      if (alone) await shutDown(this.cluster);
    } finally {
      await this.lease?.end();
    }
  }
}
