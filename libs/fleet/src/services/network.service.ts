import { InputError } from '#calibration';
import { isObject } from '#devices';
import { networkOf, type Message, type NetworkEvent } from '#networks';
import { Inject, Injectable } from '@nestjs/common';
import { mapInSlices } from '../common/slices.js';
import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Logged } from '../repositories/integration-log.js';
import { GroupCommit } from './group-commit.js';
import { ServiceTotals } from './service-totals.js';
import { Service } from './service.js';
import { takeEvents, type Taken } from './take-events.js';

type Named = Pick<Integration, 'tenantId' | 'id'>;

/** A message, or why it is dropped unread. */
export type Incoming = Message | { refusal: string };

/** One caller's messages, which are committed all or none. */
interface Parcel extends Named {
  messages: readonly Incoming[];
}

type Received = Taken & { fault?: InputError };

/** About how many rows the messages hold, and at least one each. It is known before they are read. */
export function rowsIn(messages: readonly Incoming[]): number {
  return messages.reduce((sum, message) => {
    const body = 'body' in message && message.body;
    const lists = isObject(body) ? [body.samples, body.acks] : [body];
    return sum + Math.max(1, ...lists.map((list) => (Array.isArray(list) ? list.length : 0)));
  }, 0);
}

/** Messages from networks, whether a webhook or a broker has brought them. Those of one integration share commits. */
@Injectable()
export class NetworkService extends Service {
  @Inject() private readonly totals!: ServiceTotals;
  private readonly parcels = new GroupCommit<Parcel, Received[]>((parcels) =>
    this.transactGroup(parcels, (tx) => takeParcels(tx, parcels)),
  );

  /** Commits a message with its entry in the log. A malformed one is logged, and then throws its `InputError`. */
  async receive(named: Named, message: Incoming): Promise<Logged> {
    const { logged, fault } = (await this.receiveAll(named, [message]))[0]!;
    if (fault) throw fault;
    return logged;
  }

  /** Commits all of the messages, in their order, or throws. A malformed one is logged, and is no reason to throw. */
  async receiveAll({ tenantId, id }: Named, messages: readonly Incoming[]): Promise<Received[]> {
    const received = await this.parcels.submit(
      `${tenantId}/${id}`,
      { tenantId, id, messages },
      rowsIn(messages),
    );
    for (const { stored } of received) if (stored) this.totals.addSamples(stored);
    return received;
  }
}

async function takeParcels(tx: FleetTransaction, parcels: readonly Parcel[]): Promise<Received[][]> {
  const integration = await tx.integrations.get(parcels[0]!.id);
  const read = await mapInSlices(
    parcels.flatMap(({ messages }) => messages),
    (message) => readEvent(integration, message),
  );
  const events = read.filter((entry) => 'kind' in entry);
  const taken = (await takeEvents(tx, integration, events)).values();
  const received = read.map((entry): Received => ('kind' in entry ? taken.next().value! : entry));
  await tx.integrationLog.add(
    integration.id,
    received.map(({ logged }) => logged),
  );
  return parcels.map(({ messages }) => received.splice(0, messages.length));
}

function readEvent({ settings }: Integration, message: Incoming): NetworkEvent | Received {
  if ('refusal' in message) return { logged: { outcome: 'dropped', detail: message.refusal } };
  try {
    return networkOf(settings).read(message);
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault;
    return { logged: { outcome: 'dropped', detail: `Malformed: ${fault.message}` }, fault };
  }
}
