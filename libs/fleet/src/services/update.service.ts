import { InputError } from '#calibration';
import { ConflictError, type UpdateState } from '#control';
import { isSignedFrame } from '#devices';
import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { NamedUpdate } from '../repositories/update.repository.js';
import { acknowledge } from './acknowledge.js';
import { frameUpdates } from './frames.js';
import { putInDoubt } from './pull.js';
import { Service, type Caller } from './service.js';

type PullQuery = PageRequest & { device?: string };

async function dueFor(tx: FleetTransaction, { group }: Caller, query: PullQuery, lock: boolean) {
  return tx.offers.due({ deviceId: await tx.devices.idOf(query.device, group), group }, query, lock);
}

export interface UpdateQuery {
  device?: string;
  /** Stands for that profile's current rollout. */
  profile?: string;
  state?: UpdateState;
}

export async function updateFilterOf(tx: FleetTransaction, { device, profile, state }: UpdateQuery) {
  const rollout = profile ? await tx.rollouts.of(await tx.profiles.get(profile)) : undefined;
  return { deviceId: await tx.devices.idOf(device), rolloutId: rollout?.id, state };
}

@Injectable()
export class UpdateService extends Service {
  /** Each device's one due update. Unless the caller only looks, the updates are in doubt from now on. */
  pull(caller: Caller, query: PullQuery, onlyLook = false) {
    return this.transact(caller, async (tx) => {
      const due = await dueFor(tx, caller, query, !onlyLook);
      if (!onlyLook) await putInDoubt(tx, due.items);
      return due;
    });
  }

  /** A pull in binary form. An update that cannot be framed is set apart, and is not put in doubt. */
  pullFrames(caller: Caller, query: PullQuery, onlyLook = false) {
    return this.transact(caller, async (tx) => {
      const { items, next } = await dueFor(tx, caller, query, !onlyLook);
      const framed: { update: NamedUpdate; frames: Uint8Array[] }[] = [];
      const unframed: { update: NamedUpdate; error: InputError }[] = [];
      for (const [index, result] of (await frameUpdates(tx, items)).entries()) {
        const update = items[index]!;
        if (result instanceof InputError) unframed.push({ update, error: result });
        // A look puts nothing in doubt, so it must give nothing that a device with a key would apply.
        else framed.push({ update, frames: onlyLook && result.some(isSignedFrame) ? [] : result });
      }
      if (!onlyLook)
        await putInDoubt(
          tx,
          framed.map(({ update }) => update),
        );
      return { framed, unframed, next };
    });
  }

  acknowledge(caller: Caller, rows: readonly unknown[]) {
    return this.transact(caller, (tx) => acknowledge(tx, rows, caller.group));
  }

  /** Newest first. */
  list(caller: Caller, query: PageRequest & UpdateQuery) {
    return this.transact(caller, async (tx) => tx.updates.list(await updateFilterOf(tx, query), query));
  }

  /** With the calibration that led to it. */
  get(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const [found] = await tx.updates.withCalibrations([await tx.updates.get(id)]);
      if (!found) throw new NotFoundError('update', id);
      return found;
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
