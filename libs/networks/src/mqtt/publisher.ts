import { randomBytes } from 'node:crypto';
import type { Guard, Publish } from '../network.js';
import type { BrokerSettings } from '../settings.js';
import { BrokerClient } from './client.js';
import { BrokerError } from './errors.js';

const ANSWER_MS = 10_000;

/**
 * Publishes over a connection of its own, which is opened when it is needed. On a subscriber's connection the broker's
 * answer would wait behind the incoming messages.
 */
export class BrokerPublisher {
  private client?: Promise<BrokerClient>;

  constructor(
    private readonly broker: BrokerSettings,
    private readonly guard: Guard,
  ) {}

  readonly publish: Publish = async (topic, payload, expiresAtMs) => {
    const client = await (this.client ??= this.connect());
    const silence = new BrokerError(`The broker did not confirm a message in ${ANSWER_MS / 1000} s`);
    const timer = setTimeout(() => void client.close(silence), ANSWER_MS);
    await client.publish(topic, payload, expiresAtMs).finally(() => clearTimeout(timer));
  };

  async close(): Promise<void> {
    const client = await this.client?.catch(() => undefined);
    await client?.close();
  }

  private connect(): Promise<BrokerClient> {
    const clientId = `trimtabout${randomBytes(6).toString('hex')}`;
    const connecting = BrokerClient.connect({ broker: this.broker, guard: this.guard, clientId });
    const forget = () => (this.client = undefined);
    void connecting.then((client) => client.closed).then(forget, forget);
    return connecting;
  }
}
