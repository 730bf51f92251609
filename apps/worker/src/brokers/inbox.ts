import { InputError } from '#calibration';
import { isDatabaseAway, type Integration, type Log, type NetworkService } from '#fleet';
import { MAX_PACKET_BYTES, type Delivery } from '#networks';
import { setTimeout as sleep } from 'node:timers/promises';

/** For a message that fails while the database works. */
const MOST_TRIES = 3;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const POISONOUS = `failed ${MOST_TRIES} times; the service's log has the cause`;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Takes one integration's messages from its broker to the database. */
export class Inbox {
  constructor(
    private readonly networks: Pick<NetworkService, 'receive' | 'refuse'>,
    private readonly integration: Integration,
    private readonly log: Log,
  ) {}

  /** Resolves once the message, or why it was dropped, has been committed. Throws only when `ended` aborts. */
  readonly take = async ({ topic, payload }: Delivery, ended: AbortSignal): Promise<void> => {
    const { body, fault } = parse(payload);
    const refuse = (reason: string) =>
      this.networks.refuse(this.integration, `The message on ${quoted(topic)} ${reason}`);
    let failures = 0;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      try {
        await (fault ? refuse(fault) : this.networks.receive(this.integration, { topic, body }));
        return;
      } catch (err) {
        if (err instanceof InputError) return;
        if (!isDatabaseAway(err)) {
          if (++failures === 1)
            this.log.error({ err, integration: this.integration.id }, "A broker's message failed");
          // If not even the refusal can be stored, the fault is not this message's, and the broker must keep it.
          if (failures % MOST_TRIES === 0 && (await succeeds(refuse(POISONOUS)))) return;
        }
      }
      await sleep(pauseMs, undefined, { signal: ended });
    }
  };
}

function succeeds(work: Promise<void>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}

function parse(payload: Buffer | undefined): { body?: unknown; fault?: string } {
  if (!payload) return { fault: `is larger than ${MAX_PACKET_BYTES / 2 ** 20} MiB` };
  try {
    return { body: JSON.parse(UTF8.decode(payload)) };
  } catch {
    return { fault: 'is not JSON in UTF-8' };
  }
}

function quoted(topic: string): string {
  return JSON.stringify(topic.slice(0, 200));
}
