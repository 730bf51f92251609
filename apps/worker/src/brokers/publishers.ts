import type { Integration } from '#fleet';
import { BrokerPublisher, type Guard, type Publish } from '#networks';

const IDLE_MS = 30_000;

interface Open {
  publisher: BrokerPublisher;
  inHand: number;
  idleTimer?: NodeJS.Timeout;
}

/** This worker's connections for publishing: one for each integration that has lately had something to send. */
export class Publishers {
  private readonly open = new Map<string, Open>();
  private isStopping = false;

  constructor(private readonly guard: Guard) {}

  of({ id, revision, settings: { broker } }: Integration): Publish {
    const key = `${id} ${revision}`;
    return async (...message) => {
      if (!broker) throw new Error('The integration has no broker');
      const open = this.open.get(key) ?? { publisher: new BrokerPublisher(broker, this.guard), inHand: 0 };
      this.open.set(key, open);
      clearTimeout(open.idleTimer);
      open.inHand++;
      try {
        await open.publisher.publish(...message);
      } finally {
        if (--open.inHand === 0) {
          if (this.isStopping) await this.close(key, open);
          else open.idleTimer = setTimeout(() => void this.close(key, open), IDLE_MS);
        }
      }
    };
  }

  /** A job that is still running may go on publishing. */
  async stop(): Promise<void> {
    this.isStopping = true;
    const idle = [...this.open].filter(([, { inHand }]) => inHand === 0);
    await Promise.all(idle.map(([key, open]) => this.close(key, open)));
  }

  private close(key: string, { publisher, idleTimer }: Open): Promise<void> {
    clearTimeout(idleTimer);
    this.open.delete(key);
    return publisher.close();
  }
}
