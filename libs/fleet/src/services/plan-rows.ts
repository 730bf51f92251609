// One device's rows in Trimtab's own JSON, through the REST API's checks.
import { InputError } from '#calibration';
import { isObject, parseTimeMs, type RejectedRow } from '#devices';
import type { Rows } from '#networks';
import type { Planned, Stored } from './stored.js';

const named = (list: string, rejected: RejectedRow[]) =>
  rejected.map(({ index, message }) => `${list}[${index}]: ${message}`);

/** Of the rows that were taken; 0 if none has an RFC 3339 time. */
function newestMsOf(rows: readonly unknown[], rejected: RejectedRow[]): number {
  const bad = new Set(rejected.map(({ index }) => index));
  const times = rows.map((row, index) => (!bad.has(index) && isObject(row) ? row.at : undefined));
  return Math.max(0, ...times.map((at) => (/^\d{4}-/.test(String(at)) ? parseTimeMs(at, 'at') : 0)));
}

/** Its outcome has the newest time among the rows too. */
export function planRows(deviceId: number, event: Rows): Planned<Stored & { newestMs: number }> {
  const { device } = event;
  // A broker's rights confine a device to its topic, so the topic alone says whose a row is.
  const rows = event.samples.map((row) => {
    if (!isObject(row)) return row;
    return (row.device ?? device) === device
      ? { ...row, device }
      : new InputError('device', "is not the topic's device");
  });
  return {
    writes: { deviceId, acks: event.acks.length > 0 ? () => event.acks : undefined, samples: rows },
    conclude({ samples, acks }) {
      const newestMs = Math.max(newestMsOf(rows, samples.rejected), newestMsOf(event.acks, acks.rejected));
      const faults = [...named('samples', samples.rejected), ...named('acks', acks.rejected)];
      const ignored = samples.ignoredFields && `Ignored the fields ${samples.ignoredFields.join(', ')}`;
      const note = rows.length + event.acks.length === 0 ? 'The message has no row' : ignored;
      return { samples, acks: acks.accepted, faults, note, newestMs };
    },
  };
}
