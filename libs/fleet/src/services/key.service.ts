import { InputError } from '#calibration';
import { Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import type { NewKey } from '../repositories/key.repository.js';
import { Service, type Caller } from './service.js';

@Injectable()
export class KeyService extends Service {
  /** The secret is given this once. */
  create(caller: Caller, wanted: NewKey) {
    const { role, groupName, expiresAtMs } = wanted;
    if (groupName != null && role !== 'gateway')
      throw new InputError('group', 'applies to gateway keys only');
    if ((expiresAtMs ?? Infinity) <= Date.now()) throw new InputError('expiresAt', 'has already passed');
    if ((expiresAtMs ?? 0) >= Date.UTC(10_000, 0))
      throw new InputError('expiresAt', 'is after the year 9999: leave it out');
    return this.transact(caller, async (tx) => {
      const made = await tx.keys.create(wanted);
      await tx.audit.record(caller.actor, {
        action: 'key.created',
        message: `Made ${role} key ${made.key.id}`,
      });
      return made;
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.keys.list(page));
  }

  get(caller: Caller, id: string) {
    return this.transact(caller, (tx) => tx.keys.get(id));
  }

  revoke(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      await tx.keys.revoke(id);
      await tx.audit.record(caller.actor, { action: 'key.revoked', message: `Revoked key ${id}` });
    });
  }
}
