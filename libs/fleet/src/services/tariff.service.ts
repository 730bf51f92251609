import type { Tariff } from '#calibration';
import { checkPathName } from '#devices';
import { Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import { Service, type Caller } from './service.js';

/** An issued report has its own copy of its tariff, so a saved one can be changed or deleted freely. */
@Injectable()
export class TariffService extends Service {
  put(caller: Caller, name: string, tariff: Tariff) {
    checkPathName('name', name);
    return this.transact(caller, async (tx) => {
      await tx.tariffs.save(name, tariff);
      const message = `Saved tariff ${name}: ${JSON.stringify(tariff)}`;
      await tx.audit.record(caller.actor, { action: 'tariff.saved', message });
      return { name, tariff };
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.tariffs.list(page));
  }

  get(caller: Caller, name: string) {
    return this.transact(caller, (tx) => tx.tariffs.get(name));
  }

  delete(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => {
      await tx.tariffs.delete(name);
      await tx.audit.record(caller.actor, { action: 'tariff.deleted', message: `Deleted tariff ${name}` });
    });
  }
}
