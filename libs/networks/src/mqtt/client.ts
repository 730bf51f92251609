import type { LookupAddress } from 'node:dns';
import type { Duplex } from 'node:stream';
import type { IPublishPacket, MqttClient } from 'mqtt';
import type { Guard } from '../network.js';
import type { BrokerSettings } from '../settings.js';
import { BrokerError, codeOf, explained, refusal } from './errors.js';
import { Intake, MOST_IN_HAND, type Delivery } from './intake.js';
import { acksOf, MAX_PACKET_BYTES } from './packets.js';
import { openSocket, packetStream } from './socket.js';

const CONNECT_MS = 10_000;
const GOODBYE_MS = 1000;
const KEEPALIVE_S = 30;
const SESSION_EXPIRY_S = 7 * 86_400;
const VERSION_REFUSALS = [1, 132];
const FIRST_FAILURE_CODE = 128;
const NO_GREETING =
  'The broker takes neither MQTT 5 nor 3.1.1 here: its port may need mqtts://, or a client certificate';
/** Given an error for a message, the MQTT client reads the next one and sends no ack. */
const ACKED_LATER = new Error('The message is acked when it has been taken');

export interface ClientOptions {
  broker: BrokerSettings;
  guard: Guard;
  clientId: string;
  /**
   * Takes one batch at a time, in the order received, which is acked when this resolves. `ended` tells it to stop waiting,
   * by throwing. With `take` the broker keeps the session; without, any session of this client id is ended.
   */
  take?: (deliveries: Delivery[], ended: AbortSignal) => Promise<void>;
  /** Closes the connection. */
  signal?: AbortSignal;
}

/** One connection to a broker. It never reconnects by itself, so that every connection passes the guard. */
export class BrokerClient {
  /** Whether the broker had a session for this client id. */
  hasResumed = false;
  /** How many messages have come. */
  received = 0;
  /** Resolves, with the cause, when the connection has closed and no message is in hand. */
  readonly closed: Promise<BrokerError>;

  private readonly ending = new AbortController();
  private readonly requests = new Set<(cause: BrokerError) => void>();
  private readonly intake?: Intake;
  private isConnected = false;
  private mayLackVersion = false;

  /** Speaks MQTT 5, or 3.1.1 with a broker that lacks it. Throws a `BrokerError`. */
  static async connect(options: ClientOptions): Promise<BrokerClient> {
    const deadline = new AbortController();
    const giveUp = () =>
      deadline.abort(new BrokerError(`The broker did not answer in ${CONNECT_MS / 1000} s`));
    const timer = setTimeout(giveUp, CONNECT_MS);
    options.signal?.addEventListener('abort', giveUp);
    try {
      options.signal?.throwIfAborted();
      const addresses = await options.guard(new URL(options.broker.url), deadline.signal).catch((error) => {
        throw explained(error);
      });
      const { MqttClient } = await import('mqtt');
      for (let version: 4 | 5 = 5; ; version = 4) {
        deadline.signal.throwIfAborted();
        const client = new BrokerClient(MqttClient, options, addresses, version);
        try {
          return await client.accepted(deadline.signal);
        } catch (error) {
          if (!client.mayLackVersion) throw error;
          if (version === 4) throw new BrokerError(NO_GREETING);
        }
      }
    } finally {
      clearTimeout(timer);
      options.signal?.removeEventListener('abort', giveUp);
    }
  }

  private readonly stream: Duplex;
  private readonly mqtt: MqttClient;

  private constructor(
    Client: typeof MqttClient,
    { broker, clientId, take, signal }: ClientOptions,
    addresses: LookupAddress[],
    version: 4 | 5,
  ) {
    this.stream = packetStream(openSocket(broker, addresses));
    this.stream.on('error', (error) => this.fail(error));
    this.mqtt = new Client(() => this.stream, {
      protocolVersion: version,
      clientId,
      username: broker.username,
      password: broker.password,
      clean: !take,
      keepalive: KEEPALIVE_S,
      reconnectPeriod: 0,
      resubscribe: false,
      writeCache: false,
      // Its debug log would hold the password.
      log: () => undefined,
      // With no maximum packet size: a broker would drop what is larger, and nobody would hear of it.
      properties: take && { sessionExpiryInterval: SESSION_EXPIRY_S, receiveMaximum: MOST_IN_HAND.messages },
    });
    this.intake =
      take &&
      new Intake({
        take: (deliveries) => take(deliveries, this.ending.signal),
        ack: (messageIds) => this.ack(messageIds),
        fail: (error) => this.fail(error),
      });
    this.mqtt.handleMessage = (packet, done) => this.handle(packet, done);
    this.mqtt.on('error', (error) => this.fail(error));
    this.mqtt.on('disconnect', ({ reasonCode = 0 }) => this.fail(refusal('disconnected', reasonCode)));
    this.mqtt.on('packetreceive', (packet) => {
      if (packet.cmd !== 'connack') return;
      const code = packet.reasonCode ?? packet.returnCode ?? 0;
      this.isConnected = code === 0;
      this.hasResumed = packet.sessionPresent;
      if (code !== 0) this.fail(refusal('refused the connection', code), VERSION_REFUSALS.includes(code));
    });

    const pinger = this.pingWhileBusy();
    const close = () => void this.close();
    signal?.addEventListener('abort', close);
    this.closed = new Promise<void>((resolve) => this.stream.once('close', resolve)).then(async () => {
      clearInterval(pinger);
      signal?.removeEventListener('abort', close);
      this.fail(new BrokerError('The broker closed the connection'), true);
      await this.settled();
      return this.ending.signal.reason as BrokerError;
    });
  }

