import { InputError } from '#calibration';
import { isName, NAME_RULE, readSample, Rejections, type DlmsSettings, type RejectedRow } from '#devices';
import type { Batch } from './record-file.js';

/** Stands in for the unknown profile, so that a DLMS time is not rejected for lacking a zone. */
const SOME_PROFILE: DlmsSettings = { deviation: 'utc-minus-local', zone: 'UTC', standardTimeAllYear: false };

/** The records that the service would reject, as far as can be told without its database. */
export function checkSamples(records: Batch['records'], nowMs: number): RejectedRow[] {
  const rejections = new Rejections();
  const ignored = new Set<string>();
  rejections.keep(records, (record) => {
    if (record instanceof InputError) throw record;
    if (!isName(record.device)) throw new InputError('device', NAME_RULE);
    readSample(record, nowMs, ignored, SOME_PROFILE);
  });
  return rejections.inOrder();
}
