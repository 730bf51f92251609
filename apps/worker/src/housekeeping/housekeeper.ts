import { claimUntidyTenants, Database, expiryMs, LOG, type Log, type Tenant } from '#fleet';
import { Inject, Injectable } from '@nestjs/common';
import { Periodic } from '../periodic.js';

/** Short transactions, so that no device is locked for long. */
const PRUNE_DEVICES = 100;
const SILENT_DEVICES = 2000;
const SNOOZED_ALERTS = 2000;
const CLAIM_MS = 10 * 60_000;
const HISTORY_MS = 30_000;

/** Opens `device-silent` alerts, ends snoozes and applies retention: all that the workers do by the wall clock. */
@Injectable()
export class Housekeeper extends Periodic {
  constructor(
    private readonly database: Database,
    @Inject(LOG) log: Log,
  ) {
    super(2000, log);
  }

  protected async round(stopping: AbortSignal): Promise<void> {
    for (const tenant of await this.database.forSystem((tx) =>
      claimUntidyTenants(tx, Date.now() + CLAIM_MS),
    )) {
      const startMs = Date.now();
      try {
        while (!stopping.aborted && (await this.alertSilent(tenant)) === SILENT_DEVICES);
        while (!stopping.aborted && (await this.endSnoozes(tenant)) === SNOOZED_ALERTS);
        await this.expireSamples(tenant, stopping);
        await this.expireHistory(tenant, stopping);
      } catch (err) {
        this.log.warn({ err, tenant: tenant.publicId }, 'Housekeeping failed and will try again');
      }
      // A large tenant's round takes long and so comes seldom: at most a fiftieth of the time.
      const nextAtMs = Date.now() + Math.max(60_000, 50 * (Date.now() - startMs));
      await this.database.forTenant(tenant.id, (tx) => tx.housekeeping.tidyNextAt(nextAtMs));
    }
  }

  private alertSilent({ id }: Tenant): Promise<number> {
    return this.database.forTenant(id, async (tx) => {
      const silent = await tx.housekeeping.lockSilent(SILENT_DEVICES);
      await tx.alerts.open(
        silent.map(({ deviceId, silentDays }) => ({
          deviceId,
          type: 'device-silent',
          message: `Nothing has been heard from the device for more than ${silentDays} days.`,
        })),
      );
      return silent.length;
    });
  }

  private endSnoozes({ id }: Tenant): Promise<number> {
    return this.database.forTenant(id, (tx) => tx.alerts.endSnoozes(SNOOZED_ALERTS));
  }

  private async expireSamples({ id, retentionDays }: Tenant, stopping: AbortSignal): Promise<void> {
    if (retentionDays === null) return;
    const beforeMs = expiryMs(retentionDays);
    let lastId: number | undefined = 0;
    while (lastId !== undefined && !stopping.aborted) {
      const afterId: number = lastId;
      lastId = await this.database.forTenant(id, (tx) =>
        tx.housekeeping.prune(afterId, PRUNE_DEVICES, beforeMs),
      );
    }
    await this.database.forTenant(id, (tx) => tx.housekeeping.pruneDeliveryLog(beforeMs));
  }

  /** After the samples, since an update stays while it explains any. A long backlog is spread over several rounds. */
  private async expireHistory(tenant: Tenant, stopping: AbortSignal): Promise<void> {
    if (tenant.historyRetentionDays === null && tenant.auditRetentionDays === null) return;
    const untilMs = Date.now() + HISTORY_MS;
    const deleteSome = () => this.database.forTenant(tenant.id, (tx) => tx.expiry.deleteSome());
    while (!stopping.aborted && Date.now() < untilMs && (await deleteSome()));
  }
}
