import { groupBy, indexBy, InputError } from '#calibration';
import { ACK_STATUSES, applyAck, changedUpdates, type Ack } from '#control';
import { isUuid, parseDataTimeMs, parseRow, Rejections, timeSchema } from '#devices';
import { z } from 'zod';
import { keepInSlices, mapInSlices, readInSlices, writeInSlices } from '../common/slices.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Pending } from '../repositories/pending.repository.js';

const MAX_REASON_LENGTH = 500;

/** Unknown fields are dropped: a field of the gateway's own is no reason to lose an ack. */
export const ackSchema = z
  .object({
    update: z.string().describe("The update's id"),
    status: z
      .enum(ACK_STATUSES)
      .describe('`failed`: nothing was applied, and it is listed again. `rejected` is final.'),
    at: timeSchema.describe(
      'When it took effect, shift included. A sample with the same `at` came just before.',
    ),
    reason: z
      .string()
      .nullish()
      .describe(`What went wrong; the first ${MAX_REASON_LENGTH} characters are kept`),
    readBack: z
      .record(
        z.string(),
        z
          .int()
          .min(-(2 ** 31))
          .max(2 ** 32 - 1),
      )
      .nullish()
      .describe('Register values after the write, by name'),
  })
  .meta({ id: 'Ack' });

function readAck(row: unknown, index: number): Ack & { index: number; update: string } {
  const { update, status, at, reason, readBack } = parseRow(ackSchema, row, 'ack');
  return {
    index,
    update,
    status,
    atMs: parseDataTimeMs(at, Date.now()),
    reason: reason?.slice(0, MAX_REASON_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, ' '),
    readBack: readBack ?? undefined,
  };
}

/** Checks and records acks, and marks their devices pending. `group` confines a gateway, and `senders` each row to one device. */
export async function acknowledge(
  tx: FleetTransaction,
  rows: readonly unknown[],
  group: string | null,
  senders?: readonly number[],
) {
  const rejections = new Rejections();
  const acks = await keepInSlices(rejections, rows, readAck);
  const allowed = senders && new Set(senders);
  const named = await readInSlices(
    [...new Set(acks.map((ack) => ack.update).filter(isUuid))],
    async (ids) =>
      (await tx.updates.byIds(ids, group)).filter(({ deviceId }) => allowed?.has(deviceId) ?? true),
    ({ deviceId, version }) => ({ deviceId, version }),
  );
  // In the order in which locks are taken.
  const oldest = [
    ...indexBy(
      named.toSorted((a, b) => a.deviceId - b.deviceId || b.version - a.version),
      (update) => update.deviceId,
    ).values(),
  ];

  const states = await readInSlices(
    oldest.map((update) => update.deviceId),
    (ids) => tx.devices.states(ids, true),
    ({ deviceId, profileId }) => ({ deviceId, profileId }),
  );
  const profiles = indexBy(
    await tx.profiles.byIds([...new Set(states.map((state) => state.profileId))]),
    (profile) => profile.id,
  );
  const policies = new Map(
    states.map((state) => [state.deviceId, profiles.get(state.profileId)!.settings.policy]),
  );
  const before = await readInSlices(
    oldest,
    (starts) => tx.updates.around(starts),
    (update) => update,
  );
  const updates = before.map((update) => ({ ...update }));
  const byId = indexBy(updates, (update) => update.id);
  const byDevice = groupBy(updates, (update) => update.deviceId);

  const marks: Pending[] = [];
  await mapInSlices(
    acks.toSorted((a, b) => a.atMs - b.atMs),
    (ack) => {
      rejections.attempt(ack.index, () => {
        const update = byId.get(ack.update.toLowerCase());
        if (!update || (senders && senders[ack.index] !== update.deviceId))
          throw new InputError('update', `${JSON.stringify(ack.update)} does not exist`);
        const { deviceId } = update;
        const changedFromMs = applyAck(update, byDevice.get(deviceId)!, ack, policies.get(deviceId)!);
        marks.push({ deviceId, changedFromMs, heard: true });
      });
    },
  );
  await writeInSlices(changedUpdates(before, updates), (slice) => tx.updates.saveProgress(slice));
  await tx.pending.mark(marks);
  return { accepted: marks.length, rejected: rejections.inOrder() };
}
