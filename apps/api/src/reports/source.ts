import type { Period } from '#calibration';
import type { Caller, ReportService } from '#fleet';
import type { Asker } from '../heavy/asker.js';
import type { ThreadPool } from '../heavy/pool.js';

/** Where a report gets its data. It reads in many transactions, so that it holds no connection while it computes. */
export interface Source {
  reports: ReportService;
  caller: Caller;
  pool: ThreadPool;
  asker: Asker;
}

/** The devices' series, a batch at a time, for as long as the client waits. */
export async function* seriesOf(
  { reports, caller, asker }: Source,
  deviceIds: readonly number[],
  period: Period,
) {
  for await (const batch of reports.series(caller, deviceIds, period)) {
    asker.gone.throwIfAborted();
    yield batch;
  }
}
