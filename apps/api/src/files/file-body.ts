import { InputError } from '#calibration';
import type { RecordFile } from '#files';

const MAX_IGNORED_COLUMNS = 20;

export function requireFile(body: unknown): Buffer {
  if (Buffer.isBuffer(body)) return body;
  throw new InputError('body', 'must be a file, sent as text/csv or application/octet-stream');
}

/** What was left out or assumed in reading a file, where there is any. */
export function remarksOn({ ignored, notes }: RecordFile) {
  return {
    ...(ignored.length > 0 && { ignoredFields: ignored.slice(0, MAX_IGNORED_COLUMNS) }),
    ...(notes.length > 0 && { notes }),
  };
}
