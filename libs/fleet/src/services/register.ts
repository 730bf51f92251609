import { indexBy, InputError } from '#calibration';
import { START_OVER } from '#control';
import {
  changeFactory,
  checkPathName,
  factoryChangeSchema,
  factorySchema,
  nameSchema,
  parseRow,
  Rejections,
  type RejectedRow,
} from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { keepInSlices } from '../common/slices.js';
import type { DeviceEntity } from '../entities/device.entity.js';
import { unlearn } from '../records/corrections.js';
import type { NewDevice } from '../repositories/device.repository.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { type Caller } from './service.js';

const MOST_LABELS = 20;

const labelsSchema = z
  .array(
    nameSchema.refine(
      (label) => label === label.trim() && !label.includes(','),
      'must have no comma, and no space at either end',
    ),
  )
  .max(MOST_LABELS);

/** A file has a device's labels in one cell, with commas between. */
function splitLabels(labels: unknown): unknown {
  return typeof labels === 'string' ? labels.split(',').flatMap((label) => label.trim() || []) : labels;
}

/** For a device that exists, an absent field or member of `factory` stays as it is, and null removes it. */
export const registrationSchema = z
  .strictObject({
    id: nameSchema.meta({
      example: 'M-0001',
      description: "The tenant's own id: any printable text but `.` and `..`",
    }),
    profile: nameSchema
      .optional()
      .meta({ example: 'meter-a', description: 'A profile that exists. A new device needs one.' }),
    name: nameSchema.nullish().describe('What people call it, such as its address'),
    labels: labelsSchema.nullish().describe('They replace the labels that it had'),
    group: nameSchema.nullish().describe('Devices that share a gateway and its time reference'),
    factory: z.union([factorySchema, factoryChangeSchema]).nullish(),
  })
  .meta({ id: 'NewDevice' });

/** Every `Factory` is a change too, and a union's refusal would not name the member at fault. */
const rowSchema = registrationSchema.extend({
  factory: factoryChangeSchema.nullish(),
  labels: z.preprocess(splitLabels, labelsSchema.nullish()),
});

function readRegistration(row: unknown, index: number) {
  const registration = parseRow(rowSchema, row, 'device');
  checkPathName('id', registration.id);
  return { index, ...registration };
}

/** Locks the devices, and says whether they are still as they were read. */
async function lockAsRead(tx: FleetTransaction, read: readonly DeviceEntity[]): Promise<boolean> {
  if (read.length === 0) return true;
  const ids = read.map((device) => device.id);
  await tx.devices.states(ids, true);
  const stored = indexBy(await tx.devices.byIds(ids), (device) => device.id);
  return read.every((device) => isDeepStrictEqual(device, stored.get(device.id)));
}

/** Checks rows, and creates or updates their devices. `keepExisting` leaves registered devices untouched. */
export async function registerDevices(
  tx: FleetTransaction,
  caller: Caller,
  sent: readonly unknown[],
  keepExisting: boolean,
): Promise<{ created: number; updated: number; rejected: RejectedRow[] }> {
  const rejections = new Rejections();
  const given = await keepInSlices(rejections, sent, readRegistration);
  const spellings = await tx.devices.spellings(given.map((row) => row.id));
  const rows = given.map((row) => ({ ...row, id: spellings.get(row.id) ?? row.id }));
  const named = await tx.profiles.holdByNames([...new Set(rows.flatMap((row) => row.profile ?? []))]);
  const profiles = indexBy(named, (profile) => profile.name);
  const existing = indexBy(await tx.devices.byNames(rows.map((row) => row.id)), (device) => device.name);
  const keptIds = rows.flatMap((row) =>
    row.profile === undefined ? (existing.get(row.id)?.profileId ?? []) : [],
  );
  const kept = keptIds.length > 0 ? await tx.profiles.byIds([...new Set(keptIds)]) : [];
  const profilesById = indexBy([...named, ...kept], (profile) => profile.id);

  const wanted = new Map<string, NewDevice>();
  let updated = 0;
  for (const row of rows) {
    rejections.attempt(row.index, () => {
      const before = wanted.get(row.id) ?? existing.get(row.id);
      const profile =
        row.profile === undefined ? before && profilesById.get(before.profileId) : profiles.get(row.profile);
      if (!profile)
        throw new InputError(
          'profile',
          row.profile ? `${JSON.stringify(row.profile)} does not exist` : 'is required',
        );
      if (before && keepExisting) return;
      const groupName = (row.group === undefined ? before?.groupName : row.group) ?? null;
      const title = (row.name === undefined ? before?.title : row.name) ?? null;
      const labels = (row.labels === undefined ? before?.labels : [...new Set(row.labels)].join()) || null;
      const factory = changeFactory(before?.factory ?? {}, row.factory, profile.settings.sensor);
      if (before) updated++;
      wanted.set(row.id, { name: row.id, profileId: profile.id, groupName, title, labels, factory });
    });
  }

  const fresh: NewDevice[] = [];
  const changed: DeviceEntity[] = [];
  const refit: number[] = [];
  for (const device of wanted.values()) {
    const before = existing.get(device.name);
    if (!before) {
      fresh.push(device);
      continue;
    }
    const otherHardware =
      before.profileId !== device.profileId || !isDeepStrictEqual(before.factory, device.factory);
    if (otherHardware) refit.push(before.id);
    const isRenamed = (['groupName', 'title', 'labels'] as const).some(
      (field) => before[field] !== device[field],
    );
    if (otherHardware || isRenamed) changed.push({ ...before, ...device });
  }
  // Changes build on what was read. If another request got in before the lock, they are worked out again.
  if (
    !(await lockAsRead(
      tx,
      changed.map(({ name }) => existing.get(name)!),
    ))
  )
    return registerDevices(tx, caller, sent, keepExisting);
  const moved = changed
    .filter(({ name, profileId }) => profileId !== existing.get(name)!.profileId)
    .map(({ id }) => id);
  const leaving = moved.length > 0 ? await tx.devices.states(moved) : [];
  await tx.devices.update(changed);
  // Not left to the workers: the open update may hold another chip's registers.
  await tx.updates.withdrawOpen(moved);
  await unlearn(tx, leaving);
  // After all that may wait or fail, since a rollback does not give the ids back.
  const createdIds = await tx.devices.insert(fresh);
  // A new device is planned for at once: its factory data, or what its profile has learned, may be worth sending.
  await tx.pending.markDevices([...refit, ...createdIds], START_OVER);
  const created = createdIds.length;
  if (created + updated > 0)
    await tx.audit.record(caller.actor, {
      action: 'devices.registered',
      device: wanted.size === 1 ? [...wanted.keys()][0] : null,
      message: `Created ${created} and updated ${updated}`,
    });
  return { created, updated, rejected: rejections.inOrder() };
}
