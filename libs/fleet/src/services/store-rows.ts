// One device's rows in Trimtab's own JSON, through the REST API's checks.
import { InputError } from '#calibration';
import { isObject, parseTimeMs, type RejectedRow } from '#devices';
import type { Rows } from '#networks';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { acknowledge } from './acknowledge.js';
import { ingest } from './ingest.js';
import type { Caller } from './service.js';
import type { Stored } from './stored.js';

const named = (list: string, rejected: RejectedRow[]) =>
  rejected.map(({ index, message }) => `${list}[${index}]: ${message}`);

/** Of the rows that were taken; 0 if none has an RFC 3339 time. */
function newestMsOf(rows: readonly unknown[], rejected: RejectedRow[]): number {
  const bad = new Set(rejected.map(({ index }) => index));
  const times = rows.map((row, index) => (!bad.has(index) && isObject(row) ? row.at : undefined));
  return Math.max(0, ...times.map((at) => (/^\d{4}-/.test(String(at)) ? parseTimeMs(at, 'at') : 0)));
}

/** Gives the newest time among the rows too. */
export async function storeRows(
  tx: FleetTransaction,
  caller: Caller,
  deviceId: number,
  event: Rows,
): Promise<Stored & { newestMs: number }> {
  const { device } = event;
  const acks =
    event.acks.length > 0
      ? await acknowledge(tx, event.acks, caller.group, { deviceId })
      : { accepted: 0, rejected: [] };
  // A broker's rights confine a device to its topic, so the topic alone says whose a row is.
  const rows = event.samples.map((row) => {
    if (!isObject(row)) return row;
    return (row.device ?? device) === device
      ? { ...row, device }
      : new InputError('device', "is not the topic's device");
  });
  const samples = await ingest(tx, rows, caller);
  const newestMs = Math.max(newestMsOf(rows, samples.rejected), newestMsOf(event.acks, acks.rejected));
  const faults = [...named('samples', samples.rejected), ...named('acks', acks.rejected)];
  const ignored = samples.ignoredFields && `Ignored the fields ${samples.ignoredFields.join(', ')}`;
  const note = rows.length + event.acks.length === 0 ? 'The message has no row' : ignored;
  return { samples, acks: acks.accepted, faults, note, newestMs };
}
