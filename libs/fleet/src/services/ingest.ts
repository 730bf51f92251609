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
  type DlmsSettings,
  type RejectedRow,
} from '#devices';
import type { Actor } from '../common/actor.js';
import { keepInSlices, mapInSlices, readInSlices } from '../common/slices.js';
import { storeRemovals } from '../records/corrections.js';
import { isWithin, type DeviceKey } from '../repositories/device.repository.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { recordImport, type ImportRequest } from './imports.js';
import { registerDevices } from './register.js';
import type { Caller } from './service.js';
import { storeSamples, type Receipt, type SentSample } from './store-samples.js';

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

/** One request's samples, as they were sent. */
export interface Upload extends Pick<IngestOptions, 'zone'> {
  /** A row that could not be read from its file is passed as its `InputError`, which keeps the others' indexes. */
  rows: readonly unknown[];
  /** Confines a gateway to its own devices. */
  group: string | null;
}

/** So many uploads in one transaction show that requests are waiting for each other. */
const CROWD = 3;

const needsProfile = (row: unknown) => isObject(row) && hasMeterTime(row);

function deviceNames(rows: readonly unknown[]): string[] {
  return [...new Set(rows.map((row) => (isObject(row) ? row.device : undefined)))].filter(isName);
}

/** One mark a device, from the earliest of its samples. */
function marksOf(receipts: readonly Receipt[]) {
  const fromMs = new Map<number, number>();
  for (const { accepted } of receipts) {
    for (const { deviceId, sample } of accepted)
      if (sample.atMs < (fromMs.get(deviceId) ?? Infinity)) fromMs.set(deviceId, sample.atMs);
  }
  return [...fromMs].map(([deviceId, changedFromMs]) => ({ deviceId, changedFromMs }));
}

/** Registers those of `names` that are new, adds them to `devices`, and gives their ids. */
async function registerNew(
  tx: FleetTransaction,
  caller: Caller,
  names: string[],
  devices: Map<string, DeviceKey>,
  profile: string,
) {
  const unknown = names.filter((name) => !devices.has(name));
  if (unknown.length === 0) return [];
  await registerDevices(
    tx,
    caller,
    unknown.map((id) => ({ id, profile })),
    true,
  );
  const created = await tx.devices.keysByName(unknown);
  for (const [name, device] of created) devices.set(name, device);
  return [...created.values()].map(({ id }) => id);
}

/** Counts the rows that have overwritten a reading, and has their devices forget what was there. */
async function noteOverwritten(tx: FleetTransaction, actor: Actor, accepted: readonly SentSample[]) {
  const rows = accepted.filter(({ before, sample }) => before && changeOf(before, sample).overwritten);
  const removals = await mapInSlices([...groupBy(rows, (row) => row.deviceId)], ([deviceId, own]) => {
    const [firstAtMs, lastAtMs] = [own[0]!.sample.atMs, own.at(-1)!.sample.atMs];
    const message = `Overwrote ${own.length} ${own.length === 1 ? 'sample' : 'samples'} from ${formatTime(firstAtMs)} to ${formatTime(lastAtMs)}`;
    return { deviceId, firstAtMs, lastAtMs, note: { action: 'samples.replaced', message } };
  });
  await storeRemovals(tx, actor, removals);
  return rows.length;
}

/** The checked rows of an upload, which are yet to be stored. */
async function readUpload(
  { rows, group, zone }: Upload,
  devices: Map<string, DeviceKey>,
  dlms: Map<number, DlmsSettings> | undefined,
) {
  const receipt: Receipt = { accepted: [], duplicates: 0, rejections: new Rejections() };
  const ignoredFields = new Set<string>();
  const nowMs = Date.now();
  const sent = await keepInSlices(receipt.rejections, rows, (row, index): SentSample => {
    if (row instanceof InputError) throw row;
    if (!isObject(row)) throw new InputError('sample', 'must be an object');
    const device = devices.get(row.device as string);
    if (!device || !isWithin(group, device)) {
      throw new InputError(
        'device',
        isName(row.device) ? `${JSON.stringify(row.device)} is not registered` : NAME_RULE,
      );
    }
    const sample = readSample(row, nowMs, ignoredFields, dlms?.get(device.id), zone);
    return { receipt, index, deviceId: device.id, sample };
  });
  return { receipt, ignoredFields, sent };
}

async function storeUploads(
  tx: FleetTransaction,
  uploads: readonly Upload[],
  devices: Map<string, DeviceKey>,
  overwrite = false,
): Promise<{ result: IngestResult; accepted: SentSample[] }[]> {
  const dlms = uploads.some(({ rows }) => rows.some(needsProfile))
    ? await tx.devices.dlmsSettings([...devices.values()].map(({ id }) => id))
    : undefined;
  const read = [];
  for (const upload of uploads) read.push(await readUpload(upload, devices, dlms));
  await storeSamples(tx.samples, ([] as SentSample[]).concat(...read.map(({ sent }) => sent)), overwrite);
  await tx.pending.markHeard(marksOf(read.map(({ receipt }) => receipt)), uploads.length >= CROWD);
  return read.map(({ receipt: { accepted, duplicates, rejections }, ignoredFields }) => {
    const result: IngestResult = { accepted: accepted.length, duplicates, rejected: rejections.inOrder() };
    if (ignoredFields.size > 0) result.ignoredFields = [...ignoredFields];
    return { result, accepted };
  });
}

/**
 * Checks and stores the samples of several uploads and marks their devices pending, with the statements of one.
 * Each gets the result that it would get in its turn. `devices` saves a query, for a caller that has looked them up.
 */
export async function ingestAll(
  tx: FleetTransaction,
  uploads: readonly Upload[],
  devices?: Map<string, DeviceKey>,
): Promise<IngestResult[]> {
  devices ??= await tx.devices.keysByName(deviceNames(uploads.flatMap(({ rows }) => rows)));
  return (await storeUploads(tx, uploads, devices)).map(({ result }) => result);
}

/** The same for one upload, which may also register devices, overwrite readings, or belong to an import. */
export async function ingest(
  tx: FleetTransaction,
  rows: readonly unknown[],
  caller: Caller,
  { zone, overwrite = false, registerIn, import: partOf }: IngestOptions = {},
): Promise<IngestResult> {
  const names = deviceNames(rows);
  const devices = await tx.devices.keysByName(names);
  const createdIds = new Set(
    registerIn === undefined ? [] : await registerNew(tx, caller, names, devices, registerIn),
  );
  // Before their samples are locked, as when samples are deleted.
  if (overwrite) {
    const inOrder = [...new Set([...devices.values()].map(({ id }) => id))].sort((a, b) => a - b);
    await readInSlices(
      inOrder,
      (ids) => tx.devices.states(ids, true),
      () => undefined,
    );
  }
  const [stored] = await storeUploads(tx, [{ rows, group: caller.group, zone }], devices, overwrite);
  const { result, accepted } = stored!;
  return {
    ...result,
    ...(registerIn !== undefined && { created: createdIds.size }),
    ...(overwrite && { overwritten: await noteOverwritten(tx, caller.actor, accepted) }),
    ...(partOf && { import: await recordImport(tx, caller.actor, partOf, accepted, createdIds) }),
  };
}
