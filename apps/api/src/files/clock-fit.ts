import { InputError } from '#calibration';
import { finish, fitDevices, headerOf, LOG_DEFAULTS, SampleLog, settingsWith } from '#control';
import { factorySchema, parseInput } from '#devices';
import { RecordFile, recordOptionsSchema, SAMPLE_FILE, TooLargeError, type RejectedFileRow } from '#files';
import { z } from 'zod';
import { asBuffer } from '../http/json.js';
import { remarksOn } from './file-body.js';

export const MAX_ROWS = 25_000;
const MAX_DEVICES = 100;
const MAX_UNPACKED_BYTES = 16 * 2 ** 20;
const ROWS_PER_STEP = 1000;
export const MAX_LISTED_REJECTIONS = 100;

function jsonText(what: string) {
  const parse = (text: string, context: z.RefinementCtx): unknown => {
    try {
      return JSON.parse(text);
    } catch (error) {
      context.addIssue(`must be JSON: ${(error as Error).message}`);
    }
  };
  return z.string().transform(parse).optional().describe(`${what}, as JSON`);
}

export const clockFitOptionsSchema = recordOptionsSchema.omit({ profile: true }).extend({
  part: z
    .string()
    .optional()
    .describe('The clock chip; `none` if it is not known. Needed unless `settings` has it'),
  mode: z.enum(['fixed', 'table']).optional().describe('One trim value, or one by temperature'),
  resolutionMs: z.coerce.number().optional().describe('Of the readings: 1000 for whole seconds'),
  trim: jsonText("A `custom` chip's trim register"),
  settings: jsonText('A profile, for any other settings'),
  inForcePpm: z.coerce.number().optional().describe('The trim during the log; positive speeds the clock up'),
  device: z.string().optional().describe('The device to report on; the first unless given'),
});

/** Fills the log, and gives the first rejected rows. */
async function read(file: RecordFile, log: SampleLog): Promise<RejectedFileRow[]> {
  const rejected: RejectedFileRow[] = [];
  let rows = 0;
  for await (const { records, locate } of file.batches(ROWS_PER_STEP)) {
    rows += records.length;
    rejected.push(...locate(log.add(records).slice(0, MAX_LISTED_REJECTIONS - rejected.length)));
    if (rows > MAX_ROWS || log.devices.length > MAX_DEVICES)
      throw new TooLargeError(
        `A fit takes ${MAX_ROWS} rows and ${MAX_DEVICES} devices at most: use "trimtab fit" for this file`,
      );
  }
  if (log.devices.length > 0) return rejected;
  const cause = rejected[0] ? `. Line ${rejected[0].line}: ${rejected[0].message}` : '';
  throw new InputError('body', `has no row that could be read${cause}`);
}

export async function fitClockFile(
  bytes: Uint8Array,
  given: z.infer<typeof clockFitOptionsSchema>,
  dryRun: boolean,
) {
  const { part, mode, resolutionMs, trim, settings, inForcePpm, device, ...reading } = given;
  const defaults = { ...LOG_DEFAULTS, ...(device !== undefined && { device }) };
  const options = { ...reading, defaults };
  const file = await RecordFile.open(asBuffer(bytes), SAMPLE_FILE, options, MAX_UNPACKED_BYTES);
  if (dryRun) return { preview: file.preview() };

  const profile = settingsWith(settings, { part, mode, resolutionMs, trim });
  const correctionPpm = parseInput(factorySchema.shape.correctionPpm, inForcePpm, 'inForcePpm');
  const log = new SampleLog(Date.now(), profile.rtc.dlms);
  const rejected = await read(file, log);
  const wanted = device === undefined ? log.devices[0] : log.find(device);
  if (wanted === undefined) throw new InputError('device', 'is not in the file');
  const steps = fitDevices(profile, { correctionPpm }, log, {
    wanted: [wanted],
    stepSamples: ROWS_PER_STEP,
  });
  const fit = finish(steps)[0]!;
  return {
    ...fit,
    header: headerOf(fit),
    deviceIds: log.devices,
    rows: log.counts,
    rejected,
    ...remarksOn(file),
  };
}