  /** At QoS 1. Gives the lowest QoS that the broker granted. */
  async subscribe(filters: string[]): Promise<number> {
    let lowest = 1;
    for (const filter of filters) {
      const code = await this.request<number>((resolve, reject) =>
        this.mqtt.subscribe(filter, { qos: 1, rh: 2 }, (error, _grants, answer) => {
          const [granted] = answer?.granted ?? [];
          if (typeof granted === 'number') resolve(granted);
          else reject(error);
        }),
      );
      if (code >= FIRST_FAILURE_CODE) throw refusal(`refused the subscription to ${filter}`, code);
      lowest = Math.min(lowest, code);
    }
    return lowest;
  }

  /** A refusal is no failure: a broker may refuse to end a subscription that it had refused to begin. */
  async unsubscribe(filters: string[]): Promise<void> {
    if (filters.length === 0) return;
    await this.request<void>((resolve, reject) =>
      this.mqtt.unsubscribe(filters, (error, answer) => (error && !answer ? reject(error) : resolve())),
    );
  }

  /** At QoS 1, not retained. MQTT 3.1.1 has no expiry, and no way to refuse but to close the connection. */
  publish(topic: string, payload: string, expiresAtMs: number): Promise<void> {
    const expiryS = Math.min(Math.max(Math.ceil((expiresAtMs - Date.now()) / 1000), 1), 2 ** 31);
    return this.request((resolve, reject) =>
      this.mqtt.publish(
        topic,
        payload,
        { qos: 1, properties: { messageExpiryInterval: expiryS } },
        (error) => {
          if (!error) return resolve();
          const code = codeOf(error);
          const what = `refused the message on ${topic}`;
          reject(typeof code === 'number' ? refusal(what, code) : new BrokerError(error.message));
        },
      ),
    );
  }

  /** Resolves when every message that has come is acked, or when the connection has given them up. */
  async settled(): Promise<void> {
    await this.intake?.settled;
  }

  /** Lets the messages in hand be finished and acked, and takes no other. */
  async close(cause = new BrokerError('Trimtab closed the connection')): Promise<void> {
    if (!this.ending.signal.aborted) {
      this.end(cause);
      await this.settled();
      const timer = setTimeout(() => this.stream.destroy(), this.isConnected ? GOODBYE_MS : 0);
      void this.closed.then(() => clearTimeout(timer));
      if (this.isConnected && !this.stream.destroyed) this.mqtt.end();
    }
    await this.closed;
  }

  private async accepted(deadline: AbortSignal): Promise<this> {
    const giveUp = () => this.fail(deadline.reason);
    deadline.addEventListener('abort', giveUp);
    try {
      return await this.request((resolve) => this.mqtt.once('connect', () => resolve(this)));
    } finally {
      deadline.removeEventListener('abort', giveUp);
    }
  }

  private handle(packet: IPublishPacket, done: (error?: Error) => void): void {
    // Without the call of `done`, the client reads nothing more.
    if (this.ending.signal.aborted) return;
    this.received++;
    if (!this.intake) return void setImmediate(done);
    const { topic, retain, qos, messageId, length: bytes = 0 } = packet;
    const payload = bytes > MAX_PACKET_BYTES ? undefined : (packet.payload as Buffer);
    // Only the replay at a subscription is `retain`. It may be years old, and it comes again at every reconnect.
    const delivery = retain ? undefined : { topic, payload };
    this.intake.add({ delivery, messageId: qos > 0 ? messageId : undefined, bytes }, () => done(ACKED_LATER));
  }

  /** In one write, and only on this connection: on a later one the same ids may name other messages. */
  private ack(messageIds: number[]): void {
    if (messageIds.length > 0 && this.stream.writable) this.stream.write(acksOf(messageIds));
  }

  /** A ping's answer waits behind the messages, so the client would take a backlog for a silent broker. */
  private pingWhileBusy(): NodeJS.Timeout {
    let seen = 0;
    return setInterval(
      () => {
        if (this.mqtt.connected && (this.intake?.isBusy || this.received > seen)) {
          this.mqtt.sendPing();
          this.mqtt.reschedulePing(true);
        }
        seen = this.received;
      },
      (KEEPALIVE_S * 1000) / 3,
    );
  }

  /** Fails when the connection ends, which the MQTT client's own callbacks do not always tell. */
  private request<Result>(
    send: (resolve: (result: Result) => void, reject: (error: unknown) => void) => void,
  ): Promise<Result> {
    let refuse: (error: unknown) => void;
    return new Promise<Result>((resolve, reject) => {
      this.ending.signal.throwIfAborted();
      // A moment later, when the cause of a closed connection is known.
      refuse = (error) => void setImmediate(() => reject(explained(this.ending.signal.reason ?? error)));
      this.requests.add(refuse);
      send(resolve, refuse);
    }).finally(() => this.requests.delete(refuse));
  }

  /** A broker that cannot read an MQTT 5 greeting may hang up without a word, as The Things Stack's does. */
  private fail(error: unknown, mayLackVersion = codeOf(error) === 'ECONNRESET'): void {
    if (!this.ending.signal.aborted) {
      this.mayLackVersion = mayLackVersion && !this.isConnected;
      this.end(explained(error));
    }
    this.stream.destroy();
  }

  private end(cause: BrokerError): void {
    this.ending.abort(cause);
    for (const refuse of this.requests) refuse(cause);
  }
}
