import { ConflictError, type UpdateState } from '#control';
import { Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import { acknowledge } from './acknowledge.js';
import { putInDoubt } from './pull.js';
import { Service, type Caller } from './service.js';

@Injectable()
export class UpdateService extends Service {
  /** Each device's one due update. Unless the caller only looks, the updates are in doubt from now on. */
  pull(caller: Caller, query: PageRequest & { device?: string }, onlyLook = false) {
    return this.transact(caller, async (tx) => {
      const deviceId = await tx.devices.idOf(query.device, caller.group);
      const due = await tx.offers.due({ deviceId, group: caller.group }, query, !onlyLook);
      if (!onlyLook) await putInDoubt(tx, due.items);
      return due;
    });
  }

  acknowledge(caller: Caller, rows: readonly unknown[]) {
    return this.transact(caller, (tx) => acknowledge(tx, rows, caller.group));
  }

  /** Newest first. `profile` narrows the list to that profile's current rollout. */
  list(caller: Caller, query: PageRequest & { device?: string; profile?: string; state?: UpdateState }) {
    const { device, profile, state } = query;
    return this.transact(caller, async (tx) => {
      const rollout = profile ? await tx.rollouts.of(await tx.profiles.get(profile)) : undefined;
      const deviceId = await tx.devices.idOf(device);
      return tx.updates.list({ deviceId, rolloutId: rollout?.id, state }, query);
    });
  }

  /** With the calibration that led to it. */
  get(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const update = await tx.updates.get(id);
      return { update, calibration: await tx.updates.curvesBehind(update) };
    });
  }

  approve(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const { device, version } = await tx.updates.get(id);
      const approved = await tx.updates.approve({ id });
      const update = await tx.updates.get(id);
      if (!approved) throw new ConflictError(`The update is ${update.state}, not awaiting approval`);
      await tx.audit.record(caller.actor, {
        action: 'update.approved',
        device,
        message: `Approved version ${version}`,
      });
      return update;
    });
  }
}
