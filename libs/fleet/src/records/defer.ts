import { groupBy, indexBy } from '#calibration';
import { deferSamples, fittedToMs, installedAtMs, updatesSince, type Arrival, type Progress } from '#control';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { TakenMark } from '../repositories/pending.repository.js';

/** Moves on the time of those of the marked devices whose samples need no refit yet, and gives them as they are then. */
export async function deferWherePossible(
  tx: FleetTransaction,
  marks: readonly TakenMark[],
): Promise<Arrival[]> {
  const rows = await tx.deferrals.candidates(marks.filter(({ replan }) => !replan));
  if (rows.length === 0) return [];
  const profileIds = [...new Set(rows.map(({ profileId }) => profileId))];
  const profiles = indexBy(await tx.profiles.byIds(profileIds), (profile) => profile.id);
  // Only a sensor's constants change what a reported temperature means.
  const starts = rows
    .filter(({ profileId, lastVersion }) => lastVersion > 0 && profiles.get(profileId)!.settings.sensor)
    .map((row) => ({ deviceId: row.deviceId, fromMs: fittedToMs(row)! }));
  const updates = groupBy(await tx.updates.histories(starts, false), (update) => update.deviceId);

  const [deferred, progress]: [Arrival[], Progress[]] = [[], []];
  for (const row of rows) {
    const { deviceId: id, groupName, factory, profileId, samples } = row;
    const arrival = {
      device: { id, groupName, factory },
      profile: profiles.get(profileId)!,
      state: row,
      updates: updatesSince(updates.get(id) ?? [], installedAtMs(row)),
      samples,
    };
    const times = row.replans === arrival.profile.replans && deferSamples(arrival);
    if (!times) continue;
    Object.assign(row, times);
    deferred.push(arrival);
    progress.push(times);
  }
  await tx.deferrals.save(progress);
  return deferred;
}
