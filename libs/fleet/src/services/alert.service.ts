import { afterClearing, ConflictError } from '#control';
import { Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import type { AlertFilter } from '../repositories/alert.repository.js';
import { Service, type Caller } from './service.js';

@Injectable()
export class AlertService extends Service {
  list(caller: Caller, query: PageRequest & Omit<AlertFilter, 'deviceId'> & { device?: string }) {
    return this.transact(caller, async (tx) =>
      tx.alerts.list({ ...query, deviceId: await tx.devices.idOf(query.device) }, query),
    );
  }

  countActive(caller: Caller) {
    return this.transact(caller, (tx) => tx.alerts.countActive());
  }

  get(caller: Caller, id: string) {
    return this.transact(caller, (tx) => tx.alerts.get(id));
  }

  acknowledge(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const { status, type, device, profile } = await tx.alerts.get(id);
      if (status === 'cleared') throw new ConflictError('The alert has been cleared');
      await tx.alerts.acknowledge(id);
      await tx.audit.record(caller.actor, {
        action: 'alert.acknowledged',
        message: `Acknowledged ${type}`,
        device,
        profile,
      });
      return tx.alerts.get(id);
    });
  }

  /** An alert whose cause persists opens again at the device's next refit. */
  clear(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const { alerts, devices } = tx;
      const { deviceId, type, device, profile } = await alerts.get(id);
      const [state] = deviceId === null ? [] : await devices.states([deviceId], true);
      // Read again, now that no worker can be changing the alert.
      const alert = await alerts.get(id);
      if (alert.status === 'cleared') return alert;
      const changed = state && afterClearing(type, state);
      if (changed) {
        await devices.saveStates([{ ...state, ...changed }]);
        await tx.pending.markDevices([state.deviceId]);
      }
      await alerts.clear([alert]);
      await tx.audit.record(caller.actor, {
        action: 'alert.cleared',
        message: `Cleared ${type}`,
        device,
        profile,
      });
      return alerts.get(id);
    });
  }
}
