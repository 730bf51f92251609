import type pg from 'pg';

const LOCK_NOT_AVAILABLE = '55P03';
const IN_USE = "hashtext('trimtab in use')";

/**
 * A process's hold on the embedded server: one idle connection with advisory locks. Unlike a lock file it
 * cannot go stale, since Postgres lets go of the locks when the process dies, however it dies.
 */
export class Lease {
  /** Settles when the connection ends, for whatever reason. */
  readonly ended: Promise<void>;

  private constructor(private readonly client: pg.Client) {
    client.on('error', () => undefined);
    this.ended = new Promise((resolve) => client.once('end', resolve));
  }

  static async take(url: string): Promise<Lease> {
    // Loaded late, so that a command with no database starts without the driver.
    const { Client } = (await import('pg')).default;
    const client = new Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
    const lease = new Lease(client);
    try {
      await client.connect();
      await client.query(`SELECT pg_advisory_lock_shared(${IN_USE})`);
      return lease;
    } catch (error) {
      await lease.end();
      throw error;
    }
  }

  /** Takes a name that only one process may hold. Waits a moment, in case its holder has just been killed. */
  async claim(name: string): Promise<boolean> {
    try {
      await this.client.query("SET lock_timeout = '1s'");
      await this.client.query('SELECT pg_advisory_lock(hashtext($1))', [`trimtab claim ${name}`]);
      return true;
    } catch (error) {
      if ((error as pg.DatabaseError).code === LOCK_NOT_AVAILABLE) return false;
      throw error;
    }
  }

  async ensureDatabase(name: string): Promise<void> {
    const exists = async () =>
      (await this.client.query('SELECT FROM pg_database WHERE datname = $1', [name])).rowCount === 1;
    if (await exists()) return;
    await this.client
      .query(`CREATE DATABASE ${this.client.escapeIdentifier(name)}`)
      .catch(async (error: unknown) => {
        if (!(await exists())) throw error;
      });
  }

  /** Releases all locks. Returns true if no other process holds a lease; new leases are then blocked until `end`. */
  async release(): Promise<boolean> {
    await this.client.query('SELECT pg_advisory_unlock_all()');
    const sql = `SELECT pg_try_advisory_lock(${IN_USE}) AS alone`;
    return (await this.client.query<{ alone: boolean }>(sql)).rows[0]?.alone === true;
  }

  end(): Promise<void> {
    return this.client.end();
  }
}
