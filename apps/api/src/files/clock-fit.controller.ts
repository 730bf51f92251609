import { InputError } from '#calibration';
import { fitDevices, headerOf, LOG_DEFAULTS, logFitSchema, paced, SampleLog, settingsWith } from '#control';
import { factorySchema, parseInput } from '#devices';
import {
  filePreviewSchema,
  RecordFile,
  recordOptionsSchema,
  SAMPLE_FILE,
  TooLargeError,
  type RejectedFileRow,
} from '#files';
import { Body, Controller, Query } from '@nestjs/common';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { z } from 'zod';
import { Route } from '../http/route.js';
import { rejectedFileRowsSchema } from './imports.controller.js';
import { dryRunSchema, fileAnswerShape, remarksOn, requireFile, TakesFile } from './upload.js';

// The fit runs in the API's own process. Other requests are served between its steps.
const MAX_ROWS = 25_000;
const MAX_DEVICES = 100;
const MAX_UNPACKED_BYTES = 16 * 2 ** 20;
const ROWS_PER_STEP = 1000;
const MAX_LISTED_REJECTIONS = 100;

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

const querySchema = recordOptionsSchema.omit({ profile: true }).extend({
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
  ...dryRunSchema.shape,
});

const answerSchema = z.union([
  logFitSchema
    .extend({
      header: z.string().describe('`rtc` and `sensor` as a C header'),
      deviceIds: z.array(z.string()).describe("All the file's devices"),
      rows: z.object({ accepted: z.int(), duplicates: z.int(), rejected: z.int() }),
      rejected: rejectedFileRowsSchema.describe(`The first ${MAX_LISTED_REJECTIONS}`),
      ignoredFields: fileAnswerShape.ignoredFields,
      notes: fileAnswerShape.notes,
    })
    .meta({ id: 'ClockFit' }),
  z.object({ preview: filePreviewSchema }).describe('Of a dry run'),
]);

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
    await letOthersRun();
  }
  if (log.devices.length > 0) return rejected;
  const cause = rejected[0] ? `. Line ${rejected[0].line}: ${rejected[0].message}` : '';
  throw new InputError('body', `has no row that could be read${cause}`);
}

@Controller()
export class ClockFitController {
  @Route('POST /v1/tools/clock-fit', {
    access: 'any-key',
    summary: "Fit a clock's log, and give its curve and trim",
    description:
      `The body is a file of up to ${MAX_ROWS} samples. It may count elapsed time, and needs no device column. ` +
      'Its devices are fitted as one profile, by the same controller as stored ones.',
    returns: answerSchema,
  })
  @TakesFile(querySchema)
  async fitClockLog(@Query() query: unknown, @Body() body: unknown): Promise<z.infer<typeof answerSchema>> {
    const { part, mode, resolutionMs, trim, settings, inForcePpm, device, dryRun, ...reading } = parseInput(
      querySchema,
      query,
    );
    const defaults = { ...LOG_DEFAULTS, ...(device !== undefined && { device }) };
    const options = { ...reading, defaults };
    const file = await RecordFile.open(requireFile(body), SAMPLE_FILE, options, MAX_UNPACKED_BYTES);
    if (dryRun === 'true') return { preview: file.preview() };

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
    const fit = (await paced(steps, letOthersRun))[0]!;
    return {
      ...fit,
      header: headerOf(fit),
      deviceIds: log.devices,
      rows: log.counts,
      rejected,
      ...remarksOn(file),
    };
  }
}
