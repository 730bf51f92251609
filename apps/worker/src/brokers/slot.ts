import {
  Integration,
  isDatabaseAway,
  SlotLeases,
  type BrokerSlot,
  type Database,
  type Log,
  type NetworkService,
  type SlotStatus,
} from '#fleet';
import { BrokerClient, BrokerError, type BrokerSettings, type ClientOptions, type Guard } from '#networks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inbox } from './inbox.js';
import { clientIdOf, filtersOf } from './session.js';

const FIRST_PAUSE_MS = 250;
/** A connection that has lasted this long also starts the pauses again from the first. */
const LONGEST_PAUSE_MS = 15_000;
/** A session without subscriptions is empty when nothing has come for this long. */
const QUIET_MS = 1000;
const ONLY_QOS_0 =
  'The broker grants only QoS 0, so it will not send a message again that Trimtab has missed';

export interface SlotContext {
  worker: string;
  database: Database;
  networks: NetworkService;
  guard: Guard;
  log: Log;
}

/** Keeps one slot connected for as long as this worker holds it. The lease is checked before every connection. */
export class Slot {
  /** Resolves when the slot has been given up. It never rejects. */
  readonly done: Promise<void>;
  private status?: SlotStatus;
  private turn = new AbortController();
  private isStopping = false;
  /** Where the session is. Only this process knows that once the integration has been changed or deleted. */
  private sessionAt?: BrokerSettings;

  constructor(
    private lease: BrokerSlot,
    private readonly context: SlotContext,
  ) {
    this.done = this.run();
  }

  /** Tells the slot what its row holds; `undefined` if the row is gone. */
  see(row: BrokerSlot | undefined): void {
    if (!row || !this.isOurs(row) || row.revision > this.lease.revision) this.turn.abort();
  }

  /** The status, if `row` should show it and does not. */
  newsFor(row: BrokerSlot): SlotStatus | undefined {
    const isShown = row.state === this.status?.state && row.sinceMs === this.status.sinceMs;
    const isNews = !isShown || row.error !== this.status?.error;
    return isNews && this.isOurs(row) && row.revision === this.lease.revision ? this.status : undefined;
  }

  stop(): Promise<void> {
    this.isStopping = true;
    this.turn.abort();
    return this.done;
  }

