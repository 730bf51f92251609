import { groupBy } from '#calibration';

interface Lease {
  integrationId: string;
  holder: string | null;
  heir: string | null;
}

/**
 * The slot that `worker` should ask for: one of the busiest worker's, if that has at least two more. Workers that hold
 * nothing ask for themselves, so no list of living workers is needed.
 */
export function slotToAskFor<Slot extends Lease>(slots: readonly Slot[], worker: string): Slot | undefined {
  const byWorker = groupBy(slots, (slot) => slot.heir ?? slot.holder);
  byWorker.delete(null);
  const mine = byWorker.get(worker) ?? [];
  const [busiest = []] = [...byWorker.values()].sort((a, b) => b.length - a.length);
  if (busiest.length < mine.length + 2) return undefined;

  // An integration has several connections so that several workers serve it.
  const [theirs, ours] = [busiest, mine].map((held) => groupBy(held, (slot) => slot.integrationId));
  const lead = ({ integrationId }: Slot) =>
    theirs!.get(integrationId)!.length - (ours!.get(integrationId)?.length ?? 0);
  return busiest.filter((slot) => slot.heir === null).sort((a, b) => lead(b) - lead(a))[0];
}
