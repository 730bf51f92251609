import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database } from '../database/database.js';
import { ServiceTotal } from '../entities/service-total.entity.js';
import { sql } from '../sql/sql.js';

export const TOTALS = {
  samples_accepted: 'Samples stored',
  samples_duplicate: 'Samples that were stored already',
  samples_rejected: 'Sample rows refused',
  refit_batches: 'Batches that the workers completed',
  refit_devices: 'Devices refitted',
  refit_seconds: 'Time spent in refit batches',
  refit_failures: 'Devices set aside because their refit failed',
};

type Counts = Partial<Record<keyof typeof TOTALS, number>>;

const FLUSH_AFTER_MS = 1000;

/** Counts in memory and adds to the stored totals a moment later, off the path of any request. */
@Injectable()
export class ServiceTotals implements OnModuleDestroy {
  private unsaved = new Map<string, number>();
  private timer?: NodeJS.Timeout;
  private flushed = Promise.resolve();

  constructor(private readonly database: Database) {}

  add(counts: Counts): void {
    for (const [name, count] of Object.entries(counts))
      this.unsaved.set(name, (this.unsaved.get(name) ?? 0) + count);
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_AFTER_MS).unref();
  }

  addSamples({
    accepted,
    duplicates,
    rejected,
  }: {
    accepted: number;
    duplicates: number;
    rejected: unknown[];
  }): void {
    this.add({
      samples_accepted: accepted,
      samples_duplicate: duplicates,
      samples_rejected: rejected.length,
    });
  }

  async read(): Promise<Counts> {
    await this.flush();
    const totals = await this.database.forSystem((tx) => tx.repository(ServiceTotal).find());
    return Object.fromEntries(totals.map(({ name, value }) => [name, value]));
  }

  onModuleDestroy(): Promise<void> {
    return this.flush();
  }

  /** Waits for any flush that is under way, so that a read misses nothing that was counted before it. */
  private flush(): Promise<void> {
    return (this.flushed = this.flushed.then(() => this.save()));
  }

  /** Counts that meet a database outage are dropped: they are for graphs, and nothing depends on them. */
  private async save(): Promise<void> {
    const counts = this.unsaved;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.unsaved = new Map();
    if (counts.size === 0) return;
    const upsert = sql`
      INSERT INTO service_totals (name, value)
      SELECT * FROM unnest(${[...counts.keys()]}::text[], ${[...counts.values()]}::float8[]) ORDER BY 1
      ON CONFLICT (name) DO UPDATE SET value = service_totals.value + excluded.value`;
    await this.database.forSystem((tx) => tx.run(upsert)).catch(() => undefined);
  }
}
