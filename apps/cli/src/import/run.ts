import { InputError } from '#calibration';
import { isName, parseInput } from '#devices';
import {
  checkSamples,
  RecordFile,
  recordOptionsSchema,
  requireSettled,
  SAMPLE_FILE,
  type Batch,
  type RejectedFileRow,
} from '#files';
import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { ProfileOptions } from '../profile-options.js';
import { withProgress } from '../progress.js';
import { clientFor, type ServiceOptions } from '../service-options.js';
import { describeDevice } from './describe.js';
import { ensureProfile } from './profile.js';
import { readingOptions, withFlags } from './reading-options.js';
import { describePreview, reportRejected, warn } from './report.js';
import { Upload } from './upload.js';

export interface ImportOptions extends ProfileOptions, ServiceOptions {
  profile?: string;
  replace?: boolean;
  show: number;
  dryRun?: boolean;
  rejected?: string;
}

const ROWS_PER_REQUEST = 5000;

/** Puts the file's batches through `handle` under a progress bar, and counts the rows. */
function work(
  label: string,
  path: string,
  file: RecordFile,
  options: ImportOptions,
  handle: (batches: AsyncIterable<Batch>) => AsyncIterable<RejectedFileRow[]>,
) {
  return withProgress(label, 1000, async (advanceTo) => {
    let rows = 0;
    async function* batches() {
      for await (const batch of file.batches(ROWS_PER_REQUEST)) {
        rows += batch.records.length;
        yield batch;
        advanceTo(Math.floor(1000 * file.fraction));
      }
    }
    const told = file.notes;
    const rejected = await reportRejected(path, handle(batches()), options.rejected);
    for (const note of file.notes) if (!told.includes(note)) warn(`${path}: ${note}`);
    for (const heading of file.ignored) warn(`${path}: the column "${heading}" was not read`);
    return { rows, rejected };
  });
}

async function tryOut(path: string, file: RecordFile, options: ImportOptions): Promise<number> {
  const { rows, rejected } = await work('Checking', path, file, options, async function* (batches) {
    for await (const { records, locate } of batches) yield locate(checkSamples(records, Date.now()));
  });
  console.log(`Rows: ${rows - rejected} readable, ${rejected} rejected. Nothing was sent.`);
  return rows - rejected;
}

async function send(path: string, file: RecordFile, options: ImportOptions): Promise<number> {
  const { replace, profile, show, part, mode, trim, maxShiftMs, resolutionMs, settings } = options;
  const api = await clientFor(options);
  const wanted = { part, mode, trim, maxShiftMs, resolutionMs, settings };
  if (profile === undefined && Object.values(wanted).some((value) => value !== undefined))
    throw new Error('Name the profile that these settings are for, with --profile');
  if (profile !== undefined && (await ensureProfile(api, profile, wanted)))
    console.log(`Made the profile "${profile}".`);

  const upload = new Upload(api, {
    ...(profile !== undefined && { registerIn: profile }),
    ...(replace && { replace: 'true' }),
    ...(isName(basename(path)) && { importName: basename(path) }),
  });
  const { rejected } = await work('Importing', path, file, options, (batches) =>
    upload.send(batches),
  ).finally(() => {
    if (upload.importId) console.log(`To take this import back: trimtab undo-import ${upload.importId}`);
  });
  const { accepted, duplicates, overwritten, devicesCreated } = upload.totals;
  const devices = `${upload.hasAllDevices ? '' : 'at least '}${upload.devices.size}`;
  console.log(`Rows: ${accepted} accepted, ${duplicates} already stored, ${rejected} rejected.`);
  if (replace) console.log(`Of the accepted rows, ${overwritten} overwrote stored readings.`);
  console.log(`Devices: ${devices} in the file, ${devicesCreated} newly registered.`);
  if (profile === undefined && upload.metUnknownDevice)
    warn('Devices that are new are registered only with --profile NAME.');
  if (upload.metStoredReading) warn('Stored readings are overwritten only with --replace.');

  const shown = [...upload.devices].slice(0, show);
  if (shown.length > 0) await api.settle();
  for (const id of shown) console.log(['', ...(await describeDevice(api, id))].join('\n'));
  const hidden = upload.devices.size - shown.length;
  if (shown.length > 0 && hidden > 0) console.log(`\n${hidden} more not shown; raise --show to see them.`);
  return accepted + duplicates;
}

export async function importFile(path: string, options: ImportOptions): Promise<void> {
  const handle = await open(path);
  try {
    const [own, list] = [
      await handle.stat(),
      options.rejected && (await stat(options.rejected).catch(() => undefined)),
    ];
    if (own.isDirectory()) throw new Error(`${path} is a folder`);
    if (list && list.ino === own.ino && list.dev === own.dev)
      throw new Error(`--rejected would overwrite ${path}`);

    const source = { bytes: handle.createReadStream(), sizeBytes: own.size };
    const file = await RecordFile.open(
      source,
      SAMPLE_FILE,
      parseInput(recordOptionsSchema, readingOptions(options)),
      Infinity,
    );
    if (options.dryRun) console.log(describePreview(file.preview()));
    for (const note of file.notes) warn(`${path}: ${note}`);
    requireSettled(file.questions);
    const usable = await (options.dryRun ? tryOut : send)(path, file, options);
    if (usable === 0) throw new Error(`${path} has no row that could be imported`);
  } catch (error) {
    throw error instanceof InputError
      ? new Error(`${path}: ${withFlags(error.message)}`, { cause: error })
      : error;
  } finally {
    await handle.close();
  }
}
