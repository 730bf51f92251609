import { ApiError, createApiClient, type Schemas } from '#client';
import { setTimeout as sleep } from 'node:timers/promises';
import { Outbox } from './outbox.js';

/** Your side of the gateway: the radio, bus or head-end through which it reaches meters. */
export interface Meters {
  /** The readings that have come in since the last call. */
  collect(): Promise<Schemas['Sample'][]>;
  /**
   * Hands an update to its meter, and gives the meter's answer; undefined if none came.
   * An update with no `rtc.writes` and no `rtc.table` must be delivered too, for its shift and its other sections.
   * If it has a `shiftWindow`, read the meter's clock and wait until that is inside the window.
   */
  deliver(update: Schemas['Update']): Promise<Schemas['Ack'] | undefined>;
}

interface Options {
  url: string;
  /** A key with the role `gateway`. */
  key: string;
  outboxFolder: string;
  warn: (message: string) => void;
}

type Message = { samples: Schemas['Sample'][] } | { acks: Schemas['Ack'][] };

const SAMPLES_PER_REQUEST = 1000;
const REQUEST_TIMEOUT_MS = 30_000;
/** Statuses that blame the message itself, so that sending it again cannot help. */
const BAD_MESSAGE = [400, 413, 422];

export class Gateway {
  private readonly api;
  private readonly outbox: Outbox<Message>;

  constructor(
    private readonly meters: Meters,
    private readonly options: Options,
  ) {
    this.api = createApiClient(options.url, options.key);
    this.outbox = new Outbox(options.outboxFolder);
  }

  /** Syncs again and again. The jitter keeps gateways from all returning at once after an outage. */
  async run(everyMs: number, stop: AbortSignal): Promise<void> {
    while (!stop.aborted) {
      await this.sync().catch((error) => this.options.warn(`Will try again: ${String(error)}`));
      await sleep(everyMs * (0.5 + Math.random()), undefined, { signal: stop }).catch(() => {});
    }
  }

  /**
   * One round. It may fail at any point and be run again: the service takes a repeated sample or ack
   * once, and a meter applies a version once.
   */
  async sync(): Promise<void> {
    const samples = await this.meters.collect();
    for (let first = 0; first < samples.length; first += SAMPLES_PER_REQUEST) {
      this.outbox.add({ samples: samples.slice(first, first + SAMPLES_PER_REQUEST) });
    }
    await this.sendOutbox();

    let cursor: string | undefined;
    do {
      const { data } = await this.api.GET('/v1/ota/updates', { params: { query: { cursor } }, ...timeout() });
      for (const update of data!.items) await this.deliver(update);
      cursor = data!.next ?? undefined;
    } while (cursor);
    await this.sendOutbox();
  }

  /** Silence is not acked as `failed`: the meter may have applied the update. It will be listed again. */
  private async deliver(update: Schemas['Update']): Promise<void> {
    const ack = await this.meters
      .deliver(update)
      .catch((error) => this.options.warn(`No answer from ${update.device}: ${String(error)}`));
    if (ack) this.outbox.add({ acks: [ack] });
  }

  private sendOutbox(): Promise<void> {
    return this.outbox.drain(async (body) => {
      try {
        const { data } = await ('samples' in body
          ? this.api.POST('/v1/telemetry', { body, ...timeout() })
          : this.api.POST('/v1/ota/acks', { body, ...timeout() }));
        for (const { index, message } of data!.rejected)
          this.options.warn(`Row ${index} rejected: ${message}`);
        return 'sent';
      } catch (error) {
        if (!(error instanceof ApiError && BAD_MESSAGE.includes(error.status))) throw error;
        this.options.warn(`A message was refused, and is set aside: ${error.message}`);
        return 'refused';
      }
    });
  }
}

const timeout = () => ({ signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) });
