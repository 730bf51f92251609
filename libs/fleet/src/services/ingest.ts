import { groupBy, InputError } from '#calibration';
import {
  changeOf,
  formatTime,
  hasMeterTime,
  isName,
  isObject,
  NAME_RULE,
  readSample,
  Rejections,
  type RejectedRow,
} from '#devices';
import { keepInSlices, mapInSlices, readInSlices } from '../common/slices.js';
import { storeRemovals } from '../records/corrections.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { recordImport, type ImportRequest } from './imports.js';
import { registerDevices } from './register.js';
import type { Caller } from './service.js';
import { storeSamples, type SentSample } from './store-samples.js';

export interface IngestResult {
  accepted: number;
  duplicates: number;
  rejected: RejectedRow[];
  /** Present when rows had fields that mean nothing here. */
  ignoredFields?: string[];
  /** Present when the rows' unknown devices were to be registered. */
  created?: number;
  /** Present when readings were to be overwritten: the accepted rows that did so. */
  overwritten?: number;
  /** The id of the import that the rows belong to. */
  import?: string;
}

export interface IngestOptions {
  /** Of DSMR times, in place of their profiles' zones. */
  zone?: string;
  /** Sent readings overwrite stored ones. */
  overwrite?: boolean;
  /** The profile that the rows' unknown devices join first. */
  registerIn?: string;
  import?: ImportRequest;
}

const needsProfile = (row: unknown) => isObject(row) && hasMeterTime(row);

function deviceNames(rows: readonly unknown[]): string[] {
  return [...new Set(rows.map((row) => (isObject(row) ? row.device : undefined)))].filter(isName);
}

/** One mark a device, from the earliest of its samples. */
function marksOf(accepted: readonly SentSample[]) {
  const fromMs = new Map<number, number>();
  for (const { deviceId, sample } of accepted) {
    if (sample.atMs < (fromMs.get(deviceId) ?? Infinity)) fromMs.set(deviceId, sample.atMs);
  }
  return [...fromMs].map(([deviceId, changedFromMs]) => ({ deviceId, changedFromMs }));
}

/** Registers those of `names` that are new, adds them to `deviceIds`, and gives their ids. */
async function registerNew(
  tx: FleetTransaction,
  caller: Caller,
  names: string[],
  deviceIds: Map<string, number>,
  profile: string,
) {
  const unknown = names.filter((name) => !deviceIds.has(name));
  if (unknown.length === 0) return [];
  await registerDevices(
    tx,
    caller,
    unknown.map((id) => ({ id, profile })),
    true,
  );
  const created = await tx.devices.idsByName(unknown, caller.group);
  for (const [name, id] of created) deviceIds.set(name, id);
  return [...created.values()];
}

/** Counts the rows that have overwritten a reading, and has their devices forget what was there. */
async function noteOverwritten(tx: FleetTransaction, actor: string, accepted: readonly SentSample[]) {
  const rows = accepted.filter(({ before, sample }) => before && changeOf(before, sample).overwritten);
  const removals = await mapInSlices([...groupBy(rows, (row) => row.deviceId)], ([deviceId, own]) => {
    const [firstAtMs, lastAtMs] = [own[0]!.sample.atMs, own.at(-1)!.sample.atMs];
    const message = `Overwrote ${own.length} ${own.length === 1 ? 'sample' : 'samples'} from ${formatTime(firstAtMs)} to ${formatTime(lastAtMs)}`;
    return { deviceId, firstAtMs, lastAtMs, note: { action: 'samples.replaced', message } };
  });
  await storeRemovals(tx, actor, removals);
  return rows.length;
}

/**
 * Checks and stores samples and marks their devices pending. A gateway's `group` confines it to its own devices.
 * A row that could not be read from its file is passed as its `InputError`, which keeps the others' indexes.
 */
export async function ingest(
  tx: FleetTransaction,
  rows: readonly unknown[],
  caller: Caller,
  { zone, overwrite = false, registerIn, import: partOf }: IngestOptions = {},
): Promise<IngestResult> {
  const names = deviceNames(rows);
  const deviceIds = await tx.devices.idsByName(names, caller.group);
  const createdIds = new Set(
    registerIn === undefined ? [] : await registerNew(tx, caller, names, deviceIds, registerIn),
  );
  // Before their samples are locked, as when samples are deleted.
  if (overwrite) {
    const inOrder = [...new Set(deviceIds.values())].sort((a, b) => a - b);
    await readInSlices(
      inOrder,
      (ids) => tx.devices.states(ids, true),
      () => undefined,
    );
  }
  const dlms = rows.some(needsProfile) ? await tx.devices.dlmsSettings([...deviceIds.values()]) : undefined;

  const rejections = new Rejections();
  const ignoredFields = new Set<string>();
  const nowMs = Date.now();
  const sent = await keepInSlices(rejections, rows, (row, index): SentSample => {
    if (row instanceof InputError) throw row;
    if (!isObject(row)) throw new InputError('sample', 'must be an object');
    const deviceId = deviceIds.get(row.device as string);
    if (deviceId === undefined) {
      throw new InputError(
        'device',
        isName(row.device) ? `${JSON.stringify(row.device)} is not registered` : NAME_RULE,
      );
    }
    return { index, deviceId, sample: readSample(row, nowMs, ignoredFields, dlms?.get(deviceId), zone) };
  });

  const { accepted, duplicates } = await storeSamples(tx.samples, sent, rejections, overwrite);
  await tx.pending.markHeard(marksOf(accepted));
  return {
    accepted: accepted.length,
    duplicates,
    rejected: rejections.inOrder(),
    ...(registerIn !== undefined && { created: createdIds.size }),
    ...(overwrite && { overwritten: await noteOverwritten(tx, caller.actor, accepted) }),
    ...(partOf && { import: await recordImport(tx, caller.actor, partOf, accepted, createdIds) }),
    ...(ignoredFields.size > 0 && { ignoredFields: [...ignoredFields] }),
  };
}
