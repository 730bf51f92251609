import { InputError } from '#calibration';
import { LOG_DEFAULTS, SampleLog } from '#control';
import { parseInput, type DlmsSettings } from '#devices';
import { RecordFile, recordOptionsSchema, SAMPLE_FILE, type RejectedFileRow } from '#files';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { describeError } from '../describe-error.js';
import { readingOptions, withFlags } from '../import/reading-options.js';
import { reportRejected, warn } from '../import/report.js';

const ROWS_PER_BATCH = 5000;

export const nameOf = (path: string) => (path === '-' ? 'standard input' : path);

async function bytesOf(path: string): Promise<Buffer> {
  try {
    return await (path === '-' ? buffer(process.stdin) : readFile(path));
  } catch (cause) {
    const causes: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
    const reason = causes[(cause as NodeJS.ErrnoException).code ?? ''] ?? describeError(cause);
    throw new Error(`Cannot read ${nameOf(path)}: ${reason}`, { cause });
  }
}

/** `--device` names the device of a file that has no such column. In any other file it only picks what is printed. */
function openLog(bytes: Buffer, flags: object): Promise<RecordFile> {
  const { device = LOG_DEFAULTS.device, ...options } = parseInput(recordOptionsSchema, readingOptions(flags));
  return RecordFile.open(bytes, SAMPLE_FILE, { ...options, defaults: { ...LOG_DEFAULTS, device } }, Infinity);
}

/** Reads the whole log. What was assumed, ignored or rejected goes to stderr. */
export async function readLog(
  path: string,
  options: { rejected?: string },
  dlms: DlmsSettings | undefined,
): Promise<SampleLog> {
  const name = nameOf(path);
  const log = new SampleLog(Date.now(), dlms);
  async function* rejectedOf(file: RecordFile): AsyncGenerator<RejectedFileRow[]> {
    for await (const { records, locate } of file.batches(ROWS_PER_BATCH)) yield locate(log.add(records));
  }
  try {
    const file = await openLog(await bytesOf(path), options);
    for (const note of file.notes) warn(`${name}: ${note}`);
    await reportRejected(name, rejectedOf(file), options.rejected);
    for (const heading of file.ignored) warn(`${name}: the column "${heading}" was not read`);
  } catch (cause) {
    throw cause instanceof InputError ? new Error(`${name}: ${withFlags(cause.message)}`, { cause }) : cause;
  }
  if (log.devices.length === 0) throw new Error(`${name} has no row that could be read`);
  return log;
}
