import { setImmediate as letOthersRun } from 'node:timers/promises';

/** A connection reads no further while it has this many messages in hand, or this many bytes. */
export const MOST_IN_HAND = { messages: 1000, bytes: 2 * 2 ** 20 };
/** Half, so that the broker sends the next batch while this one is taken. */
const BATCH_MESSAGES = MOST_IN_HAND.messages / 2;

export interface Delivery {
  topic: string;
  /** Absent if the message was over `MAX_PACKET_BYTES`. */
  payload?: Buffer;
}

export interface Arrival {
  /** Absent for a message that is only to be acked in its turn. */
  delivery?: Delivery;
  /** Absent at QoS 0, which has no acks. */
  messageId?: number;
  bytes: number;
}

interface Connection {
  take(deliveries: Delivery[]): Promise<void>;
  ack(messageIds: number[]): void;
  fail(error: unknown): void;
}

/** The messages that one connection has read and not acked. Batches are taken one at a time, which keeps their order. */
export class Intake {
  /** Resolves when no message is in hand, or when a batch has failed. Nothing is taken or acked after that. */
  settled = Promise.resolve();
  private readonly arrivals: Arrival[] = [];
  private bytes = 0;
  private readNext?: () => void;

  constructor(private readonly connection: Connection) {}

  get isBusy(): boolean {
    return this.arrivals.length > 0;
  }

  /** Calls `readNext` as soon as there is room for another message. */
  add(arrival: Arrival, readNext: () => void): void {
    this.bytes += arrival.bytes;
    if (this.arrivals.push(arrival) === 1)
      this.settled = this.takeAll().catch((error) => this.connection.fail(error));
    this.readNext = readNext;
    this.readIfRoom();
  }

  private async takeAll(): Promise<void> {
    do {
      // What has reached the socket already joins the batch.
      await letOthersRun();
      const batch = this.arrivals.slice(0, BATCH_MESSAGES);
      const deliveries = batch.flatMap(({ delivery }) => delivery ?? []);
      if (deliveries.length > 0) await this.connection.take(deliveries);
      this.connection.ack(batch.flatMap(({ messageId }) => messageId ?? []));
      for (const { bytes } of this.arrivals.splice(0, batch.length)) this.bytes -= bytes;
      // Later, since a message that came within this call could start a second loop.
      queueMicrotask(() => this.readIfRoom());
    } while (this.isBusy);
  }

  private readIfRoom(): void {
    const { readNext } = this;
    if (this.arrivals.length >= MOST_IN_HAND.messages || this.bytes >= MOST_IN_HAND.bytes) return;
    this.readNext = undefined;
    readNext?.();
  }
}