  private async run(): Promise<void> {
    let pauseMs = FIRST_PAUSE_MS;
    while (!this.isStopping) {
      const { signal } = (this.turn = new AbortController());
      const beganAtMs = performance.now();
      try {
        await this.serve(signal);
        break;
      } catch (error) {
        if (!signal.aborted) this.fail(error);
      }
      if (signal.aborted || performance.now() - beganAtMs > LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
      pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
    }
    // If this fails, the lease runs out.
    await this.leases((leases) => leases.release(this.lease)).catch(() => undefined);
  }

  /** Returns when this worker has no more to do with the slot, and throws when it should connect again. */
  private async serve(signal: AbortSignal): Promise<void> {
    const { lease, integration, filters = [] } = await this.load();
    if (lease && !this.isOurs(lease)) return;
    const broker = integration?.settings.broker;
    if (lease && lease.revision !== this.lease.revision) this.status = undefined;
    this.lease = lease ?? this.lease;

    if (!lease || !broker) {
      if (this.sessionAt) await this.endSession(this.sessionAt).catch((error) => this.leave(error));
    } else {
      const { take } = new Inbox(this.context.networks, integration, this.context.log);
      if (lease.isWanted) throw await this.listen(broker, filters, { take, signal });
      await this.retireElsewhere(this.moveTo(broker), { take, signal });
      if (lease.filters.length > 0) await this.retire(broker, { take, signal });
    }
    await this.leases((leases) => leases.removeUnwanted(this.lease));
  }

  /** Notes the filters before they are subscribed to, so that a crash leaves no subscription unknown. */
  private load(): Promise<{ lease?: BrokerSlot; integration?: Integration; filters?: string[] }> {
    return this.context.database.forSystem(async (tx) => {
      const leases = new SlotLeases(tx, this.context.worker);
      const lease = await leases.lock(this.lease);
      if (!lease) return {};
      const { tenantId, integrationId: id } = lease;
      const integration = await tx.repository(Integration).findOneByOrFail({ tenantId, id });
      const filters = lease.isWanted ? filtersOf(id, integration.settings) : [];
      await leases.noteFilters(lease, [...new Set([...lease.filters, ...filters])]);
      return { lease, integration, filters };
    });
  }

  /** Gives the cause when the connection has closed. */
  private async listen(broker: BrokerSettings, filters: string[], options: Listening): Promise<BrokerError> {
    const client = await this.connect(broker, options);
    try {
      const earlier = this.moveTo(broker);
      // The new ones first, so that no message falls between.
      const outdated = this.lease.filters.filter((filter) => !filters.includes(filter));
      const qos = await client.subscribe(filters).finally(() => client.unsubscribe(outdated));
      if (outdated.length > 0) await this.leases((leases) => leases.noteFilters(this.lease, filters));
      this.status = { state: 'connected', sinceMs: Date.now(), error: qos > 0 ? null : ONLY_QOS_0 };
      this.context.log.info(this.names(), 'Connected to a broker');
      // A new address that knows the session is the same broker.
      if (!client.hasResumed) await this.retireElsewhere(earlier, options);
      return await client.closed;
    } finally {
      await client.close();
    }
  }

  /** Gives the earlier settings if they had another address. */
  private moveTo(broker: BrokerSettings): BrokerSettings | undefined {
    const earlier = this.sessionAt;
    this.sessionAt = broker;
    return earlier?.url === broker.url ? undefined : earlier;
  }

  /** One try, since an address that was given up may never answer again. */
  private async retireElsewhere(earlier: BrokerSettings | undefined, options: Listening): Promise<void> {
    if (earlier) await this.retire(earlier, options).catch((error) => this.leave(error));
  }

  /** Takes what the session still holds, and then ends it. */
  private async retire(broker: BrokerSettings, options: Listening): Promise<void> {
    const client = await this.connect(broker, options);
    try {
      await client.unsubscribe(this.lease.filters);
      for (let received = -1; received < client.received;) {
        received = client.received;
        // The broker may hold more back until these are acked.
        await client.settled();
        await sleep(QUIET_MS, undefined, { signal: options.signal });
        // The answer comes behind any message that is on its way.
        await client.unsubscribe(this.lease.filters);
      }
    } finally {
      await client.close();
    }
    await this.endSession(broker);
  }

  private async endSession(broker: BrokerSettings): Promise<void> {
    await (await this.connect(broker)).close();
  }

  private connect(broker: BrokerSettings, options?: Listening): Promise<BrokerClient> {
    return BrokerClient.connect({
      broker,
      guard: this.context.guard,
      clientId: clientIdOf(this.lease),
      ...options,
    });
  }

  private fail(err: unknown): void {
    const { log } = this.context;
    const own = isDatabaseAway(err)
      ? 'The database is away'
      : "Trimtab failed; the service's log has the cause";
    const error = err instanceof BrokerError ? err.message : own;
    const earlier = this.status?.state === 'failed' ? this.status : undefined;
    this.status = { state: 'failed', sinceMs: earlier?.sinceMs ?? Date.now(), error };
    if (error === earlier?.error || isDatabaseAway(err)) return;
    if (err instanceof BrokerError) log.warn(this.names(), error);
    else log.error({ ...this.names(), err }, 'A connection to a broker failed');
  }

  private leave(error: unknown): void {
    this.context.log.warn(
      this.names(),
      `A session could not be ended, and is left to its broker. ${String(error)}`,
    );
  }

  private isOurs({ holder, heir }: BrokerSlot): boolean {
    return holder === this.context.worker && heir === null;
  }

  private names() {
    return { integration: this.lease.integrationId, slot: this.lease.slot };
  }

  private leases<Result>(work: (leases: SlotLeases) => Promise<Result>): Promise<Result> {
    return this.context.database.forSystem((tx) => work(new SlotLeases(tx, this.context.worker)));
  }
}

type Listening = Required<Pick<ClientOptions, 'take' | 'signal'>>;
