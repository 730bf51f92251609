import type { Socket } from 'node:net';
import pg from 'pg';
import { FaultError } from './failures.js';
import { Statements } from './statements.js';

/** A client that can be closed without the server's help. */
export class Connection extends pg.Client {
  /** The driver's own flag, which its types leave out. */
  declare readonly readyForQuery?: boolean;
  declare readonly processID?: number;
  readonly statements = new Statements();
  /** Of the session on the server. Behind a pooler, the driver's `processID` is made up. */
  serverPid?: number;
  /** It may finish its work, and is then to be replaced. */
  isRetired = false;
  /** The watchdog's count of seconds with no sign of life. */
  quietS = 0;
  private bytesSeen = 0;

  constructor(config?: pg.ClientConfig) {
    super(config);
    this.on('error', () => undefined); // The query in hand fails too.
  }

  /** For the server to let it in, or to answer a statement. */
  get isWaiting(): boolean {
    return !this.readyForQuery;
  }

  /** A pooler may give each transaction another session, which would not know a prepared statement. */
  prepareFrequentStatements(): void {
    if (this.serverPid !== this.processID) return;
    const query = this.query.bind(this) as (statement: unknown, ...rest: unknown[]) => never;
    this.query = (text: unknown, ...rest: unknown[]) => {
      const hasValues = Array.isArray(rest[0]) && rest[0].length > 0;
      const name = typeof text === 'string' && hasValues && this.statements.nameOf(text);
      return query(name ? { text, name } : text, ...rest);
    };
  }

  /** Whether anything has arrived since the last call. */
  hasHeard(): boolean {
    const before = this.bytesSeen;
    this.bytesSeen = this.socket.bytesRead;
    return this.bytesSeen !== before;
  }

  /** Tells the server that an open transaction is still wanted. */
  keepTransactionAlive(): void {
    if (this.getTransactionStatus() !== 'T') return;
    // An error would abort the transaction unseen, and its COMMIT would then pass for a success.
    this.query('-- The client is computing.', (error?: Error) => error && this.sever(error.message));
  }

  /** Fails the statement in hand, and leaves the pool, at once. */
  sever(cause: string): void {
    if (this.socket.destroyed) return;
    this.connection.emit('error', new FaultError('away', cause));
    this.socket.destroy();
  }

  /** The driver would wait for the server to close its side, and a silent one would keep this process alive. */
  override end(): Promise<void>;
  override end(callback: (error: Error) => void): void;
  override end(callback?: (error: Error) => void): Promise<void> | void {
    this.socket.once('finish', () => this.socket.destroy());
    return callback ? super.end(callback) : super.end();
  }

  private get socket(): Socket {
    return this.connection.stream as Socket;
  }
}
