import {
  BusyError,
  isDatabaseAway,
  rowsIn,
  type Incoming,
  type Integration,
  type Log,
  type NetworkService,
} from '#fleet';
import { MAX_PACKET_BYTES, type Delivery } from '#networks';
import { setTimeout as sleep } from 'node:timers/promises';

/** For a message that fails while the database works. */
const MOST_TRIES = 3;
/** In one transaction, unless one message has more. */
const MOST_ROWS = 2000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const POISONOUS = `failed ${MOST_TRIES} times; the service's log has the cause`;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

type Parsed = Incoming & Pick<Delivery, 'topic'>;

/** Takes one integration's messages from its broker to the database. */
export class Inbox {
  constructor(
    private readonly networks: Pick<NetworkService, 'receiveAll'>,
    private readonly integration: Integration,
    private readonly log: Log,
  ) {}

  /** Resolves once each message, or why it was dropped, has been committed, in order. Throws only when `ended` aborts. */
  readonly take = (deliveries: Delivery[], ended: AbortSignal): Promise<void> =>
    this.takeInOrder(deliveries.map(parse), ended);

  /** A batch that fails is halved, and the second half waits for the first, so no message overtakes another. */
  private async takeInOrder(messages: Parsed[], ended: AbortSignal): Promise<void> {
    if (messages.length === 1) return this.takeOne(messages[0]!, ended);
    if (rowsIn(messages) <= MOST_ROWS) {
      if (await this.commits(messages)) return;
      ended.throwIfAborted();
    }
    const half = Math.ceil(messages.length / 2);
    await this.takeInOrder(messages.slice(0, half), ended);
    await this.takeInOrder(messages.slice(half), ended);
  }

  private async takeOne(message: Parsed, ended: AbortSignal): Promise<void> {
    let failures = 0;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      try {
        await this.networks.receiveAll(this.integration, [message]);
        return;
      } catch (err) {
        if (!isDatabaseAway(err) && !(err instanceof BusyError)) {
          if (++failures === 1)
            this.log.error({ err, integration: this.integration.id }, "A broker's message failed");
          // If not even the refusal can be stored, the fault is not this message's, and the broker must keep it.
          if (failures % MOST_TRIES === 0 && (await this.commits([refused(message.topic, POISONOUS)])))
            return;
        }
      }
      await sleep(pauseMs, undefined, { signal: ended });
    }
  }

  private commits(messages: Parsed[]): Promise<boolean> {
    return this.networks.receiveAll(this.integration, messages).then(
      () => true,
      () => false,
    );
  }
}

function parse({ topic, payload }: Delivery): Parsed {
  if (!payload) return refused(topic, `is larger than ${MAX_PACKET_BYTES / 2 ** 20} MiB`);
  try {
    return { topic, body: JSON.parse(UTF8.decode(payload)) };
  } catch {
    return refused(topic, 'is not JSON in UTF-8');
  }
}

function refused(topic: string, reason: string): Parsed {
  return { topic, refusal: `The message on ${JSON.stringify(topic.slice(0, 200))} ${reason}` };
}
