import type { DueDevice } from '#fleet';
import { figure, isoTime, rounded, syncPlanItemSchema, type SyncPlanItem } from '#reports';

export function presentDue(due: DueDevice): SyncPlanItem {
  const { device, profile, group, cause, maxOffsetS } = due;
  return {
    device,
    profile,
    group,
    setBy: isoTime(due.setByMs),
    outsideAt: isoTime(due.outsideAtMs),
    asOf: isoTime(due.nowMs),
    cause,
    maxOffsetS,
    offsetAt: isoTime(due.newestAtMs),
    offsetMs: rounded(due.offsetMs, 1),
    offsetSigmaMs: figure(due.sigmaMs),
    rateSPerDay: figure(due.rateSPerDay),
    rateSigmaSPerDay: figure(due.rateSigmaSPerDay),
  };
}

/** The plan as a table with one row a device. */
export function syncPlanTable(
  batches: AsyncIterable<DueDevice[]>,
): [columns: (keyof SyncPlanItem)[], pages: AsyncIterable<SyncPlanItem[]>] {
  async function* pages() {
    for await (const batch of batches) yield batch.map(presentDue);
  }
  return [syncPlanItemSchema.keyof().options, pages()];
}
