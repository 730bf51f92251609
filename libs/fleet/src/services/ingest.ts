import { InputError } from '#calibration';
import {
  hasMeterTime,
  isName,
  isObject,
  NAME_RULE,
  readSample,
  Rejections,
  type RejectedRow,
} from '#devices';
import { keepInSlices } from '../common/slices.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { storeSamples, type SentSample } from './store-samples.js';

export interface IngestResult {
  accepted: number;
  duplicates: number;
  rejected: RejectedRow[];
  /** Present when rows had fields that mean nothing here. */
  ignoredFields?: string[];
  /** Present when the rows' unknown devices were to be registered. */
  created?: number;
}

const MAX_IGNORED_FIELDS = 20;

const needsProfile = (row: unknown) => isObject(row) && hasMeterTime(row);

export function deviceNames(rows: readonly unknown[]): string[] {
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

/**
 * Checks and stores samples and marks their devices pending. `group` confines a gateway to its own devices.
 * A row that could not be read from its file is passed as its `InputError`, which keeps the others' indexes.
 */
export async function ingest(
  tx: FleetTransaction,
  rows: readonly unknown[],
  group: string | null,
  zone?: string,
): Promise<IngestResult> {
  const deviceIds = await tx.devices.idsByName(deviceNames(rows), group);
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

  const { accepted, duplicates } = await storeSamples(tx.samples, sent, rejections);
  await tx.pending.markHeard(marksOf(accepted));
  return {
    accepted: accepted.length,
    duplicates,
    rejected: rejections.inOrder(),
    ...(ignoredFields.size > 0 && { ignoredFields: [...ignoredFields].slice(0, MAX_IGNORED_FIELDS) }),
  };
}
