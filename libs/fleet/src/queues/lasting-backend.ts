import {
  ConnectionClosedError,
  PostgresQueueBackend,
  RedisQueueBackend,
  type BackendFactory,
  type IQueueBackend,
  type QueueBaseOptions,
} from 'bullmq';
import { EventEmitter, setMaxListeners } from 'node:events';
import { unlessAborted } from '../common/abort.js';
import type { Link } from './link.js';
import type { QueueServer } from './server.js';

type Methods = Record<string, (...args: unknown[]) => Promise<unknown>>;

/** While a worker stops. A job that has waited out a silent database must still end before the process's deadline. */
const LAST_ANSWER_S = 2;

const ignore = () => undefined;

function newStopper(): AbortController {
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal); // In an outage, every job in hand listens to it.
  return stopper;
}

/** BullMQ types the connection as Redis's, but only hands it on to the backend. */
export function serverOf({ connection }: QueueBaseOptions): QueueServer {
  return connection as unknown as QueueServer;
}

/** What a queue or worker takes for its backend. It passes each call to BullMQ's own backend on the present link. */
class LastingBackend extends EventEmitter {
  readonly keys = {};
  /** In seconds. The shortest is what every Redis can do; the longest bounds how late a silent server is noticed. */
  readonly minimumBlockTimeout = 0.002;
  readonly maximumBlockTimeout = 5;
  closing?: Promise<void>;
  private stopping = newStopper();
  private present?: { link: Link; backend: IQueueBackend };

  constructor(
    readonly qualifiedName: string,
    private readonly server: QueueServer,
    private readonly create: (factory: BackendFactory) => IQueueBackend,
  ) {
    super();
    server.join();
  }

  toKey(type: string): string {
    return `${this.qualifiedName}:${type}`;
  }

  waitForJob(blockS: number): Promise<unknown> {
    const { signal } = this.stopping;
    return this.call((backend) => unlessAborted(backend.waitForJob(blockS), signal), blockS);
  }

  /** A worker calls this first when it stops. Its jobs in hand finish, but no longer wait for an absent server. */
  disconnectBlocking(): Promise<void> {
    this.stopping.abort(new ConnectionClosedError());
    this.present?.backend.disconnectBlocking(false).catch(ignore);
    return Promise.resolve();
  }

  /** A worker that has paused goes on. */
  reconnectBlocking(): Promise<void> {
    if (this.stopping.signal.aborted && !this.closing) {
      this.stopping = newStopper();
      this.discard();
    }
    return Promise.resolve();
  }

  close(): Promise<void> {
    if (!this.closing) {
      this.closing = this.disconnectBlocking();
      this.discard();
      this.server.leave();
    }
    return this.closing;
  }

  call<Result>(use: (backend: IQueueBackend) => Promise<Result>, blockS = 0): Promise<Result> {
    const { signal } = this.stopping;
    return this.server.persist(async (link) => {
      const factory = link.createBackend ?? (await unlessAborted(link.opened, signal));
      if (this.closing) throw signal.reason;
      link.life.signal.throwIfAborted();
      if (this.present?.link !== link) {
        this.present = { link, backend: this.create(factory).on('error', ignore) }; // A call fails too.
        link.life.signal.addEventListener('abort', () => this.discard());
      }
      const answerS = signal.aborted ? LAST_ANSWER_S : undefined;
      return link.answerTo(use(this.present.backend), blockS, answerS).catch((error: unknown) => {
        throw this.closing ? signal.reason : error; // Closing cuts a call short, through no fault of the link.
      });
    }, signal);
  }

  private discard(): void {
    this.present?.backend.disconnectBlocking(false).catch(ignore);
    this.present?.backend.close(true).catch(ignore);
    this.present = undefined;
  }
}

// The rest of the interface is some seventy operations, which both of BullMQ's backends have.
for (const name of Object.getOwnPropertyNames(PostgresQueueBackend.prototype)) {
  if (name in LastingBackend.prototype) continue;
  if (!Object.getOwnPropertyDescriptor(RedisQueueBackend.prototype, name)?.value) continue;
  (LastingBackend.prototype as unknown as Methods)[name] = function (this: LastingBackend, ...args) {
    return this.call((backend) => (backend as unknown as Methods)[name]!(...args));
  };
}

/** For options from `prepareQueues`. */
export const createLastingBackend: BackendFactory = (name, options, needs) => {
  const create = (factory: BackendFactory) => factory(name, options, needs);
  return new LastingBackend(name, serverOf(options), create) as unknown as IQueueBackend;
};
