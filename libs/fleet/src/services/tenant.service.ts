import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import { Tenant } from '../entities/tenant.entity.js';
import { RETENTION_SET, type AuditFilter } from '../repositories/audit-log.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Service, type Caller } from './service.js';

/** What each setting of retention covers. */
const KEPT = {
  retentionDays: 'Samples',
  historyRetentionDays: 'Past updates, cleared alerts and imports',
  auditRetentionDays: 'Audit entries',
};
type Retention = keyof typeof KEPT;

export async function ownTenant(tx: FleetTransaction): Promise<Tenant> {
  const tenant = await tx.repository(Tenant).findOneBy({ id: tx.tenantId });
  if (!tenant) throw new NotFoundError('tenant', 'that was just deleted');
  return tenant;
}

/** The caller's own tenant. What concerns all tenants is in `TenantDirectory`. */
@Injectable()
export class TenantService extends Service {
  get(caller: Caller) {
    return this.transact(caller, ownTenant);
  }

  change(caller: Caller, settings: Partial<Pick<Tenant, Retention | 'zone'>>) {
    return this.transact(caller, async (tx) => {
      for (const setting of Object.keys(KEPT) as Retention[]) {
        const days = settings[setting];
        if (days === undefined) continue;
        await tx
          .repository(Tenant)
          .update({ id: tx.tenantId }, { [setting]: days, tidyAfterMs: null, updateSweep: null });
        const message = `${KEPT[setting]} are kept for ${days === null ? 'ever' : `${days} days`}`;
        await tx.audit.record(caller.actor, { action: RETENTION_SET, message });
      }
      const { zone } = settings;
      if (zone !== undefined) {
        await tx.repository(Tenant).update({ id: tx.tenantId }, { zone });
        const message = `The tenant's time zone is ${zone ?? 'UTC'}`;
        await tx.audit.record(caller.actor, { action: 'tenant.zone-set', message });
      }
      return ownTenant(tx);
    });
  }

  countPending(caller: Caller) {
    return this.transact(caller, (tx) => tx.pending.countDevices());
  }

  auditLog(caller: Caller, filter: AuditFilter, page: PageRequest) {
    return this.transact(caller, (tx) => tx.audit.list(filter, page));
  }
}
