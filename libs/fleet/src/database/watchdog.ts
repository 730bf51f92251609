import type pg from 'pg';
import { Connection } from './connection.js';
import { codeOf, FaultError } from './failures.js';
import { SESSION_TIME_OUTS, TIME_OUT_S } from './time-outs.js';

const ASK_AFTER_S = 3;
const ANSWER_WITHIN_S = 4;
const SILENT = `Postgres did not answer for ${TIME_OUT_S.silence} s`;

/** A session that waits for its client has lost the statement or the answer. A commit is never rightly slow. */
const WORKING_SESSIONS = `
  SELECT pid FROM pg_stat_activity
  WHERE usename = session_user AND datname = current_database() AND pid <> pg_backend_pid()
    AND wait_event_type IS DISTINCT FROM 'Client' AND query <> 'COMMIT'`;

/** Too many connections, or a password that has been changed: the server is there, and will not say more. */
const TURNED_AWAY = /^(53300|28)/;

/**
 * Tells a slow statement from a silent server, which no time-out can. When a connection of the pool has waited for
 * a while, it asks over a new one whether that session is at work. If nothing says so in time, the connection is closed.
 * Seconds are counted as ticks, so that a blocked event loop is not taken for a silent server.
 */
export class Watchdog {
  private readonly connections = new Set<Connection>();
  private ticker?: NodeJS.Timeout;
  private ticksWithAnswers = 0;
  private asking = false;
  private wasIgnored = false;
  private isHung = false;

  constructor(private readonly databaseUrl: string) {}

  /** Puts a pool's connections under this watchdog. */
  poolOptions() {
    const watch = (connection: Connection) => this.watch(connection);
    return {
      Client: class extends Connection {
        constructor(config?: pg.ClientConfig) {
          super(config);
          watch(this);
        }
      },
      async onConnect(connection: Connection) {
        const results: unknown = await connection.query(
          `SELECT pg_backend_pid() AS pid; ${SESSION_TIME_OUTS}`,
        );
        connection.serverPid = (results as pg.QueryResult<{ pid: number }>[])[0]!.rows[0]!.pid;
        connection.prepareFrequentStatements();
      },
    };
  }

  /** Spares new work the wait that earlier work has had, until the server answers again. */
  throwIfHung(): void {
    if (!this.isHung) return;
    void this.ask();
    throw new FaultError('away', SILENT);
  }

  retireAll(): void {
    for (const connection of this.connections) connection.isRetired = true;
  }

  private watch(connection: Connection): void {
    this.connections.add(connection);
    this.ticker ??= setInterval(() => this.tick(), 1000).unref();
    connection.once('end', () => {
      this.connections.delete(connection);
      if (this.connections.size > 0) return;
      clearInterval(this.ticker);
      this.ticker = undefined;
    });
  }

  private tick(): void {
    const heard = new Set([...this.connections].filter((connection) => connection.hasHeard()));
    if (heard.size > 0) this.ticksWithAnswers++;
    for (const connection of this.connections) {
      connection.quietS = connection.isWaiting && !heard.has(connection) ? connection.quietS + 1 : 0;
      if (!connection.isWaiting && !heard.has(connection)) connection.keepTransactionAlive();
    }

    const quietFor = (seconds: number) => [...this.connections].filter(({ quietS }) => quietS >= seconds);
    const silent = quietFor(TIME_OUT_S.silence);
    if (silent.length > 0) {
      // The others lead to the same host, and each would cost a request the same wait.
      this.retireAll();
      this.isHung = this.wasIgnored;
      for (const connection of this.isHung ? quietFor(0) : silent) connection.sever(SILENT);
    }
    if (quietFor(ASK_AFTER_S).length > 0) void this.ask();
  }

  private async ask(): Promise<void> {
    if (this.asking) return;
    this.asking = true;
    const ticksBefore = this.ticksWithAnswers;
    let isWorking: (connection: Connection) => boolean;
    try {
      const pids = await this.workingSessions();
      isWorking = ({ serverPid }) => pids.has(serverPid);
      this.wasIgnored = false;
    } catch (error) {
      // A pooler with no session to spare keeps a new connection waiting, while the old ones work.
      const isAlive = TURNED_AWAY.test(codeOf(error)) || this.ticksWithAnswers > ticksBefore;
      isWorking = ({ serverPid }) => isAlive && serverPid !== undefined;
      this.wasIgnored = !isAlive && error instanceof FaultError;
    }
    for (const connection of this.connections) if (isWorking(connection)) connection.quietS = 0;
    this.isHung &&= this.wasIgnored;
    this.asking = false;
  }

  private async workingSessions(): Promise<Set<number | undefined>> {
    const asker = new Connection({
      connectionString: this.databaseUrl,
      application_name: 'trimtab watchdog',
    });
    const timer = setInterval(() => ++asker.quietS >= ANSWER_WITHIN_S && asker.sever(SILENT), 1000);
    try {
      await asker.connect();
      return new Set((await asker.query<{ pid: number }>(WORKING_SESSIONS)).rows.map(({ pid }) => pid));
    } finally {
      clearInterval(timer);
      void asker.end();
    }
  }
}
