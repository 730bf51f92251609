import { InputError } from '#calibration';
import { networkOf, type Message, type NetworkEvent } from '#networks';
import { Inject, Injectable } from '@nestjs/common';
import type { Integration } from '../entities/integration.entity.js';
import type { Logged } from '../repositories/integration-log.js';
import { takeEvent, type Taken } from './take-event.js';
import { ServiceTotals } from './service-totals.js';
import { Service, type Caller } from './service.js';

type Named = Pick<Integration, 'tenantId' | 'id'>;

const callerOf = ({ tenantId, id }: Named, group?: string): Caller => ({
  tenantId,
  actor: `integration:${id}`,
  group: group ?? null,
});

/** Messages from networks, whether a webhook or a broker has brought them. */
@Injectable()
export class NetworkService extends Service {
  @Inject() private readonly totals!: ServiceTotals;

  /** Commits a message with its entry in the log. A malformed one is logged, and then throws its `InputError`. */
  async receive(named: Named, message: Message): Promise<Logged> {
    const { logged, stored, fault } = await this.transact(callerOf(named), async (tx) => {
      const integration = await tx.integrations.get(named.id);
      const read = readEvent(integration, message);
      const taken: Taken & { fault?: InputError } =
        read instanceof InputError
          ? { logged: { outcome: 'dropped', detail: `Malformed: ${read.message}` }, fault: read }
          : await takeEvent(tx, callerOf(integration, integration.settings.group), integration, read);
      await tx.integrationLog.add(integration.id, taken.logged);
      return taken;
    });
    if (fault) throw fault;
    if (stored) this.totals.addSamples(stored);
    return logged;
  }

  /** Logs a message that could not even be parsed. */
  refuse(named: Named, detail: string): Promise<void> {
    return this.transact(callerOf(named), async (tx) =>
      tx.integrationLog.add((await tx.integrations.get(named.id)).id, { outcome: 'dropped', detail }),
    );
  }
}

function readEvent({ settings }: Integration, message: Message): NetworkEvent | InputError {
  try {
    return networkOf(settings).read(message);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
