import { clamp } from '#calibration';
import { Database, LOG, NotFoundError, untidyIntegrations, type FleetTransaction, type Log } from '#fleet';
import { Inject, Injectable } from '@nestjs/common';
import { Periodic } from '../periodic.js';

const PAUSE_MS = { busy: 2000, idle: 30_000 };
/** With nothing queued, an integration is idle once it has had no event for this long. */
const IDLE_AFTER_MS = 60_000;

async function tidy(tx: FleetTransaction, id: string): Promise<void> {
  const integration = await tx.integrations.get(id, true);
  const startMs = Date.now();
  if (integration.tidyAfterMs > startMs) return;
  await tx.links.oweOutdated(id);
  const { counted, hasMore } = await tx.integrationLog.trim(integration);
  const [newest = integration] = (await tx.integrationLog.list(id, undefined, { limit: 1 })).items;
  const isBusy = startMs - newest.createdAtMs < IDLE_AFTER_MS || (await tx.links.hasQueued(id));
  // A large integration's round takes long and so comes seldom.
  const pauseMs = isBusy ? clamp(20 * (Date.now() - startMs), PAUSE_MS.busy, PAUSE_MS.idle) : PAUSE_MS.idle;
  await tx.integrations.save(integration, { counted, tidyAfterMs: Date.now() + (hasMore ? 0 : pauseMs) });
}

/** Trims each integration's log, and finds the queued updates that are no longer wanted. */
@Injectable()
export class IntegrationKeeper extends Periodic {
  constructor(
    private readonly database: Database,
    @Inject(LOG) log: Log,
  ) {
    super(1000, log);
  }

  protected async round(stopping: AbortSignal): Promise<void> {
    for (const { tenantId, id } of await this.database.forSystem(untidyIntegrations)) {
      if (stopping.aborted) return;
      await this.database
        .forTenant(tenantId, (tx) => tidy(tx, id))
        .catch((err: unknown) => {
          if (!(err instanceof NotFoundError))
            this.log.warn({ err, integration: id }, 'Tidying an integration failed and will try again');
        });
    }
  }
}
