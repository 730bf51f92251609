import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import { Tenant } from '../entities/tenant.entity.js';
import type { AuditFilter } from '../repositories/audit-log.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Service, type Caller } from './service.js';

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

  change(caller: Caller, { retentionDays }: { retentionDays?: number | null }) {
    return this.transact(caller, async (tx) => {
      if (retentionDays !== undefined) {
        await tx.repository(Tenant).update({ id: tx.tenantId }, { retentionDays, tidyAfterMs: null });
        const message = `Samples are kept for ${retentionDays === null ? 'ever' : `${retentionDays} days`}`;
        await tx.audit.record(caller.actor, { action: 'tenant.retention-set', message });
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
